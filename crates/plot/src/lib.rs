//! Static SVG figures. They need no fonts or files, and `Display` writes them out.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.
//!
//! ```
//! use modetarget_plot::{Chart, Colour, Panel, Scale, Series, Style};
//!
//! let steps = Series::new("MT", Colour::BLUE, Style::Marked, [(2.0, 900.0), (3.0, 5200.0)]);
//! let panel = Panel::new(Scale::new("Pre steps")).series(steps);
//! let chart = Chart::new("Cleaning robot", Scale::new("rooms").ticks([2.0, 3.0])).panel(panel);
//! assert!(chart.to_string().contains("Pre steps"));
//! ```

mod chart;
mod figure;
mod frame;
mod map;
mod scale;
mod series;

pub use chart::{Chart, Panel};
pub use map::Map;
pub use scale::Scale;
pub use series::{Colour, Series, Style};

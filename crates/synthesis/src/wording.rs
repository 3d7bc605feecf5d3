//! Phrases that findings and warnings share.

use modetarget_abstraction::Grid;
use modetarget_composition::States;

/// Longer text from the file is cut to this many characters.
const LONGEST_QUOTE: usize = 100;
/// Longer lists end with a count.
const LONGEST_LIST: usize = 5;

/// A name or a predicate from the file, on one line and in backticks.
pub(crate) fn quoted(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let cut = if text.chars().count() > LONGEST_QUOTE { "…" } else { "" };
    format!("`{}{cut}`", printable.take(LONGEST_QUOTE).collect::<String>())
}

/// `a`, `a and b`, `a, b and c`, with any conjunction.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    if items.len() > LONGEST_LIST + 1 {
        let rest = items.split_off(LONGEST_LIST).len();
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// `1 state`, `1,200 states`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A count with commas between the thousands.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// `value` without the noise that arithmetic leaves in its last digits.
pub(crate) fn tidy(value: f64) -> String {
    let value: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-6..1e15).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

/// The smallest box around some states, as `x in [0, 2], y in [1, 1.5]`.
pub(crate) fn extent(grid: &Grid, states: &States) -> String {
    let mut spans = vec![(u32::MAX, 0); grid.axes().len()];
    for patch in states.iter().flat_map(|(_, cells)| cells.patches(grid)) {
        for bit in [patch.bits.trailing_zeros(), patch.bits.ilog2()] {
            let cell = grid.cell_at(64 * patch.word(grid) + bit as usize);
            for ((first, last), index) in spans.iter_mut().zip(cell) {
                (*first, *last) = (index.min(*first), index.max(*last));
            }
        }
    }
    let sides = grid.axes().iter().zip(spans).map(|(axis, (first, last))| {
        // A hundredth of a cell is as fine as a reader needs.
        let unit = 10f64.powf(axis.step.log10().floor() - 2.0);
        let border = |index| tidy((axis.border(index) / unit).round() * unit);
        format!("{} in [{}, {}]", axis.name, border(first.min(last)), border(last + 1))
    });
    sides.collect::<Vec<_>>().join(", ")
}

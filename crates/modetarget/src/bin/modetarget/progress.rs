//! A progress bar that costs nothing unless a person is waiting.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(100);

const BAR: &str = "{msg} [{bar:30}] {percent}% {elapsed}";
const COUNTER: &str = "{msg}: {human_pos} steps {spinner} {elapsed}";

/// A bar on standard error, which is erased when it is dropped.
pub(crate) struct Bar {
    /// When it is to appear; never, unless on a terminal.
    due: Option<Instant>,
    shown: OnceLock<ProgressBar>,
}

impl Bar {
    pub(crate) fn new() -> Self {
        let due = io::stderr().is_terminal().then(|| Instant::now() + PATIENCE);
        Self { due, shown: OnceLock::new() }
    }

    /// Shows how far `task` has come. Without a total, it counts steps.
    pub(crate) fn show(&self, task: &'static str, done: u64, total: Option<u64>) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        let bar = self.shown.get_or_init(|| ProgressBar::no_length().with_elapsed(PATIENCE));
        if bar.message() != task {
            let style = ProgressStyle::with_template(if total.is_some() { BAR } else { COUNTER });
            bar.set_style(style.expect("both templates are valid").progress_chars("=> "));
            bar.update(|state| state.set_len(total.unwrap_or(u64::MAX)));
            bar.set_message(task);
            bar.enable_steady_tick(REDRAW);
        }
        bar.set_position(done);
    }

    /// The callback for work that reports what it has done and its total.
    pub(crate) fn track(&self, task: &'static str) -> impl Fn(u64, u64) + Sync {
        move |done, total| self.show(task, done, Some(total))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.shown.get().inspect(|bar| bar.finish_and_clear());
    }
}

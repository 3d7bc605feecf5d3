//! A problem with some of its numbers changed, in the way that a user would change them.

use std::ops::Range;

use modetarget_problem::Problem;
use modetarget_wording::{listed, quoted};
use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::Deserialize;

use crate::phrases::tidy;

/// The numbers of a problem file that a variant may change, as they are written.
#[derive(Deserialize)]
#[serde(rename = "Problem")]
struct Fields<'a> {
    #[serde(borrow)]
    states: Vec<State<'a>>,
    sampling_time: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct State<'a> {
    #[serde(borrow)]
    step: Option<&'a RawValue>,
    cells: Option<&'a RawValue>,
    error: Option<&'a RawValue>,
}

/// One new value. It is kept as text, so that what is tried is what is printed.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Change {
    Field { name: &'static str, state: Option<usize>, bytes: Range<usize>, value: String },
    Constant { name: String, value: String },
}

/// Makes changes to one problem.
pub(super) struct Editor<'a> {
    problem: &'a Problem,
    fields: Fields<'a>,
}

impl<'a> Editor<'a> {
    pub(super) fn new(problem: &'a Problem) -> Option<Self> {
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        Some(Self { problem, fields: options.from_str(&problem.source.text).ok()? })
    }

    /// Cuts each cell of an axis into `parts`.
    pub(super) fn refine(&self, index: usize, parts: f64) -> Option<Change> {
        let (axis, state) = (&self.problem.axes[index], &self.fields.states[index]);
        let step = self.field("step", Some(index), state.step, axis.step / parts);
        step.or_else(|| {
            self.field("cells", Some(index), state.cells, f64::from(axis.cells) * parts)
        })
    }

    pub(super) fn scale_sampling_time(&self, factor: f64) -> Option<Change> {
        let value = self.problem.sampling_time * factor;
        self.field("sampling_time", None, self.fields.sampling_time, value)
    }

    pub(super) fn scale_error(&self, index: usize, factor: f64) -> Option<Change> {
        let error = self.problem.axes[index].error;
        let written = self.fields.states[index].error.filter(|_| error > 0.0);
        self.field("error", Some(index), written, error * factor)
    }

    /// A field that is just a constant's name changes through that constant.
    fn field(
        &self,
        name: &'static str,
        state: Option<usize>,
        written: Option<&RawValue>,
        value: f64,
    ) -> Option<Change> {
        let (written, value) = (written?.get_ron(), tidy(value));
        let bare = written.trim().trim_matches('"').trim();
        if self.problem.constants.iter().any(|(constant, _)| constant == bare) {
            return Some(Change::Constant { name: bare.to_owned(), value });
        }
        let start = written.as_ptr().addr() - self.problem.source.text.as_ptr().addr();
        Some(Change::Field { name, state, bytes: start..start + written.len(), value })
    }

    /// The changed problem, if it is a valid one.
    pub(super) fn apply(&self, changes: &[Change]) -> Option<Problem> {
        let mut source = self.problem.source.clone();
        let mut edits = Vec::new();
        for change in changes {
            match change {
                Change::Field { bytes, value, .. } => edits.push((bytes.clone(), value)),
                Change::Constant { name, value } => {
                    source.overrides.retain(|(other, _)| other != name);
                    source.overrides.push((name.clone(), value.parse().ok()?));
                }
            }
        }
        edits.sort_by_key(|(bytes, _)| bytes.start);
        edits.into_iter().rev().for_each(|(bytes, value)| source.text.replace_range(bytes, value));
        Problem::parse(&source.text, &source.overrides).ok()
    }

    /// Such as "`step: 0.1` for `x` and `--set tau=0.5`". Every change is named.
    pub(super) fn describe(&self, changes: &[Change]) -> String {
        let describe = |change: &Change| match change {
            Change::Field { name, state: None, value, .. } => format!("`{name}: {value}`"),
            Change::Field { name, state: Some(index), value, .. } => {
                format!("`{name}: {value}` for {}", quoted(&self.problem.axes[*index].name))
            }
            Change::Constant { name, value } => format!("`--set {name}={value}`"),
        };
        listed(changes.iter().map(describe), "and")
    }
}

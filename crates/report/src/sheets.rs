//! What the sheets of a table are called, and what they aim at.

use modetarget_controller::Sheet;
use modetarget_problem::{Condition, Context, Goal, Problem, Switching};
use modetarget_wording::shortened;

/// The most sheets on a page.
pub(crate) const MAX_SHEETS: usize = 512;
/// Longer labels are cut short.
pub(crate) const LABEL_LETTERS: usize = 80;

/// The sets that the plant is steered to in a sheet.
pub(crate) fn targets<'a>(problem: &'a Problem, sheet: &Sheet) -> &'a [Condition] {
    match &problem.goal {
        Goal::Safety => &[],
        Goal::Reach(target) | Goal::ReachAndStay(target) => std::slice::from_ref(target),
        Goal::ModeTarget(modes) => sheet.context.mode.map_or(&[], |mode| &modes[mode].targets),
        Goal::Gr1 { guarantee, .. } => &guarantee[sheet.memory..=sheet.memory],
    }
}

/// What tells the sheets apart.
pub(crate) fn selector(problem: &Problem) -> &'static str {
    match (&problem.goal, problem.automaton.switching) {
        (Goal::ModeTarget(_), _) => "Mode",
        (Goal::Gr1 { .. }, Switching::Automaton) => "Location and memory",
        (Goal::Gr1 { .. }, _) => "Memory",
        _ => "Location",
    }
}

/// The name of a sheet; empty if the problem has neither locations, modes nor memory.
pub(crate) fn label(problem: &Problem, context: Context, memory: usize) -> String {
    let location = problem.automaton.locations[context.location].as_str();
    let detail = match &problem.goal {
        Goal::ModeTarget(modes) => context.mode.map_or("no mode", |m| &modes[m].name).to_owned(),
        Goal::Gr1 { guarantee, .. } => format!("pursuing {}", guarantee[memory].text),
        _ => String::new(),
    };
    let mut parts = vec![location, &detail];
    parts.dedup();
    parts.retain(|part| !part.is_empty());
    Vec::from_iter(parts.iter().map(|part| shortened(part, LABEL_LETTERS))).join(", ")
}

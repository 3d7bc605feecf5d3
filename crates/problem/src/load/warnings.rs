//! Parts of a valid file that have no effect, which is seldom what its writer wanted.

use modetarget_math::Variable;
use modetarget_wording::quoted;

use super::Loader;
use super::automaton::signal_modes;
use crate::Problem;
use crate::syntax::Literal;

impl Loader<'_> {
    pub(super) fn warnings(&self, problem: &Problem) -> Vec<String> {
        let file = self.file;
        let mut warnings = Vec::new();
        let mut warn = |kind: &str, name: &Literal, cause: &str| {
            warnings.push(format!("the {kind} {} {cause}", quoted(name.text())));
        };
        let unread = |variable| !problem.dynamics.equations.iter().any(|f| f.reads(variable));
        for (index, input) in file.inputs.iter().enumerate() {
            if unread(Variable::Input(index)) {
                warn("input", &input.name, "is not read by the dynamics, so it has no effect");
            }
        }
        for (index, disturbance) in file.disturbances.iter().enumerate() {
            if unread(Variable::Disturbance(index)) {
                let cause = "is not read by the dynamics, so the controller does not allow for it";
                warn("disturbance", &disturbance.name, cause);
            }
        }
        for (kind, entries) in
            [("constant", &file.constants), ("term", &file.terms), ("region", &file.regions)]
        {
            for (name, _) in entries.0.iter().filter(|(name, _)| !self.scope.is_used(name.text())) {
                warn(kind, name, "is never used");
            }
        }
        // Here a missing region would pass unseen, since its name is also a predicate.
        for (written, mode) in signal_modes(file).iter().zip(problem.modes()) {
            if mode.targets.iter().any(|target| target.predicate == mode.when.predicate) {
                let cause = "has itself as a target, which always holds; is a region missing?";
                warn("mode", &written.name, cause);
            }
        }
        warnings
    }
}

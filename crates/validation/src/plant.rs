//! The real plant over one sample, in plain floating point. Nothing here touches an enclosure.

use modetarget_math::{MAX_AXES, Point};
use modetarget_problem::{Axis, Ends, Problem, Time};
use ode_solvers::{Dopri5, OutputType, SVector, System};

/// Disturbance values, held until a moment within the sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Hold {
    /// The fraction of the sample at which these values end. The last hold ends at 1.
    pub until: f64,
    /// A value for each disturbance.
    pub values: Vec<f64>,
}

/// What the plant did during one sample.
#[derive(Clone, Debug)]
pub struct Motion {
    /// The state at the end, wrapped and clamped.
    pub end: Vec<f64>,
    /// How far each state moved, in cells, counting whole turns on a `Wrap` axis.
    pub displacement: Vec<f64>,
    /// States on the way, a fraction of a cell apart. Kept only for `safe_between_samples`.
    pub path: Vec<Vec<f64>>,
    /// A generous estimate of the numerical error, in cells.
    pub slack: f64,
}

/// Why there is no [`Motion`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoMotion {
    /// An equation has no finite value.
    Undefined,
    /// The integrator ran out of steps, which says nothing about the plant's controller.
    TooStiff,
}

/// The plant in one location, under one input.
#[derive(Clone, Copy, Debug)]
pub struct Plant<'a> {
    /// The equations and the axes.
    pub problem: &'a Problem,
    /// The location.
    pub location: usize,
    /// A value for each input.
    pub input: &'a [f64],
}

/// An accuracy to try, in cells.
struct Effort {
    tolerance: f64,
    slack: f64,
    steps: u32,
}

const FINE: Effort = Effort { tolerance: 1e-11, slack: 1e-7, steps: 4_000 };
/// A plant that slides along a switch of an `if` needs steps as short as the tolerance.
const COARSE: Effort = Effort { tolerance: 1e-5, slack: 2e-2, steps: 200_000 };

/// A displacement in cells, so that one tolerance suits axes of any scale.
type Shift = SVector<f64, MAX_AXES>;

impl Plant<'_> {
    /// Runs one sample from `start`. A `Map` reads only the first hold of the disturbance.
    pub fn step(&self, start: &[f64], disturbance: &[Hold]) -> Result<Motion, NoMotion> {
        match self.problem.dynamics.time {
            Time::Discrete => self.jump(start, &disturbance[0].values),
            Time::Continuous => self
                .flow(start, disturbance, &FINE)
                .or_else(|_| self.flow(start, disturbance, &COARSE)),
        }
    }

    fn jump(&self, start: &[f64], disturbance: &[f64]) -> Result<Motion, NoMotion> {
        let point = Point { location: self.location, state: start, input: self.input, disturbance };
        let (mut end, mut displacement) = (Vec::new(), Vec::new());
        for (index, axis) in self.problem.axes.iter().enumerate() {
            let next = self.problem.dynamics.equations[index].value(&point);
            if !next.is_finite() {
                return Err(NoMotion::Undefined);
            }
            let confined = confine(axis, next);
            let unwrapped = if axis.ends == Ends::Wrap { next } else { confined };
            end.push(confined);
            displacement.push((unwrapped - start[index]) / axis.step);
        }
        Ok(Motion { end, displacement, path: Vec::new(), slack: FINE.slack })
    }

    fn flow(&self, start: &[f64], holds: &[Hold], effort: &Effort) -> Result<Motion, NoMotion> {
        let axes = &self.problem.axes;
        let (mut shift, mut now, mut path) = (Shift::zeros(), 0.0, Vec::new());
        for hold in holds {
            if hold.until <= now {
                continue;
            }
            let field = Field { plant: self, start, disturbance: &hold.values };
            let shifts = field.integrate(shift, hold.until - now, effort)?;
            if self.problem.safe_between_samples {
                path.extend(shifts.iter().map(|s| moved(axes, start, s)[..axes.len()].to_vec()));
            }
            (shift, now) = (shifts[shifts.len() - 1], hold.until);
        }
        let end = moved(axes, start, &shift)[..axes.len()].to_vec();
        let displacement = shift.as_slice()[..axes.len()].to_vec();
        Ok(Motion { end, displacement, path, slack: effort.slack })
    }
}

/// The vector field under constant disturbances, in cells per sample.
#[derive(Clone, Copy)]
struct Field<'a> {
    plant: &'a Plant<'a>,
    start: &'a [f64],
    disturbance: &'a [f64],
}

impl Field<'_> {
    /// The shifts that the integrator visits over `length` samples, the first and last included.
    fn integrate(self, from: Shift, length: f64, effort: &Effort) -> Result<Vec<Shift>, NoMotion> {
        let mut velocity = Shift::zeros();
        self.system(0.0, &from, &mut velocity);
        if velocity.iter().any(|rate| !rate.is_finite()) {
            return Err(NoMotion::Undefined);
        }
        let longest = if self.plant.problem.safe_between_samples {
            length.min(1.0 / (4.0 * velocity.amax()).clamp(16.0, 1000.0))
        } else {
            length
        };
        // The library's defaults. Its dense output may extrapolate past the end, so none is used.
        let (safety, beta, shrink, grow) = (0.9, 0.04, 0.2, 10.0);
        let (tolerance, never) = (effort.tolerance, u32::MAX);
        #[rustfmt::skip]
        let mut solver = Dopri5::from_param(
            self, 0.0, length, length, from, FINE.tolerance, tolerance, safety, beta, shrink, grow,
            longest, longest, effort.steps, never, OutputType::Sparse,
        );
        solver.integrate().map_err(|_| NoMotion::TooStiff)?;
        Ok(solver.y_out().clone())
    }
}

impl System<f64, Shift> for Field<'_> {
    fn system(&self, _: f64, shift: &Shift, velocity: &mut Shift) {
        let Plant { problem, location, input } = *self.plant;
        let state = moved(&problem.axes, self.start, shift);
        let point = Point { location, state: &state, input, disturbance: self.disturbance };
        *velocity = Shift::zeros();
        for (index, axis) in problem.axes.iter().enumerate() {
            let (x, rate) = (state[index], problem.dynamics.equations[index].value(&point));
            let pushes_out = (x <= axis.lo && rate < 0.0) || (x >= axis.hi && rate > 0.0);
            if !(axis.ends == Ends::Clamp && pushes_out) {
                velocity[index] = rate * problem.sampling_time / axis.step;
            }
        }
    }
}

fn moved(axes: &[Axis], start: &[f64], shift: &Shift) -> [f64; MAX_AXES] {
    let mut state = [0.0; MAX_AXES];
    for (index, axis) in axes.iter().enumerate() {
        state[index] = confine(axis, start[index] + shift[index] * axis.step);
    }
    state
}

/// `x` wrapped or clamped, as the axis asks.
pub(crate) fn confine(axis: &Axis, x: f64) -> f64 {
    match axis.ends {
        Ends::Bounded => x,
        Ends::Clamp => x.clamp(axis.lo, axis.hi),
        Ends::Wrap => axis.wrapped(x).map_or(x, |x| x.min(axis.hi.next_down())),
    }
}

/// Whether the axis's range holds the true value `x`.
pub(crate) fn in_range(axis: &Axis, x: f64) -> bool {
    axis.lo <= x && (x < axis.hi || (axis.ends == Ends::Clamp && x == axis.hi))
}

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
    /// No integrator got through the step, which says nothing about the plant's controller.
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

/// The error allowed in each adaptive substep, in cells.
const TOLERANCE: f64 = 1e-11;
/// What those errors may add up to. Across a jump in the equations they are underestimated.
pub(crate) const SLACK: f64 = 1e-6;
const MAX_SUBSTEPS: u32 = 4_000;
/// So many adaptive substeps in a row, each under [`SHORT`] samples, mean that the plant slides
/// along the switch of an `if`. Crossing a switch takes fewer.
const SLIDING: u32 = 60;
const SHORT: f64 = 3e-5;
/// The numbers of fixed substeps in a sample to try, until the slack is under [`MAX_SLACK`].
const FIXED_SUBSTEPS: [f64; 3] = [512.0, 4_096.0, 32_768.0];
const MAX_SLACK: f64 = 0.1;

/// A displacement in cells, so that one tolerance suits axes of any scale.
type Shift = SVector<f64, MAX_AXES>;

impl Plant<'_> {
    /// Runs one sample from `start`. A `Map` reads only the first hold of the disturbance.
    pub fn step(&self, start: &[f64], disturbance: &[Hold]) -> Result<Motion, NoMotion> {
        match self.problem.dynamics.time {
            Time::Discrete => self.jump(start, &disturbance[0].values),
            Time::Continuous => {
                let mut motion = self.flow(start, disturbance, None);
                for substeps in FIXED_SUBSTEPS {
                    if matches!(motion, Err(NoMotion::TooStiff)) {
                        motion = self.flow(start, disturbance, Some(substeps));
                    }
                }
                motion
            }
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
        Ok(Motion { end, displacement, path: Vec::new(), slack: SLACK })
    }

    /// Integrates in adaptive substeps, or in this many fixed ones.
    fn flow(&self, start: &[f64], holds: &[Hold], fixed: Option<f64>) -> Result<Motion, NoMotion> {
        let axes = &self.problem.axes;
        let (mut shift, mut now, mut path, mut slack) = (Shift::zeros(), 0.0, Vec::new(), SLACK);
        for Hold { until, values } in holds {
            if *until <= now {
                continue;
            }
            let field = Field { plant: self, start, disturbance: values, time: 0.0, short_run: 0 };
            let speed = field.velocity(&shift).ok_or(NoMotion::Undefined)?.amax();
            let stretch = match fixed {
                None => field.dormand_prince(shift, until - now, speed),
                Some(substeps) => field.euler(shift, until - now, substeps),
            };
            let (shifts, own_slack) = stretch.ok_or(NoMotion::TooStiff)?;
            if self.problem.safe_between_samples {
                path.extend(shifts.iter().map(|s| moved(axes, start, s)[..axes.len()].to_vec()));
            }
            (shift, now, slack) = (shifts[shifts.len() - 1], *until, own_slack.max(slack));
        }
        let end = moved(axes, start, &shift)[..axes.len()].to_vec();
        let displacement = shift.as_slice()[..axes.len()].to_vec();
        Ok(Motion { end, displacement, path, slack })
    }
}

/// The vector field under constant disturbances, in cells per sample.
struct Field<'a> {
    plant: &'a Plant<'a>,
    start: &'a [f64],
    disturbance: &'a [f64],
    /// The end of the last adaptive substep, and how many in a row have been short.
    time: f64,
    short_run: u32,
}

/// The shifts that an integrator visited, the first and the last included, and their slack.
type Stretch = (Vec<Shift>, f64);

impl Field<'_> {
    fn velocity(&self, shift: &Shift) -> Option<Shift> {
        let mut velocity = Shift::zeros();
        self.system(0.0, shift, &mut velocity);
        velocity.iter().all(|rate| rate.is_finite()).then_some(velocity)
    }

    fn dormand_prince(self, from: Shift, length: f64, speed: f64) -> Option<Stretch> {
        let longest = if self.plant.problem.safe_between_samples {
            length.min(1.0 / (4.0 * speed).clamp(16.0, 1000.0))
        } else {
            length
        };
        // The library's defaults. Its dense output may extrapolate past the end, so none is used.
        let (safety, beta, shrink, grow, never) = (0.9, 0.04, 0.2, 10.0, u32::MAX);
        #[rustfmt::skip]
        let mut solver = Dopri5::from_param(
            self, 0.0, length, length, from, TOLERANCE, TOLERANCE, safety, beta, shrink, grow,
            longest, longest, MAX_SUBSTEPS, never, OutputType::Sparse,
        );
        solver.integrate().ok()?;
        let arrived = length - solver.x_out().last()? < 4.0 * f64::EPSILON;
        arrived.then(|| (solver.y_out().clone(), SLACK))
    }

    /// Euler's method chatters across a switch and so follows the sliding motion, to first order.
    fn euler(&self, from: Shift, length: f64, substeps_in_sample: f64) -> Option<Stretch> {
        let substeps = (length * substeps_in_sample).ceil();
        let (mut shifts, mut slack) = (vec![from], 0.0);
        for index in 0..substeps as usize {
            let velocity = self.velocity(&shifts[index])?;
            shifts.push(shifts[index] + velocity * (length / substeps));
            slack = f64::max(slack, 8.0 * velocity.amax() / substeps_in_sample);
        }
        (slack < MAX_SLACK).then_some((shifts, slack))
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

    fn solout(&mut self, time: f64, _: &Shift, _: &Shift) -> bool {
        self.short_run = if time - self.time < SHORT { self.short_run + 1 } else { 0 };
        self.time = time;
        self.short_run >= SLIDING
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

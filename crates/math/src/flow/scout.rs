//! Unproved looks ahead, which decide how much work a batch is worth. They bound nothing.

use super::field::Field;
use super::plant::Ends;
use super::vector::{Matrix, Vector};
use crate::Interval;
use crate::bounds::{Bounds, Mask};
use crate::lanes::Lanes;

/// The most substeps that differential inequalities take for accuracy's sake.
pub(super) const MOST_PARTS: u32 = 32;

/// The fewest steps in which to follow a cell's middle.
const LEAST_STEPS: u32 = 16;

/// What the field at the start says about a batch.
pub(super) struct Outlook {
    /// The substeps in which differential inequalities are as tight as they need to be.
    pub(super) parts: u32,
    /// Whether they are enough, as a state saturates and the axes are only weakly coupled.
    pub(super) inequalities_suffice: bool,
    /// How many substeps the field's stiffness asks for.
    pub(super) stiffness: f64,
}

impl Outlook {
    /// A face that moves at the extreme velocity of a substep gains `h² Σⱼ |Jᵢⱼ| |fⱼ| / 2` on the
    /// truth in each. Across a jump it gains far more.
    #[inline(always)]
    pub(super) fn new<const N: usize>(
        field: &mut Field<Lanes>,
        start: &Vector<Lanes, N>,
        duration: f64,
        tolerance: f64,
    ) -> Self {
        let (velocity, mut jacobian): (_, Matrix<Lanes, N>) =
            (field.value(start), [[Lanes::ZERO; N]; N]);
        let live = field.jacobian(start, &mut jacobian) & field.structure.defined(&velocity);
        let (structure, mut gains) = (&field.structure, [0.0; N]);
        let largest = |x: &Lanes| x.largest(live, Interval::magnitude);
        for &(i, j) in &structure.entries {
            gains[i] += 0.5
                * duration
                * duration
                * largest(&jacobian[i][j])
                * largest(&velocity[j])
                * structure.per_unit[i];
        }
        let needed = gains.into_iter().fold(4.0, |parts, gain| f64::max(parts, gain / tolerance));
        let coupling = duration * structure.rate(|i, j| largest(&jacobian[i][j]));
        let is_smooth =
            live == Lanes::ALL && structure.seams.is_empty() && !field.values.has_conditions();
        let parts = if is_smooth && coupling <= 0.5 {
            (needed.ceil() as u32).min(MOST_PARTS).next_power_of_two()
        } else {
            MOST_PARTS
        };
        let saturates = |&axis: &usize| {
            let (domain, end) = (structure.domains[axis], start[axis] + velocity[axis] * duration);
            domain.ends == Ends::Clamp
                && end.lanes_where(&end, |x, _| !domain.range.encloses(x)) != 0
        };
        Self {
            parts,
            inequalities_suffice: parts < MOST_PARTS && structure.read.iter().any(saturates),
            stiffness: 4.0 * coupling,
        }
    }
}

/// The lanes whose middle is carried off the grid, by Heun's method in `steps` steps. No sound
/// enclosure would make such a cell's input available.
///
/// A lane counts if it ends further out than its error can be, as estimated from Euler's method. It
/// also counts if it runs away: if it is a tenth of the range out, and still gathering speed.
/// A step in which it gathers speed adds no error, since Euler's method then just lags behind.
#[inline(never)]
pub(super) fn carried_off<const N: usize>(
    field: &mut Field<Lanes>,
    start: &Vector<Lanes, N>,
    duration: f64,
    stiffness: f64,
) -> Mask {
    let steps = (stiffness as u32).max(LEAST_STEPS);
    field.values.instructions.run(
        #[inline(always)]
        || heun(field, start, duration, steps),
    )
}

/// Whether [`carried_off`] holds of the middle of a box, and of up to seven of its corners.
pub(super) fn all_carried_off<const N: usize>(
    field: &mut Field<Lanes>,
    states: &[Interval],
    duration: f64,
) -> bool {
    let mut corners = [Lanes::ZERO; N];
    for (position, &axis) in field.structure.read.iter().enumerate() {
        let is_upper = |lane: usize| (lane & (position % 7 + 1)).count_ones() % 2 == 1;
        corners[axis] = Lanes::from_lanes(|lane| {
            Interval::point(if lane == 0 {
                states[axis].middle()
            } else if is_upper(lane) {
                states[axis].hi
            } else {
                states[axis].lo
            })
        });
    }
    carried_off(
        field,
        &field.structure.restricted::<_, N>(&corners),
        duration,
        2.0 * f64::from(LEAST_STEPS),
    ) == Lanes::ALL
}

#[inline(always)]
fn heun<const N: usize>(
    field: &mut Field<Lanes>,
    start: &Vector<Lanes, N>,
    duration: f64,
    steps: u32,
) -> Mask {
    let (mut state, mut errors, length) = (*start, [Lanes::ZERO; N], duration / f64::from(steps));
    for x in &mut state {
        *x = x.middles();
    }
    let mut gone = 0;
    for step in 1..=steps {
        let (first, mut euler) = (field.value(&state), state);
        for &axis in &field.structure.read {
            euler[axis] =
                field.structure.saturated(axis, (state[axis] + first[axis] * length).middles());
        }
        let second = field.value(&euler);
        for &axis in &field.structure.read {
            let next = field.structure.saturated(
                axis,
                (state[axis] + (first[axis] + second[axis]) * (0.5 * length)).middles(),
            );
            // Whether the state gathers speed upward, and whether downward.
            let rising = second[axis].lanes_where(
                &first[axis],
                #[inline(always)]
                |later, earlier| (later.lo > earlier.hi) & (earlier.lo > 0.0),
            );
            let falling = second[axis].lanes_where(
                &first[axis],
                #[inline(always)]
                |later, earlier| (later.hi < earlier.lo) & (earlier.hi < 0.0),
            );
            let gap = next - euler[axis];
            errors[axis] = errors[axis]
                + Lanes::from_lanes(
                    #[inline(always)]
                    |lane| match (rising | falling) >> lane & 1 {
                        0 => gap.lane(lane).abs(),
                        _ => Interval::ZERO,
                    },
                );
            state[axis] = next;
            let domain = field.structure.domains[axis];
            if domain.ends == Ends::Bounded {
                let room = if step == steps { domain.unit } else { 0.1 * domain.range.width() };
                let (above, below) = (domain.range.hi + room, domain.range.lo - room);
                let (up, down) =
                    if step == steps { (Lanes::ALL, Lanes::ALL) } else { (rising, falling) };
                gone |= up
                    & next.lanes_where(
                        &errors[axis],
                        #[inline(always)]
                        |x, error| x.lo - 2.0 * error.hi > above,
                    );
                gone |= down
                    & next.lanes_where(
                        &errors[axis],
                        #[inline(always)]
                        |x, error| x.hi + 2.0 * error.hi < below,
                    );
            }
        }
        if gone == Lanes::ALL {
            break;
        }
    }
    gone
}

//! Eight boxes at once: against point values and closed forms, and with every instruction set.

use fastrand::Rng;
use modetarget_math::Binary::{Mul, Sub};
use modetarget_math::{
    BATCH, CellMotion, Comparison, Ends, Expr, Flow, Instructions, Interval, MAX_AXES, Outcome,
    Point, Unary,
};

use crate::plants::{
    every_function, flow, number, random_box, random_point, van_der_pol, van_der_pol_after, x,
};

type Enclosed = ([Outcome; BATCH], [Vec<CellMotion>; BATCH]);

/// The same bits with any instructions.
fn enclose(flow: &mut Flow, boxes: &[[Interval; 2]; BATCH]) -> Enclosed {
    let boxes = boxes.map(|start| {
        std::array::from_fn::<_, MAX_AXES, _>(|d| start.get(d).copied().unwrap_or_default())
    });
    let [first, others @ ..] = Instructions::ALL.map(|instructions| {
        let mut motions = Default::default();
        flow.set_instructions(instructions);
        (flow.enclose_batch(&boxes, 0.002, &mut motions), motions)
    });
    others.iter().for_each(|other| assert_eq!(format!("{other:?}"), format!("{first:?}")));
    first
}

/// Checks `points` starts in each box that was enclosed, and returns how many were.
fn check(
    flow: &mut Flow,
    boxes: &[[Interval; 2]; BATCH],
    points: usize,
    solution: impl Fn(&[f64]) -> Vec<f64>,
) -> usize {
    let ((outcomes, motions), mut random) = (enclose(flow, boxes), Rng::with_seed(8));
    for (start, motions) in boxes.iter().zip(&motions) {
        for state in (0..points).map(|_| random_point(&mut random, start)) {
            for ((motion, end), from) in motions.iter().zip(solution(&state)).zip(&state) {
                let rounding = Interval::around_zero(4e-16 * (end.abs() + from.abs()));
                let ends = motion.end.unwrap_or(motion.path.shift + Interval::point(*from));
                assert!((ends + rounding).contains(end), "{end} is not in {ends:?} from {state:?}");
            }
        }
    }
    outcomes.iter().filter(|&&outcome| outcome == Outcome::Enclosed).count()
}

#[test]
fn every_function_encloses_its_point_values_in_each_lane() {
    let mut random = Rng::with_seed(9);
    for function in every_function() {
        let mut map = flow(&[function.clone(), x(1)], None, Ends::Bounded);
        let value = |state: &[f64]| vec![function.value(&Point { state, ..Point::default() })];
        let enclosed: usize = (0..40)
            .map(|_| check(&mut map, &[(); BATCH].map(|()| random_box(&mut random)), 20, value))
            .sum();
        assert!(enclosed > 40, "{function:?} was enclosed only {enclosed} times");
    }
}

#[test]
fn the_lanes_own_functions_are_right_and_tight_for_arguments_of_any_size() {
    let mut random = Rng::with_seed(10);
    for (op, largest) in [(Unary::Sin, 17), (Unary::Cos, 17), (Unary::Exp, 3)] {
        let function = x(0).unary(op);
        let mut map = flow(&[function.clone(), x(1)], None, Ends::Bounded);
        for _ in 0..300 {
            let points = [(); BATCH].map(|()| match random.bool() {
                true => (1.4 * random.f64() - 0.7) * 10f64.powi(random.i32(-20..=largest)),
                false => f64::from(random.i32(-40..40)) * std::f64::consts::FRAC_PI_2,
            });
            let (_, motions) = enclose(&mut map, &points.map(|x| [Interval::point(x); 2]));
            for (point, motions) in points.into_iter().zip(motions) {
                let (value, end) = (
                    function.value(&Point { state: &[point], ..Point::default() }),
                    motions[0].end.unwrap(),
                );
                assert!(end.contains(value), "{op:?}({point}) is {value}, not in {end:?}");
                assert!(end.width() <= (3e-12 + 1e-14 * point.abs()) * value.abs().max(1.0));
            }
        }
    }
}

#[test]
fn an_oscillator_is_enclosed_as_high_precision_integration_finds_it() {
    let mut random = Rng::with_seed(11);
    let boxes = [(); BATCH].map(|()| {
        [(); 2].map(|()| Interval::point(4.0 * random.f64() - 2.0) + Interval::around_zero(0.02))
    });
    let mut oscillator = flow(&van_der_pol(), Some(0.5), Ends::Bounded);
    assert_eq!(check(&mut oscillator, &boxes, 3, |state| van_der_pol_after(state, 0.5)), BATCH);
}

fn spread(first: f64, pitch: f64) -> [[Interval; 2]; BATCH] {
    std::array::from_fn(|lane| {
        [Interval::new(0.0, 0.1) + Interval::point(first + pitch * lane as f64); 2]
    })
}

#[test]
fn lanes_that_slide_or_saturate_sit_beside_lanes_that_do_not() {
    let positive = x(0).compare(Comparison::Greater, number(0.0));
    let relay = Expr::If(positive.into(), number(-1.0).into(), number(1.0).into());
    let slid = |s: &[f64]| vec![s[0].signum() * (s[0].abs() - 1.0).max(0.0)];
    assert_eq!(
        check(
            &mut flow(&[relay, number(0.0)], Some(1.0), Ends::Bounded),
            &spread(-2.0, 0.5),
            20,
            slid
        ),
        BATCH
    );

    // The second state rises at 2 until it is 10, and the first falls by a tenth of its integral.
    let mut filling = flow(&[x(1).binary(Mul, number(-0.1)), number(2.0)], Some(1.0), Ends::Clamp);
    let filled = |s: &[f64]| {
        let rising = ((10.0 - s[1]) / 2.0).min(1.0);
        vec![s[0] - 0.1 * (rising * (s[1] + rising) + 10.0 * (1.0 - rising)), s[1] + 2.0 * rising]
    };
    assert_eq!(check(&mut filling, &spread(6.0, 0.5), 20, filled), BATCH);
}

#[test]
fn a_lane_that_fails_leaves_the_others_alone() {
    // From x, the solution x / (1 − x t) leaves the range at 10, and blows up if x t reaches 1.
    let mut squaring = flow(&[x(0).binary(Mul, x(0)), number(0.0)], Some(1.0), Ends::Bounded);
    squaring.allow_substeps(128);
    let boxes = spread(-1.0, 0.5);
    assert_eq!(check(&mut squaring, &boxes, 20, |s| vec![s[0] / (1.0 - s[0])]), 4);

    // A start beyond 10 / e³, which is nearly a half, ends off the grid.
    let mut growing = flow(&[x(0).binary(Mul, number(3.0)), number(0.0)], Some(1.0), Ends::Bounded);
    let is_off_grid = enclose(&mut growing, &boxes).0.map(|outcome| outcome == Outcome::OffGrid);
    assert_eq!(is_off_grid, [true, false, false, true, true, true, true, true]);

    let mut draining = flow(
        &[number(0.0).binary(Sub, x(0).unary(Unary::Sqrt)), number(0.0)],
        Some(0.5),
        Ends::Bounded,
    );
    assert_eq!(
        check(&mut draining, &spread(-1.5, 1.0), 20, |s| vec![(s[0].sqrt() - 0.25).powi(2)]),
        6
    );
    assert_eq!(enclose(&mut draining, &spread(-1.5, 1.0)).0[..2], [Outcome::Doubtful; 2]);
}

#[test]
fn a_state_that_ignites_within_a_substep_is_carried_off() {
    // The solution −ln(e⁻ˣ − t) creeps for most of the step, and then blows up if x ≥ 0.
    let mut igniting = flow(&[x(0).unary(Unary::Exp), number(0.0)], Some(1.0), Ends::Bounded);
    let boxes = spread(-1.9, 0.55);
    assert_eq!(check(&mut igniting, &boxes, 20, |s| vec![-((-s[0]).exp() - 1.0).ln()]), 4);
    assert_eq!(enclose(&mut igniting, &boxes).0[4..], [Outcome::OffGrid; 4]);
}

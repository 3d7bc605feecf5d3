//! The game as a GR(1) specification in the `.slugsin` format, for a second opinion.

mod circuit;
mod encoding;
mod plant;
mod rules;
mod specification;

use std::io::{self, BufWriter, Write};

use modetarget_abstraction::{Abstraction, lay_out};
use modetarget_composition::Labels;
use modetarget_problem::Problem;
use modetarget_wording::{grouped, quoted};

use self::encoding::Encoding;
use self::plant::Plant;
use self::rules::Rules;
use self::specification::Specification;
use crate::Options;
use crate::phrases::tidy;

/// The limits are far above what slugs can solve.
const MAX_CELLS: u64 = 1 << 22;
const MAX_PAIRS: u64 = 1 << 28;
const MAX_GATES: u64 = 1 << 22;

/// Why a specification was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SlugsError {
    /// The game is past a limit. Nothing has been written.
    #[error(
        "the game is too large for slugs: it has at least {} {what}, and the limit is {}; use \
         larger steps or fewer inputs", grouped(*count), grouped(*limit)
    )]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// How many there are, at least.
        count: u64,
        /// How many there may be.
        limit: u64,
    },
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

fn check_limit(what: &'static str, count: u64, limit: u64) -> Result<(), SlugsError> {
    if count > limit { Err(SlugsError::TooLarge { what, count, limit }) } else { Ok(()) }
}

/// Writes a specification that is realizable exactly if the synthesis
/// [succeeds](crate::Synthesis::succeeded). Of the options, only `progress_groups` matters.
pub fn write_slugs(
    problem: &Problem,
    options: &Options,
    out: impl Write,
) -> Result<(), SlugsError> {
    let locations = problem.automaton.locations.len();
    check_limit("cells", problem.cells(), MAX_CELLS)?;
    let pairs = problem.cells() * (problem.choices() * locations) as u64;
    check_limit("pairs of a state and an input", pairs, MAX_PAIRS)?;

    let grid = lay_out(problem);
    let (labels, abstraction) = (Labels::new(problem, &grid), Abstraction::new(problem, &grid));
    let mut encoding = Encoding::new(problem, &grid, labels.contexts().len());
    let (mut plants, mut plant_of) = (Vec::new(), Vec::new());
    for location in 0..locations {
        let passable =
            problem.safe_between_samples.then(|| labels.must_in(location, &problem.safe));
        let key = (abstraction.dynamics_of(location), passable);
        let index = plants.iter().position(|(known, _)| *known == key).unwrap_or(plants.len());
        if index == plants.len() {
            let plant =
                Plant::new(&mut encoding, problem, &abstraction, location, key.1.as_deref())?;
            plants.push((key, plant));
        }
        plant_of.push(index);
    }
    let plants: Vec<_> = plant_of.into_iter().map(|index| &plants[index].1).collect();
    let mut rules = Rules::new(&mut encoding, problem, &labels, &plants);
    if !options.progress_groups {
        rules.groups.clear();
    }
    let specification = Specification::new(&mut encoding, problem, &labels, &rules);

    let mut out = BufWriter::new(out);
    write_legend(problem, options, &labels, &mut out)?;
    write_sections(&encoding, &specification, &mut out)?;
    Ok(out.flush()?)
}

/// Comments that say what the bits mean. The user's text appears nowhere else.
fn write_legend(
    problem: &Problem,
    options: &Options,
    labels: &Labels,
    out: &mut impl Write,
) -> io::Result<()> {
    let name = problem.name.as_deref().map_or("a problem".to_owned(), quoted);
    let groups = if options.progress_groups { "with" } else { "without" };
    writeln!(out, "# The game of {name}, {groups} progress groups, written by modetarget.")?;
    match problem.initial {
        Some(_) => writeln!(out, "# It is realizable if there are initial states and all win.")?,
        None => {
            writeln!(out, "# It is realizable if some state wins. `placing` picks that state.")?
        }
    }
    writeln!(out, "# NAME_k is the bit of weight 2^k in the number NAME.")?;
    for (d, axis) in problem.axes.iter().enumerate() {
        let (name, lo, step) = (quoted(&axis.name), tidy(axis.lo), tidy(axis.step));
        writeln!(
            out,
            "# x{d}: the cell of {name}, one of {} of width {step} from {lo}",
            axis.cells
        )?;
    }
    for (index, context) in labels.contexts().iter().enumerate() {
        let location =
            Some(&problem.automaton.locations[context.location]).filter(|l| !l.is_empty());
        let location =
            location.map(|name| format!("location {}, ", quoted(name))).unwrap_or_default();
        let mode = context.mode.map_or("none".to_owned(), |m| quoted(&problem.modes()[m].name));
        writeln!(out, "# context {index}: {location}mode {mode}")?;
    }
    for choice in 0..problem.choices() {
        let values = problem.inputs.iter().zip(problem.input_values(choice));
        let values: Vec<_> =
            values.map(|(input, v)| format!("{} = {v}", quoted(&input.name))).collect();
        writeln!(out, "# choice {choice}: {}", values.join(", "))?;
    }
    Ok(())
}

fn write_sections(
    encoding: &Encoding,
    spec: &Specification,
    out: &mut impl Write,
) -> io::Result<()> {
    // slugs orders its variables as they are declared, each beside its next value.
    for (section, bits) in [("OUTPUT", &spec.outputs), ("INPUT", &encoding.state_bits())] {
        writeln!(out, "\n[{section}]")?;
        bits.iter().try_for_each(|bit| writeln!(out, "{}", bit.name))?;
    }
    let mut section = |name: &str, primed: &[_], plain: &[_]| {
        writeln!(out, "\n[{name}]")?;
        primed.iter().try_for_each(|&formula| encoding.circuit.write(formula, true, out))?;
        plain.iter().try_for_each(|&formula| encoding.circuit.write(formula, false, out))
    };
    section("ENV_INIT", &[], &[spec.env_init])?;
    section("SYS_INIT", &[], &[spec.sys_init])?;
    section("ENV_TRANS", &[], &[spec.env_trans])?;
    section("SYS_TRANS", &[spec.invariant], &[spec.sys_trans])?;
    section("ENV_LIVENESS", &[], &spec.assumptions)?;
    section("SYS_LIVENESS", &[], &spec.guarantees)
}

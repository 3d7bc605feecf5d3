//! From the bytes of a file to a controller, trusting none of them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use modetarget_abstraction::{CellMap, Grid};
use modetarget_problem::{Context, Goal, Problem};

use super::envelope::{self, BodyReader};
use super::{FileError, NO_MODE, corrupted, packing, require};
use crate::{Coding, Controller, Entry, Sheet};

impl Controller {
    /// Loads a `.mtc` file. The error does not repeat the path.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let mut file = File::open(path)?;
        let mut bytes = Vec::new();
        // A file of another kind may be huge or endless, so look before reading it all.
        file.by_ref().take(envelope::HEAD_BYTES as u64).read_to_end(&mut bytes)?;
        envelope::check_head(&bytes)?;
        file.read_to_end(&mut bytes)?;
        Self::from_bytes(&bytes)
    }

    /// Loads the contents of a `.mtc` file.
    ///
    /// This checks that the file holds a table for its problem, not that the table wins.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let mut body = BodyReader::open(bytes)?;
        let problem = read_problem(&mut body)?;
        let grid = read_grid(&mut body, &problem)?;
        let flags = body.number()?;
        require(flags <= 1, "it has an unknown flag")?;
        let sheets = (0..body.number()?)
            .map(|_| read_sheet(&mut body, &problem, &grid))
            .collect::<Result<Vec<_>, _>>()?;
        check_order(&sheets, problem.memories())?;
        body.finish()?;
        Ok(Self { problem, grid, progress_groups: flags == 1, sheets })
    }
}

fn read_problem(body: &mut BodyReader) -> Result<Problem, FileError> {
    let text = body.text()?;
    let overrides = (0..body.number()?)
        .map(|_| Ok((body.text()?.to_owned(), f64::from_bits(body.word()?))))
        .collect::<Result<Vec<_>, FileError>>()?;
    Problem::parse(text, &overrides)
        .map_err(|error| corrupted(format!("its problem is not valid: {error}")))
}

fn read_grid(body: &mut BodyReader, problem: &Problem) -> Result<Grid, FileError> {
    const MISFIT: &str = "its grid is not the grid of its problem";
    require(body.number()? == problem.choices(), "its inputs are not the inputs of its problem")?;
    require(body.number()? == problem.axes.len(), MISFIT)?;
    let mut order = Vec::new();
    for _ in &problem.axes {
        let (index, cells) = (body.number()?, body.number()?);
        let fits = problem.axes.get(index).is_some_and(|axis| axis.cells as usize == cells);
        require(fits && !order.contains(&index), MISFIT)?;
        order.push(index);
    }
    Ok(Grid::new(problem.axes.clone(), order))
}

fn read_sheet(body: &mut BodyReader, problem: &Problem, grid: &Grid) -> Result<Sheet, FileError> {
    let location = body.number()?;
    let mode = Some(body.number()?).filter(|&mode| mode != NO_MODE as usize);
    let memory = body.number()?;
    let known = location < problem.automaton.locations.len()
        && mode.is_none_or(|mode| mode < problem.modes().len());
    require(known, "a sheet is for a location or a mode that its problem lacks")?;

    let largest = Coding::of(problem).largest();
    let planes = CellMap::planes_for(largest);
    body.expect(packing::fewest_bytes(grid.words().saturating_mul(planes)))?;
    let mut codes = CellMap::zeros(grid, largest);
    packing::unpack(codes.words_mut(), grid.row_words() * planes, body)?;
    check_codes(&codes, problem, grid)?;
    Ok(Sheet { context: Context { location, mode }, memory, codes })
}

fn check_codes(codes: &CellMap, problem: &Problem, grid: &Grid) -> Result<(), FileError> {
    let coding = Coding::of(problem);
    let (largest, goal) = (coding.largest(), coding.encode(Entry::Goal));
    let (mut too_large, mut goals) = (0, 0);
    for planes in codes.words().chunks_exact(codes.planes()) {
        too_large |= above(planes, largest);
        goals |= above(planes, goal - 1) & !above(planes, goal);
    }
    require(too_large == 0, "an entry names an input that its problem lacks")?;
    let reaches = matches!(problem.goal, Goal::Reach(_));
    require(goals == 0 || reaches, "an entry ends the run, but the goal is not `Reach`")?;

    let padding = u64::MAX << ((grid.row_cells() - 1) % 64) << 1;
    let rows = codes.words().chunks_exact(grid.row_words() * codes.planes());
    let mut row_ends = rows.flat_map(|row| &row[row.len() - codes.planes()..]);
    require(row_ends.all(|word| word & padding == 0), "it has an entry beyond the end of an axis")
}

/// Which of 64 bit-sliced numbers are greater than `limit`.
fn above(planes: &[u64], limit: u32) -> u64 {
    planes.iter().enumerate().fold(0, |lower_bits_greater, (plane, word)| {
        if limit >> plane & 1 == 1 { word & lower_bits_greater } else { word | lower_bits_greater }
    })
}

/// The look-up searches the sheets by bisection, and a run may advance to any memory.
fn check_order(sheets: &[Sheet], memories: usize) -> Result<(), FileError> {
    let complete = |run: &[Sheet]| run.iter().map(|sheet| sheet.memory).eq(0..memories);
    let ordered = sheets.is_sorted_by_key(|sheet| (sheet.context.location, sheet.context.mode));
    require(!sheets.is_empty(), "it has no sheet")?;
    require(
        ordered && sheets.chunk_by(|a, b| a.context == b.context).all(complete),
        "a sheet is missing, repeated or out of order",
    )
}

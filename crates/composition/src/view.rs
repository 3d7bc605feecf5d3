//! A set of game states as the cells of one zone see it.

use std::borrow::Cow;

use modetarget_abstraction::{CellSet, Groups, Landing, Marks, Patch};

use crate::states::Changes;
use crate::zones::Arrival;
use crate::{Composition, States};

/// What decides where a step from a zone must end.
#[derive(PartialEq)]
pub(crate) struct Outlook<'a> {
    /// What the contexts that never change allow; `None` if it is every cell.
    fixed: Option<CellSet>,
    /// The arrivals in contexts that may change.
    live: Vec<&'a Arrival>,
    pub(crate) undone: Groups,
}

/// The cells in which steps from some zones must end to arrive in a set.
pub(crate) struct View<'a> {
    pub(crate) location: usize,
    /// The cells of the zones; `None` for all of them.
    pub(crate) cells: Option<Cow<'a, CellSet>>,
    pub(crate) outlook: Outlook<'a>,
    pub(crate) landing: Landing,
    /// The cells whose answer may have changed since the last pass.
    pub(crate) marks: Marks,
}

/// The views that the states of `scope` in one location need. Zones with one outlook share one.
pub(crate) fn views<'a>(
    game: &'a Composition,
    location: usize,
    set: &States,
    scope: &States,
) -> Vec<View<'a>> {
    let grid = game.labels.grid();
    let (mut views, full) = (Vec::<View>::new(), CellSet::full(grid));
    for zone in &game.zones[location] {
        let mut here =
            game.contexts_of[location].clone().filter_map(|context| scope.cells(context));
        if !here.any(|cells| zone.cells.as_ref().is_none_or(|zone| zone.meets(cells))) {
            continue;
        }
        let (live, dead): (Vec<_>, _) =
            zone.arrivals.iter().partition(|a| scope.cells(a.context).is_some());
        let fixed = allowed(game, set, zone.readable.clone(), &dead).filter(|fixed| *fixed != full);
        let outlook = Outlook { fixed, live, undone: zone.undone };
        let alike = views.iter_mut().find(|view| view.outlook == outlook);
        if let (Some(View { cells: Some(cells), .. }), Some(more)) = (alike, &zone.cells) {
            cells.to_mut().unite(more);
            continue;
        }
        let landing = allowed(game, set, outlook.fixed.clone(), &outlook.live);
        views.push(View {
            location,
            cells: zone.cells.as_ref().map(Cow::Borrowed),
            outlook,
            landing: game.moves(location).landing(landing.as_ref().unwrap_or(&full)),
            marks: Marks::all(grid),
        });
    }
    views
}

impl View<'_> {
    /// Follows changes that `set` has already undergone.
    pub(crate) fn update(&mut self, game: &Composition, set: &States, changes: &Changes) {
        let Self { location, outlook: Outlook { fixed, live, .. }, landing, marks, .. } = self;
        let (grid, moves) = (game.labels.grid(), game.moves(*location));
        let word = |set: Option<&CellSet>, patch: Patch| Some(set?.words()[patch.word(grid)]);
        for (_, patches) in changes.iter().filter(|(c, _)| live.iter().any(|a| a.context == *c)) {
            if live.iter().any(|arrival| !arrival.reset.is_empty()) {
                // A reset ties distant cells together, so the landing is made afresh.
                let cells = allowed(game, set, fixed.clone(), live);
                let bits = |patch| word(cells.as_ref(), patch).unwrap_or(u64::MAX);
                return moves.update(landing, marks, &CellSet::full(grid).patches(grid), &bits);
            }
            moves.update(landing, marks, patches, &|patch| {
                let allows = |arrival: &&Arrival| {
                    let excused = word(arrival.excused.as_deref(), patch).unwrap_or(0);
                    word(set.cells(arrival.context), patch).unwrap_or(0) | excused
                };
                let fixed = word(fixed.as_ref(), patch).unwrap_or(u64::MAX);
                live.iter().map(allows).fold(fixed, |all, one| all & one)
            });
        }
    }
}

/// The cells of `start` from which each of `arrivals` is in `set`. `None` stands for all cells.
fn allowed(
    game: &Composition,
    set: &States,
    start: Option<CellSet>,
    arrivals: &[&Arrival],
) -> Option<CellSet> {
    arrivals.iter().fold(start, |all, arrival| {
        let cells = set.cells(arrival.context);
        let landing = || arrival.landing(game.labels.grid(), cells);
        let Some(mut all) = all else { return Some(landing()) };
        match cells {
            Some(cells) if arrival.excused.is_none() && arrival.reset.is_empty() => {
                all.intersect(cells)
            }
            _ => all.intersect(&landing()),
        }
        Some(all)
    })
}

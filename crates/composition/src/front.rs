//! `Pre` of a set that changes a little at a time.

use std::sync::Arc;

use modetarget_abstraction::{CellSet, Groups, Landing, Marks, Patch, Query, Record};

use crate::zones::{Arrival, Zone};
use crate::{Composition, Plan, States};

/// Fewer words than this are toggled by one thread.
const WORTH_SHARING: usize = 4096;

/// Some cells in each of some contexts.
pub(crate) type Changes = Vec<(usize, Vec<Patch>)>;

/// A set of game states, with the cells in which each zone's steps must end to arrive in it.
pub(crate) struct Front<'a> {
    game: &'a Composition<'a>,
    pub(crate) set: States,
    views: Vec<View<'a>>,
}

/// The set as one zone sees it.
struct View<'a> {
    location: usize,
    zone: &'a Zone,
    /// What the contexts that never change allow.
    fixed: Option<CellSet>,
    /// The arrivals in contexts that may change.
    live: Vec<&'a Arrival>,
    landing: Landing,
    /// The cells whose answer may have changed since the last pass.
    marks: Marks,
}

/// What a pass looks for.
#[derive(Clone, Copy)]
pub(crate) struct Search {
    pub(crate) group: Option<usize>,
    /// Whether it reports the states that are not in `Pre`, instead of those that are.
    pub(crate) failures: bool,
}

impl<'a> Front<'a> {
    /// Prepares passes over the states of `scope`, in whose contexts `set` may then change.
    pub(crate) fn new(game: &'a Composition, mut set: States, scope: &States) -> Self {
        let grid = game.labels.grid();
        let mut locations: Vec<_> = scope.iter().map(|(c, _)| game.location(c)).collect();
        locations.dedup();
        for (context, _) in scope.iter() {
            set.0[context].get_or_insert_with(|| Arc::new(CellSet::empty(grid)));
        }
        let view = |location, zone: &'a Zone| {
            let (live, dead): (Vec<_>, _) =
                zone.arrivals.iter().partition(|a| scope.cells(a.context).is_some());
            let fixed = allowed(game, &set, zone.readable.clone(), &dead);
            let cells =
                allowed(game, &set, fixed.clone(), &live).unwrap_or_else(|| CellSet::full(grid));
            let landing = game.moves(location).landing(&cells);
            View { location, zone, fixed, live, landing, marks: Marks::all(grid) }
        };
        let is_needed = |location, zone: &Zone| {
            let mut here = scope.iter().filter(|(c, _)| game.location(*c) == location);
            here.any(|(_, cells)| zone.cells.as_ref().is_none_or(|zone| zone.meets(cells)))
        };
        let zones =
            locations.into_iter().flat_map(|l| game.zones[l].iter().map(move |zone| (l, zone)));
        let views =
            zones.filter(|(l, zone)| is_needed(*l, zone)).map(|(l, zone)| view(l, zone)).collect();
        Self { game, set, views }
    }

    /// Makes the next pass try every state again.
    pub(crate) fn forget(&mut self) {
        self.views.iter_mut().for_each(|view| view.marks.fill());
    }

    /// Tries the states of `among` whose answer may have changed since the last pass. With a plan,
    /// it notes the inputs of those that are in `Pre`.
    pub(crate) fn pass(
        &mut self,
        among: &States,
        search: Search,
        mut plan: Option<&mut Plan>,
    ) -> Changes {
        let game = self.game;
        (game.settings.on_step)();
        let groups = search.group.map(Groups::only).unwrap_or_default();
        let mut found = Changes::new();
        for view in self.views.iter_mut().filter(|view| !view.marks.is_empty()) {
            let moves = game.moves(view.location);
            moves.spread(&mut view.marks);
            for context in game.contexts_of[view.location].clone() {
                let Some(cells) = among.cells(context) else { continue };
                let query = Query {
                    cells,
                    zone: view.zone.cells.as_ref(),
                    marks: &view.marks,
                    landing: &view.landing,
                    passable: game.passable.get(view.location),
                    groups: if view.zone.undone.meets(groups) {
                        Groups::IMPOSSIBLE
                    } else {
                        groups
                    },
                    failures: search.failures,
                    instructions: game.settings.instructions,
                };
                let first_code = game.settings.first_code;
                let codes = plan.as_mut().and_then(|plan| plan.codes[context].as_mut());
                let patches = moves.pre(&query, codes.map(|codes| Record { codes, first_code }));
                if !patches.is_empty() {
                    found.push((context, patches));
                }
            }
            view.marks.clear();
        }
        found
    }

    /// Toggles states in the set and in `other`: each gains those it lacks and loses those it has.
    pub(crate) fn toggle_with(&mut self, other: &mut States, changes: &Changes) {
        let game = self.game;
        let mut toggles = [&mut self.set, other].map(|set| move || toggle(game, set, changes));
        match &mut toggles {
            [own, other] if changes.iter().any(|(_, patches)| patches.len() > WORTH_SHARING) => {
                rayon::join(own, other);
            }
            both => both.iter_mut().for_each(|toggle| toggle()),
        }
        self.views.iter_mut().for_each(|view| view.update(game, &self.set, changes));
    }
}

impl View<'_> {
    fn update(&mut self, game: &Composition, set: &States, changes: &Changes) {
        let Self { location, fixed, live, landing, marks, .. } = self;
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

/// Toggles states of a set in place. Contexts that it empties stay present.
pub(crate) fn toggle(game: &Composition, set: &mut States, changes: &Changes) {
    let grid = game.labels.grid();
    for (context, patches) in changes {
        let cells = set.0[*context].get_or_insert_with(|| Arc::new(CellSet::empty(grid)));
        Arc::make_mut(cells).toggle(grid, patches);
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

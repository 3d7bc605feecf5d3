//! `Pre(S)` for a set `S` that changes a little at a time, as it does within a fixed point.
//!
//! After a change `Δ`, a pass tries only the states whose boxes may meet `Δ`, since no other answer
//! can differ. To the first pass, all of `S` is such a change to `Pre(∅) = ∅`.

use std::sync::Arc;

use modetarget_abstraction::{CellMap, CellSet, DirtySet};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::search::Search;
use crate::source::Source;
use crate::states::Changes;
use crate::view::{View, Views};
use crate::{Composition, GridStrategy, States};

/// Fewer words than this are toggled by one thread.
const WORTH_SHARING: usize = 4096;

/// A set of game states, with the cells in which each branch's steps must end to arrive in it.
pub(crate) struct Front<'a> {
    game: &'a Composition<'a>,
    pub(crate) set: States,
    views: Vec<View<'a>>,
    sources: Vec<Source<'a>>,
    /// The contexts in which the set may change, each with the position of its source.
    scope: Vec<(usize, usize)>,
    /// Whether it has made no pass yet.
    is_new: bool,
}

/// For each view of a front, the cells whose answer may have changed since some pass.
#[derive(Clone)]
pub(crate) struct Backlog(Vec<DirtySet>);

impl<'a> Front<'a> {
    /// Prepares passes over the states of `scope`, in whose contexts `set` may then change.
    pub(crate) fn new(game: &'a Composition, mut set: States, scope: &States) -> Self {
        let grid = game.labels.grid();
        for (context, _) in scope.iter() {
            set.0[context].get_or_insert_with(|| Arc::new(CellSet::empty(grid)));
        }
        let (mut views, mut sources) = (Views::new(game, &set, scope), Vec::new());
        let mut positions = FxHashMap::default();
        let with_source = |(context, _)| {
            let position =
                positions.entry(game.labels.situation(context)).or_insert_with_key(|&own| {
                    sources.push(Source::new(game, own, scope, &mut views));
                    sources.len() - 1
                });
            (context, *position)
        };
        let scope = scope.iter().map(with_source).collect();
        let views = views.list;
        Self { game, set, views, sources, scope, is_new: true }
    }

    /// Makes the next pass try every state again.
    pub(crate) fn forget(&mut self) {
        self.views.iter_mut().for_each(View::forget);
    }

    /// Whether the next pass may try most of the grid, as the plant moves far in a step.
    pub(crate) fn is_mostly_dirty(&mut self) -> bool {
        self.views.iter_mut().for_each(|view| view.spread(self.game));
        self.views.iter().map(|view| view.dirty.share()).sum::<f64>()
            > 0.5 * self.views.len() as f64
    }

    /// A backlog of every state.
    pub(crate) fn backlog(&self) -> Backlog {
        Backlog(vec![DirtySet::all(self.game.labels.grid()); self.views.len()])
    }

    /// Prepares a pass that asks question number `own`, where passes take turns with several. Each
    /// has a backlog of the changes that the others have used up.
    pub(crate) fn take_turn(&mut self, backlogs: &mut [Backlog], own: usize) {
        for (index, view) in self.views.iter_mut().enumerate() {
            view.spread(self.game);
            let others = backlogs.iter_mut().enumerate().filter(|(other, _)| *other != own);
            others.for_each(|(_, backlog)| backlog.0[index].unite(&view.dirty));
            view.catch_up(&mut backlogs[own].0[index]);
        }
    }

    /// Tries the states of `among` whose answer may have changed since the last pass. With a
    /// strategy, it notes the inputs of those that are in `Pre`.
    pub(crate) fn pass(
        &mut self,
        among: &States,
        search: Search,
        strategy: Option<&mut GridStrategy>,
    ) -> Changes {
        let game = self.game;
        (game.settings.on_step)();
        modetarget_watch::checkpoint();
        // The states far from the set have not been reported as failures yet.
        if std::mem::take(&mut self.is_new) && search.failures {
            self.forget();
        }
        self.views.iter_mut().for_each(|view| view.spread(game));
        let mut maps = strategy.into_iter().flat_map(|own| own.codes.iter_mut().enumerate());
        let jobs = self.scope.iter().filter_map(|&(context, source)| {
            let cells = among.cells(context)?;
            let codes = maps.find(|(own, _)| *own == context).and_then(|(_, codes)| codes.as_mut());
            Some((context, &self.sources[source], cells, codes))
        });
        let run = |(context, source, cells, codes): (_, &Source, _, Option<&mut CellMap>)| {
            let found = source.pass(game, &self.views, (context, cells), search, codes).into_iter();
            found.filter(|patches| !patches.is_empty()).map(move |patches| (context, patches))
        };
        let words = self.scope.len() * game.labels.grid().words();
        let found = if game.is_wide && words > WORTH_SHARING {
            Vec::from_iter(jobs).into_par_iter().flat_map_iter(run).collect()
        } else {
            jobs.flat_map(run).collect()
        };
        self.views.iter_mut().for_each(View::finish_pass);
        found
    }

    /// Toggles states in the set and in `other`: each gains those it lacks and loses those it has.
    pub(crate) fn toggle_with(&mut self, other: &mut States, changes: &Changes) {
        let (game, grid) = (self.game, self.game.labels.grid());
        let is_large =
            changes.iter().map(|(_, patches)| patches.len()).sum::<usize>() > WORTH_SHARING;
        if is_large {
            rayon::join(|| self.set.toggle(grid, changes), || other.toggle(grid, changes));
        } else {
            self.set.toggle(grid, changes);
            other.toggle(grid, changes);
        }
        let update = |view: &mut View| view.update(game, &self.set, changes);
        if game.is_wide && is_large {
            self.views.par_iter_mut().for_each(update);
        } else {
            self.views.iter_mut().for_each(update);
        }
    }
}

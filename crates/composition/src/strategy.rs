//! A memoryless strategy: a partial function from game states to inputs.

use std::borrow::Cow;

use modetarget_abstraction::CellMap;
use modetarget_solver::Strategy;

/// A memoryless strategy, with a map for each context in which it acts.
#[derive(Clone, Debug, Default)]
pub struct GridStrategy {
    /// Each cell's input choice, numbered as [`Settings`](crate::Settings) says; zero if it has none.
    pub codes: Vec<Option<CellMap>>,
    /// If they were asked for, the layers in which the cells were won, counted from 1.
    pub ranks: Vec<Option<CellMap>>,
    /// The number of states that were won by a progress group.
    pub in_groups: u64,
}

impl GridStrategy {
    /// Later layers share this rank.
    pub const MAX_RANK: u32 = u16::MAX as u32;
}

impl Strategy for GridStrategy {
    fn fill_from(&mut self, other: Self) {
        self.in_groups += other.in_groups;
        fill(&mut self.codes, other.codes.into_iter().map(|map| map.map(Cow::Owned)));
        fill(&mut self.ranks, other.ranks.into_iter().map(|map| map.map(Cow::Owned)));
    }

    fn fill_from_ref(&mut self, other: &Self) {
        self.in_groups += other.in_groups;
        fill(&mut self.codes, other.codes.iter().map(|map| map.as_ref().map(Cow::Borrowed)));
        fill(&mut self.ranks, other.ranks.iter().map(|map| map.as_ref().map(Cow::Borrowed)));
    }
}

fn fill<'a>(
    maps: &mut Vec<Option<CellMap>>,
    others: impl ExactSizeIterator<Item = Option<Cow<'a, CellMap>>>,
) {
    maps.resize(maps.len().max(others.len()), None);
    for (own, other) in maps.iter_mut().zip(others) {
        match (own, other) {
            (Some(own), Some(other)) => own.fill_from(&other),
            (own @ None, other) => *own = other.map(Cow::into_owned),
            (Some(_), None) => {}
        }
    }
}

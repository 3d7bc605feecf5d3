//! Constants, terms and regions, which may use each other in any order.

use modetarget_wording::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Loader;
use crate::Condition;
use crate::error::{Result, Span};
use crate::expression::{Role, names_in};
use crate::suggest::unknown;
use crate::syntax::Literal;

type Definition<'a> = (Literal<'a>, Literal<'a>);

impl Loader<'_> {
    pub(super) fn constants(&mut self, overrides: &[(String, f64)]) -> Result<Vec<(String, f64)>> {
        let definitions: Vec<_> = self.file.constants.0.iter().collect();
        let overrides = self.checked_overrides(overrides)?;
        let mut constants: Vec<_> =
            definitions.iter().map(|(name, _)| (name.text().to_owned(), 0.0)).collect();
        for index in dependency_order(&definitions)? {
            let (name, source) = definitions[index];
            let value = match overrides.get(name.text()) {
                Some(&value) => self.scope.expr(source, Role::Constant).map(|_| value)?,
                None => self.scope.number(source)?,
            };
            self.scope.define_constant(name.text(), value);
            constants[index].1 = value;
        }
        Ok(constants)
    }

    fn checked_overrides<'o>(&self, list: &'o [(String, f64)]) -> Result<FxHashMap<&'o str, f64>> {
        let names = self.file.constants.0.iter().map(|(name, _)| name.text());
        let known: FxHashSet<&str> = names.clone().collect();
        let mut overrides = FxHashMap::default();
        for (name, value) in list {
            let is_known = known.contains(name.as_str());
            let cause = if !is_known && name.contains('=') {
                "give each constant a `--set` of its own".to_owned()
            } else if !is_known {
                unknown("constant", name, names.clone())
            } else if !value.is_finite() {
                format!("{value} is not a finite number")
            } else if overrides.insert(name.as_str(), *value).is_some() {
                "it is set twice".to_owned()
            } else {
                continue;
            };
            return Span::NOWHERE.fail(format!("cannot set {}: {cause}", quoted(name)));
        }
        Ok(overrides)
    }

    /// Defines both, since a term can test a region and a region can use a term.
    pub(super) fn terms_and_regions(&mut self) -> Result<Vec<(String, Condition)>> {
        const REGION: &str = "a region";
        let (terms, regions) = (&self.file.terms.0, &self.file.regions.0);
        let definitions: Vec<_> = terms.iter().chain(regions).collect();
        for index in dependency_order(&definitions)? {
            let (name, source) = definitions[index];
            let role = if index < terms.len() { Role::Dynamics } else { Role::Set(REGION) };
            self.scope.define(name.text(), source, role)?;
        }
        let region = |(name, source): &Definition| {
            Ok((name.text().to_owned(), self.scope.condition(source, REGION)?))
        };
        regions.iter().map(region).collect()
    }
}

/// The definitions' indices, each after those that it uses.
///
/// A depth-first search with its own stack, because a chain of definitions may be very long.
fn dependency_order(definitions: &[&Definition]) -> Result<Vec<usize>> {
    #[derive(Clone, Copy)]
    enum Visit {
        New,
        OnPath(usize),
        Done,
    }
    let index_of: FxHashMap<&str, usize> =
        definitions.iter().enumerate().map(|(index, (name, _))| (name.text(), index)).collect();
    let uses = |(_, source): &&Definition| -> Result<Vec<usize>> {
        Ok(names_in(source)?.iter().filter_map(|name| index_of.get(&**name).copied()).collect())
    };
    let mut unvisited_uses = definitions.iter().map(uses).collect::<Result<Vec<_>>>()?;
    let mut visits = vec![Visit::New; definitions.len()];
    let (mut order, mut path) = (Vec::new(), Vec::new());
    let mut roots = 0..definitions.len();
    loop {
        let next = match path.last() {
            Some(&current) => Vec::pop(&mut unvisited_uses[current]),
            None => roots.next(),
        };
        match next.map(|index: usize| (index, visits[index])) {
            Some((index, Visit::New)) => {
                visits[index] = Visit::OnPath(path.len());
                path.push(index);
            }
            Some((_, Visit::OnPath(start))) => return cycle(definitions, &path[start..]),
            Some((_, Visit::Done)) => {}
            None => {
                let Some(finished) = path.pop() else { return Ok(order) };
                visits[finished] = Visit::Done;
                order.push(finished);
            }
        }
    }
}

fn cycle<T>(definitions: &[&Definition], members: &[usize]) -> Result<T> {
    const SHOWN: usize = 8;
    let name = |index: &usize| quoted(definitions[*index].0.text());
    let mut names: Vec<String> = members.iter().take(SHOWN).map(name).collect();
    names.extend((members.len() > SHOWN).then(|| "…".to_owned()));
    names.push(name(&members[0]));
    let cause = format!("these definitions form a cycle: {}", names.join(" uses "));
    definitions[members[0]].0.span().fail(cause)
}

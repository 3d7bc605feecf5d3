//! The names of a problem, and the expressions that use them.

use std::cell::Cell;
use std::f64::consts::PI;

use modetarget_math::{Expr, Point, Predicate};
use modetarget_wording::quoted;
use rustc_hash::FxHashMap;

use super::build::{NOT_A_NUMBER, NOT_A_PREDICATE};
use super::parser::parse;
use super::role::{Kind, Role};
use super::value::{Tree, Value};
use crate::Condition;
use crate::error::Result;
use crate::limits::TOTAL_SIZE;
use crate::suggest::unknown;
use crate::syntax::Literal;

/// For each kind of name that an expression reads, directly or not, one such name.
pub(super) type Reads<'a> = Vec<(Kind, &'a str)>;

/// What it costs to evaluate a predicate, and whether that must be done in every location.
pub(crate) struct Footprint {
    pub(crate) size: usize,
    pub(crate) reads_location: bool,
}

struct Symbol<'a> {
    kind: Kind,
    /// Absent until the definition has been parsed.
    value: Option<Value>,
    reads: Reads<'a>,
    used: Cell<bool>,
}

/// Every name that an expression can mention. All kinds share one namespace.
#[derive(Default)]
pub(crate) struct Scope<'a> {
    symbols: FxHashMap<&'a str, Symbol<'a>>,
    total_size: Cell<usize>,
}

impl<'a> Scope<'a> {
    pub(crate) fn with_constants(constants: &'a [(String, f64)]) -> Self {
        let mut scope = Self::default();
        for (name, value) in constants {
            scope.insert(name, Kind::Constant, Some(Expr::Number(*value).into()));
        }
        scope
    }

    /// Claims a name. Constants, terms and regions get their value later.
    pub(crate) fn declare(
        &mut self,
        name: &'a Literal,
        kind: Kind,
        value: Option<Value>,
    ) -> Result<()> {
        let text = name.name()?;
        if let Some(earlier) = self.symbols.get(text) {
            let (name_shown, owner) = (quoted(text), earlier.kind.with_article());
            return name
                .span()
                .fail(format!("the name {name_shown} is repeated; it is already {owner}"));
        }
        if value.is_none() && built_in(text).is_some() {
            return name.span().fail(format!("{} is built in; it cannot be defined", quoted(text)));
        }
        self.insert(text, kind, value);
        Ok(())
    }

    fn insert(&mut self, name: &'a str, kind: Kind, value: Option<Value>) {
        let symbol = Symbol { kind, value, reads: vec![(kind, name)], used: Cell::new(false) };
        self.symbols.insert(name, symbol);
    }

    pub(crate) fn is_free(&self, name: &str) -> bool {
        !self.symbols.contains_key(name) && built_in(name).is_none()
    }

    pub(crate) fn is_used(&self, name: &str) -> bool {
        self.symbols.get(name).is_some_and(|symbol| symbol.used.get())
    }

    pub(crate) fn define_constant(&mut self, name: &'a str, value: f64) {
        self.insert(name, Kind::Constant, Some(Expr::Number(value).into()));
    }

    /// Gives a declared term or region its value. What it mentions must have one already.
    pub(crate) fn define(&mut self, name: &str, source: &Literal, role: Role) -> Result<()> {
        let (value, reads) = self.parse(source, role)?;
        if let Some(symbol) = self.symbols.get_mut(name) {
            (symbol.value, symbol.reads) = (Some(value), reads);
        }
        Ok(())
    }

    /// The value of a name, whose variables are added to `reads`.
    pub(super) fn look_up(
        &self,
        name: &str,
        role: Role,
        reads: &mut Reads<'a>,
    ) -> std::result::Result<Value, String> {
        let Some(symbol) = self.symbols.get(name) else { return Err(self.unknown(name, role)) };
        for &(kind, culprit) in &symbol.reads {
            if !role.may_read(kind) {
                let via = if culprit == name {
                    ""
                } else {
                    &format!(" reads {}, which", quoted(culprit))
                };
                let (name, kind, rule) = (quoted(name), kind.with_article(), role.rule());
                return Err(format!("{name}{via} is {kind}, but {rule}"));
            }
            if reads.iter().all(|&(known, _)| known != kind) {
                reads.push((kind, culprit));
            }
        }
        symbol.used.set(true);
        symbol.value.clone().ok_or_else(|| format!("{} is defined by itself", quoted(name)))
    }

    /// The value of a word without backticks, which may be built in.
    pub(super) fn look_up_word(
        &self,
        word: &str,
        role: Role,
        reads: &mut Reads<'a>,
    ) -> std::result::Result<Value, String> {
        let Some(value) = built_in(word) else { return self.look_up(word, role, reads) };
        match self.symbols.get(word) {
            Some(own) if role.may_read(own.kind) => Err(format!(
                "`{word}` is both built in and {}; put yours in backticks, or rename it",
                own.kind.with_article()
            )),
            _ => Ok(value),
        }
    }

    fn unknown(&self, name: &str, role: Role) -> String {
        match name.to_lowercase().as_str() {
            "nan" | "inf" | "infinity" => {
                return format!("{} is not a finite number", quoted(name));
            }
            "e" if self.is_free("e") && self.is_free("E") => {
                return format!("unknown name `{name}`; write `exp(x)` for e to the power x");
            }
            _ => {}
        }
        let readable = self.symbols.iter().filter(|(_, symbol)| role.may_read(symbol.kind));
        let mut names: Vec<&str> = readable.map(|(name, _)| *name).collect();
        names.sort_unstable();
        names.push("pi");
        if matches!(role, Role::Set(_)) {
            names.extend(["true", "false"]);
        }
        unknown("name", name, names)
    }

    fn parse(&self, source: &Literal, role: Role) -> Result<(Value, Reads<'a>)> {
        let (value, reads) = parse(source, self, role)?;
        let total = self.total_size.get() + value.measure.size;
        self.total_size.set(total);
        if total > TOTAL_SIZE {
            return source.span().fail(format!(
                "with terms and regions expanded, the expressions up to here have {total} parts, \
                 and the limit for a file is {TOTAL_SIZE}"
            ));
        }
        Ok((value, reads))
    }

    pub(crate) fn footprint(&self, source: &Literal) -> Result<Footprint> {
        let (value, reads) = parse(source, self, Role::Dynamics)?;
        let reads_location = reads.iter().any(|&(kind, _)| kind == Kind::Location);
        Ok(Footprint { size: value.measure.size, reads_location })
    }

    /// A real-valued expression.
    pub(crate) fn expr(&self, source: &Literal, role: Role) -> Result<Expr> {
        match self.parse(source, role)?.0.tree {
            Tree::Number(expr) => Ok(expr),
            Tree::Truth(_) => source.span().fail(NOT_A_NUMBER),
        }
    }

    /// A finite number, written bare or as an expression over constants.
    pub(crate) fn number(&self, source: &Literal) -> Result<f64> {
        let value = self.expr(source, Role::Constant)?.value(&Point::default());
        if !value.is_finite() {
            let text = quoted(&source.one_line());
            return source.span().fail(format!("{text} comes to {value}, not a finite number"));
        }
        // Adding zero turns -0 into 0.
        Ok(value + 0.0)
    }

    /// A set of states, described as `what` in messages.
    pub(crate) fn condition(&self, source: &Literal, what: &'static str) -> Result<Condition> {
        match self.parse(source, Role::Set(what))?.0.tree {
            Tree::Truth(predicate) => Ok(Condition { text: source.one_line(), predicate }),
            Tree::Number(_) => source.span().fail(NOT_A_PREDICATE),
        }
    }
}

fn built_in(word: &str) -> Option<Value> {
    match word {
        "pi" | "π" => Some(Expr::Number(PI).into()),
        "true" => Some(Predicate::Constant(true).into()),
        "false" => Some(Predicate::Constant(false).into()),
        _ => None,
    }
}

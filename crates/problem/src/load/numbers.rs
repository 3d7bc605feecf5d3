//! Checks that ranges, steps and lists of numbers share.

use modetarget_wording::shown;

use super::Loader;
use crate::error::{Result, Span};
use crate::limits::{MAGNITUDE, RELATIVE_STEP};
use crate::syntax::{DECIMAL_COMMA, Literal, schema};

impl Loader<'_> {
    /// A number that sums and products will not overflow.
    pub(super) fn quantity(&self, source: &Literal) -> Result<f64> {
        let value = self.scope.number(source)?;
        if value.abs() > MAGNITUDE {
            return source.span().fail(format!("{value:e} is past the limit of ±{MAGNITUDE:e}"));
        }
        Ok(value)
    }

    pub(super) fn positive(&self, source: &Literal, what: &str) -> Result<f64> {
        let value = self.quantity(source)?;
        let least = MAGNITUDE.recip();
        if value < least {
            let bound = if value > 0.0 { &format!("at least {least:e}") } else { "positive" };
            return source
                .span()
                .fail(format!("{what} must be {bound}, but it is {}", shown(value)));
        }
        Ok(value)
    }

    pub(super) fn range(&self, range: &schema::Range) -> Result<(f64, f64)> {
        let (lo, hi) = (self.quantity(&range.0)?, self.quantity(&range.1)?);
        if lo > hi {
            let (lo, hi) = (shown(lo), shown(hi));
            let cause =
                format!("the range is reversed: {lo} is above {hi}; put the lower end first");
            return range.0.span().to(range.1.span()).fail(cause);
        }
        Ok((lo, hi))
    }

    /// The numbers of a list. `[0,5, 1,5]` could be two numbers or four, so it is refused.
    pub(super) fn quantities(&self, list: &[Literal]) -> Result<Vec<f64>> {
        let whole = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let joined = |pair: &[Literal]| {
            let both = pair[0].span().to(pair[1].span());
            let [_, written, _] = both.split(self.text)?;
            let (units, decimals) = written.trim_start_matches(['-', '+']).split_once(',')?;
            (whole(units) && whole(decimals)).then_some(both)
        };
        let joins: Vec<Option<Span>> = list.windows(2).map(joined).collect();
        let spaced = |pair: &[Literal]| {
            let both = pair[0].span().to(pair[1].span()).split(self.text);
            both.is_some_and(|[_, written, _]| written.contains(char::is_whitespace))
        };
        let in_pairs = !joins.windows(2).any(|two| two[0].is_some() && two[1].is_some());
        if let Some(place) = joins.iter().flatten().next()
            && in_pairs
            && list.windows(2).any(spaced)
        {
            return place.fail(format!("{DECIMAL_COMMA}, or put a space between two numbers"));
        }
        list.iter().map(|source| self.quantity(source)).collect()
    }
}

/// Refuses a step so fine that rounding would blur neighbouring values.
pub(super) fn check_resolution(step: f64, magnitude: f64, place: Span) -> Result<()> {
    let least = (RELATIVE_STEP * magnitude).max(MAGNITUDE.recip());
    if step >= least {
        return Ok(());
    }
    place.fail(format!(
        "a step of {} is too fine for values as large as {}: the limit is {least:.3e}; use a \
         coarser step, or measure from a nearer origin",
        shown(step),
        shown(magnitude),
    ))
}

//! Plain text to markup. The user's text enters the page only through here.

use modetarget_problem::Axis;
use modetarget_wording::{rounded, shortened, shown};

/// Longer texts are cut short. The problem file is on the page in full.
pub(crate) const MAX_LETTERS: usize = 2_000;
/// Longer tables are cut short.
const MAX_ROWS: usize = 200;

/// Text for the inside of an element, never for an attribute.
pub(crate) fn verbatim(plain: &str) -> String {
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// [`verbatim`], cut short if it is very long.
pub(crate) fn text(plain: &str) -> String {
    verbatim(&shortened(plain, MAX_LETTERS))
}

pub(crate) fn code(plain: &str) -> String {
    format!("<code>{}</code>", text(plain))
}

/// A message, with what it quotes in backticks set as code.
pub(crate) fn message(plain: &str) -> String {
    if plain.matches('`').count() % 2 == 1 {
        return text(plain);
    }
    let part = |(index, part)| if index % 2 == 1 { code(part) } else { text(part) };
    plain.split('`').enumerate().map(part).collect()
}

pub(crate) fn note(plain: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", message(plain))
}

/// JSON for a `script` element, which only `<` could end early.
pub(crate) fn script_data(value: &serde_json::Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

/// A titled table of cells that are already markup. Without rows it is left out.
pub(crate) fn table<const N: usize>(
    title: &str,
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let mut rows = rows.into_iter();
    let row = |cells: [String; N]| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
    let body: String = rows.by_ref().take(MAX_ROWS).map(row).collect();
    let rest = match rows.count() {
        _ if body.is_empty() => return body,
        0 => String::new(),
        more => format!("<p>… and {more} more.</p>"),
    };
    format!("<div><h3>{title}</h3>\n<table>\n{body}</table>{rest}</div>\n")
}

/// A number to six digits.
pub(crate) fn number(value: f64) -> String {
    typeset(value, 6)
}

/// A value on an axis, with digits enough to tell the cells apart.
pub(crate) fn position(axis: &Axis, value: f64) -> String {
    typeset(value, ((axis.magnitude() / axis.step).log10() as usize + 3).max(6))
}

fn typeset(value: f64, digits: usize) -> String {
    shown(rounded(value, digits)).replace('-', "−")
}

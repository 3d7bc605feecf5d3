//! Plain text to markup. The user's text enters the page only through here.

use modetarget_problem::Axis;

/// Longer texts are cut short. The problem file is on the page in full.
pub(super) const MAX_LETTERS: usize = 2_000;
/// Longer tables are cut short.
const MAX_ROWS: usize = 200;

/// Text for the inside of an element, never for an attribute.
pub(super) fn verbatim(plain: &str) -> String {
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// [`verbatim`], cut short if it is very long.
pub(super) fn text(plain: &str) -> String {
    verbatim(&shortened(plain, MAX_LETTERS))
}

pub(super) fn shortened(plain: &str, letters: usize) -> String {
    let end = plain.char_indices().nth(letters);
    end.map_or_else(|| plain.to_owned(), |(end, _)| format!("{}…", &plain[..end]))
}

pub(super) fn code(plain: &str) -> String {
    format!("<code>{}</code>", text(plain))
}

/// A message, with what it quotes in backticks set as code.
pub(super) fn message(plain: &str) -> String {
    if plain.matches('`').count() % 2 == 1 {
        return text(plain);
    }
    let part = |(index, part)| if index % 2 == 1 { code(part) } else { text(part) };
    plain.split('`').enumerate().map(part).collect()
}

pub(super) fn note(plain: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", message(plain))
}

/// JSON for a `script` element, which only `<` could end early.
pub(super) fn script_data(value: &serde_json::Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

/// A titled table of cells that are already markup. Without rows it is left out.
pub(super) fn table<const N: usize>(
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

/// `1,234,567`.
pub(super) fn count(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A number to six digits.
pub(super) fn number(value: f64) -> String {
    rounded(value, 6)
}

/// A value on an axis, with digits enough to tell the cells apart.
pub(super) fn position(axis: &Axis, value: f64) -> String {
    rounded(value, ((axis.magnitude() / axis.step).log10() as usize + 3).max(6))
}

fn rounded(value: f64, digits: usize) -> String {
    let value = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    let is_plain = value == 0.0 || (1e-5..1e9).contains(&value.abs());
    if is_plain { format!("{value}") } else { format!("{value:e}") }.replace('-', "−")
}

//! "Did you mean" for misspelt names.

use modetarget_wording::{listed, quoted};

/// The candidate closest to `word`, if it is close enough to be what was meant.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let word = word.to_lowercase();
    let length = word.chars().count();
    let score = |candidate: &'a str| {
        let lower = candidate.to_lowercase();
        let distance = strsim::osa_distance(&word, &lower);
        let longer = length.max(lower.chars().count());
        let abbreviates =
            length.min(lower.len()) >= 3 && (lower.starts_with(&word) || word.starts_with(&lower));
        let close = distance < longer && distance <= (longer / 3).max(1);
        (close || abbreviates).then_some((distance, candidate))
    };
    let short = |candidate: &&str| candidate.len().max(word.len()) <= LONGEST_COMPARED;
    candidates.into_iter().filter(short).filter_map(score).min().map(|(_, candidate)| candidate)
}

/// Says that `word` is no known `kind`, and offers the closest name or else lists them.
pub(crate) fn unknown<'a>(
    kind: &str,
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    const LONGEST_LIST: usize = 16;
    let candidates: Vec<&str> = candidates.into_iter().collect();
    let advice = match closest(word, candidates.iter().copied()) {
        Some(meant) => format!("; did you mean {}?", quoted(meant)),
        None if candidates.is_empty() => format!("; there is no {kind} to choose from"),
        None if candidates.len() > LONGEST_LIST => String::new(),
        None => format!("; expected {}", listed(candidates.into_iter().map(quoted), "or")),
    };
    format!("unknown {kind} {}{advice}", quoted(word))
}

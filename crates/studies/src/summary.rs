//! What a study tells its reader at once.

use std::fmt;

/// A study's main results: a table, and a few findings under it.
#[derive(Clone, Debug)]
pub struct Summary {
    rows: Vec<Vec<String>>,
    findings: Vec<String>,
}

impl Summary {
    /// A table whose rows are as long as its header.
    pub(crate) fn table(
        header: impl IntoIterator<Item = &'static str>,
        body: impl IntoIterator<Item = impl IntoIterator<Item = String>>,
    ) -> Self {
        let mut rows = vec![header.into_iter().map(str::to_owned).collect()];
        rows.extend(body.into_iter().map(Vec::from_iter));
        Self { rows, findings: Vec::new() }
    }

    pub(crate) fn finding(mut self, sentence: impl Into<String>) -> Self {
        self.findings.push(sentence.into());
        self
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].len()).max();
        for row in &self.rows {
            let fields = row.iter().enumerate().map(|(column, field)| {
                format!("{field:>width$}", width = width(column).unwrap_or(0))
            });
            writeln!(out, "{}", fields.collect::<Vec<_>>().join("  "))?;
        }
        self.findings.iter().try_for_each(|sentence| write!(out, "\n{sentence}"))
    }
}

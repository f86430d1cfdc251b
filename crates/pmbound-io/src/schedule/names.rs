//! Which job a schedule's cell means.

use std::{borrow::Cow, collections::HashMap};

use pmbound_values::{error::quote, number::parse_count};

use super::Checked;
use crate::{problem::Problem, write::csv_text};

/// The index of a job that is counted from 1.
pub(super) fn position(label: &str) -> Checked<usize> {
    parse_count(label)
        .and_then(|number| number.checked_sub(1))
        .ok_or_else(|| format!("{} is no job number: count each job from 1", quote(label)))
}

/// The jobs by name; `None` for a name that several have.
pub(super) struct Names<'a> {
    texts: HashMap<Cow<'a, str>, Option<usize>>,
    /// Names that are numbers, which a spreadsheet may have respelt: `007` as `7` or `7.0`.
    numbers: HashMap<usize, Option<usize>>,
    #[cfg(feature = "table")]
    jobs: usize,
}

impl<'a> Names<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (mut texts, mut numbers) = (HashMap::new(), HashMap::new());
        for (job, name) in problem.names.iter().enumerate() {
            texts.entry(csv_text(name.trim())).and_modify(|old| *old = None).or_insert(Some(job));
            if let Some(number) = parse_count(name) {
                numbers.entry(number).and_modify(|old| *old = None).or_insert(Some(job));
            }
        }
        Self {
            texts,
            numbers,
            #[cfg(feature = "table")]
            jobs: problem.names.len(),
        }
    }

    pub fn get(&self, label: &str) -> Option<Option<usize>> {
        let by_text = self.texts.get(csv_text(label.trim()).as_ref());
        by_text.or_else(|| self.numbers.get(&parse_count(label)?)).copied()
    }

    pub fn find(&self, label: &str) -> Checked<usize> {
        match self.get(label) {
            Some(Some(job)) => Ok(job),
            Some(None) => Err(format!(
                "several jobs are named {}: rename them, or use a column `job position`",
                quote(label)
            )),
            None => {
                Err(format!("the instance has no job named {}: correct the name", quote(label)))
            }
        }
    }

    /// Whether a column holds names, not positions. It is all one or all the other. The error
    /// gives a row that the two readings take for different jobs.
    #[cfg(feature = "table")]
    pub fn are_meant(&self, labels: &[&str]) -> Result<bool, (usize, String)> {
        let number = |label: &str| position(label).ok();
        let differs = |label: &&str| self.get(label).is_some_and(|job| job != number(label));
        let Some(row) = labels.iter().position(differs) else {
            return Ok(labels.iter().any(|label| parse_count(label).is_none()));
        };
        if labels.iter().any(|label| number(label).is_none_or(|job| job >= self.jobs)) {
            return Ok(true);
        }
        let label = quote(labels[row]);
        let mend = "head the column `id` for names, or `job position` for positions from 1";
        Err((row, format!("{label} is one job's name and another's position: {mend}")))
    }
}

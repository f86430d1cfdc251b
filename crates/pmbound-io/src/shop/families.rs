//! The names of the families, and slips in them.

use std::collections::HashMap;

use super::Shop;
use crate::{
    Error,
    error::{Result, list, quote},
    number::parse_count,
};

/// Families in the order of their first mention.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Families {
    pub names: Vec<String>,
    exact: HashMap<String, usize>,
    loose: HashMap<String, usize>,
}

/// A table's cells are typed by hand, so case, width, spacing and a full stop do not count, and `1.0` is `1`.
fn loose_key(name: &str) -> String {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    let name: String = name.trim_end_matches('.').chars().map(narrow).collect();
    let words = || name.to_lowercase().split_whitespace().collect();
    parse_count(&name).map_or_else(words, |number| number.to_string())
}

impl Families {
    /// The family with exactly this name, as JSON has it.
    pub fn exact(&mut self, name: &str) -> usize {
        if let Some(&family) = self.exact.get(name) {
            return family;
        }
        let family = self.names.len();
        self.names.push(name.to_owned());
        self.exact.insert(name.to_owned(), family);
        self.loose.entry(loose_key(name)).or_insert(family);
        family
    }

    /// The family that a table's cell names, if it is known.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.loose.get(&loose_key(name))).copied()
    }

    /// Likewise, adding it if it is new.
    pub fn loose(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.exact(name))
    }
}

/// Whether two names differ by a slip of the finger, unlike `size 1` and `size 2`, or `mix A` and `mix B`.
fn is_slip(one: &str, other: &str) -> bool {
    let is_word =
        |name: &str| (3..40).contains(&name.len()) && name.chars().all(char::is_alphabetic);
    let [one, other] = [one, other].map(str::to_lowercase);
    let (ones, others) = (one.split([' ', '_', '-']), other.split([' ', '_', '-']));
    let mut differing = ones.clone().zip(others.clone()).filter(|(a, b)| a != b);
    let is_near =
        |(a, b): (&str, &str)| is_word(a) && is_word(b) && strsim::damerau_levenshtein(a, b) <= 1;
    ones.count() == others.count()
        && differing.next().is_none_or(is_near)
        && differing.next().is_none()
}

impl Shop {
    /// A family that the set-ups lack needs none. In a table, that is refused where it looks like a
    /// mistake: the table is a matrix, or has a name very like it.
    pub fn check_families(&self, jobs: &[String], notes: &mut Vec<String>) -> Result<()> {
        let Some(first) = self.setups.first() else { return Ok(()) };
        let (names, is_table) = (&self.families.names, self.measures[first.times].apart);
        if names.len() * names.len() > crate::MAX_CELLS {
            let (families, most) = (names.len(), crate::MAX_CELLS.isqrt());
            return Err(Error::new(format!(
                "there are {families} families, but with set-ups the limit is {most}"
            )));
        }
        let mut is_listed = vec![false; names.len()];
        for &(before, after) in self.setups.iter().flat_map(|setups| &setups.pairs) {
            (is_listed[before], is_listed[after]) = (true, true);
        }
        let mut stray = Vec::new();
        let (mut seen, of_jobs) =
            (is_listed.clone(), self.job_families.iter().zip(0..).map(|(f, job)| (f, Some(job))));
        for (&family, job) in of_jobs
            .chain(self.listed_families.iter().chain(&self.machine_family).map(|f| (f, None)))
        {
            let Some(family) = family.filter(|&family| !std::mem::replace(&mut seen[family], true))
            else {
                continue;
            };
            let is_alike =
                |&other: &usize| is_listed[other] && is_slip(&names[family], &names[other]);
            let alike = (0..names.len()).filter(|_| is_table && stray.len() < 100).find(is_alike);
            if self.has_matrix && job.is_some() || alike.is_some() {
                let name =
                    |job: usize| jobs.get(job).cloned().unwrap_or_else(|| (job + 1).to_string());
                let owner = job.map_or("a machine".to_owned(), |job| {
                    format!("job {:.80}", name(job).replace(char::is_control, " "))
                });
                let guess =
                    alike.map(|other| format!(" to {}", quote(&names[other]))).unwrap_or_default();
                return Err(Error::new(format!(
                    "{owner}: the set-ups lack its family {}: correct it{guess}, or list it there, with 0 if it needs none",
                    quote(&names[family])
                )));
            }
            stray.push(quote(&names[family]));
        }
        if !stray.is_empty() {
            notes.push(format!(
                "families that the set-ups lack need none: {}",
                list(stray.into_iter())
            ));
        }
        if self.job_families.iter().all(Option::is_none) {
            notes.push("no job has a family, so there are no set-ups".to_owned());
        }
        Ok(())
    }
}

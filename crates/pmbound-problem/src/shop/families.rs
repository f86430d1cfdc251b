//! The names of the families, and slips in them.

use std::collections::HashMap;

use pmbound_values::words::loose_key;

/// Families in the order of their first mention.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Families {
    pub names: Vec<String>,
    exact: HashMap<String, usize>,
    loose: HashMap<String, usize>,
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

    /// The family with exactly this name, if it is known.
    pub fn find_exact(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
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
pub(super) fn is_slip(one: &str, other: &str) -> bool {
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

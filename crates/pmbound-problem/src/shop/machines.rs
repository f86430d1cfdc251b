//! From what a file calls its machines to their indices.
//!
//! A list of machines, or a column of times for each, says which there are. Otherwise numbers are
//! positions, and names are counted as they come.

use std::collections::HashMap;

use pmbound_model::MAX_SHOP_MACHINES;
use pmbound_values::{
    Error,
    error::{Result, list, quote},
    message,
    notes::Notes,
    number::{all_digits, parse_count},
    words::{is_among, words},
};

use super::Label;

/// The number in `2`, `M2` and `Machine 2`.
pub fn machine_number(label: &str) -> Option<usize> {
    parse_count(label).or_else(|| match &words(label)[..] {
        [word, number] if is_among(word, "m mc mach machine maschine") && all_digits(number) => {
            number.parse().ok()
        }
        _ => None,
    })
}

/// What is the same in all spellings of one machine.
pub fn machine_key(label: &str) -> String {
    match (machine_number(label), words(label).join(" ")) {
        (Some(number), _) => format!("#{number}"),
        (None, words) if words.is_empty() => label.to_owned(),
        (None, words) => words,
    }
}

/// A machine where it is first mentioned.
struct Mention {
    text: String,
    number: Option<usize>,
    /// Who mentions it, such as a job, with the place if there is one.
    by: String,
    /// Whether some job may run on it.
    of_job: bool,
}

/// Each machine that a file mentions, once.
#[derive(Default)]
pub struct Labels {
    mentions: Vec<Mention>,
    keys: HashMap<String, Label>,
    /// All the machines, if the file lists them.
    pub listed: Vec<Label>,
    /// By key, the names that stand for several alike machines, or for one that is out of use.
    groups: HashMap<String, (String, Vec<Label>)>,
}

impl Labels {
    pub fn mention(&mut self, text: &str, by: impl FnOnce() -> String) -> Result<Label> {
        let key = machine_key(text);
        if let Some(&label) = self.keys.get(&key) {
            return Ok(label);
        }
        if self.mentions.len() == MAX_SHOP_MACHINES {
            let message = format!("there are more machines than the limit of {MAX_SHOP_MACHINES}");
            return Err(Error::at(by(), message));
        }
        let (text, number) = (text.to_owned(), machine_number(text));
        self.mentions.push(Mention { text, number, by: by(), of_job: false });
        self.keys.insert(key, self.mentions.len() - 1);
        Ok(self.mentions.len() - 1)
    }

    /// Lets a name stand for these machines.
    pub fn group(&mut self, text: &str, members: Vec<Label>) {
        self.groups.insert(machine_key(text), (text.to_owned(), members));
    }

    /// The machines that a name stands for: one, all of a group, or none if it is out of use.
    pub fn members(
        &mut self,
        text: &str,
        of_job: bool,
        by: impl FnOnce() -> String,
    ) -> Result<Vec<Label>> {
        let group =
            (!self.groups.is_empty()).then(|| self.groups.get(&machine_key(text))).flatten();
        let members = match group {
            Some((_, members)) => members.clone(),
            None => vec![self.mention(text, by)?],
        };
        members.iter().for_each(|&label| self.mentions[label].of_job |= of_job);
        Ok(members)
    }

    /// Gives a machine a second name, unless another has it.
    pub fn alias(&mut self, text: &str, label: Label) {
        if !text.is_empty() {
            self.keys.entry(machine_key(text)).or_insert(label);
        }
    }

    pub fn knows(&self, text: &str) -> bool {
        let key = machine_key(text);
        self.keys.contains_key(&key) || self.groups.contains_key(&key)
    }

    /// Whether a machine has just this name, punctuation and all.
    pub fn knows_name(&self, text: &str) -> bool {
        let key = machine_key(text);
        let group = || self.groups.get(&key).map(|group| group.0.as_str());
        let name = self.keys.get(&key).map(|&label| self.text(label)).or_else(group);
        name.is_some_and(|name| name.eq_ignore_ascii_case(text))
    }

    pub fn count(&self) -> usize {
        self.mentions.len()
    }

    /// Says that the labels from this one on come from another file than the jobs.
    pub fn blame(&mut self, first: Label, file: &str) {
        self.mentions[first..]
            .iter_mut()
            .for_each(|mention| mention.by = format!("{file}, {}", mention.by));
    }

    pub fn text(&self, label: Label) -> &str {
        &self.mentions[label].text
    }

    /// Each machine's name by its key.
    pub fn names(&self) -> HashMap<String, String> {
        let name =
            |(key, &label): (&String, &Label)| (key.clone(), self.mentions[label].text.clone());
        let groups = self.groups.iter().map(|(key, group)| (key.clone(), group.0.clone()));
        self.keys.iter().map(name).chain(groups).collect()
    }

    /// How many machines the jobs mention, which is all that matter if each job names its own.
    pub fn count_of_jobs(&self) -> Option<usize> {
        let of_jobs = || self.mentions.iter().filter(|mention| mention.of_job);
        let numbers: Option<Vec<_>> = of_jobs().map(|mention| mention.number).collect();
        numbers.map_or(Some(of_jobs().count()), |numbers| numbers.into_iter().max())
    }

    /// Each label's machine among `count`, and the machines' names.
    pub fn resolve(&self, count: usize, notes: &mut Notes) -> Result<(Vec<usize>, MachineNames)> {
        let is_number = |label: &Label| self.mentions[*label].number.is_some();
        let is_position = |label: &Label| self.position(*label, count).is_some();
        let all = || 0..self.mentions.len();
        let named: Vec<Label> = if !self.listed.is_empty() {
            if self.listed.len() != count {
                let listed = self.listed.len();
                return Err(Error::new(format!(
                    "there are {count} machines, but the file lists {listed} ({}): \
                     leave out ⟦--machines⟧, or list each",
                    self.quoted(&self.listed)
                )));
            }
            if self.listed.iter().all(is_position) { Vec::new() } else { self.listed.clone() }
        } else {
            let mut named: Vec<_> = all().filter(|label| !is_number(label)).collect();
            named.sort_by_key(|&label| !self.mentions[label].of_job);
            if let Some(&extra) = named.get(count) {
                return Err(self.unknown(extra, &named[..count], count));
            }
            named.sort_by_cached_key(|&label| natural_order(&self.mentions[label].text));
            named
        };
        let mut index = vec![None; self.mentions.len()];
        named.iter().zip(0..).for_each(|(&label, machine)| index[label] = Some(machine));
        // A number is a position only in an order that the user gave, and that has no numbers.
        let by_position =
            named.is_empty() || !self.listed.is_empty() && !named.iter().any(is_number);
        let find = |label: Label| {
            let found = index[label].or(self.position(label, count).filter(|_| by_position));
            found.ok_or_else(|| self.unknown(label, &named, count))
        };
        let index = all().map(find).collect::<Result<Vec<_>>>()?;
        if !named.is_empty() && self.listed.is_empty() {
            let more = count - named.len();
            let more =
                if more > 0 { format!(", and {more} without a name") } else { String::new() };
            notes.push(format!("the machines are {}{more}", self.quoted(&named)));
        }
        let names = named.iter().map(|&label| self.mentions[label].text.clone()).collect();
        let keys = self.keys.iter().filter(|_| !named.is_empty());
        let keys = keys.map(|(key, &label)| (key.clone(), index[label])).collect();
        Ok((index, MachineNames { names, keys }))
    }

    fn position(&self, label: Label, count: usize) -> Option<usize> {
        self.mentions[label].number?.checked_sub(1).filter(|&machine| machine < count)
    }

    fn quoted(&self, labels: &[Label]) -> String {
        list(labels.iter().map(|&label| quote(&self.mentions[label].text)))
    }

    fn unknown(&self, label: Label, named: &[Label], count: usize) -> Error {
        let Mention { text, by, number, .. } = &self.mentions[label];
        let text = number.filter(|_| named.is_empty()).map_or(quote(text), |k| k.to_string());
        let known = match named {
            [] => format!("they are numbered from 1 to {count}"),
            _ if self.listed.is_empty() => {
                format!("of the {count}, the file names {}", self.quoted(named))
            }
            _ => format!("they are {}", self.quoted(named)),
        };
        Error::at(by.clone(), format!("there is no machine {text}: {known}"))
    }
}

/// Puts `Press 2` before `Press 10`.
fn natural_order(name: &str) -> Vec<(usize, String)> {
    words(name).into_iter().map(|w| (if all_digits(&w) { w.len() } else { 0 }, w)).collect()
}

/// The names of the first machines; none if they are only numbered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MachineNames {
    pub names: Vec<String>,
    keys: HashMap<String, usize>,
}

impl MachineNames {
    /// The machine in a message.
    pub fn markup(&self, machine: usize) -> String {
        message::machine(machine, self.names.get(machine).map(String::as_str))
    }

    /// The machine that a schedule's cell names. A number need not be one of the instance.
    pub fn find(&self, label: &str) -> Result<usize, String> {
        let named = (!self.keys.is_empty()).then(|| self.keys.get(&machine_key(label))).flatten();
        let found = named.copied().or_else(|| machine_number(label)?.checked_sub(1));
        found.ok_or_else(|| match self.names.is_empty() {
            true => format!("{} is no machine number: count each machine from 1", quote(label)),
            false => {
                let names = list(self.names.iter().map(|name| quote(name)));
                format!("there is no machine {}: they are {names}", quote(label))
            }
        })
    }
}

//! What ties a certificate to one instance. `docs/certificates.md` gives the text that is hashed.

use std::collections::BTreeMap;

use pmbound_model::{Instance, Rules};
use sha2::{Digest, Sha256};

use crate::view::{has_rules, row_of};

/// Returns the SHA-256, in lower-case hexadecimal, of the instance as lines of decimal numbers.
///
/// The first line is `n m`. Then comes `r p d w` for each job in order, whatever the objective.
/// Unless all machines are ready at 0, one line for each machine gives its ready time. The rules of a
/// shop follow, if it has any, as `docs/certificates.md` lists them.
pub fn fingerprint(instance: &Instance) -> String {
    let mut text = Text::default();
    text.line("", [instance.jobs().len(), instance.machines()].map(|count| Some(count as i64)));
    for job in instance.jobs() {
        text.line("", [job.release(), job.processing(), job.due(), job.weight()].map(Some));
    }
    instance.machine_ready().iter().for_each(|&ready| text.line("", [Some(ready)]));
    if has_rules(instance) {
        write_rules(instance, &mut text);
    }
    format!("{:x}", text.hash.finalize())
}

#[derive(Default)]
struct Text {
    hash: Sha256,
    line: String,
}

impl Text {
    /// Hashes a word, if there is one, and numbers with a space between them. `None` is a dash.
    fn line(&mut self, word: &str, numbers: impl IntoIterator<Item = Option<i64>>) {
        let mut digits = itoa::Buffer::new();
        word.clone_into(&mut self.line);
        for number in numbers {
            if !self.line.is_empty() {
                self.line.push(' ');
            }
            self.line.push_str(number.map_or("-", |number| digits.format(number)));
        }
        self.line.push('\n');
        self.hash.update(&self.line);
    }
}

/// Whatever is hashed here is listed in [`FINGERPRINT`](crate::coverage::FINGERPRINT).
fn write_rules(instance: &Instance, text: &mut Text) {
    let (rules, from_one) = (instance.rules(), |index: usize| (index + 1) as i64);
    // Families are numbered as they first appear, so their names and their order do not matter.
    let (mut used, mut numbers) = (Vec::new(), vec![None; rules.families.len()]);
    let mut number = |family: Option<usize>| {
        let family = family?;
        Some(*numbers[family].get_or_insert_with(|| {
            used.push(family);
            used.len() as i64
        }))
    };
    for (index, job) in instance.jobs().iter().enumerate() {
        let own = instance.job_rules(index);
        let (machine, start) = own.fixed.map(|(machine, start)| (from_one(machine), start)).unzip();
        let (due, early) = ((!own.undated).then_some(job.due()), Some(own.earliness_weight));
        text.line(
            "job",
            [due, own.deadline, machine, start, number(own.family), early, own.arrival],
        );
        if row_of(rules, index).any(|time| time != Some(job.processing())) {
            text.line("times", row_of(rules, index));
        }
    }
    for (machine, &family) in rules.machine_family.iter().enumerate() {
        if family.is_some() {
            text.line("machine", [Some(from_one(machine)), number(family)]);
        }
    }
    if let Some(setups) = &rules.setups {
        for (&before, from) in used.iter().zip(1..) {
            for (&after, to) in used.iter().zip(1..).filter(|to| setups[[before, *to.0]] > 0) {
                text.line("setup", [from, to, setups[[before, after]]].map(Some));
            }
        }
    }
    let mut stops = Vec::new();
    for down in &rules.downtime {
        let machine = down.machine.map_or(0, from_one);
        stops.push([machine, down.stop.start, down.stop.end, down.stop.pause.into()]);
    }
    stops.sort_unstable();
    stops.into_iter().for_each(|stop| text.line("stop", stop.map(Some)));
    write_later_rules(rules, &used, text);
}

/// Writes nothing for an instance that version 2 could hold. `used` has the numbered families.
fn write_later_rules(rules: &Rules, used: &[usize], text: &mut Text) {
    let from_one = |index: usize| (index + 1) as i64;
    for (times, machine) in rules.machine_setups.iter().zip(1..) {
        for (&before, from) in used.iter().zip(1..) {
            for (&after, to) in used.iter().zip(1..).filter(|to| times[[before, *to.0]] > 0) {
                text.line("setup-on", [machine, from, to, times[[before, after]]].map(Some));
            }
        }
    }
    let mut sorted = |word: &str, mut lines: Vec<Vec<i64>>| {
        lines.sort_unstable();
        lines.dedup();
        lines.into_iter().for_each(|line| text.line(word, line.into_iter().map(Some)));
    };
    let numbers: BTreeMap<_, i64> = used.iter().zip(1..).collect();
    let bans = rules.forbidden_setups.iter().filter_map(|ban| {
        Some(vec![
            ban.machine.map_or(0, from_one),
            *numbers.get(&ban.before)?,
            *numbers.get(&ban.after)?,
        ])
    });
    sorted("never", bans.collect());
    sorted("working-setups", rules.setups_in_working_time.then(Vec::new).into_iter().collect());
    sorted(
        "setup-weight",
        (rules.setup_weight > 0).then(|| vec![rules.setup_weight]).into_iter().collect(),
    );
    let costs = rules
        .machine_costs
        .iter()
        .flat_map(|costs| costs.indexed_iter())
        .filter(|entry| *entry.1 > 0);
    sorted("cost", costs.map(|((job, k), &cost)| vec![from_one(job), from_one(k), cost]).collect());
    sorted(
        "after",
        rules
            .precedences
            .iter()
            .map(|pair| vec![from_one(pair.after), from_one(pair.before)])
            .collect(),
    );
    let needs = rules.needs.iter().filter(|need| need.amount > 0).map(|need| {
        vec![
            from_one(need.job),
            from_one(need.resource),
            need.amount,
            rules.resources[need.resource].capacity,
        ]
    });
    sorted("need", needs.collect());
}

//! What ties a certificate to one instance. `docs/certificates.md` gives the text that is hashed.

use pmbound_model::Instance;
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
}

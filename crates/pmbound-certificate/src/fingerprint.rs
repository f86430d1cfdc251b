//! What ties a certificate to one instance.

use pmbound_model::{Instance, Objective};
use sha2::{Digest, Sha256};

/// Whether the instance has a rule that matters under some objective.
pub(crate) fn has_rules(instance: &Instance) -> bool {
    !(instance.is_plain(Objective::EarlinessTardiness) && instance.is_plain(Objective::FlowTime))
}

/// The SHA-256, in lower-case hexadecimal, of the instance as lines of decimal numbers.
///
/// The first line is `n m`. Then comes `r p d w` for each job in order, whatever the objective,
/// and, unless all are 0, a line for each machine's ready time. Every line ends with a line feed.
/// The rules of a shop follow, if it has any, as `docs/certificates.md` lists them.
pub fn fingerprint(instance: &Instance) -> String {
    let mut hash = Sha256::new();
    hash.update(format!("{} {}\n", instance.jobs().len(), instance.machines()));
    for job in instance.jobs() {
        let (r, p, d, w) = (job.release(), job.processing(), job.due(), job.weight());
        hash.update(format!("{r} {p} {d} {w}\n"));
    }
    for ready in instance.machine_ready() {
        hash.update(format!("{ready}\n"));
    }
    if has_rules(instance) {
        hash_rules(instance, &mut hash);
    }
    format!("{:x}", hash.finalize())
}

fn hash_rules(instance: &Instance, hash: &mut Sha256) {
    let mut line = |word: &str, numbers: &[Option<i64>]| {
        hash.update(word);
        for number in numbers {
            hash.update(number.map_or(" -".to_owned(), |number| format!(" {number}")));
        }
        hash.update("\n");
    };
    let rules = instance.rules();
    // Families are numbered as they first appear, so their names and their order do not matter.
    let (mut used, mut numbers) = (Vec::new(), vec![None; rules.families.len()]);
    let mut number = |family: Option<usize>| {
        let family = family?;
        Some(*numbers[family].get_or_insert_with(|| {
            used.push(family);
            used.len() as i64
        }))
    };
    for job in 0..instance.jobs().len() {
        let own = instance.job_rules(job);
        let (machine, start) =
            own.fixed.map(|(machine, start)| (machine as i64 + 1, start)).unzip();
        let (due, early) = (instance.due(job), Some(own.earliness_weight));
        line("job", &[due, own.deadline, machine, start, number(own.family), early, own.arrival]);
        let times = rules.processing.iter().flat_map(|times| times.row(job));
        let times: Vec<_> = times.copied().collect();
        if times.iter().any(|&time| time != times[0]) {
            line("times", &times);
        }
    }
    for (&family, machine) in rules.machine_family.iter().zip(1..) {
        if family.is_some() {
            line("machine", &[Some(machine), number(family)]);
        }
    }
    for (&before, from) in used.iter().zip(1..).filter(|_| rules.setups.is_some()) {
        for (&after, to) in used.iter().zip(1..) {
            match instance.setup(Some(before), Some(after)) {
                0 => {}
                time => line("setup", &[from, to, time].map(Some)),
            }
        }
    }
    let mut stops = Vec::new();
    for down in &rules.downtime {
        let machine = down.machine.map_or(0, |machine| machine as i64 + 1);
        stops.push([machine, down.stop.start, down.stop.end, down.stop.pause.into()]);
    }
    stops.sort_unstable();
    stops.into_iter().for_each(|stop| line("stop", &stop.map(Some)));
}

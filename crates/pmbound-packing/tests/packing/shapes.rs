//! Seeded instances in which only the loads count, and their optima by trying every assignment.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_model::{Instance, Job};
use pmbound_testkit::{shop_from_json, walk_to_end};
use serde_json::{Value, json};

/// Up to eight jobs on up to four machines. On some seeds each, the lengths depend on the machine,
/// some machines cannot run a job, the machines are ready late, and they pause.
pub fn loads_only(seed: u64, longest: i64) -> Arc<Instance> {
    let rng = &mut Rng::with_seed(seed);
    let (machines, differ, restricts) = (rng.usize(1..=4), rng.bool(), rng.u8(..4) == 0);
    let jobs = rng.usize(1..=if machines == 4 { 6 } else { 8 });
    let mut job = |_| {
        let (length, home) = (rng.i64(longest / 4..=longest), rng.usize(..machines));
        let on = |machine| {
            let own = if differ { rng.i64(longest / 4..=longest) } else { length };
            (!restricts || machine == home || rng.bool()).then_some(own)
        };
        json!({"processing": (0..machines).map(on).collect::<Vec<_>>()})
    };
    let mut shop =
        json!({"machines": machines, "jobs": (0..jobs).map(&mut job).collect::<Value>()});
    if rng.u8(..3) == 0 {
        shop["machine_ready"] = (0..machines).map(|_| rng.i64(0..longest)).collect();
    }
    if longest < 1000 && rng.u8(..3) == 0 {
        let pause = |machine| {
            let start = rng.i64(0..2 * longest);
            json!({"machine": machine, "start": start, "end": start + rng.i64(1..10), "pause": true})
        };
        shop["downtime"] = (1..=machines).map(pause).collect();
    }
    Arc::new(shop_from_json(&shop.to_string()))
}

/// The least makespan of all assignments of jobs to machines.
pub fn least_makespan(instance: &Instance) -> i64 {
    let (jobs, machines) = (instance.jobs().len(), instance.machines());
    let end = |machine: usize, set: usize| {
        let own = (0..jobs).filter(|job| set >> job & 1 == 1);
        let load: i64 = own.map(|job| instance.processing(job, machine)).sum::<Option<_>>()?;
        let ready = instance.ready_time(machine);
        match load {
            0 => Some(0),
            _ if instance.rules().downtime.is_empty() => Some(ready + load),
            _ => (ready..).find_map(|start| walk_to_end(instance, machine, start, load)),
        }
    };
    let ends: Vec<Vec<_>> =
        (0..machines).map(|k| (0..1 << jobs).map(|set| end(k, set)).collect()).collect();
    let makespan = |code: usize| {
        let mut sets = [0; 4];
        (0..jobs).for_each(|job| sets[code / machines.pow(job as u32) % machines] |= 1 << job);
        ends.iter().zip(sets).try_fold(0, |last, (ends, set)| Some(ends[set]?.max(last)))
    };
    (0..machines.pow(jobs as u32)).filter_map(makespan).min().expect("each job has a machine")
}

/// Identical machines whose jobs were cut from exactly `makespan` each.
pub fn planted(machines: usize, jobs_each: usize, makespan: i64, seed: u64) -> Arc<Instance> {
    let (rng, mut jobs) = (&mut Rng::with_seed(seed), Vec::new());
    let mean = makespan / jobs_each as i64;
    for _ in 0..machines {
        let mut cuts: Vec<_> =
            (1..jobs_each as i64).map(|cut| cut * mean + rng.i64(-mean / 3..mean / 3)).collect();
        cuts.extend([0, makespan]);
        cuts.sort_unstable();
        jobs.extend(cuts.windows(2).map(|ends| Job::new(ends[1] - ends[0])));
    }
    rng.shuffle(&mut jobs);
    Arc::new(Instance::new(machines, jobs).unwrap())
}

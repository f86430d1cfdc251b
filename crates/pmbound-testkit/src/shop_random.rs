//! Seeded instances, small enough to enumerate, that mix the rules of a shop.

use fastrand::Rng;
use pmbound_model::{Array2, Downtime, Instance, Job, JobRules, Objective, Rules, Stop};

/// `count` instances from seed 0 on. They take the objectives that are sums in turn, with
/// earliness-tardiness three times as often as any other, since it breaks the most habits.
pub fn small_shops(count: u64) -> impl Iterator<Item = (Instance, Objective)> {
    let objectives = Objective::EVERY
        .iter()
        .filter(|objective| objective.is_sum())
        .chain(&[Objective::EarlinessTardiness; 2])
        .cycle();
    (0..count).map(small_shop).zip(objectives.copied())
}

/// Up to six jobs on up to three machines, with each kind of rule on some seeds. The seeds cover
/// no schedule at all, stops that overlap, set-ups that break the triangle inequality or follow
/// the same family, alike machines, copies of a job, missing due dates and zero weights.
pub fn small_shop(seed: u64) -> Instance {
    let rng = &mut Rng::with_seed(seed);
    let count = [0, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6][rng.usize(..16)];
    let machines = [1, 1, 2, 2, 2, 3][rng.usize(..6)];
    let (longest, spread) = ([2, 5, 9][rng.usize(..3)], [0, 4, 15][rng.usize(..3)]);
    let span = spread + longest * count as i64 / machines as i64 + 2;
    let job = |_| {
        let (processing, release) = (rng.i64(1..=longest), rng.i64(0..=spread));
        let due = release + processing + rng.i64(-longest..=span / 2 + longest);
        Job::new(processing).with_release(release).with_due(due).with_weight(rng.i64(0..=6))
    };
    let mut jobs: Vec<_> = (0..count).map(job).collect();
    let mut rules = machine_rules(rng, &jobs, machines, longest, span);
    let [deadlines, fixed, undated, arrivals] = [3, 4, 4, 5].map(|one_in| rng.u8(..one_in) == 0);
    for job in &jobs {
        let mut own = JobRules::NONE.with_earliness_weight(rng.i64(-1..=5).max(0));
        let (release, families) = (job.release(), rules.families.len());
        own.deadline =
            (deadlines && rng.bool()).then(|| release + job.processing() + rng.i64(0..=span));
        own.fixed = (fixed && rng.u8(..3) == 0)
            .then(|| (rng.usize(..machines), release + rng.i64(0..=span)));
        own.family = (families > 0 && rng.u8(..8) > 0).then(|| rng.usize(..families));
        own.undated = undated && rng.u8(..3) == 0;
        own.arrival = (arrivals && rng.bool()).then(|| rng.i64(0..=release));
        rules.jobs.push(own);
    }
    if count > 2 && rules.jobs[0].fixed.is_none() && rng.u8(..5) == 0 {
        (jobs[2], rules.jobs[2]) = (jobs[0], rules.jobs[0]);
        if let Some(times) = &mut rules.processing {
            (0..machines).for_each(|k| times[[2, k]] = times[[0, k]]);
        }
    }
    let last_ready = if rng.u8(..3) == 0 { span / 2 } else { 0 };
    let ready = (0..machines).map(|_| rng.i64(0..=last_ready)).collect();
    Instance::new(machines, jobs)
        .and_then(|instance| instance.with_machine_ready(ready)?.with_rules(rules))
        .expect("a valid instance")
}

fn machine_rules(rng: &mut Rng, jobs: &[Job], machines: usize, longest: i64, span: i64) -> Rules {
    let mut rules = Rules::default();
    let [unlike, restricted, blocks, pauses, setups] = [(); 5].map(|()| rng.u8(..3) == 0);
    if unlike || restricted {
        let mut times = Array2::from_shape_fn((jobs.len(), machines), |(job, machine)| {
            let time = if unlike { rng.i64(1..=longest) } else { jobs[job].processing() };
            (!restricted || machine == job % 2 % machines || rng.bool()).then_some(time)
        });
        if machines == 3 && rng.bool() {
            (0..jobs.len()).for_each(|job| times[[job, 2]] = times[[job, 0]]);
        }
        rules.processing = Some(times);
    }
    for (used, stop) in [(blocks, Stop::blocking as fn(_, _) -> _), (pauses, Stop::pausing)] {
        for _ in 0..if used { rng.u8(1..=4) } else { 0 } {
            let (start, machine) =
                (rng.i64(-1..=span + 4), rng.bool().then(|| rng.usize(..machines)));
            rules.downtime.push(Downtime::new(machine, stop(start, start + rng.i64(1..=6))));
        }
    }
    if setups {
        let families = rng.usize(1..=4);
        rules.families = (1..=families).map(|number| format!("family {number}")).collect();
        rules.setups = Some(Array2::from_shape_fn((families, families), |(before, after)| {
            let free = before == after && rng.u8(..6) > 0;
            if free { 0 } else { [0, 1, 2, 4, 9][rng.usize(..5)] }
        }));
        if rng.bool() {
            let family = |_| (rng.u8(..4) > 0).then(|| rng.usize(..families));
            rules.machine_family = (0..machines).map(family).collect();
        }
    }
    rules
}

//! Seeded instances, small enough to enumerate, that lean on the corners.

use fastrand::Rng;
use pmbound_model::{Instance, Job};

/// Which corners a method can be asked to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Few dates between the first release and the horizon; machines are ready at 0.
    /// Weights and dates may still be huge.
    Short,
    /// Likewise, with machine ready times.
    Ready,
    /// Processing times up to 10¹², clusters of jobs far apart, and ready times on a third.
    Long,
}

/// `count` instances, from seed 0 on, that take the shapes in turn.
pub fn small_instances(count: u64, shapes: &[Shape]) -> impl Iterator<Item = Instance> + '_ {
    (0..count).zip(shapes.iter().cycle()).map(|(seed, &shape)| small_instance(seed, shape))
}

/// Up to six jobs. The seeds cover no jobs, one machine, more machines than jobs, zero weights,
/// negative due dates, a late first release, ties and huge values.
pub fn small_instance(seed: u64, shape: Shape) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let mut pick = |options: &[i64]| options[rng.usize(..options.len())];
    let count = pick(&[0, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6]);
    let machines = pick(&[1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 9]) as usize;
    let long = shape == Shape::Long;
    let unit = if long { pick(&[7, 3600, 1_000_003, 40_000_000_000]) } else { 1 };
    let longest = pick(&[1, 2, 5, 12, 25]) * unit;
    let spread = pick(&[0, 2, 8, 30]) * unit;
    let origin = pick(&[0, 0, 0, 17, 1_700_000_000]);
    let apart = if long { pick(&[0, 0, 5_000_000_000]) } else { 0 };
    let common_factor = if pick(&[0, 0, 1]) == 1 { unit } else { 1 };
    let room = 10_i64.pow(17) / (origin + apart + 400 * unit);
    let heaviest = pick(&[1, 3, 10, 10, 1000, room]).min(room);
    let has_ready = shape == Shape::Ready || (long && pick(&[0, 0, 1]) == 1);

    let mut time = |low: i64, high: i64| rng.i64(low..=high) / common_factor * common_factor;
    let mut jobs = Vec::new();
    for index in 0..count {
        let processing = time(common_factor, longest);
        let release = origin + index % 2 * apart + time(0, spread);
        let due = release + processing + time(-longest, 2 * longest);
        jobs.push(Job::new(processing).with_release(release).with_due(due));
    }
    let ready: Vec<_> = (0..machines).map(|_| origin + time(0, spread + longest)).collect();
    for job in &mut jobs {
        *job = job.with_weight(rng.i64(0..=heaviest));
        if rng.u8(..12) == 0 {
            *job = job.with_due(-rng.i64(0..=longest));
        }
    }
    if jobs.len() > 2 && rng.u8(..5) == 0 {
        jobs[2] = jobs[0];
    }
    let instance = Instance::new(machines, jobs).expect("a valid instance");
    if has_ready { instance.with_machine_ready(ready).expect("valid times") } else { instance }
}

/// The same jobs in another order.
pub fn shuffled(instance: &Instance, seed: u64) -> Instance {
    let mut order: Vec<_> = (0..instance.jobs().len()).collect();
    Rng::with_seed(seed).shuffle(&mut order);
    instance.subset(&order).expect("the same jobs")
}

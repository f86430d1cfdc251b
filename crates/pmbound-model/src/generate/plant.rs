//! A factory with nights, services, unlike machines and set-ups, as [`Scheme::Plant`](super::Scheme)
//! defines it.

use ndarray::Array2;

use super::{draws::Draws, workloads::WEIGHTS};
use crate::{Downtime, Error, Instance, Job, JobRules, MAX_SHOP_MACHINES, Rules, Stop};

const FAMILIES: usize = 6;
const DAY: i64 = 1440;
const WORKING_DAY: i64 = 960;
/// A job's mean time with its set-up, roughly.
const MEAN_WORK: usize = 150;
/// The share of the machines that can make a family, and of the days on which jobs are released.
const SHARE: f64 = 0.7;
/// The most processing times, which then take 800 MB.
const MAX_TIMES: usize = 50_000_000;

/// Refuses a shop whose table of processing times would not fit.
pub(super) fn require_room(jobs: usize, machines: usize) -> Result<(), Error> {
    if machines > MAX_SHOP_MACHINES || jobs.saturating_mul(machines) > MAX_TIMES {
        return Err(Error::InvalidSetting(format!(
            "a plant has at most {MAX_SHOP_MACHINES} machines, and {MAX_TIMES} jobs times machines"
        )));
    }
    Ok(())
}

pub(super) fn plant(jobs: usize, machines: usize, draws: &mut Draws) -> Result<Instance, Error> {
    require_room(jobs, machines)?;
    let share = |count: i64| ((SHARE * count as f64).round() as i64).max(1);
    let able = [(); FAMILIES].map(|()| sample(machines, share(machines as i64), draws));
    let speeds: Vec<_> = (0..machines).map(|_| 0.8 + 0.5 * draws.fraction()).collect();
    let days = (jobs * MEAN_WORK).div_ceil(machines * WORKING_DAY as usize).max(2) as i64;

    let (mut drawn, mut rules) = (Vec::new(), Rules::default());
    let mut times = Array2::from_elem((jobs, machines), None);
    for mut row in times.rows_mut() {
        let (family, work) = (draws.up_to(FAMILIES as i64 - 1) as usize, draws.between(20, 240));
        for (machine, time) in row.iter_mut().enumerate() {
            *time = able[family][machine].then(|| (work as f64 / speeds[machine]).round() as i64);
        }
        let release = DAY * draws.up_to(share(days) - 1);
        let job = Job::new(work).with_release(release).with_weight(draws.one_of(&WEIGHTS));
        drawn.push(job.with_due(release + draws.one_of(&[480, 960, 1920])));
        rules.jobs.push(JobRules::NONE.with_family(family));
    }
    let night = |day| Downtime::new(None, Stop::pausing(DAY * day + WORKING_DAY, DAY * (day + 1)));
    rules.downtime = (0..3 * days).map(night).collect();
    for machine in 0..machines {
        let start = DAY * draws.up_to(days - 1) + draws.between(60, 700);
        rules.downtime.push(Downtime::new(Some(machine), Stop::blocking(start, start + 120)));
    }
    let setup = |(before, after)| if before == after { 0 } else { draws.between(10, 60) };
    rules.setups = Some(Array2::from_shape_fn((FAMILIES, FAMILIES), setup));
    rules.families = (1..=FAMILIES).map(|number| format!("family {number}")).collect();
    rules.processing = Some(times);
    Instance::new(machines, drawn)?.with_rules(rules)
}

/// For each of `count` items, whether it is among `wanted` drawn ones.
fn sample(count: usize, mut wanted: i64, draws: &mut Draws) -> Vec<bool> {
    let take = |after: usize| {
        let taken = draws.up_to(after as i64) < wanted;
        wanted -= i64::from(taken);
        taken
    };
    (0..count).rev().map(take).collect()
}

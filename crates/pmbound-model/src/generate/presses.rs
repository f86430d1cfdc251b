//! An injection-moulding shop, as [`Scheme::Presses`](super::Scheme) and `Scheme::Moulding` define it.

use ndarray::Array2;

use super::{draws::Draws, plant::require_room};
use crate::{Downtime, Error, Instance, Job, JobRules, Need, Precedence, Resource, Rules, Stop};

const DAY: i64 = 1440;
const WORKING_DAY: i64 = 960;
const COLOURS: usize = 6;
/// The time of a press that is planned for each order, which sets the load.
const PLANNED_WORK: f64 = 400.0;
/// The share of the orders that wait for material, and of those that follow another order.
const WAITING: f64 = 0.3;
const FOLLOWING: f64 = 1.0 / 30.0;

struct Mould {
    /// The press in the middle of those that it fits.
    size: usize,
    change: i64,
    colours: Vec<usize>,
}

impl Mould {
    fn draw(machines: usize, draws: &mut Draws) -> Self {
        let (size, change) = (draws.up_to(machines as i64 - 1) as usize, draws.between(60, 120));
        let mut left: Vec<_> = (0..COLOURS).collect();
        let count = draws.one_of(&[1, 2, 2, 3]);
        let take = |_| left.swap_remove(draws.up_to(left.len() as i64 - 1) as usize);
        Self { size, change, colours: (0..count).map(take).collect() }
    }

    fn fits(&self, machine: usize, machines: usize) -> bool {
        let apart = machine.abs_diff(self.size);
        apart.min(machines - apart) <= (machines / 6).max(1)
    }
}

/// When a working day begins, counting weekdays only.
fn morning(day: i64) -> i64 {
    DAY * (day / 5 * 7 + day % 5)
}

/// With `is_linked`, each mould exists once, set-ups need the shift, and some orders follow others.
pub(super) fn presses(
    jobs: usize,
    machines: usize,
    is_linked: bool,
    draws: &mut Draws,
) -> Result<Instance, Error> {
    require_room(jobs, machines)?;
    let speeds: Vec<_> = (0..machines).map(|_| 0.8 + 0.35 * draws.fraction()).collect();
    let moulds: Vec<_> =
        (0..(jobs / 7).clamp(3, 60)).map(|_| Mould::draw(machines, draws)).collect();
    let days =
        (jobs as f64 * PLANNED_WORK / machines as f64 / WORKING_DAY as f64).round().max(2.0) as i64;

    let (mut drawn, mut kinds) = (Vec::new(), Vec::new());
    let mut times = Array2::from_elem((jobs, machines), None);
    for mut row in times.rows_mut() {
        let index = popular(moulds.len(), draws);
        let work = draws.log_normal(libm::exp(5.55), 0.7).clamp(45.0, 1800.0);
        for (machine, time) in row.iter_mut().enumerate() {
            *time = moulds[index]
                .fits(machine, machines)
                .then(|| (work / speeds[machine]).round() as i64);
        }
        let day = draws.up_to(days - 1);
        let material = morning((day - draws.between(2, 6)).max(0));
        let release = if draws.fraction() < WAITING { material } else { 0 };
        let job = Job::new(1).with_release(release).with_due(morning(day) + WORKING_DAY);
        drawn.push(job.with_weight(draws.one_of(&[1, 1, 1, 2, 2, 3])));
        kinds.push((index, draws.one_of(&moulds[index].colours)));
    }

    let mut families = kinds.clone();
    families.sort_unstable();
    families.dedup();
    let setup = |(before, after): (usize, usize)| {
        let ((old, from), (new, to)) = (families[before], families[after]);
        // A lighter colour after a darker one takes longer to purge.
        let colour =
            if from > to { 20 + 8 * (from - to) as i64 } else { 10 * i64::from(from < to) };
        colour + if old == new { 0 } else { moulds[new].change }
    };
    let family = |kind| JobRules::NONE.with_family(families.partition_point(|other| other < kind));
    let night =
        |day| Downtime::new(None, Stop::pausing(morning(day) + WORKING_DAY, morning(day + 1)));
    let mut rules = Rules::default();
    rules.jobs = kinds.iter().map(family).collect();
    rules.processing = Some(times);
    rules.downtime = (0..4 * days + 10).map(night).collect();
    rules.families =
        families.iter().map(|(mould, colour)| format!("mould {}/{colour}", mould + 1)).collect();
    rules.setups = Some(Array2::from_shape_fn([families.len(); 2], setup));
    if is_linked {
        rules.setups_in_working_time = true;
        rules.resources =
            (1..=moulds.len()).map(|number| Resource::new(format!("mould {number}"), 1)).collect();
        rules.needs =
            kinds.iter().enumerate().map(|(job, kind)| Need::new(job, kind.0, 1)).collect();
        rules.precedences = followers(&drawn, draws);
    }
    Instance::new(machines, drawn)?.with_rules(rules)
}

/// One of `count` items, of which the i-th is as likely as 1 / (i + 4).
fn popular(count: usize, draws: &mut Draws) -> usize {
    let share = |index: usize| 1.0 / (index + 4) as f64;
    let mut left = draws.fraction() * (0..count).map(share).sum::<f64>();
    let is_reached = |&index: &usize| {
        left -= share(index);
        left < 0.0
    };
    (0..count).find(is_reached).unwrap_or(count - 1)
}

/// Some orders follow an earlier one that is due at most two days before them.
fn followers(jobs: &[Job], draws: &mut Draws) -> Vec<Precedence> {
    let (mut by_due, mut pairs) =
        (std::collections::BTreeMap::<i64, Vec<usize>>::new(), Vec::new());
    for (after, job) in jobs.iter().enumerate() {
        if draws.fraction() < FOLLOWING {
            let near = by_due.range(job.due() - 2 * DAY..=job.due());
            let earlier: Vec<_> = near.flat_map(|(_, jobs)| jobs).copied().collect();
            if !earlier.is_empty() {
                pairs.push(Precedence::new(draws.one_of(&earlier), after));
            }
        }
        by_due.entry(job.due()).or_default().push(after);
    }
    pairs
}

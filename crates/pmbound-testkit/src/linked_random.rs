//! Seeded instances, small enough to enumerate, that add set-up rules, costs and links to a shop.

use fastrand::Rng;
use pmbound_model::{
    Array2, ForbiddenSetup, Instance, Need, Objective, Precedence, Resource, Rules,
};

use crate::small_shop;

/// The most jobs, for which [`linked_optimum`](crate::linked_optimum) takes milliseconds.
const MAX_JOBS: usize = 5;

/// `count` instances from seed 0 on. They take the objectives in turn, with those that are no sums
/// twice as often.
pub fn linked_shops(count: u64) -> impl Iterator<Item = (Instance, Objective)> {
    let objectives = Objective::EVERY.iter().chain(&[Objective::Makespan, Objective::MaxTardiness]);
    (0..count).map(linked_shop).zip(objectives.cycle().copied())
}

/// A [`small_shop`] of up to five jobs. On some seeds each, it has set-ups by machine, forbidden
/// set-ups, set-ups in working time, costs of set-ups and of machines, precedences and resources.
pub fn linked_shop(seed: u64) -> Instance {
    let (rng, shop) = (&mut Rng::with_seed(!seed), small_shop(seed));
    let shop =
        shop.subset(&Vec::from_iter(0..shop.jobs().len().min(MAX_JOBS))).expect("its own jobs");
    let (jobs, machines, mut rules) = (shop.jobs().len(), shop.machines(), shop.rules().clone());
    rules.jobs.resize(jobs, Default::default());
    if rng.bool() {
        add_setups(rng, &mut rules, machines);
    }
    if rng.u8(..4) == 0 {
        rules.machine_costs =
            Some(Array2::from_shape_fn((jobs, machines), |_| rng.i64(-3..=9).max(0)));
    }
    if rng.u8(..4) == 0 {
        let mut order = Vec::from_iter(0..jobs);
        rng.shuffle(&mut order);
        for later in 0..jobs {
            let pairs = (0..later).map(|earlier| Precedence::new(order[earlier], order[later]));
            rules.precedences.extend(pairs.filter(|_| rng.u8(..3) == 0));
        }
    }
    for resource in 0..if rng.u8(..4) == 0 { rng.usize(1..=2) } else { 0 } {
        let capacity = rng.i64(1..=3);
        rules.resources.push(Resource::new(format!("tool {resource}"), capacity));
        rules.needs.extend((0..jobs).map(|job| Need::new(job, resource, rng.i64(0..=capacity))));
    }
    shop.with_rules(rules).expect("a valid instance")
}

fn add_setups(rng: &mut Rng, rules: &mut Rules, machines: usize) {
    let families = rng.usize(2..=4);
    rules.families = (1..=families).map(|number| format!("family {number}")).collect();
    rules
        .jobs
        .iter_mut()
        .for_each(|job| job.family = (rng.u8(..8) > 0).then(|| rng.usize(..families)));
    rules.machine_family =
        (0..machines).map(|_| rng.bool().then(|| rng.usize(..families))).collect();
    let mut matrices: Vec<_> = (0..machines)
        .map(|_| {
            Array2::from_shape_fn((families, families), |(before, after)| {
                if before == after && rng.u8(..6) > 0 { 0 } else { [0, 1, 2, 4, 9][rng.usize(..5)] }
            })
        })
        .collect();
    (rules.setups, rules.machine_setups) =
        if rng.bool() { (matrices.pop(), Vec::new()) } else { (None, matrices) };
    for _ in 0..if rng.u8(..3) == 0 { rng.usize(1..=2 * families) } else { 0 } {
        let machine = rng.bool().then(|| rng.usize(..machines));
        rules.forbidden_setups.push(ForbiddenSetup::new(
            machine,
            rng.usize(..families),
            rng.usize(..families),
        ));
    }
    rules.setups_in_working_time = rng.bool();
    rules.setup_weight = rng.i64(-3..=3).max(0);
}

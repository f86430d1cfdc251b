use std::sync::Arc;

use pmbound_model::{Instance, Job, Limits, Objective::Makespan};
use pmbound_packing::{Meter, PackingSearch};
use pmbound_testkit::{linked_optimum, linked_shop};

use crate::shapes::{least_makespan, loads_only, planted};

/// The cost that the search reaches on its way to `enough`, which its schedule must really have.
fn searched(instance: &Arc<Instance>, enough: i64) -> i64 {
    let mut search = PackingSearch::new(instance, 1).unwrap();
    search.run(enough, &mut Meter::new(200_000_000, &Limits::none().start()));
    assert_eq!(search.best().cost(instance, Makespan).unwrap(), search.cost());
    search.cost()
}

#[test]
fn it_finds_the_optimum_of_small_instances() {
    for (seed, longest) in (0..300).zip([40, 40, 1_000_000_000_000].into_iter().cycle()) {
        let instance = loads_only(seed, longest);
        let optimum = least_makespan(&instance);
        assert_eq!(searched(&instance, optimum), optimum, "seed {seed}");
    }
}

#[test]
fn it_accepts_only_shops_in_which_the_order_of_the_jobs_does_not_matter() {
    let shops = (0..2000).map(|seed| Arc::new(linked_shop(seed)));
    for instance in shops.filter(|shop| PackingSearch::accepts(shop, Makespan)) {
        let optimum = linked_optimum(&instance, Makespan).unwrap();
        assert_eq!(searched(&instance, optimum), optimum);
    }
    let released = Instance::new(2, vec![Job::new(3), Job::new(3).with_release(1)]).unwrap();
    assert!(!PackingSearch::accepts(&released, Makespan));
    assert!(PackingSearch::accepts(&released.with_machine_ready(vec![1, 2]).unwrap(), Makespan));
}

#[test]
fn it_fills_machines_exactly_with_many_long_jobs() {
    assert_eq!(searched(&planted(16, 100, 100_000_000, 1), 100_000_000), 100_000_000);
}

#[test]
fn it_goes_on_from_a_better_schedule() {
    let (instance, budget) = (planted(8, 10, 1000, 2), Limits::none().start());
    let [mut first, mut second] = [1, 2].map(|seed| PackingSearch::new(&instance, seed).unwrap());
    first.run(1000, &mut Meter::new(200_000_000, &budget));
    assert!(first.cost() < second.cost());
    second.offer(&first.best());
    assert_eq!(second.best(), first.best());
}

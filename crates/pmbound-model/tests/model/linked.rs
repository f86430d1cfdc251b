//! The set-up rules, costs and links, held against an enumeration that shares no code with the model.

use pmbound_model::{
    Assignment, Error, Instance, Job, NamedJob, Objective, Schedule, Scheme, ShopBuilder, Stop,
};
use pmbound_testkit::{linked_best, linked_cases, linked_optimum, linked_shops};

#[test]
fn the_enumeration_agrees_with_the_reference_values() {
    for case in linked_cases().iter().filter(|case| case.instance.jobs().len() <= 5) {
        assert_eq!(linked_optimum(&case.instance, case.objective), case.optimum, "{}", case.name);
    }
}

#[test]
fn what_the_model_derives_keeps_the_optimum() {
    for (seed, (instance, objective)) in linked_shops(1500).enumerate() {
        let (best, tightened) = (linked_best(&instance, objective), instance.tightened());
        let Some((optimum, schedule)) = best else {
            assert!(!instance.is_surely_feasible(), "seed {seed}");
            continue;
        };
        assert_eq!(schedule.cost(&instance, objective), Ok(optimum), "seed {seed}");
        assert_eq!(schedule.cost(&tightened, objective), Ok(optimum), "seed {seed}");
        assert_eq!(instance.conflict(), None, "seed {seed}");
        assert!(instance.least_cost(objective) <= optimum, "seed {seed}");

        let (mut rules, horizon) = (instance.rules().clone(), instance.horizon_for(objective));
        rules.jobs.resize(instance.jobs().len(), Default::default());
        rules
            .jobs
            .iter_mut()
            .for_each(|job| job.deadline = Some(job.deadline.unwrap_or(horizon).min(horizon)));
        let within = instance.clone().with_rules(rules).unwrap();
        assert_eq!(linked_optimum(&within, objective), Some(optimum), "seed {seed}");

        if !objective.is_sum() {
            let at = |limit| {
                linked_optimum(
                    &instance.limited_to(objective, limit).unwrap(),
                    Objective::WeightedTardiness,
                )
            };
            assert_eq!(at(optimum), Some(0), "seed {seed}");
            assert!(optimum == 0 || at(optimum - 1).is_none(), "seed {seed}");
        }
    }
}

#[test]
fn a_list_schedule_keeps_every_rule_where_a_schedule_surely_exists() {
    let moulding = Scheme::Moulding.generate(200, 6, 1).unwrap();
    assert!(!moulding.rules().precedences.is_empty());
    for (instance, seed) in linked_shops(1500).map(|case| case.0).chain([moulding]).zip(0..) {
        let mut order = Vec::from_iter(0..instance.jobs().len());
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        let schedule = Schedule::from_order(&instance, order);
        assert!(
            !instance.is_surely_feasible() || schedule.violations(&instance).is_empty(),
            "seed {seed}"
        );
    }
}

#[test]
fn each_broken_rule_is_named() {
    let job = |name, family| NamedJob::new(name, Job::new(10)).with_family(family);
    let shop = ShopBuilder::new(["left", "right"])
        .with_families(["red", "white"])
        .with_setup("white", "red", 4)
        .with_machine_setup("right", "white", "red", 5)
        .with_forbidden_setup(Some("left"), "red", "white")
        .with_setups_in_working_time()
        .with_machine_stop("right", Stop::pausing(17, 30))
        .with_resource("mould 7", 1)
        .with_job(job("a", "red").with_need("mould 7", 1))
        .with_job(job("b", "white").with_need("mould 7", 1))
        .with_job(job("c", "white").after(["b"]))
        .with_job(job("d", "red"))
        .build()
        .unwrap();
    let places = [(0, 0, 0), (1, 1, 5), (2, 0, 10), (3, 1, 30)];
    let schedule =
        Schedule::new(places.map(|(job, k, start)| Assignment::new(job, k, start)).to_vec());
    let describe = |violation| {
        shop.describe(&Error::InvalidSchedule(violation)).split_once(": ").unwrap().1.to_owned()
    };
    assert_eq!(
        Vec::from_iter(schedule.violations(shop.instance()).into_iter().map(describe)),
        [
            "forbidden set-up on machine left: job c starts at 10, but may not come directly after job a",
            "short set-up on machine right: job d starts at 30, but the set-up after job b lasts until 33",
            "clash over mould 7: job b starts at 5 on machine right, while job a holds it on machine left",
            "broken precedence: job c starts at 10, but must follow job b, which ends at 15",
        ]
    );
}

#[test]
fn bad_links_name_their_jobs() {
    let job = |name| NamedJob::new(name, Job::new(1));
    let refusal = |jobs: Vec<NamedJob>| {
        let built = ShopBuilder::new(["m"]).with_resource("crew", 2).with_jobs(jobs).build();
        built.map(|shop| Instance::clone(shop.instance())).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(vec![job("last").after(["a"]), job("a").after(["b"]), job("b").after(["a"])]),
        "job a, job b must follow each other in a circle, so none can start"
    );
    assert_eq!(refusal(vec![job("a").after(["a"])]), "job a must follow itself");
    assert_eq!(
        refusal(vec![job("a").with_need("crew", 3)]),
        "job a: it needs 3 of crew, but there is only 2"
    );
    assert!(refusal(vec![job("a").after(["z"])]).starts_with("job a: unknown job `z`"));
    assert!(
        refusal(vec![job("a").with_need("oven", 1)]).starts_with("job a: unknown resource `oven`")
    );
}

//! `solve` and `auto` under the rules of a shop.

use std::time::Duration;

use pmbound::{
    CancelToken, Error, Instance, Job, JobRules, Limits, Method, Objective, Rules, Scheme,
    SolveOptions, SolveStatus, Status, bound,
    certificate::{Certificate, INFEASIBLE},
    solve,
};
use pmbound_testkit::{shop_cases, shop_optimum, small_shops};

fn unhurried() -> Limits {
    Limits::none().with_time(Duration::from_secs(600))
}

/// The error must be true of the jobs that it names, and of the instance by its proof.
fn assert_blames_rightly(instance: &Instance, objective: Objective, error: Error, name: &str) {
    let Error::Infeasible(reason) = error else { panic!("{name}: {error}") };
    let mut rules = instance.rules().clone();
    for (job, own) in rules.jobs.iter_mut().enumerate() {
        if !reason.jobs.contains(&job) {
            (own.deadline, own.fixed) = (None, None);
        }
    }
    assert_eq!(
        shop_optimum(&instance.clone().with_rules(rules).unwrap(), objective),
        None,
        "{name}"
    );
    if let Some(proof) = &reason.proof {
        let certificate = Certificate::strongest(instance, objective, proof).unwrap();
        assert_eq!(certificate.check(instance), Ok(INFEASIBLE), "{name}");
    }
}

fn assert_solves(instance: &Instance, objective: Objective, optimum: Option<i64>, name: &str) {
    let solved = solve(instance, objective, &SolveOptions::default(), &unhurried());
    let bounded = bound(instance, objective, Method::Auto, &unhurried());
    let Some(optimum) = optimum else {
        assert_blames_rightly(instance, objective, solved.unwrap_err(), name);
        return assert_blames_rightly(instance, objective, bounded.unwrap_err(), name);
    };
    let (solved, bounded) = (solved.unwrap(), bounded.unwrap());
    assert_eq!((solved.status(), solved.lower_bound()), (SolveStatus::Optimal, optimum), "{name}");
    assert_eq!(solved.schedule().cost(instance, objective), Ok(optimum), "{name}");
    let claims = [
        (solved.proof_bound(), solved.proof()),
        (bounded.bound().value(), bounded.proof().unwrap()),
    ];
    for (claim, proof) in claims {
        let certificate = Certificate::new(instance, objective, claim, proof);
        let proven = certificate.unwrap_or_else(|error| panic!("{name}: {error}")).check(instance);
        assert!(proven.unwrap() <= optimum, "{name}");
    }
}

#[test]
fn each_reference_case_is_proved_or_shown_infeasible() {
    let cases = shop_cases();
    assert_eq!(cases.len(), 160);
    for case in cases {
        assert_solves(&case.instance, case.objective, case.optimum, &case.name);
    }
}

#[test]
fn mixed_rules_are_solved_as_enumeration_does() {
    for (seed, (instance, objective)) in small_shops(600).enumerate() {
        let optimum = shop_optimum(&instance, objective);
        assert_solves(&instance, objective, optimum, &format!("seed {seed}"));
    }
}

/// Three jobs of 2 cannot share two machines by time 3, though their work would fit.
fn crowded() -> Instance {
    let mut rules = Rules::default();
    rules.jobs = [9, 3, 3, 20, 3].map(|deadline| JobRules::NONE.with_deadline(deadline)).into();
    Instance::new(2, vec![Job::new(2); 5]).unwrap().with_rules(rules).unwrap()
}

#[test]
fn only_the_jobs_in_conflict_are_named() {
    assert_eq!(crowded().conflict(), None);
    let error = solve(&crowded(), Objective::Completion, &SolveOptions::default(), &unhurried());
    let message =
        "no schedule exists: jobs 2, 3, 5 cannot all keep their deadlines and fixed starts";
    assert_eq!(error.unwrap_err().to_string(), message);
}

#[test]
fn a_limit_without_a_schedule_is_not_called_infeasible() {
    let token = CancelToken::new();
    token.cancel();
    let limits = Limits::none().with_cancel(token);
    let error = solve(&crowded(), Objective::Completion, &SolveOptions::default(), &limits);
    let Err(Error::NoSchedule(unsolved)) = error else { panic!("{error:?}") };
    assert_eq!((unsolved.status, unsolved.lower_bound), (Status::Cancelled, 10));
}

#[test]
fn a_plant_in_milliseconds_gets_much_the_same_certified_bound() {
    const MINUTE: i64 = 60_000;
    let objective = Objective::WeightedFlowTime;
    let plant = Scheme::Plant.generate(60, 3, 1).unwrap();
    let fine = plant.map_times(|date| MINUTE * date + 1, |length| MINUTE * length).unwrap();
    let [coarse, fine] = [plant, fine].map(|instance| {
        let found =
            bound(&instance, objective, Method::Auto, &unhurried().with_iterations(200_000))
                .unwrap();
        let value = found.bound().value();
        Certificate::new(&instance, objective, value, found.proof().unwrap()).unwrap();
        assert!(value > instance.least_cost(objective));
        value as f64
    });
    assert!(fine > 0.95 * MINUTE as f64 * coarse, "{fine} beside {coarse}");
}

/// The proof must hold under the objective that was asked for, and however many other jobs there are.
#[test]
fn a_plain_conflict_has_a_proof_under_every_objective() {
    let with = |jobs: Vec<Job>, bound: Vec<JobRules>| {
        let mut rules = Rules::default();
        rules.jobs = bound;
        rules.jobs.resize(jobs.len(), JobRules::NONE);
        Instance::new(1, jobs).unwrap().with_rules(rules).unwrap()
    };
    let by = |deadline| JobRules::NONE.with_deadline(deadline);
    let at = |start| JobRules::NONE.with_fixed(0, start);
    let crowd = vec![Job::new(1000).with_due(5000); 1000];
    let day = [18_001, 25_200, 28_800].map(|length| Job::new(length).with_due(72_000));
    for instance in [
        with(crowd.clone(), vec![by(999)]),
        with(crowd.clone(), vec![by(2999); 3]),
        with(crowd, vec![at(7000), at(7999)]),
        with(day.to_vec(), vec![by(72_000); 3]),
    ] {
        for &objective in Objective::EVERY {
            let options = SolveOptions::default().with_strongest_proof(true);
            let error = solve(&instance, objective, &options, &unhurried()).unwrap_err();
            let Error::Infeasible(reason) = error else { panic!("{error}") };
            let certificate = Certificate::strongest(&instance, objective, &reason.proof.unwrap());
            assert_eq!(certificate.unwrap().check(&instance), Ok(INFEASIBLE), "{objective}");
        }
    }
}

#[test]
fn a_run_with_no_time_still_has_a_plan_on_any_number_of_threads() {
    let (objective, plant) =
        (Objective::WeightedTardiness, Scheme::Plant.generate(6000, 20, 1).unwrap());
    for threads in [1, 2, 64] {
        let options = SolveOptions::default().with_threads(threads);
        let limits = Limits::none().with_time(Duration::ZERO).with_iterations(0);
        let found = solve(&plant, objective, &options, &limits).unwrap();
        assert_eq!(found.status(), SolveStatus::Stopped(Status::TimeLimit));
        assert_eq!(found.schedule().cost(&plant, objective), Ok(found.upper_bound()));
    }
}

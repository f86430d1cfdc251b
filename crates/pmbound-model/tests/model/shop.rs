//! The rules of a shop, held against enumeration and the reference cases.

use pmbound_model::*;
use pmbound_testkit::{
    shop_best, shop_cases, shop_from_json, shop_optimum, small_shops, walk_to_end,
};

#[test]
fn enumeration_and_the_cost_of_its_schedule_agree_with_every_reference_case() {
    let cases = shop_cases();
    assert_eq!(cases.len(), 160);
    for case in cases {
        let best = shop_best(&case.instance, case.objective, |_, _, _| true);
        assert_eq!(best.as_ref().map(|best| best.0), case.optimum, "{}", case.name);
        let cost = best.map(|best| best.1.cost(&case.instance, case.objective).unwrap());
        assert_eq!(cost, case.optimum, "{}", case.name);
    }
}

#[test]
fn horizon_machines_least_cost_relaxation_and_conflicts_hold_against_enumeration() {
    let (mut infeasible, mut explained) = (0, 0);
    for (instance, objective) in small_shops(2500) {
        let Some(optimum) = shop_optimum(&instance, objective) else {
            assert!(!instance.is_surely_feasible());
            infeasible += 1;
            explained += instance.conflict().map_or(0, |found| found.jobs().len().min(1));
            continue;
        };
        assert_eq!(instance.conflict(), None, "{instance:?}");
        let (horizon, useful) = (instance.horizon_for(objective), instance.useful_machines());
        assert!(horizon <= instance.horizon() && instance.horizon() <= instance.latest_end());
        let kept =
            |_, machine, run: Run| run.end <= horizon && useful.iter().any(|u| u.1 == machine);
        let (within, schedule) = shop_best(&instance, objective, kept).unwrap();
        assert_eq!(within, optimum, "{objective} {instance:?}");
        assert_eq!(schedule.cost(&instance, objective), Ok(optimum));
        assert!(instance.least_cost(objective) <= optimum);

        let (relaxed, as_objective) = instance.relaxation(objective);
        let relaxed = pmbound_testkit::optimum(&relaxed, as_objective);
        assert!(relaxed <= optimum && (relaxed == optimum || !instance.is_plain(objective)));
    }
    assert!(infeasible > 100 && explained * 10 > infeasible * 8, "{explained} of {infeasible}");
}

#[test]
fn a_schedule_has_no_violation_exactly_when_enumeration_allows_it() {
    let mut verdicts = [0; 2];
    for (seed, (instance, objective)) in small_shops(900).enumerate() {
        let Some((_, best)) = shop_best(&instance, objective, |_, _, _| true) else { continue };
        let mut placed = best.assignments().to_vec();
        let Some(moved) = placed.get_mut(seed % 5) else { continue };
        moved.start += seed as i64 % 7 - 4;
        moved.machine = (moved.machine + seed % 4 / 3) % instance.machines();
        let same =
            |job: usize, k, run: Run| (k, run.start) == (placed[job].machine, placed[job].start);
        let expected = shop_best(&instance, objective, same).map(|found| found.0);
        let schedule = Schedule::new(placed.clone());
        // The enumeration stops where no job needs to end, so it cannot judge a later end.
        if expected.is_some() || seed % 7 <= 4 && seed % 4 < 3 {
            assert_eq!(
                schedule.cost(&instance, objective).ok(),
                expected,
                "{placed:?} {instance:?}"
            );
            verdicts[usize::from(expected.is_some())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn calendars_agree_with_a_walk_through_time() {
    let many = (0..40).map(|k| {
        format!(
            r#"{{"start":{},"end":{},"pause":{}}}"#,
            k * k * 7 % 197,
            k * k * 7 % 197 + 1 + k % 3,
            k % 4 == 0
        )
    });
    let many = format!(r#"{{"machines":1,"downtime":[{}]}}"#, Vec::from_iter(many).join(","));
    for instance in small_shops(60).map(|case| case.0).chain([shop_from_json(&many)]) {
        let calendar = instance.calendar(0);
        for length in [1, 2, 3, 7, 12] {
            let run = |start| Some(Run { start, end: walk_to_end(&instance, 0, start, length)? });
            let runs: Vec<_> = (0..250).filter_map(run).collect();
            for time in 0..220 {
                assert_eq!(calendar.end(time, length), run(time).map(|run| run.end));
                let first = runs.iter().find(|run| run.start >= time).copied();
                assert_eq!(Some(calendar.earliest(time, length)), first);
                let last = Some(calendar.latest(time, length)).filter(|run| run.start >= 0);
                assert_eq!(last, runs.iter().rfind(|run| run.end <= time).copied());
            }
        }
    }
}

#[test]
fn a_list_schedule_breaks_no_rule_but_deadlines_and_the_way_to_a_fixed_job() {
    for (instance, _) in small_shops(1500).filter(|case| case.0.conflict().is_none()) {
        let schedule = Schedule::from_order(&instance, 0..instance.jobs().len());
        for violation in schedule.violations(&instance) {
            let excused = match violation {
                Violation::AfterDeadline(..) => true,
                Violation::Setup(_, a, _) | Violation::FirstSetup(a, _) => {
                    instance.job_rules(a.job).fixed.is_some()
                }
                _ => false,
            };
            assert!(excused, "{violation} {instance:?}");
        }
        let latest = instance.latest_end();
        assert!(schedule.assignments().iter().all(|&a| instance.end(a).unwrap() <= latest));
    }
}

#[test]
fn another_order_or_clock_keeps_the_optimum() {
    for (instance, objective) in small_shops(330) {
        let optimum = shop_optimum(&instance, objective);
        assert_eq!(shop_optimum(&pmbound_testkit::shuffled(&instance, 1), objective), optimum);
        if objective.uses_due_dates() || objective.is_flow_time() {
            let later = instance.map_times(|date| date + 5, |length| length).unwrap();
            assert_eq!(shop_optimum(&later, objective), optimum, "{instance:?}");
        }
        let finer = instance.map_times(|date| 2 * date, |length| 2 * length).unwrap();
        assert!(instance.jobs().is_empty() || finer.time_unit(objective) % 2 == 0);
        let has = |feature| instance.features(objective).any(|other| other == feature);
        if !(has(Feature::Earliness) && has(Feature::Pauses)) {
            let factor = if objective.counts_late_jobs() { 1 } else { 2 };
            assert_eq!(shop_optimum(&finer, objective), optimum.map(|cost| factor * cost));
        }
    }
}

#[test]
fn freezing_keeps_what_has_begun_and_the_origin_of_flow_time() {
    for (instance, objective) in small_shops(440) {
        let Some((optimum, old)) = shop_best(&instance, objective, |_, _, _| true) else {
            continue;
        };
        let frozen = instance.freeze_before(&old, 6).unwrap();
        let as_frozen = |job: usize, machine, run: Run| match old.assignments()[job] {
            a if a.start < 6 => (a.machine, a.start) == (machine, run.start),
            _ => run.start >= 6,
        };
        let (cost, new) = shop_best(&frozen, objective, |_, _, _| true).unwrap();
        assert_eq!((cost, new.cost(&instance, objective)), (optimum, Ok(optimum)));
        let kept = |a: &Assignment| as_frozen(a.job, a.machine, Run { start: a.start, end: 0 });
        assert!(new.assignments().iter().all(kept));
    }
}

#[test]
fn a_job_that_can_bridge_two_fixed_jobs_is_no_conflict() {
    let shop = |length: i64| {
        shop_from_json(&format!(
            r#"{{"machines":1,"setups":{{"a":{{"b":50}}}},"jobs":[{{"processing":{length}}},
            {{"processing":2,"family":"a","fixed":{{"machine":1,"start":0}}}},
            {{"processing":2,"family":"b","fixed":{{"machine":1,"start":5}}}}]}}"#
        ))
    };
    assert_eq!(shop(3).conflict(), None);
    let conflict = shop(4).conflict().unwrap();
    assert_eq!(conflict.jobs(), [1, 2]);
    let message = conflict.describe(|job| ["x", "y", "z"][job].to_owned(), |time| time.to_string());
    assert!(message.ends_with("job z starts at 5, but the set-up after job y lasts until 52"));
}

#[test]
fn bad_rules_are_refused_with_the_job_and_the_cause() {
    let refusal = |edit: &dyn Fn(&mut Rules)| {
        let mut rules = Rules::default();
        edit(&mut rules);
        let instance = Instance::new(2, vec![Job::new(3).with_due(MAX_TIME)]).unwrap();
        instance.with_rules(rules).unwrap_err().describe(|_| "pump".to_owned(), |t| t.to_string())
    };
    let of_job = |job: JobRules| refusal(&|rules| rules.jobs = vec![job]);
    let times =
        |shape, time| refusal(&|rules| rules.processing = Some(Array2::from_elem(shape, time)));
    let down =
        |machine, stop| refusal(&|rules| rules.downtime = vec![Downtime::new(machine, stop)]);
    for (message, expected) in [
        (times((1, 2), None), "job pump: no machine can run it"),
        (times((1, 2), Some(0)), "job pump: the processing time is 0"),
        (times((1, 3), Some(1)), "the processing times are 1 by 3"),
        (
            of_job(JobRules::NONE.with_fixed(2, 0)),
            "job pump: it is fixed, but there is no machine 3",
        ),
        (of_job(JobRules::NONE.with_fixed(0, -1)), "job pump: the fixed start is -1"),
        (of_job(JobRules::NONE.with_family(0)), "job pump: its family is not"),
        (of_job(JobRules::NONE.with_earliness_weight(-1)), "job pump: the earliness weight is -1"),
        (of_job(JobRules::NONE.with_earliness_weight(MAX_WEIGHT)), "a schedule could cost"),
        (down(Some(2), Stop::blocking(0, 1)), "downtime 1: there is no machine 3"),
        (down(None, Stop::pausing(4, 4)), "downtime 1: its end must be after its start"),
    ] {
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn rules_without_effect_leave_a_problem_plain() {
    let instance = shop_from_json(
        r#"{"machines":2,"setups":{"a":{"b":5}},"jobs":[{"processing":[4,4],"family":"a"},
        {"processing":3,"due":9,"earliness_weight":2}]}"#,
    );
    assert!(Objective::ALL.iter().all(|&objective| instance.is_plain(objective)));
    assert_eq!(instance.machine_classes(), [[0, 1]]);
    let refusal =
        PartialSchedule::new(&instance, Objective::EarlinessTardiness).then(0).unwrap_err();
    assert!(refusal.to_string().starts_with("a partial schedule does not cover earliness"));
}

#[test]
fn a_plant_has_its_features_and_seven_in_ten_machines_for_each_job() {
    use Feature::*;
    let plant = Scheme::Plant.generate(100, 10, 1).unwrap();
    let features = Vec::from_iter(plant.features(Objective::WeightedTardiness));
    assert_eq!(features, [MachineTimes, Eligibility, Downtime, Pauses, Setups]);
    assert!((0..100).all(|job| (0..10).filter_map(|k| plant.processing(job, k)).count() == 7));
    assert_eq!(Schedule::from_order(&plant, 0..100).violations(&plant), []);
    assert!(
        Scheme::Plant.generate(0, 1, 1).is_ok()
            && Scheme::Plant.generate(9, MAX_MACHINES, 1).is_err()
    );
}

//! The dispatching rules against their definitions, and the schedule from prices.

use fastrand::Rng;
use pmbound_model::{Instance, Job, Objective, Schedule, Scheme, TimePrices};
use pmbound_search::{Rule, best_dispatch, dispatch, from_prices};
use pmbound_testkit::{Shape, small_instances};

const RULES: [Rule; 8] = {
    use Rule::*;
    [Fifo, Spt, Wspt, Edd, Mdd, Atc(0), Atc(2), Atc(u32::MAX)]
};
const SHAPES: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

/// The rule's index at `now`, straight from its definition; the least goes first.
fn index(rule: Rule, job: &Job, now: i64, mean: f64) -> f64 {
    let ratio = job.weight() as f64 / job.processing() as f64;
    let slack = (job.due() - job.processing() - now).max(0) as f64;
    match rule {
        Rule::Fifo => job.release() as f64,
        Rule::Spt => job.processing() as f64,
        Rule::Wspt => -ratio,
        Rule::Edd => job.due() as f64,
        Rule::Mdd => job.due().max(now + job.processing()) as f64,
        Rule::Atc(k) => slack / (f64::from(k).max(1e-3) * mean) - ratio.ln(),
        _ => unreachable!("not in RULES"),
    }
}

#[test]
fn each_rule_starts_a_waiting_job_that_no_other_outranks() {
    let design = Scheme::paper_design(Objective::Tardiness);
    let larger = design.iter().map(|scheme| scheme.generate(60, 3, 1).unwrap());
    for instance in small_instances(600, SHAPES).chain(larger) {
        for (&objective, rule) in Objective::ALL.iter().flat_map(|o| RULES.map(|rule| (o, rule))) {
            let schedule = dispatch(&instance, objective, rule);
            assert_eq!(schedule.violations(&instance), []);
            let jobs = instance.jobs_for(objective);
            let mean = instance.total_processing() as f64 / jobs.len() as f64;
            let all = schedule.assignments();
            for a in all {
                let rank = |job: usize| index(rule, &jobs[job], a.start, mean);
                for b in all.iter().filter(|b| b.start > a.start) {
                    let waits = jobs[b.job].release() <= a.start;
                    let margin = 1e-9 * rank(a.job).abs().clamp(1.0, 1e8);
                    let in_order = rank(a.job) <= rank(b.job) + margin;
                    assert!(!waits || in_order, "{rule:?} {objective} {instance:?}");
                }
            }
            let compact = Schedule::from_order(&instance, schedule.order());
            assert_eq!(compact.cost(&instance, objective), schedule.cost(&instance, objective));
        }
    }
}

#[test]
fn the_best_dispatch_is_as_good_as_the_classic_rules() {
    for instance in small_instances(600, SHAPES) {
        for &objective in Objective::ALL {
            let cost = |schedule: Schedule| schedule.cost(&instance, objective).unwrap();
            let classic = if objective.uses_due_dates() { Rule::Edd } else { Rule::Spt };
            let best = cost(best_dispatch(&instance, objective));
            assert!(best <= cost(dispatch(&instance, objective, Rule::Wspt)));
            if objective != Objective::WeightedCompletion {
                assert!(best <= cost(dispatch(&instance, objective, classic)));
            }
        }
    }
}

#[test]
fn prices_can_keep_a_machine_waiting_for_a_heavy_job() {
    let jobs = vec![Job::new(10), Job::new(1).with_release(1).with_weight(100)];
    let instance = Instance::new(1, jobs).unwrap();
    let objective = Objective::WeightedCompletion;
    let cost = |schedule: Schedule| schedule.cost(&instance, objective).unwrap();
    assert_eq!(cost(best_dispatch(&instance, objective)), 10 + 1100);
    let prices = TimePrices::new(1, vec![1, 2], vec![50]).unwrap();
    assert_eq!(cost(from_prices(&instance, objective, &prices)), 200 + 12);
}

#[test]
fn any_prices_give_a_feasible_schedule() {
    let mut rng = Rng::with_seed(1);
    let extreme = TimePrices::new(1, vec![i64::MIN, 3, i64::MAX], vec![i128::MAX, 1]).unwrap();
    for instance in small_instances(900, SHAPES) {
        let mut dates: Vec<_> = (0..9).map(|_| rng.i64(-5..instance.horizon() + 5)).collect();
        dates.sort_unstable();
        dates.dedup();
        let values = dates[1..].iter().map(|_| rng.i128(0..1000)).collect();
        let random = TimePrices::new(7, dates, values).unwrap();
        for prices in [&random, &extreme, &TimePrices::free()] {
            for &objective in Objective::ALL {
                assert_eq!(from_prices(&instance, objective, prices).violations(&instance), []);
            }
        }
    }
}

#[test]
fn under_any_rules_a_schedule_is_feasible_or_empty() {
    let mut built = 0;
    for (instance, objective) in pmbound_testkit::small_shops(400) {
        let mut search = pmbound_search::Search::new(&instance, objective, 1);
        search.run(&pmbound_model::Limits::none().with_iterations(2000));
        let cost = search.best().cost(&instance, objective);
        assert_eq!(cost.unwrap_or(i64::MAX), search.cost(), "{objective} {instance:?}");
        for schedule in [
            dispatch(&instance, objective, Rule::Atc(2)),
            best_dispatch(&instance, objective),
            from_prices(&instance, objective, &TimePrices::free()),
        ] {
            let is_feasible = schedule.violations(&instance).is_empty();
            let may_fail = !instance.is_surely_feasible() && schedule.assignments().is_empty();
            assert!(is_feasible || may_fail, "{objective} {instance:?}");
            built += usize::from(is_feasible);
        }
    }
    assert!(built > 800, "{built}");
}

//! Each claim about a job is tried out: the job is moved, and the model's checker says what breaks.

use std::collections::BTreeMap;

use fastrand::Rng;
use pmbound_explain::{Delays, Explanation, Placed, Wait};
use pmbound_io::Problem;
use pmbound_model::{Assignment, Instance, Objective, Schedule, Violation};
use pmbound_testkit::{linked_shops, walk_to_end};

fn moved(schedule: &Schedule, job: usize, start: i64) -> Schedule {
    let mut all = schedule.assignments().to_vec();
    all[job].start = start;
    Schedule::new(all)
}

/// Feasible list schedules of small shops with every rule, in some of which a job idles needlessly.
fn plans() -> impl Iterator<Item = (Problem, Schedule)> {
    linked_shops(4000).zip(0..).filter_map(|((instance, _), seed)| {
        let (mut rng, mut order) = (Rng::with_seed(seed), Vec::from_iter(0..instance.jobs().len()));
        rng.shuffle(&mut order);
        let tight = Schedule::from_order(&instance, order.iter().copied());
        let job = *order.last()?;
        let idle = moved(&tight, job, tight.assignments()[job].start + rng.i64(0..3));
        let schedule =
            [idle, tight].into_iter().find(|one| one.violations(&instance).is_empty())?;
        Some((instance.into(), schedule))
    })
}

fn is_down(instance: &Instance, machine: usize, time: i64) -> bool {
    walk_to_end(instance, machine, time, 1).is_none()
}

#[test]
fn the_end_alone_is_the_best_of_all_schedules_of_that_job_alone() {
    for (problem, schedule) in plans().take(600) {
        let plan = Explanation::new(&problem, Objective::Tardiness, &schedule);
        let delays = Delays::new(&plan);
        for placed in plan.placed() {
            let alone = problem.instance().subset(&[placed.run.position]).unwrap();
            let is_allowed = |a: &Assignment| {
                let broken = Schedule::new(vec![*a]).violations(&alone);
                broken.iter().all(|one| matches!(one, Violation::AfterDeadline(..)))
            };
            let first_on = |machine| {
                let a =
                    (0..300).map(|start| Assignment::new(0, machine, start)).find(is_allowed)?;
                walk_to_end(&alone, machine, a.start, alone.processing(0, machine)?)
            };
            let best = (0..alone.machines()).filter_map(first_on).min();
            if alone.job_rules(0).fixed.is_none() {
                assert_eq!(delays.of(placed).end_alone, best, "{alone:?}");
            }
        }
    }
}

#[test]
fn what_a_job_waits_for_is_what_breaks_if_it_starts_sooner() {
    let mut seen = BTreeMap::new();
    for (problem, schedule) in plans() {
        let (instance, plan) =
            (problem.instance(), Explanation::new(&problem, Objective::Tardiness, &schedule));
        let delays = Delays::new(&plan);
        for placed @ Placed { run, .. } in plan.placed() {
            let (job, delay) = (run.position, delays.of(placed));
            let length = instance.processing(job, run.machine).unwrap();
            // The last earlier start that the machine's stops allow.
            let fits = |&start: &i64| walk_to_end(instance, run.machine, start, length).is_some();
            let sooner = (0..run.start).rev().find(fits).unwrap_or(-1);
            let broken_at = |start| moved(&schedule, job, start).violations(instance);
            let breaks = |start, is_named: &dyn Fn(&Violation) -> bool| {
                broken_at(start).iter().any(is_named)
            };
            let end_of = |job: usize| instance.end(schedule.assignments()[job]).unwrap();
            let holds = match delay.wait {
                Wait::Fixed => breaks(sooner, &|one| matches!(one, Violation::NotAsFixed(..))),
                Wait::Release => breaks(sooner, &|one| matches!(one, Violation::BeforeRelease(..))),
                Wait::Predecessor(before) => breaks(
                    sooner,
                    &|one| matches!(one, Violation::Precedence(a, b, end) if (a.job, b.job, *end) == (before, job, delay.until)),
                ),
                Wait::Tool { resource, holder } => {
                    instance.needs(holder).iter().any(|need| need.resource == resource)
                        && end_of(holder) == delay.until
                        && sooner < delay.until
                        && breaks(
                            delay.until - 1,
                            &|one| matches!(one, Violation::Resource(.., short) if *short == resource),
                        )
                }
                Wait::Machine(before) => {
                    use Violation::{FirstSetup, Overlap, Setup};
                    before.map_or(instance.ready_time(run.machine), end_of) == delay.until
                        && breaks(sooner, &|one| match one {
                            Overlap(a, b) | Setup(a, b, _) => [(a, b), (b, a)]
                                .iter()
                                .any(|(a, b)| (Some(a.job), b.job) == (before, job)),
                            other => {
                                before.is_none()
                                    && (sooner < delay.until || matches!(other, FirstSetup(..)))
                            }
                        })
                }
                Wait::Downtime => {
                    let stops = &instance.rules().downtime;
                    let mut own =
                        stops.iter().filter(|down| down.machine.is_none_or(|k| k == run.machine));
                    is_down(instance, run.machine, run.start - 1)
                        && own.any(|down| {
                            !down.stop.pause
                                && down.stop.end > sooner
                                && down.stop.start < run.start
                        })
                }
                Wait::Nothing => delay.until < run.start && broken_at(delay.until).is_empty(),
            };
            assert!(holds, "job {job}: {delay:?}\n{schedule:?}\n{instance:?}");
            *seen.entry(delay.wait.name()).or_insert(0) += 1;
        }
    }
    assert!(seen.len() == 7 && seen.values().all(|&count| count >= 20), "{seen:?}");
}

#[test]
fn a_setup_lies_between_two_jobs_and_loads_count_each_unit_of_time() {
    let mut through_stops = 0;
    for (problem, schedule) in plans().take(1500) {
        let (instance, plan) =
            (problem.instance(), Explanation::new(&problem, Objective::Tardiness, &schedule));
        let (setups, (first, last)) = (schedule.setup_times(instance), plan.span());
        for ((machine, jobs), load) in plan.lanes().into_iter().zip(plan.loads()) {
            let up = |from: i64, to: i64| {
                (from..to).filter(|&time| !is_down(instance, machine, time)).count() as i64
            };
            let (mut free, mut busy) = (instance.ready_time(machine), 0);
            for job in jobs {
                let (from, to) = job.setup_span(instance).unwrap_or((job.run.start, job.run.start));
                let length =
                    if instance.rules().setups_in_working_time { up(from, to) } else { to - from };
                assert!(free <= from && to <= job.run.start && up(to, job.run.start) == 0);
                assert_eq!(length, setups[job.run.position]);
                through_stops += i32::from(job.run.start - from > length);
                (free, busy) = (job.run.end, busy + up(from, job.run.end));
            }
            let work: i64 = jobs
                .iter()
                .map(|job| instance.processing(job.run.position, machine).unwrap())
                .sum();
            let available = up(first.max(instance.ready_time(machine)), last).max(1);
            assert_eq!((load.work, load.load), (work.into(), busy as f64 / available as f64));
        }
    }
    assert!(through_stops >= 10, "{through_stops}");
}

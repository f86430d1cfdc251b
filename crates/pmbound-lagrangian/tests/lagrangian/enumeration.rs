//! No bound exceeds the enumerated optimum, and each kernel agrees with a plain version.

use approx::assert_relative_eq;
use fastrand::Rng;
use pmbound_lagrangian::{
    Ascent, Method, Multipliers, Reduction, Relaxation, Settings, Solver, t_lag_steps,
    time_price_bound,
};
use pmbound_model::{
    Instance, Limits, Objective, PartialSchedule, Schedule, Scheme, Status, TimePrices,
};
use pmbound_testkit::{Shape, optimum, small_instances};

const METHODS: [Method; 3] = [Method::MachineTime, Method::Occurrences, Method::LimitedOccurrences];
const TABLES: &[Shape] = &[Shape::Short, Shape::Ready];

fn cases(count: u64, shapes: &[Shape]) -> impl Iterator<Item = (Instance, Objective)> {
    small_instances(count, shapes).flat_map(|instance| {
        Objective::ALL.iter().map(move |&objective| (instance.clone(), objective))
    })
}

#[test]
fn every_method_stays_under_the_optimum() {
    let mut solvers = METHODS.map(Solver::new);
    for (instance, objective) in cases(3000, TABLES) {
        let range = instance.least_cost(objective)..=optimum(&instance, objective);
        for solver in &mut solvers {
            let bound = solver.bound(&instance, objective, None, &Limits::none()).unwrap().bound();
            assert!(range.contains(&bound.value()), "{objective} {instance:?}: {bound:?}");
            assert_eq!(bound.status(), Status::Complete);
        }
    }
}

#[test]
fn every_ascent_stays_under_the_optimum() {
    for (instance, objective) in cases(300, TABLES) {
        let best = optimum(&instance, objective);
        for (method, ascent) in
            METHODS.into_iter().flat_map(|m| [(m, Ascent::Subgradient), (m, Ascent::Momentum)])
        {
            let mut solver = Solver::with_settings(method, Settings::default().with_ascent(ascent));
            let bound = solver.bound(&instance, objective, None, &Limits::none()).unwrap().bound();
            assert!(bound.value() <= best, "{objective} {instance:?}");
        }
    }
}

#[test]
fn coarse_steps_stay_under_the_optimum() {
    for (instance, objective) in
        cases(1500, &[Shape::Long, Shape::Short, Shape::Long, Shape::Ready])
    {
        let limits = Limits::none().with_iterations(200);
        let value = t_lag_steps(&instance, objective, &limits).unwrap().bound().value();
        assert!(value <= optimum(&instance, objective), "{objective} {instance:?}");
    }
}

#[test]
fn a_warm_started_node_stays_under_its_best_completion() {
    for (instance, objective) in cases(300, TABLES) {
        for mut solver in METHODS.map(Solver::new) {
            let (mut node, mut parent) = (PartialSchedule::new(&instance, objective), None);
            for job in (0..instance.jobs().len()).rev() {
                node = node.then(job).unwrap();
                let outcome = solver.bound_node(&node, parent.as_ref(), &Limits::none()).unwrap();
                let range = node.cost()..=node.cost() + optimum(&node.remaining(), objective);
                assert!(range.contains(&outcome.bound().value()), "{objective} {instance:?}");
                parent = Some(outcome.multipliers().clone());
            }
        }
    }
}

#[test]
fn the_reduction_ends_at_the_optimum_from_any_prices_and_any_schedule() {
    let mut rng = Rng::with_seed(1);
    for (instance, objective) in cases(2500, TABLES) {
        let best = optimum(&instance, objective);
        let count = instance.jobs().len();
        let cost = |order: Vec<usize>| {
            Schedule::from_order(&instance, order).cost(&instance, objective).unwrap()
        };
        let prices = match Solver::new(Method::Occurrences).bound(
            &instance,
            objective,
            None,
            &Limits::none(),
        ) {
            Ok(outcome) if rng.bool() => outcome.multipliers().clone(),
            _ => Multipliers::for_jobs((0..count).map(|_| rng.f64() * best as f64).collect()),
        };
        let known = cost((0..count).collect());
        let mut reduction = Reduction::new(&instance, objective, &prices).unwrap();
        let early = reduction.tighten(known, &Limits::none().with_iterations(1));
        assert!(early.value() <= best, "{objective} {instance:?}");
        assert_eq!(
            reduction.tighten(known, &Limits::none()).value(),
            best,
            "{objective} {instance:?}"
        );
        assert_eq!(reduction.take_order().map_or(known, cost), best);
    }
}

/// §5.3 and §5.3.1 as they are defined, with the last job as part of the state.
fn plain_paths(instance: &Instance, objective: Objective, prices: &[f64], banned: bool) -> f64 {
    let (jobs, horizon) = (instance.jobs_for(objective), instance.horizon());
    let first = jobs.iter().map(|job| job.release()).min().unwrap_or(horizon);
    let at = |date: i64| (date.clamp(first, horizon) - first) as usize;
    let mut cheapest = vec![vec![0.0_f64; jobs.len() + 1]; at(horizon) + 1];
    for date in (first..horizon).rev() {
        for previous in 0..=jobs.len() {
            let mut best = cheapest[at(date + 1)][previous];
            for (index, job) in jobs.iter().enumerate() {
                let end = date + job.processing();
                if job.release() <= date && end <= horizon && !(banned && index == previous) {
                    best = best
                        .min(job.cost_at(end) as f64 - prices[index] + cheapest[at(end)][index]);
                }
            }
            cheapest[at(date)][previous] = best;
        }
    }
    let paths = (0..instance.machines()).map(|k| cheapest[at(instance.ready_time(k))][jobs.len()]);
    prices.iter().sum::<f64>() + paths.sum::<f64>()
}

/// §5.2 as it is defined, for unit prices from the first release on.
fn plain_machine_relaxation(
    instance: &Instance,
    objective: Objective,
    first: i64,
    prices: &[f64],
) -> f64 {
    let horizon = instance.horizon();
    let price = |from: i64, to: i64| {
        (from.max(first)..to).map(|t| prices[(t - first) as usize]).sum::<f64>()
    };
    let jobs = instance.jobs_for(objective);
    let payments = jobs.iter().map(|job| {
        let ends = job.release() + job.processing()..=horizon;
        ends.map(|end| job.cost_at(end) as f64 + price(end - job.processing(), end))
            .fold(f64::MAX, f64::min)
    });
    let machines = (0..instance.machines()).map(|k| price(instance.ready_time(k), horizon));
    payments.sum::<f64>() - machines.sum::<f64>()
}

/// Jobs of all three block sizes, on machines with and without ready times.
fn kernel_cases() -> impl Iterator<Item = (Instance, Objective, Rng)> {
    (0..60).map(|seed| {
        let mut instance = Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(14, 3, seed).unwrap();
        if seed % 3 == 0 {
            instance = instance.with_machine_ready(vec![90, 7, 41]).unwrap();
        }
        (instance, Objective::ALL[seed as usize % 4], Rng::with_seed(seed))
    })
}

#[test]
fn the_tuned_relaxations_match_their_definitions_and_give_subgradients() {
    for (instance, objective, mut rng) in kernel_cases() {
        for method in METHODS {
            let mut relaxation = Relaxation::new(method, &instance, objective).unwrap();
            let dates = relaxation.dates();
            let mut draw = || match method {
                Method::MachineTime => Multipliers::for_time(
                    dates.start,
                    dates.clone().map(|_| 9.0 * rng.f64()).collect(),
                ),
                _ => Multipliers::for_jobs((0..14).map(|_| 900.0 * rng.f64() - 100.0).collect()),
            };
            let (here, there) = (draw(), draw());
            let plain = match method {
                Method::MachineTime => {
                    plain_machine_relaxation(&instance, objective, dates.start, here.values())
                }
                _ => plain_paths(
                    &instance,
                    objective,
                    here.values(),
                    method == Method::LimitedOccurrences,
                ),
            };
            let (value, slopes) = relaxation.evaluate(&here).unwrap();
            assert_relative_eq!(value, plain, epsilon = 1e-6);

            // The function lies under its tangent, close by and far away.
            for reach in [1e-3, 1.0] {
                let moves = here.values().iter().zip(there.values()).map(|(a, b)| reach * (b - a));
                let rise: f64 = moves.clone().zip(&slopes).map(|(step, slope)| step * slope).sum();
                let point = moves.zip(here.values()).map(|(step, a)| a + step).collect();
                let moved = match here.first_date() {
                    Some(first) => Multipliers::for_time(first, point),
                    None => Multipliers::for_jobs(point),
                };
                assert!(relaxation.evaluate(&moved).unwrap().0 <= value + rise + 1e-6);
            }
        }
    }
}

#[test]
fn step_prices_in_integers_match_their_definition() {
    let mut positive = 0;
    for (instance, objective, mut rng) in kernel_cases() {
        let horizon = instance.horizon();
        let dates: Vec<i64> =
            (0..).map(|step| 37 * step).take_while(|&date| date < horizon + 37).collect();
        let prices: Vec<i128> = dates[1..].iter().map(|_| rng.i128(0..12)).collect();
        let first = instance.jobs_for(objective).iter().map(|job| job.release()).min().unwrap();
        let units: Vec<_> =
            (first..horizon).map(|date| prices[date as usize / 37] as f64 / 8.0).collect();
        let expected =
            plain_machine_relaxation(&instance, objective, first, &units).ceil().max(0.0) as i64;
        let prices = TimePrices::new(8, dates, prices).unwrap();
        assert_eq!(time_price_bound(&instance, objective, &prices), Ok(expected));
        positive += usize::from(expected > 0);
    }
    assert!(positive > 25);
}

//! The flow bounds against enumeration, a negative-cycle search and a plain evaluation of prices.

use std::time::Duration;

use petgraph::{algo::find_negative_cycle, graph::DiGraph};
use pmbound_flow::*;
use pmbound_model::{
    CancelToken, Error, Instance, Job, Limits, MAX_MACHINES, MAX_TIME, Objective, Scheme, Status,
    TimePrices, div_ceil,
};
use pmbound_testkit::{Shape, optimum, shuffled, small_instances};

const SHAPES: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

/// `flow`, `flow-refined`, `flow-sharp`, and `flow-capped` with some dozens of intervals at most.
fn flows(instance: &Instance, objective: Objective, limits: &Limits) -> Vec<Flow> {
    let first = instance.jobs().iter().map(Job::release).min().unwrap_or(0);
    let cap = 1 + (instance.horizon() - first) / 40;
    let capped = flow_capped(instance, objective, cap, limits);
    let others = [flow, flow_refined, flow_sharp].map(|method| method(instance, objective, limits));
    others.into_iter().chain([capped]).map(Result::unwrap).collect()
}

fn values(instance: &Instance, objective: Objective) -> Vec<i64> {
    flows(instance, objective, &Limits::none()).iter().map(|flow| flow.bound().value()).collect()
}

/// One instance for each of the paper's settings and objectives.
fn generated(jobs: usize) -> impl Iterator<Item = (Instance, Objective)> {
    Objective::ALL.iter().flat_map(move |&objective| {
        Scheme::paper_design(objective).into_iter().zip(0..).map(move |(scheme, seed)| {
            (scheme.generate(jobs, 1 + seed as usize % 5, seed).unwrap(), objective)
        })
    })
}

/// §5.2. A job's cost is linear in its start between the starts that are tried.
fn proven_by(prices: &TimePrices, instance: &Instance, objective: Objective) -> i64 {
    let horizon = instance.horizon();
    let price = |from: i64, to: i64| -> i128 {
        let part = |(start, end, price)| price * i128::from((to.min(end) - from.max(start)).max(0));
        prices.steps().map(part).sum()
    };
    let cheapest = |job: &Job| {
        let (release, length, due) = (job.release(), job.processing(), job.due());
        let dates = prices.dates().iter().copied().chain([release, due, horizon]);
        let starts = dates.flat_map(|date| [date, date - length]);
        let cost = |s| i128::from(job.cost_at(s + length)) * prices.scale() + price(s, s + length);
        starts.filter(|start| (release..=horizon - length).contains(start)).map(cost).min().unwrap()
    };
    let refund: i128 = match instance.machine_ready() {
        [] => instance.machines() as i128 * price(0, horizon),
        ready => ready.iter().map(|&time| price(time, horizon)).sum(),
    };
    let paid: i128 = instance.jobs_for(objective).iter().map(cheapest).sum();
    div_ceil(paid - refund, prices.scale()) as i64
}

#[test]
fn every_bound_is_under_what_its_prices_prove_and_that_under_the_optimum() {
    for (instance, seed) in small_instances(3000, SHAPES).zip(0..) {
        for &objective in Objective::ALL {
            let best = optimum(&instance, objective);
            for limits in [Limits::none(), Limits::none().with_iterations(seed % 4)] {
                for flow in flows(&instance, objective, &limits) {
                    let proven = proven_by(&flow.time_prices(), &instance, objective);
                    assert!(flow.bound().value() <= proven, "{objective} {instance:?}");
                    assert!(proven <= best, "{objective} {instance:?}");
                }
            }
        }
    }
}

#[test]
fn finer_intervals_and_sharper_costs_never_hurt_and_the_order_of_the_jobs_never_matters() {
    for (instance, seed) in small_instances(1500, SHAPES).zip(0..) {
        for &objective in Objective::ALL {
            let found = values(&instance, objective);
            assert!(found[..3].is_sorted() && found[0] <= found[3], "{objective} {instance:?}");
            assert_eq!(found, values(&shuffled(&instance, seed), objective));
        }
    }
}

/// The flow is feasible, its residual network has no negative cycle, and its cost is the bound.
fn assert_optimal(flow: &Flow) {
    let graph = flow.network().to_graph();
    let total = |keep: &dyn Fn(&Share) -> bool| -> i64 {
        flow.shares().iter().filter(|share| keep(share)).map(|share| share.units).sum()
    };
    let mut residual: DiGraph<(), f64> = graph.filter_map(|_, _| Some(()), |_, _| None);
    let mut carried = 0;
    for edge in graph.raw_edges() {
        let (from, to, arc) = (edge.source(), edge.target(), edge.weight);
        let units = match (graph[from], graph[to]) {
            (Node::Job(job), Node::Interval(k)) => flow.units(job, k),
            (Node::Interval(k), _) => total(&|share| share.interval == k),
            (_, Node::Job(job)) => total(&|share| share.job == job),
            other => panic!("an arc {other:?}"),
        };
        assert!((0..=arc.capacity).contains(&units));
        carried += i128::from(units);
        // The allowance keeps the rounding of floats from making a cycle of cost 0 negative.
        let allowance = 1e-13 * (flow.bound().value() as f64 + arc.cost) + 1e-12;
        if units < arc.capacity {
            residual.add_edge(from, to, arc.cost + allowance);
        }
        if units > 0 {
            residual.add_edge(to, from, allowance - arc.cost);
        }
    }
    assert_eq!(carried, 3 * i128::from(flow.network().supply()));
    let sink = graph.node_indices().next_back().unwrap();
    assert_eq!(find_negative_cycle(&residual, sink), None);
    let (primal, bound) = (flow.cost() + flow.network().constant(), flow.bound().value() as f64);
    let slack = 1e-13 * primal;
    assert!(primal - slack <= bound && bound < primal + 1.0 + slack, "{primal} against {bound}");
}

#[test]
fn every_flow_is_optimal() {
    let small = small_instances(1500, SHAPES).zip(Objective::ALL.iter().copied().cycle());
    for (instance, objective) in small.chain(generated(30)) {
        flows(&instance, objective, &Limits::none()).iter().for_each(assert_optimal);
    }
}

#[test]
fn the_scaled_cost_is_the_optimum_of_the_exported_arcs() -> Result<(), Error> {
    // Sharp costs are not rounded, so the returned flow is optimal for the scaled ones too.
    for (instance, objective) in generated(30).filter(|case| case.1.uses_due_dates()) {
        let flow = flow_sharp(&instance, objective, &Limits::none())?;
        let nodes: Vec<_> = flow.network().nodes().collect();
        let cost = |arc: Arc| match (nodes[arc.from], nodes[arc.to]) {
            (Node::Job(job), Node::Interval(k)) => i128::from(flow.units(job, k) * arc.scaled_cost),
            _ => 0,
        };
        assert_eq!(flow.scaled_cost(), Some(flow.network().arcs().map(cost).sum()));
    }
    Ok(())
}

#[test]
fn a_late_origin_changes_only_the_constant() -> Result<(), Error> {
    const SHIFT: i64 = 1_700_000_000;
    for (instance, objective) in generated(40) {
        let late = |job: &Job| job.with_release(job.release() + SHIFT).with_due(job.due() + SHIFT);
        let shifted =
            Instance::new(instance.machines(), instance.jobs().iter().map(late).collect())?;
        let weight: i64 = instance.jobs_for(objective).iter().map(Job::weight).sum();
        let constant = if objective.uses_due_dates() { 0 } else { weight * SHIFT };
        let expected: Vec<_> = values(&instance, objective).iter().map(|v| v + constant).collect();
        assert_eq!(values(&shifted, objective), expected);
    }
    Ok(())
}

#[test]
fn the_largest_numbers_do_not_overflow() -> Result<(), Error> {
    let long = Job::new(MAX_TIME).with_due(-MAX_TIME);
    let heavy = Job::new(1).with_weight(900);
    for machines in [1, 2, MAX_MACHINES] {
        for release in [0, MAX_TIME] {
            let jobs = vec![
                long,
                heavy,
                long.with_release(release),
                heavy.with_due(MAX_TIME).with_weight(9),
            ];
            let instance = Instance::new(machines, jobs)?;
            for &objective in Objective::ALL {
                for flow in flows(&instance, objective, &Limits::none()) {
                    assert_optimal(&flow);
                    let proven = proven_by(&flow.time_prices(), &instance, objective);
                    assert!(
                        (flow.bound().value()..=optimum(&instance, objective)).contains(&proven)
                    );
                }
            }
        }
    }
    Ok(())
}

#[test]
fn each_limit_gives_its_status_and_a_proven_bound() -> Result<(), Error> {
    let objective = Objective::WeightedTardiness;
    let instance = Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(300, 5, 1)?;
    let full = flow_refined(&instance, objective, &Limits::none())?.bound();
    let token = CancelToken::new();
    let cancel_midway =
        Limits::none().with_cancel(token.clone()).with_progress(move |_| token.cancel());
    for (limits, status) in [
        (Limits::none().with_time(Duration::ZERO), Status::TimeLimit),
        (Limits::none().with_iterations(50), Status::IterationLimit),
        (Limits::none().with_cutoff(1), Status::Cutoff),
        (cancel_midway, Status::Cancelled),
    ] {
        let stopped = flow_refined(&instance, objective, &limits)?;
        let bound = stopped.bound();
        assert_eq!(bound.status(), status);
        assert!(bound.iterations() < full.iterations() && stopped.shares().is_empty());
        assert!(bound.value() <= proven_by(&stopped.time_prices(), &instance, objective));
    }
    Ok(())
}

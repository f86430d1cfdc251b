//! The first plan: the best of a few lists and priority rules. On thousands of jobs it decides most
//! of the result.

use pmbound_model::{Assignment, Budget, Schedule};

use crate::{
    anneal::Score,
    construct::from_wishes,
    dispatch::{FILLING, RULES, deal, dispatch, heads},
    lane::Lane,
    problem::Problem,
    punctual,
};

/// The most jobs that all rules together place, in about a second. One rule runs at any size.
const MAX_DISPATCHED: usize = 50_000;
/// The most jobs times machines of a list schedule, which then takes about 0.2 s.
const MAX_LISTED: usize = 4_000_000;
/// A list schedule of so few takes too little time to be given up at a limit.
const ALWAYS_LISTED: usize = 100_000;

/// The best plan of as many rules as the size and the budget allow. There is always one.
pub(crate) fn first_plan(problem: &Problem, budget: &Budget) -> Vec<Lane> {
    let (jobs, tasks) = (problem.jobs(), &problem.tasks);
    let can_list = jobs.saturating_mul(problem.machines.len()) <= MAX_LISTED;
    let has_time = || budget.interrupted().is_none();
    let length = |job: usize| problem.instance.jobs()[job].processing();
    let listed = |key: &dyn Fn(usize) -> (i64, i64)| {
        let mut order: Vec<_> = (0..jobs).collect();
        order.sort_by_cached_key(|&job| key(job));
        if can_list && (has_time() || jobs * problem.machines.len() <= ALWAYS_LISTED) {
            return Schedule::from_order(&problem.instance, order).assignments().to_vec();
        }
        deal(problem, heads(problem), order)
    };
    let mut best =
        from_wishes(problem, &listed(&|job| (tasks[job].due.min(tasks[job].deadline), 0)));
    let mut offer = |wishes: Vec<Assignment>| {
        let plan = from_wishes(problem, &wishes);
        if Score::of(problem, &plan) < Score::of(problem, &best) {
            best = plan;
        }
    };
    if !problem.instance.is_surely_feasible() && has_time() {
        offer(listed(&|job| (tasks[job].deadline, tasks[job].due)));
        offer(listed(&|job| (tasks[job].deadline - length(job), tasks[job].due)));
    }
    if problem.target.is_some() && has_time() {
        offer(listed(&|job| (tasks[job].due - length(job), 0)));
    }
    if problem.counts_late_jobs && can_list && has_time() {
        punctual::wishes(problem, budget).into_iter().for_each(&mut offer);
    }
    let filling = (problem.free_jobs < jobs).then_some(FILLING);
    let rules = RULES.into_iter().take((MAX_DISPATCHED / jobs.max(1)).max(1));
    let rules = filling.into_iter().chain(rules);
    rules.take_while(|_| has_time()).for_each(|rule| offer(dispatch(problem, rule, budget)));
    best
}

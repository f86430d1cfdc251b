//! `pmbound-dual` as release 89b0b1e has it.

use std::{fmt::Debug, ops::Add, ops::Sub, time::Duration};

use pmbound_dual::{Group, Label, MAX_CELLS, MAX_DATES, Multipliers, NO_JOB, Problem, Repeats,
    Start, Task, ascent::Ascent, ascent::AscentBudget, ascent::BestDual, ascent::DualFunction,
    ascent::JobSizes, ascent::Lbfgs, ascent::Momentum, ascent::Position, ascent::Region,
    ascent::Shor, ascent::StepRule, ascent::Subgradient, ascent::job_price_rule, ascent::rounded,
    integer::MAX_PRICE, integer::SCALE, integer::paths, integer::to_bound, integer::to_integer,
    integer::to_integers, integer::total, steps::Amount, steps::BlockingCut, steps::BlockingCuts,
    steps::Breakpoint, steps::Cheapest, steps::FLUID_ROUNDS, steps::Fluid, steps::StepAscent,
    steps::StepBound, steps::StepPrices, vector::LANES, vector::block, vector::dot,
    vector::least_lane, vector::max, vector::min, vector::offsets, vector::refill};
use pmbound_model::{Budget, Error, Instance, Objective, Status, TimePrices};
use super::Plain;

const _: u32 = pmbound_dual::FLUID_ROUNDS;
const _: i64 = MAX_CELLS;
const _: i64 = MAX_DATES;
const _: u32 = NO_JOB;
function!(job_price_rule['a](problem: &Problem, ascent: Ascent, nearness: f64, point: &[f64],
    shor: &'a mut Shor) -> Box<dyn StepRule + 'a>);
function!(rounded(value: f64) -> i64);
const _: f64 = MAX_PRICE;
const _: i128 = SCALE;
function!(paths(problem: &Problem, prices: &[i128], repeats: Repeats) -> Vec<Label<i128>>);
function!(to_bound(problem: &Problem, value: i128, scale: i128) -> i64);
function!(to_integer(price: f64, scale: i128) -> i128);
function!(to_integers(prices: &[f64]) -> Vec<i128>);
function!(total(problem: &Problem, prices: &[i128], paths: &[Label<i128>]) -> i128);
const _: u32 = FLUID_ROUNDS;
const _: usize = LANES;
function!(block[const N: usize](values: &[f64], from: usize) -> &[f64; N]);
function!(dot(a: &[f64], b: &[f64]) -> f64);
function!(least_lane(v: &[f64; 8]) -> f64);
function!(max(a: f64, b: f64) -> f64);
function!(min(a: f64, b: f64) -> f64);
function!(const offsets[const N: usize]() -> [f64; N]);
function!(refill[T: Clone](buffer: &mut Vec<T>, length: usize, value: T));

traits!(pmbound_dual::Fluid: Plain);
function!(pmbound_dual::Fluid::new(problem: &Problem, rounds: u32, budget: &Budget) -> Fluid);
function!(pmbound_dual::Fluid::mean_prices(this: &Fluid, width: i64, count: usize) -> Vec<f64>);
function!(pmbound_dual::Fluid::step_prices(this: &Fluid, count: usize, horizon: i64) -> StepPrices);

literal!(Group = Group { ready: i64, count: i64 });
traits!(Group: Clone, Copy, Debug, Plain);

literal!([T] Label<T> = Label { best: T, other: T, job: u32 });
traits!(Label<i64>: Clone, Copy, Debug, PartialEq, Plain);
function!(Label::idle[T: Copy + PartialOrd](cost: T) -> Label<T>);
function!(Label::after[T: Copy + PartialOrd](this: &Label<T>, job: u32) -> T);
function!(Label::merge[T: Copy + PartialOrd](this: &mut Label<T>, label: &Label<T>));
function!(Label::offer[T: Copy + PartialOrd](this: &mut Label<T>, cost: T, job: u32));

traits!(Multipliers: Clone, Debug, PartialEq, Plain);
function!(Multipliers::for_jobs(prices: Vec<f64>) -> Multipliers);
function!(Multipliers::for_time(first_date: i64, prices: Vec<f64>) -> Multipliers);
function!(Multipliers::values(this: &Multipliers) -> &[f64]);
function!(Multipliers::first_date(this: &Multipliers) -> Option<i64>);
function!(Multipliers::from_point(problem: &Problem, point: Vec<f64>,
    by_time: bool) -> Multipliers);
function!(Multipliers::to_point(this: &Multipliers, problem: &Problem,
    by_time: bool) -> Result<Vec<f64>, Error>);
function!(Multipliers::of_jobs(this: &Multipliers, left: &[usize],
    count: usize) -> Result<Multipliers, Error>);
function!(Multipliers::spread(this: &mut Multipliers, left: &[usize], count: usize));

literal!(Problem = Problem { origin: i64, horizon: i64, tasks: Vec<Task>, groups: Vec<Group>,
    constant: i64 });
traits!(Problem: Clone, Debug, Plain);
function!(Problem::new(instance: &Instance, objective: Objective) -> Problem);
function!(Problem::machines(this: &Problem) -> i64);
function!(Problem::mean_weight_and_length(this: &Problem) -> (f64, f64));
function!(Problem::last_start(this: &Problem, task: &Task) -> i64);
function!(Problem::cells(this: &Problem) -> f64);
function!(Problem::require_table(this: &Problem, method: &'static str) -> Result<(), Error>);
function!(Problem::list_schedule(this: &Problem, starts: &mut [i64]) -> i64);

exhaustive!(Repeats: Repeats::Allowed | Repeats::Banned);
traits!(Repeats: Clone, Copy, Debug, PartialEq, Eq, Plain);

literal!(Start = Start { job: u32, date: u32 });
traits!(Start: Clone, Copy, Debug, PartialEq, Eq, Plain);

literal!(Task = Task { release: i64, processing: i64, knee: i64, weight: i64, least: i64 });
traits!(Task: Clone, Copy, Debug, Plain);
function!(Task::cost(this: &Task, start: i64) -> i64);
function!(Task::last_start_within(this: &Task, allowance: f64, last: i64) -> i64);

const _: &[Ascent] = &[Ascent::Auto, Ascent::Shor, Ascent::Momentum, Ascent::Subgradient];
traits!(Ascent: Clone, Copy, Debug, Default, PartialEq, Eq, Plain);

fields!(['a] AscentBudget<'a> { budget: &'a Budget, reserve: Duration, constant: i64,
    tolerance: f64, precision: f64, evaluations: u64, quota: u64, max_work: u64 });
traits!(AscentBudget<'static>: Send, Sync, Unpin);
function!(AscentBudget::new['a](budget: &'a Budget, problem: &Problem,
    tolerance: f64) -> AscentBudget<'a>);
function!(AscentBudget::with_scale['a](budget: &'a Budget, constant: i64,
    typical_cost: f64) -> AscentBudget<'a>);
function!(AscentBudget::run['a](this: &mut AscentBudget<'a>, dual: &mut impl DualFunction,
    rule: &mut dyn StepRule, best: &mut BestDual) -> Status);
function!(AscentBudget::resume['a](this: &mut AscentBudget<'a>, dual: &mut impl DualFunction,
    rule: &mut dyn StepRule, best: &mut BestDual, position: &mut Option<Position>) -> Status);
function!(AscentBudget::limit_met['a](this: &AscentBudget<'a>, bound: i64) -> Option<Status>);

literal!(BestDual = BestDual { point: Vec<f64>, value: f64 });
traits!(BestDual: Clone, Debug, Plain);

struct LeastDualFunction;
impl DualFunction for LeastDualFunction {
    fn estimate(&mut self, _: &[f64], _: &mut [f64]) -> f64 { unreachable!() }
    fn confirm(&mut self, _: &[f64], _: Option<f64>, _: f64) -> f64 { unreachable!() }
    fn period(&self) -> u64 { unreachable!() }
}
struct MostDualFunction;
impl DualFunction for MostDualFunction {
    fn estimate(&mut self, _: &[f64], _: &mut [f64]) -> f64 { unreachable!() }
    fn confirm(&mut self, _: &[f64], _: Option<f64>, _: f64) -> f64 { unreachable!() }
    fn period(&self) -> u64 { unreachable!() }
    fn ceiling(&self) -> i64 { unreachable!() }
    fn work(&self) -> u64 { unreachable!() }
}

literal!(JobSizes = JobSizes { lengths: Vec<f64>, weight: f64, mean_length: f64 });
traits!(JobSizes: Clone, Debug, Plain);
function!(JobSizes::of(problem: &Problem) -> JobSizes);
function!(JobSizes::rule(this: &JobSizes, ascent: Ascent, nearness: f64,
    point: &[f64]) -> Box<dyn StepRule + Send>);

traits!(Lbfgs: Clone, Debug, Default, Plain);
function!(Lbfgs::clear(this: &mut Lbfgs));
function!(Lbfgs::ascend(this: &mut Lbfgs, point: &mut Vec<f64>, region: &Region<'_>,
    function: impl FnMut(&[f64], &mut [f64]) -> Option<f64>) -> Option<(f64, f64)>);

traits!(Momentum: Default, StepRule, Plain);
function!(Momentum::new(scales: Vec<f64>, floor: f64) -> Momentum);
function!(Momentum::with_layers(this: Momentum, span: usize) -> Momentum);

traits!(Position: Plain);

literal!(['a] Region<'a> = Region { low: &'a [f64], high: &'a [f64],
    precondition: &'a dyn Fn(&mut [f64], &[f64]) });
traits!(Region<'static>: Unpin);

traits!(Shor: Default, StepRule, Plain);
function!(Shor::reset(this: &mut Shor, scales: &[f64], covariance: impl Fn(usize, usize) -> f64));

struct LeastStepRule;
impl StepRule for LeastStepRule {
    fn step(&mut self, _: &mut [f64], _: f64, _: &[f64]) { unreachable!() }
}
struct MostStepRule;
impl StepRule for MostStepRule {
    fn step(&mut self, _: &mut [f64], _: f64, _: &[f64]) { unreachable!() }
    fn centre(&self) -> Option<&[f64]> { unreachable!() }
    fn is_spent(&self) -> bool { unreachable!() }
}

traits!(Subgradient: StepRule, Plain);
function!(Subgradient::new(reach: f64, floor: f64) -> Subgradient);

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct LeastAmount;
impl Amount for LeastAmount {
    fn times(self, _: i64) -> Self { unreachable!() }
}
impl Add for LeastAmount {
    type Output = Self;
    fn add(self, _: Self) -> Self { self }
}
impl Sub for LeastAmount {
    type Output = Self;
    fn sub(self, _: Self) -> Self { self }
}

literal!([T] BlockingCut<T> = BlockingCut { job: usize, window: (i64, i64), price: T });
traits!(BlockingCut<i64>: Clone, Copy, Debug, Plain);

traits!(BlockingCuts<i64>: Clone, Debug, Default, Plain);
function!(BlockingCuts::new[T: Amount](cuts: Vec<BlockingCut<T>>, prices: &StepPrices<T>,
    jobs: usize) -> BlockingCuts<T>);
function!(BlockingCuts::cuts[T: Amount](this: &BlockingCuts<T>) -> &[BlockingCut<T>]);
function!(BlockingCuts::total[T: Amount](this: &BlockingCuts<T>) -> T);
function!(BlockingCuts::scan[T: Amount](this: &BlockingCuts<T>, prices: &StepPrices<T>,
    argument2: (usize, &Task, i64), visit: impl FnMut(Breakpoint<T>) -> T) -> u64);

literal!([T] Breakpoint<T> = Breakpoint { start: i64, priced: T, head: usize, tail: usize });
traits!(Breakpoint<i64>: Clone, Copy, Debug, Plain);

literal!([T] Cheapest<T> = Cheapest { priced: T, visits: u64 });
traits!(Cheapest<i64>: Clone, Copy, Debug, Plain);

traits!(Fluid: Plain);
function!(Fluid::new(problem: &Problem, rounds: u32, budget: &Budget) -> Fluid);
function!(Fluid::mean_prices(this: &Fluid, width: i64, count: usize) -> Vec<f64>);
function!(Fluid::step_prices(this: &Fluid, count: usize, horizon: i64) -> StepPrices);

traits!(StepAscent: Clone, Debug, Plain);
function!(StepAscent::new(problem: &Problem) -> StepAscent);
function!(StepAscent::with_max_visits(this: StepAscent, max_visits: f64) -> StepAscent);
function!(StepAscent::with_blocking_cuts(this: StepAscent) -> StepAscent);
function!(StepAscent::value(this: &StepAscent) -> f64);
function!(StepAscent::prices(this: &StepAscent) -> &StepPrices);
function!(StepAscent::cuts(this: &StepAscent) -> &BlockingCuts<f64>);
function!(StepAscent::kinds(this: &StepAscent) -> impl Iterator<Item = (&Task, i64)>);
function!(StepAscent::visits(this: &StepAscent) -> f64);
function!(StepAscent::evaluations(this: &StepAscent) -> u64);
function!(StepAscent::work(this: &StepAscent) -> u64);
function!(StepAscent::doubt(this: &StepAscent) -> f64);
function!(StepAscent::is_done(this: &StepAscent) -> bool);
function!(StepAscent::round(this: &mut StepAscent, budget: &Budget));

traits!(StepBound: Clone, Debug, Plain);
function!(StepBound::new(problem: Problem, time: Option<Duration>) -> StepBound);
function!(StepBound::problem(this: &StepBound) -> &Problem);
function!(StepBound::value(this: &StepBound) -> i64);
function!(StepBound::estimate(this: &StepBound) -> i64);
function!(StepBound::proof(this: &StepBound) -> TimePrices);
function!(StepBound::job_prices(this: &StepBound, budget: &Budget) -> Multipliers);
function!(StepBound::evaluations(this: &StepBound) -> u64);
function!(StepBound::ascent(this: &StepBound) -> Option<&StepAscent>);
function!(StepBound::work(this: &StepBound) -> u64);
function!(StepBound::confirm_work(this: &StepBound) -> u64);
function!(StepBound::doubt(this: &StepBound) -> f64);
function!(StepBound::is_done(this: &StepBound) -> bool);
function!(StepBound::run(this: &mut StepBound, budget: &Budget,
    is_enough: impl Fn(&StepBound) -> bool) -> Status);
function!(StepBound::advance(this: &mut StepBound, budget: &Budget));
function!(StepBound::confirm(this: &mut StepBound, budget: &Budget));
function!(StepBound::offer(this: &mut StepBound, prices: Option<StepPrices<i128>>,
    budget: &Budget));

traits!(StepPrices<i64>: Clone, Debug, Plain);
function!(StepPrices::set[T: Amount](this: &mut StepPrices<T>, prices: &[T]));
function!(StepPrices::dates[T: Amount](this: &StepPrices<T>) -> &[i64]);
function!(StepPrices::prices[T: Amount](this: &StepPrices<T>) -> &[T]);
function!(StepPrices::scale[T: Amount](this: &StepPrices<T>) -> T);
function!(StepPrices::width[T: Amount](this: &StepPrices<T>, step: usize) -> i64);
function!(StepPrices::step_at[T: Amount](this: &StepPrices<T>, date: i64) -> usize);
function!(StepPrices::before[T: Amount](this: &StepPrices<T>, date: i64) -> T);
function!(StepPrices::after[T: Amount](this: &StepPrices<T>, date: i64) -> T);
function!(StepPrices::supply[T: Amount](this: &StepPrices<T>, groups: &[Group]) -> T);
function!(StepPrices::scan[T: Amount](this: &StepPrices<T>, task: &Task, last: i64,
    visit: impl FnMut(Breakpoint<T>) -> T) -> u64);
function!(StepPrices::cheapest[T: Amount](this: &StepPrices<T>, task: &Task,
    last: i64) -> Cheapest<T>);
function!(StepPrices::payments[T: Amount](this: &StepPrices<T>, problem: &Problem,
    budget: &Budget) -> Vec<T>);
function!(StepPrices::new(dates: &[i64], prices: &[f64]) -> StepPrices<f64>);
function!(StepPrices::from_proof(problem: &Problem, exact: &TimePrices) -> StepPrices<f64>);
function!(StepPrices::rounded(this: &StepPrices<f64>,
    problem: &Problem) -> Option<StepPrices<i128>>);
function!(StepPrices::exact(problem: &Problem, exact: &TimePrices) -> Option<StepPrices<i128>>);
function!(StepPrices::value(this: &StepPrices<i128>, problem: &Problem) -> i128);
function!(StepPrices::value_within(this: &StepPrices<i128>, problem: &Problem,
    budget: &Budget) -> Option<i128>);
function!(StepPrices::subdivided(this: &StepPrices<i128>, parts: i64) -> StepPrices<i128>);
function!(StepPrices::to_proof(this: &StepPrices<i128>, problem: &Problem) -> TimePrices);

#[allow(unused_imports, reason = "naming the macro is the test")]
use pmbound_dual::kernel;

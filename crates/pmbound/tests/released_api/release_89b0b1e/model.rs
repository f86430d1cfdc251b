//! `pmbound-model` as release 89b0b1e has it.

use std::{fmt::Debug, fmt::Display, hash::Hash, str::FromStr, sync::Arc, time::Duration};

use ndarray::Array2;
use pmbound_model::{Assignment, Bound, Budget, Calendar, CancelToken, Conflict, CutPrices,
    Downtime, Error, ExpandedLabels, Feature, Field, Infeasibility, Instance, Job, JobCost,
    JobPrices, JobRules, KeptLists, Limits, MAX_COST, MAX_JOBS, MAX_MACHINES, MAX_SHOP_MACHINES,
    MAX_STOPS, MAX_TIME, MAX_WEIGHT, Objective, PartialSchedule, PoolPrices, PricedCut, Progress,
    Proof, Rules, Run, RunPrices, Schedule, Scheme, SequenceLabel, Status, Stop, TimePrices,
    TreeProof, TreeStep, Unsolved, Violation, div_ceil, gap};
use super::Plain;

const _: i64 = MAX_COST;
const _: usize = MAX_JOBS;
const _: usize = MAX_MACHINES;
const _: usize = MAX_SHOP_MACHINES;
const _: usize = MAX_STOPS;
const _: i64 = MAX_TIME;
const _: i64 = MAX_WEIGHT;
function!(div_ceil(numerator: i128, denominator: i128) -> i128);
function!(gap(lower: i64, upper: i64) -> f64);

fields!(Assignment { job: usize, machine: usize, start: i64 });
traits!(Assignment: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);
function!(const Assignment::new(job: usize, machine: usize, start: i64) -> Assignment);

traits!(Bound: Clone, Copy, Debug, Plain);
function!(Bound::value(this: &Bound) -> i64);
function!(Bound::status(this: &Bound) -> Status);
function!(Bound::iterations(this: &Bound) -> u64);
function!(Bound::elapsed(this: &Bound) -> Duration);

traits!(Budget: Send, Sync, Unpin, Clone, Debug);
function!(Budget::limits(this: &Budget) -> &Limits);
function!(Budget::elapsed(this: &Budget) -> Duration);
function!(Budget::remaining(this: &Budget) -> Option<Duration>);
function!(Budget::for_step(this: &Budget) -> Limits);
function!(Budget::interrupted(this: &Budget) -> Option<Status>);
function!(Budget::check(this: &Budget, iterations: u64, bound: i64) -> Option<Status>);
function!(Budget::report(this: &Budget, iterations: u64, lower_bound: i64,
    upper_bound: Option<i64>));
function!(Budget::progress(this: &Budget, iterations: u64, lower_bound: i64,
    upper_bound: Option<i64>) -> Progress);
function!(Budget::finish(this: &Budget, value: i64, status: Status, iterations: u64) -> Bound);

traits!(Calendar: Clone, Debug, Default, PartialEq, Eq, Hash, Plain);
function!(Calendar::stops(this: &Calendar) -> &[Stop]);
function!(Calendar::stops_within(this: &Calendar, start: i64, end: i64) -> &[Stop]);
function!(Calendar::work_by(this: &Calendar, time: i64) -> i64);
function!(Calendar::start_after_work(this: &Calendar, work: i64) -> i64);
function!(Calendar::end_after_work(this: &Calendar, work: i64) -> i64);
function!(Calendar::end(this: &Calendar, start: i64, length: i64) -> Option<i64>);
function!(Calendar::earliest(this: &Calendar, from: i64, length: i64) -> Run);
function!(Calendar::latest(this: &Calendar, by: i64, length: i64) -> Run);

traits!(CancelToken: Clone, Debug, Default, Plain);
function!(CancelToken::new() -> CancelToken);
function!(CancelToken::cancel(this: &CancelToken));
function!(CancelToken::is_cancelled(this: &CancelToken) -> bool);

function!(Conflict::Fixed(field0: Violation) -> Conflict);
literal!(Conflict = Conflict::Deadline { job: usize, deadline: i64, earliest_end: i64 });
literal!(Conflict = Conflict::Overload { jobs: Vec<usize>, start: i64, end: i64 });
traits!(Conflict: Clone, Debug, PartialEq, Eq, Display, Plain);
function!(Conflict::jobs(this: &Conflict) -> Vec<usize>);
function!(Conflict::describe(this: &Conflict, name: impl Fn(usize) -> String,
    time: impl Fn(i64) -> String) -> String);

traits!(CutPrices: Clone, Debug, PartialEq, Eq, Plain);
function!(CutPrices::new(time: TimePrices, cuts: Vec<PricedCut>) -> Result<CutPrices, Error>);
function!(CutPrices::time(this: &CutPrices) -> &TimePrices);
function!(CutPrices::cuts(this: &CutPrices) -> &[PricedCut]);

fields!(Downtime { machine: Option<usize>, stop: Stop });
traits!(Downtime: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);
function!(const Downtime::new(machine: Option<usize>, stop: Stop) -> Downtime);

literal!(Error = Error::InvalidJob { job: usize, field: Field, value: i64, min: i64, max: i64 });
function!(Error::InvalidInstance(field0: String) -> Error);
function!(Error::InvalidSetting(field0: String) -> Error);
function!(Error::InvalidSchedule(field0: Violation) -> Error);
literal!(Error = Error::NotApplicable { method: &'static str, objective: Objective });
literal!(Error = Error::TooLarge { method: &'static str, reason: String });
function!(Error::NeedsMip(field0: &'static str) -> Error);
function!(Error::Solver(field0: String) -> Error);
literal!(Error = Error::InvalidRule { job: usize, cause: String });
literal!(Error = Error::Unsupported { method: &'static str, feature: Feature });
function!(Error::Infeasible(field0: Box<Infeasibility>) -> Error);
function!(Error::NoSchedule(field0: Box<Unsolved>) -> Error);
traits!(Error: Clone, Debug, PartialEq, Eq, std::error::Error, Display, Plain);
function!(Error::describe(this: &Error, name: impl Fn(usize) -> String,
    time: impl Fn(i64) -> String) -> String);
function!(Error::unknown_name['a](kind: &str, name: &str,
    known: impl Iterator<Item = &'a str>) -> Error);

traits!(ExpandedLabels: Clone, Debug, PartialEq, Eq, Plain);
const _: usize = ExpandedLabels::MAX_LABELS;
function!(ExpandedLabels::new(threshold: i64, prices: RunPrices, machines: Vec<usize>,
    labels: Vec<SequenceLabel>) -> ExpandedLabels);
function!(ExpandedLabels::threshold(this: &ExpandedLabels) -> i64);
function!(ExpandedLabels::prices(this: &ExpandedLabels) -> &RunPrices);
function!(ExpandedLabels::machines(this: &ExpandedLabels) -> &[usize]);
function!(ExpandedLabels::labels(this: &ExpandedLabels) -> &[SequenceLabel]);

const _: &[Feature] = &[Feature::MachineTimes, Feature::Eligibility, Feature::Deadlines,
    Feature::FixedJobs, Feature::Downtime, Feature::Pauses, Feature::Setups, Feature::Earliness,
    Feature::LateJobs, Feature::Arrivals];
traits!(Feature: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Display, Plain);
function!(const Feature::name(this: Feature) -> &'static str);

const _: &[Field] = &[Field::Release, Field::Processing, Field::Due, Field::Weight,
    Field::Deadline, Field::FixedStart, Field::EarlinessWeight];
traits!(Field: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Plain);

fields!(Infeasibility { jobs: Vec<usize>, conflict: Option<Conflict>, proof: Option<Proof> });
traits!(Infeasibility: Clone, Debug, PartialEq, Eq, Display, Plain);
function!(Infeasibility::new(jobs: Vec<usize>, conflict: Option<Conflict>,
    proof: Option<Proof>) -> Infeasibility);
function!(Infeasibility::describe(this: &Infeasibility, name: impl Fn(usize) -> String,
    time: impl Fn(i64) -> String) -> String);

traits!(Instance: Clone, Debug, PartialEq, Eq, Hash, Plain);
function!(Instance::is_surely_feasible(this: &Instance) -> bool);
function!(Instance::conflict(this: &Instance) -> Option<Conflict>);
function!(Instance::fixed_jobs(this: &Instance) -> Vec<Assignment>);
function!(Instance::job_cost(this: &Instance, objective: Objective, job: usize) -> JobCost);
function!(Instance::job_costs(this: &Instance, objective: Objective) -> Vec<JobCost>);
function!(Instance::least_cost(this: &Instance, objective: Objective) -> i64);
function!(Instance::features(this: &Instance,
    objective: Objective) -> impl Iterator<Item = Feature> + '_);
function!(Instance::is_plain(this: &Instance, objective: Objective) -> bool);
function!(Instance::require_plain(this: &Instance, method: &'static str,
    objective: Objective) -> Result<(), Error>);
function!(Instance::latest_end(this: &Instance) -> i64);
function!(Instance::horizon(this: &Instance) -> i64);
function!(Instance::horizon_for(this: &Instance, objective: Objective) -> i64);
function!(Instance::new(machines: usize, jobs: Vec<Job>) -> Result<Instance, Error>);
function!(Instance::with_machine_ready(this: Instance, ready: Vec<i64>) -> Result<Instance, Error>);
function!(Instance::with_rules(this: Instance, rules: Rules) -> Result<Instance, Error>);
function!(Instance::machines(this: &Instance) -> usize);
function!(Instance::jobs(this: &Instance) -> &[Job]);
function!(Instance::machine_ready(this: &Instance) -> &[i64]);
function!(Instance::ready_time(this: &Instance, machine: usize) -> i64);
function!(Instance::useful_machines(this: &Instance) -> Vec<(i64, usize)>);
function!(Instance::jobs_for(this: &Instance, objective: Objective) -> Vec<Job>);
function!(Instance::total_processing(this: &Instance) -> i64);
function!(Instance::rules(this: &Instance) -> &Rules);
function!(Instance::job_rules(this: &Instance, job: usize) -> &JobRules);
function!(Instance::due(this: &Instance, job: usize) -> Option<i64>);
function!(Instance::processing(this: &Instance, job: usize, machine: usize) -> Option<i64>);
function!(Instance::allowed_processing(this: &Instance, job: usize, machine: usize) -> Option<i64>);
function!(Instance::calendar(this: &Instance, machine: usize) -> &Calendar);
function!(Instance::machine_family(this: &Instance, machine: usize) -> Option<usize>);
function!(Instance::setup(this: &Instance, before: Option<usize>, after: Option<usize>) -> i64);
function!(Instance::setup_before(this: &Instance, machine: usize, before: Option<usize>,
    job: usize) -> i64);
function!(Instance::longest_setup(this: &Instance, job: usize) -> i64);
function!(Instance::end(this: &Instance, assignment: Assignment) -> Option<i64>);
function!(Instance::earliest_run(this: &Instance, job: usize, machine: usize,
    from: i64) -> Option<Run>);
function!(Instance::machine_classes(this: &Instance) -> Vec<Vec<usize>>);
function!(Instance::subset(this: &Instance, jobs: &[usize]) -> Result<Instance, Error>);
function!(Instance::relaxation(this: &Instance, objective: Objective) -> (Instance, Objective));
function!(Instance::map_times(this: &Instance, date: impl Fn(i64) -> i64,
    length: impl Fn(i64) -> i64) -> Result<Instance, Error>);
function!(Instance::time_unit(this: &Instance, objective: Objective) -> i64);
function!(Instance::freeze_before(this: &Instance, old: &Schedule, time: i64) -> Result<Instance,
    Error>);

traits!(Job: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);
function!(const Job::new(processing: i64) -> Job);
function!(const Job::with_release(this: Job, release: i64) -> Job);
function!(const Job::with_due(this: Job, due: i64) -> Job);
function!(const Job::with_weight(this: Job, weight: i64) -> Job);
function!(const Job::release(this: &Job) -> i64);
function!(const Job::processing(this: &Job) -> i64);
function!(const Job::due(this: &Job) -> i64);
function!(const Job::weight(this: &Job) -> i64);
function!(Job::cost_at(this: &Job, completion: i64) -> i64);
function!(Job::least_cost(this: &Job) -> i64);

fields!(JobCost { due: i64, earliness: i64, tardiness: i64, penalty: i64 });
traits!(JobCost: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);
function!(const JobCost::at(this: &JobCost, end: i64) -> i64);
function!(const JobCost::least_from(this: &JobCost, end: i64) -> i64);

traits!(JobPrices: Clone, Debug, PartialEq, Eq, Plain);
function!(JobPrices::new(scale: i128, prices: Vec<i128>) -> Result<JobPrices, Error>);
function!(JobPrices::scale(this: &JobPrices) -> i128);
function!(JobPrices::prices(this: &JobPrices) -> &[i128]);

fields!(JobRules { deadline: Option<i64>, fixed: Option<(usize, i64)>, family: Option<usize>,
    earliness_weight: i64, undated: bool, arrival: Option<i64> });
traits!(JobRules: Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Plain);
const _: JobRules = JobRules::NONE;
function!(const JobRules::with_deadline(this: JobRules, deadline: i64) -> JobRules);
function!(const JobRules::with_fixed(this: JobRules, machine: usize, start: i64) -> JobRules);
function!(const JobRules::with_family(this: JobRules, family: usize) -> JobRules);
function!(const JobRules::with_earliness_weight(this: JobRules, earliness_weight: i64) -> JobRules);
function!(const JobRules::without_due(this: JobRules) -> JobRules);

traits!(KeptLists: Clone, Debug, PartialEq, Eq, Plain);
const _: u8 = KeptLists::END;
const _: usize = KeptLists::MAX_STATES;
function!(KeptLists::new(threshold: i64, prices: TimePrices, grid: Vec<i64>,
    tree: Vec<u8>) -> Result<KeptLists, Error>);
function!(KeptLists::threshold(this: &KeptLists) -> i64);
function!(KeptLists::prices(this: &KeptLists) -> &TimePrices);
function!(KeptLists::grid(this: &KeptLists) -> &[i64]);
function!(KeptLists::tree(this: &KeptLists) -> &[u8]);

traits!(Limits: Send, Sync, Unpin, Clone, Default, Debug);
function!(Limits::none() -> Limits);
function!(Limits::with_time(this: Limits, time: Duration) -> Limits);
function!(Limits::with_iterations(this: Limits, iterations: u64) -> Limits);
function!(Limits::with_cutoff(this: Limits, cutoff: i64) -> Limits);
function!(Limits::with_cancel(this: Limits, token: CancelToken) -> Limits);
function!(Limits::with_progress(this: Limits,
    callback: impl Fn(&Progress) + Send + Sync + 'static) -> Limits);
function!(Limits::time(this: &Limits) -> Option<Duration>);
function!(Limits::iterations(this: &Limits) -> Option<u64>);
function!(Limits::cutoff(this: &Limits) -> Option<i64>);
function!(Limits::start(this: &Limits) -> Budget);

const _: &[Objective] = &[Objective::Completion, Objective::WeightedCompletion,
    Objective::Tardiness, Objective::WeightedTardiness, Objective::EarlinessTardiness,
    Objective::LateJobs, Objective::WeightedLateJobs, Objective::FlowTime,
    Objective::WeightedFlowTime];
traits!(Objective: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Display,
    FromStr<Err = Error>, Plain);
const _: &[Objective] = Objective::ALL;
const _: &[Objective] = Objective::EVERY;
function!(const Objective::name(this: Objective) -> &'static str);
function!(const Objective::uses_weights(this: Objective) -> bool);
function!(const Objective::uses_due_dates(this: Objective) -> bool);
function!(const Objective::is_flow_time(this: Objective) -> bool);
function!(const Objective::counts_late_jobs(this: Objective) -> bool);
function!(const Objective::view(this: Objective, job: &Job) -> Job);

traits!(PartialSchedule<'static>: Clone, Debug, Plain);
function!(PartialSchedule::new['a](instance: &'a Instance,
    objective: Objective) -> PartialSchedule<'a>);
function!(PartialSchedule::then['a](this: &PartialSchedule<'a>,
    job: usize) -> Result<PartialSchedule<'a>, Error>);
function!(PartialSchedule::instance['a](this: &PartialSchedule<'a>) -> &'a Instance);
function!(PartialSchedule::objective['a](this: &PartialSchedule<'a>) -> Objective);
function!(PartialSchedule::cost['a](this: &PartialSchedule<'a>) -> i64);
function!(PartialSchedule::placed['s, 'a](this: &'s PartialSchedule<'a>) -> &'s [Assignment]);
function!(PartialSchedule::jobs_left['s, 'a](this: &'s PartialSchedule<'a>) -> &'s [usize]);
function!(PartialSchedule::first_free['a](this: &PartialSchedule<'a>) -> i64);
function!(PartialSchedule::remaining['a](this: &PartialSchedule<'a>) -> Instance);
function!(PartialSchedule::to_schedule['a](this: &PartialSchedule<'a>) -> Schedule);

traits!(PoolPrices: Clone, Debug, PartialEq, Eq, Plain);
function!(PoolPrices::new(pools: Vec<(Vec<usize>, TimePrices)>) -> Result<PoolPrices, Error>);
function!(PoolPrices::scale(this: &PoolPrices) -> i128);
function!(PoolPrices::pools(this: &PoolPrices) -> &[(Vec<usize>, TimePrices)]);

fields!(PricedCut { job: usize, window: (i64, i64), price: i128 });
traits!(PricedCut: Clone, Copy, Debug, PartialEq, Eq, Plain);
function!(const PricedCut::new(job: usize, window: (i64, i64), price: i128) -> PricedCut);

fields!(Progress { elapsed: Duration, iterations: u64, lower_bound: i64,
    upper_bound: Option<i64> });
traits!(Progress: Clone, Copy, Debug, PartialEq, Eq, Plain);

function!(Proof::Time(field0: TimePrices) -> Proof);
function!(Proof::Jobs(field0: JobPrices) -> Proof);
function!(Proof::Runs(field0: RunPrices) -> Proof);
function!(Proof::Infeasible(field0: RunPrices) -> Proof);
function!(Proof::Pools(field0: PoolPrices) -> Proof);
function!(Proof::Blocking(field0: Arc<CutPrices>) -> Proof);
function!(Proof::Lists(field0: Arc<KeptLists>) -> Proof);
function!(Proof::Sequences(field0: Arc<ExpandedLabels>) -> Proof);
function!(Proof::Tree(field0: Arc<TreeProof>) -> Proof);
traits!(Proof: Clone, Debug, PartialEq, Eq, Plain);

fields!(Rules { jobs: Vec<JobRules>, processing: Option<Array2<Option<i64>>>,
    downtime: Vec<Downtime>, families: Vec<String>, setups: Option<Array2<i64>>,
    machine_family: Vec<Option<usize>> });
traits!(Rules: Clone, Debug, Default, PartialEq, Eq, Hash, Plain);

literal!(Run = Run { start: i64, end: i64 });
traits!(Run: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);

traits!(RunPrices: Clone, Debug, PartialEq, Eq, Plain);
function!(RunPrices::new(prices: JobPrices, unit: i64, setups: bool) -> Result<RunPrices, Error>);
function!(RunPrices::prices(this: &RunPrices) -> &JobPrices);
function!(RunPrices::unit(this: &RunPrices) -> i64);
function!(RunPrices::setups(this: &RunPrices) -> bool);

traits!(Schedule: Clone, Debug, Default, PartialEq, Eq, Plain);
function!(Schedule::new(assignments: Vec<Assignment>) -> Schedule);
function!(Schedule::from_order(instance: &Instance,
    order: impl IntoIterator<Item = usize>) -> Schedule);
function!(Schedule::assignments(this: &Schedule) -> &[Assignment]);
function!(Schedule::order(this: &Schedule) -> Vec<usize>);
function!(Schedule::violations(this: &Schedule, instance: &Instance) -> Vec<Violation>);
function!(Schedule::cost(this: &Schedule, instance: &Instance,
    objective: Objective) -> Result<i64, Error>);

literal!(Scheme = Scheme::HaririPotts { spread: f64 });
literal!(Scheme = Scheme::Chu { alpha: f64, beta: f64 });
const _: &[Scheme] = &[Scheme::Shop, Scheme::Backlog, Scheme::Cluster, Scheme::Products,
    Scheme::Plant];
traits!(Scheme: Clone, Copy, Debug, PartialEq, Plain);
function!(Scheme::paper_design(objective: Objective) -> Vec<Scheme>);
function!(Scheme::generate(this: Scheme, jobs: usize, machines: usize,
    seed: u64) -> Result<Instance, Error>);

fields!(SequenceLabel { place: u32, placed: u64, last: Option<u8>, free: i64, cost: i64,
    reach: i64, saving: i64 });
traits!(SequenceLabel: Clone, Copy, Debug, Default, PartialEq, Eq, Plain);

const _: &[Status] = &[Status::Complete, Status::TimeLimit, Status::IterationLimit,
    Status::Cutoff, Status::Cancelled];
traits!(Status: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Plain);
function!(const Status::name(this: Status) -> &'static str);

fields!(Stop { start: i64, end: i64, pause: bool });
traits!(Stop: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Plain);
function!(const Stop::blocking(start: i64, end: i64) -> Stop);
function!(const Stop::pausing(start: i64, end: i64) -> Stop);

traits!(TimePrices: Clone, Debug, PartialEq, Eq, Plain);
function!(TimePrices::new(scale: i128, dates: Vec<i64>, prices: Vec<i128>) -> Result<TimePrices,
    Error>);
function!(TimePrices::free() -> TimePrices);
function!(TimePrices::scale(this: &TimePrices) -> i128);
function!(TimePrices::dates(this: &TimePrices) -> &[i64]);
function!(TimePrices::prices(this: &TimePrices) -> &[i128]);
function!(TimePrices::steps(this: &TimePrices) -> impl Iterator<Item = (i64, i64, i128)> + '_);

fields!(TreeProof { unit: i64, horizon: i64, scale: i128, steps: Vec<TreeStep> });
traits!(TreeProof: Clone, Debug, PartialEq, Eq, Plain);
function!(TreeProof::new(unit: i64, horizon: i64, scale: i128, steps: Vec<TreeStep>) -> TreeProof);

literal!(TreeStep = TreeStep::Discard { below: i64, prices: Vec<i128>, tracked: Vec<usize> });
literal!(TreeStep = TreeStep::EndsBy { job: usize, date: i64 });
literal!(TreeStep = TreeStep::RunsLike { job: usize, machine: usize });
const _: &[TreeStep] = &[TreeStep::Leaf];
traits!(TreeStep: Clone, Debug, PartialEq, Eq, Plain);

fields!(Unsolved { status: Status, lower_bound: i64, proof: Proof, proof_bound: i64,
    elapsed: Duration });
traits!(Unsolved: Clone, Debug, PartialEq, Eq, Plain);
function!(Unsolved::new(status: Status, lower_bound: i64, proof: (Proof, i64),
    elapsed: Duration) -> Unsolved);

function!(Violation::UnknownJob(field0: Assignment) -> Violation);
function!(Violation::UnknownMachine(field0: Assignment) -> Violation);
function!(Violation::Repeated(field0: Assignment) -> Violation);
function!(Violation::Missing(field0: usize) -> Violation);
function!(Violation::BeforeRelease(field0: Assignment, field1: i64) -> Violation);
function!(Violation::BeforeReady(field0: Assignment, field1: i64) -> Violation);
function!(Violation::Overlap(field0: Assignment, field1: Assignment) -> Violation);
function!(Violation::Ineligible(field0: Assignment) -> Violation);
function!(Violation::Downtime(field0: Assignment, field1: Stop) -> Violation);
function!(Violation::AfterDeadline(field0: Assignment, field1: i64, field2: i64) -> Violation);
function!(Violation::NotAsFixed(field0: Assignment, field1: usize, field2: i64) -> Violation);
function!(Violation::Setup(field0: Assignment, field1: Assignment, field2: i64) -> Violation);
function!(Violation::FirstSetup(field0: Assignment, field1: i64) -> Violation);
traits!(Violation: Clone, Copy, Debug, PartialEq, Eq, Display, Plain);
function!(Violation::jobs(this: &Violation) -> Vec<usize>);
function!(Violation::describe(this: &Violation, name: impl Fn(usize) -> String,
    time: impl Fn(i64) -> String) -> String);

#[allow(unused_imports, reason = "naming them is the test")]
mod reexports {
    use pmbound_model::Array2;
}

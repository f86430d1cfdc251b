//! `pmbound-model` as released.

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    str::FromStr,
    time::Duration,
};

use pmbound_model::{
    Assignment, Bound, Budget, CancelToken, Error, Field, Instance, Job, JobPrices, Limits,
    MAX_COST, MAX_JOBS, MAX_MACHINES, MAX_TIME, MAX_WEIGHT, Objective, PartialSchedule, Progress,
    Proof, Schedule, Scheme, Status, TimePrices, Violation, div_ceil, gap,
};

use crate::Plain;

const _: i64 = MAX_COST;
const _: usize = MAX_JOBS;
const _: usize = MAX_MACHINES;
const _: i64 = MAX_TIME;
const _: i64 = MAX_WEIGHT;

fn functions() {
    let _: fn(i128, i128) -> i128 = div_ceil;
    let _: fn(i64, i64) -> f64 = gap;
}

fn bound_type() {
    implements!(Bound: Copy, Debug, Plain);
    let _: fn(&Bound) -> i64 = Bound::value;
    let _: fn(&Bound) -> Status = Bound::status;
    let _: fn(&Bound) -> u64 = Bound::iterations;
    let _: fn(&Bound) -> Duration = Bound::elapsed;
}

fn status_type() {
    implements!(Status: Copy, Debug, Eq, Hash, Display, Plain);
    let _ = [
        Status::Complete,
        Status::TimeLimit,
        Status::IterationLimit,
        Status::Cutoff,
        Status::Cancelled,
    ];
    const_fn!(Status::name(this: Status) -> &'static str);
}

fn error_type() {
    implements!(Error: Clone, Debug, Eq, std::error::Error, Display, Plain);
    let _ = |job: usize, field: Field, value: i64, min: i64, max: i64| Error::InvalidJob {
        job,
        field,
        value,
        min,
        max,
    };
    let _: fn(String) -> Error = Error::InvalidInstance;
    let _: fn(String) -> Error = Error::InvalidSetting;
    let _: fn(Violation) -> Error = Error::InvalidSchedule;
    let _ = |method: &'static str, objective: Objective| Error::NotApplicable { method, objective };
    let _ = |method: &'static str, reason: String| Error::TooLarge { method, reason };
    let _: fn(&'static str) -> Error = Error::NeedsMip;
    let _: fn(String) -> Error = Error::Solver;
    fn unknown_name<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
        Error::unknown_name(kind, name, known)
    }
}

fn field_type() {
    implements!(Field: Copy, Debug, Eq, Hash, Display, Plain);
    let _ = [Field::Release, Field::Processing, Field::Due, Field::Weight];
}

fn scheme_type() {
    implements!(Scheme: Copy, Debug, PartialEq, Plain);
    let _ = |spread: f64| Scheme::HaririPotts { spread };
    let _ = |alpha: f64, beta: f64| Scheme::Chu { alpha, beta };
    let _: fn(Objective) -> Vec<Scheme> = Scheme::paper_design;
    let _: fn(Scheme, usize, usize, u64) -> Result<Instance, Error> = Scheme::generate;
}

fn instance_type() {
    implements!(Instance: Clone, Debug, Eq, Hash, Plain);
    let _: fn(usize, Vec<Job>) -> Result<Instance, Error> = Instance::new;
    let _: fn(Instance, Vec<i64>) -> Result<Instance, Error> = Instance::with_machine_ready;
    let _: fn(&Instance) -> usize = Instance::machines;
    let _: fn(&Instance) -> &[Job] = Instance::jobs;
    let _: fn(&Instance) -> &[i64] = Instance::machine_ready;
    let _: fn(&Instance, usize) -> i64 = Instance::ready_time;
    let _: fn(&Instance) -> Vec<(i64, usize)> = Instance::useful_machines;
    let _: fn(&Instance, Objective) -> Vec<Job> = Instance::jobs_for;
    let _: fn(&Instance, &[usize]) -> Result<Instance, Error> = Instance::subset;
    let _: fn(&Instance) -> i64 = Instance::total_processing;
    let _: fn(&Instance, Objective) -> i64 = Instance::least_cost;
    let _: fn(&Instance) -> i64 = Instance::latest_end;
    let _: fn(&Instance) -> i64 = Instance::horizon;
}

fn job_type() {
    implements!(Job: Copy, Debug, Eq, Hash, Plain);
    const_fn!(Job::new(processing: i64) -> Job);
    const_fn!(Job::with_release(this: Job, release: i64) -> Job);
    const_fn!(Job::with_due(this: Job, due: i64) -> Job);
    const_fn!(Job::with_weight(this: Job, weight: i64) -> Job);
    const_fn!(Job::release(this: &Job) -> i64);
    const_fn!(Job::processing(this: &Job) -> i64);
    const_fn!(Job::due(this: &Job) -> i64);
    const_fn!(Job::weight(this: &Job) -> i64);
    let _: fn(&Job, i64) -> i64 = Job::cost_at;
    let _: fn(&Job) -> i64 = Job::least_cost;
}

fn budget_type() {
    implements!(Budget: Send, Sync, Unpin, Clone, Debug);
    let _: fn(&Budget) -> &Limits = Budget::limits;
    let _: fn(&Budget) -> Duration = Budget::elapsed;
    let _: fn(&Budget) -> Option<Duration> = Budget::remaining;
    let _: fn(&Budget) -> Limits = Budget::for_step;
    let _: fn(&Budget) -> Option<Status> = Budget::interrupted;
    let _: fn(&Budget, u64, i64) -> Option<Status> = Budget::check;
    let _: fn(&Budget, u64, i64, Option<i64>) = Budget::report;
    let _: fn(&Budget, u64, i64, Option<i64>) -> Progress = Budget::progress;
    let _: fn(&Budget, i64, Status, u64) -> Bound = Budget::finish;
}

fn cancel_token_type() {
    implements!(CancelToken: Clone, Debug, Default, Plain);
    let _: fn() -> CancelToken = CancelToken::new;
    let _: fn(&CancelToken) = CancelToken::cancel;
    let _: fn(&CancelToken) -> bool = CancelToken::is_cancelled;
}

fn limits_type() {
    implements!(Limits: Send, Sync, Unpin, Clone, Default, Debug);
    let _: fn() -> Limits = Limits::none;
    let _: fn(Limits, Duration) -> Limits = Limits::with_time;
    let _: fn(Limits, u64) -> Limits = Limits::with_iterations;
    let _: fn(Limits, i64) -> Limits = Limits::with_cutoff;
    let _: fn(Limits, CancelToken) -> Limits = Limits::with_cancel;
    fn with_progress(this: Limits, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Limits {
        Limits::with_progress(this, callback)
    }
    let _: fn(&Limits) -> Option<Duration> = Limits::time;
    let _: fn(&Limits) -> Option<u64> = Limits::iterations;
    let _: fn(&Limits) -> Option<i64> = Limits::cutoff;
    let _: fn(&Limits) -> Budget = Limits::start;
}

fn progress_type() {
    implements!(Progress: Copy, Debug, Eq, Plain);
    let _: fn(Progress) -> Duration = |this| this.elapsed;
    let _: fn(Progress) -> u64 = |this| this.iterations;
    let _: fn(Progress) -> i64 = |this| this.lower_bound;
    let _: fn(Progress) -> Option<i64> = |this| this.upper_bound;
}

fn objective_type() {
    implements!(Objective: Copy, Debug, Hash, Ord, Display, FromStr<Err = Error>, Plain);
    let _ = [
        Objective::Completion,
        Objective::WeightedCompletion,
        Objective::Tardiness,
        Objective::WeightedTardiness,
    ];
    const _: &[Objective] = Objective::ALL;
    const_fn!(Objective::name(this: Objective) -> &'static str);
    const_fn!(Objective::uses_weights(this: Objective) -> bool);
    const_fn!(Objective::uses_due_dates(this: Objective) -> bool);
    const_fn!(Objective::view(this: Objective, job: &Job) -> Job);
}

fn partial_schedule_type<'a>(_: &'a Instance) {
    implements!(PartialSchedule<'_>: Clone, Debug, Plain);
    let _: fn(&'a Instance, Objective) -> PartialSchedule<'a> = PartialSchedule::new;
    let _: fn(&PartialSchedule<'a>, usize) -> Result<PartialSchedule<'a>, Error> =
        PartialSchedule::then;
    let _: fn(&PartialSchedule<'a>) -> &'a Instance = PartialSchedule::instance;
    let _: fn(&PartialSchedule<'a>) -> Objective = PartialSchedule::objective;
    let _: fn(&PartialSchedule<'a>) -> i64 = PartialSchedule::cost;
    let _: for<'b> fn(&'b PartialSchedule<'a>) -> &'b [Assignment] = PartialSchedule::placed;
    let _: for<'b> fn(&'b PartialSchedule<'a>) -> &'b [usize] = PartialSchedule::jobs_left;
    let _: fn(&PartialSchedule<'a>) -> i64 = PartialSchedule::first_free;
    let _: fn(&PartialSchedule<'a>) -> Instance = PartialSchedule::remaining;
    let _: fn(&PartialSchedule<'a>) -> Schedule = PartialSchedule::to_schedule;
}

fn job_prices_type() {
    implements!(JobPrices: Clone, Debug, Eq, Plain);
    let _: fn(i128, Vec<i128>) -> Result<JobPrices, Error> = JobPrices::new;
    let _: fn(&JobPrices) -> i128 = JobPrices::scale;
    let _: fn(&JobPrices) -> &[i128] = JobPrices::prices;
}

fn proof_type() {
    implements!(Proof: Clone, Debug, Eq, Plain);
    let _: fn(TimePrices) -> Proof = Proof::Time;
    let _: fn(JobPrices) -> Proof = Proof::Jobs;
}

fn time_prices_type() {
    implements!(TimePrices: Clone, Debug, Eq, Plain);
    let _: fn(i128, Vec<i64>, Vec<i128>) -> Result<TimePrices, Error> = TimePrices::new;
    let _: fn() -> TimePrices = TimePrices::free;
    let _: fn(&TimePrices) -> i128 = TimePrices::scale;
    let _: fn(&TimePrices) -> &[i64] = TimePrices::dates;
    let _: fn(&TimePrices) -> &[i128] = TimePrices::prices;
    fn steps(this: &TimePrices) -> impl Iterator<Item = (i64, i64, i128)> + '_ {
        TimePrices::steps(this)
    }
}

fn assignment_type() {
    implements!(Assignment: Copy, Debug, Eq, Hash, Plain);
    let _: fn(Assignment) -> usize = |this| this.job;
    let _: fn(Assignment) -> usize = |this| this.machine;
    let _: fn(Assignment) -> i64 = |this| this.start;
    const_fn!(Assignment::new(job: usize, machine: usize, start: i64) -> Assignment);
}

fn schedule_type() {
    implements!(Schedule: Clone, Debug, Default, Eq, Plain);
    let _: fn(Vec<Assignment>) -> Schedule = Schedule::new;
    fn from_order(instance: &Instance, order: impl IntoIterator<Item = usize>) -> Schedule {
        Schedule::from_order(instance, order)
    }
    let _: fn(&Schedule) -> &[Assignment] = Schedule::assignments;
    let _: fn(&Schedule) -> Vec<usize> = Schedule::order;
    let _: fn(&Schedule, &Instance) -> Vec<Violation> = Schedule::violations;
    let _: fn(&Schedule, &Instance, Objective) -> Result<i64, Error> = Schedule::cost;
}

fn violation_type() {
    implements!(Violation: Copy, Debug, Eq, Display, Plain);
    let _: fn(Assignment) -> Violation = Violation::UnknownJob;
    let _: fn(Assignment) -> Violation = Violation::UnknownMachine;
    let _: fn(Assignment) -> Violation = Violation::Repeated;
    let _: fn(usize) -> Violation = Violation::Missing;
    let _: fn(Assignment, i64) -> Violation = Violation::BeforeRelease;
    let _: fn(Assignment, i64) -> Violation = Violation::BeforeReady;
    let _: fn(Assignment, Assignment) -> Violation = Violation::Overlap;
    fn describe(
        this: &Violation,
        name: impl Fn(usize) -> String,
        time: impl Fn(i64) -> String,
    ) -> String {
        Violation::describe(this, name, time)
    }
}

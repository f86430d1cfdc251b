//! `pmbound-cli` as release 89b0b1e has it.

use std::{ffi::OsString, fmt::Debug, path::Path, str::FromStr, time::Duration};

use pmbound::{BoundOptions, Method, Solution, SolveOptions};
use pmbound::certificate::{Certificate, CertificateError};
use pmbound_cli::{Answer, BoundRow, Bounds, Certified, Methods, NoSchedule, PlanFile, Solved,
    Verdict, certify, check_certificate, check_schedule, choose_objective, embed::Bounded,
    embed::Cutoff, embed::Front, embed::Held, embed::Planned, embed::bound, embed::check,
    embed::generate, embed::load, embed::read, embed::seconds, embed::solve, main, methods,
    prepare};
use pmbound_io::{Decimal, Error, Problem, ReadOptions, ScheduleRow, Units};
use pmbound::{Limits, Objective, Proof, Schedule};
use serde::Serialize;
use super::Plain;

const _: fn(Methods) -> Vec<(Method, bool)> = |same| same;
function!(certify['a](problem: &Problem, objective: Objective,
    proofs: impl IntoIterator<Item = &'a Proof>) -> anyhow::Result<Certified>);
function!(check_certificate(problem: &Problem, read: Result<Certificate,
    CertificateError>) -> anyhow::Result<Verdict>);
function!(check_schedule(problem: &Problem, objective: Objective, file: &PlanFile,
    limits: &Limits) -> anyhow::Result<Verdict>);
function!(choose_objective(problem: &Problem,
    asked: Option<Objective>) -> anyhow::Result<Objective>);
function!(bound(args: Vec<OsString>, front: &impl Front) -> anyhow::Result<Bounded>);
function!(check(args: Vec<OsString>, front: &impl Front) -> anyhow::Result<Verdict>);
function!(generate(args: Vec<OsString>) -> anyhow::Result<String>);
function!(load(path: &Path) -> anyhow::Result<Vec<u8>>);
function!(read(args: Vec<OsString>, front: &impl Front) -> anyhow::Result<(Problem, Objective)>);
function!(seconds(text: &str) -> Result<Duration, &'static str>);
function!(solve(args: Vec<OsString>, front: &impl Front) -> anyhow::Result<Planned>);
function!(main(args: impl IntoIterator<Item = OsString>) -> u8);
function!(methods(names: &[String], objective: Objective) -> anyhow::Result<Methods>);
function!(prepare(problem: Problem, old: Option<&PlanFile>,
    freeze_before: Option<&str>) -> anyhow::Result<(Problem, Option<Schedule>)>);
function!(pmbound_cli::solve(problem: &Problem, objective: Objective, options: &SolveOptions,
    limits: &Limits) -> anyhow::Result<Solved>);

fields!(Answer { file: String, objective: &'static str, lower_bound: Option<Decimal>,
    certified_bound: Option<Decimal>, upper_bound: Option<Decimal>, gap: Option<f64>,
    status: &'static str, seconds: f64, no_schedule: Option<NoSchedule>,
    schedule: Option<Vec<ScheduleRow>> });
traits!(Answer: Clone, Debug, Serialize, Plain);
function!(Answer::summary(this: &Answer) -> Vec<String>);

fields!(BoundRow { method: &'static str, value: Option<Decimal>, status: &'static str,
    seconds: f64, iterations: u64 });
traits!(BoundRow: Clone, Debug, Serialize, Plain);

fields!(Bounds { file: String, objective: &'static str, lower_bound: Option<Decimal>,
    certified_bound: Option<Decimal>, status: Option<&'static str>,
    no_schedule: Option<NoSchedule>, bounds: Vec<BoundRow>, proofs: Vec<Proof> });
traits!(Bounds: Clone, Debug, Serialize, Plain);
function!(Bounds::new(file: String, objective: Objective) -> Bounds);
function!(Bounds::run(this: &mut Bounds, problem: &Problem, argument2: (Method, bool),
    options: &BoundOptions, limits: &Limits) -> anyhow::Result<()>);
function!(Bounds::notes(this: &Bounds, problem: &Problem) -> Vec<String>);

fields!(Certified { json: String, bound: Option<Decimal> });
traits!(Certified: Clone, Debug, Plain);

fields!(NoSchedule { message: String, conflict: Vec<String> });
traits!(NoSchedule: Clone, Debug, Serialize, Plain);

literal!(PlanFile = PlanFile { name: String, bytes: Vec<u8>, objective: Option<Objective> });
traits!(PlanFile: Clone, Debug, Plain);
function!(PlanFile::new(name: String, bytes: Vec<u8>) -> PlanFile);

traits!(Solved: Debug, Plain);
function!(Solved::solution(this: &Solved) -> Option<&Solution>);
function!(Solved::proof(this: &Solved) -> Option<&Proof>);
function!(Solved::answer(this: &Solved, problem: &Problem, file: String,
    elapsed: Duration) -> Answer);

literal!(Verdict = Verdict::Failed { valid: bool, violations: Vec<String> });
literal!(Verdict = Verdict::Proven { valid: bool, objective: &'static str,
    lower_bound: Option<Decimal>, claimed_bound: Option<Decimal>, status: Option<&'static str> });
literal!(Verdict = Verdict::Feasible { valid: bool, objective: &'static str, lower_bound: Decimal,
    upper_bound: Decimal, gap: f64, status: &'static str });
exhaustive!(Verdict: Verdict::Failed { .. } | Verdict::Proven { .. } | Verdict::Feasible { .. });
traits!(Verdict: Clone, Debug, Serialize, Plain);

fields!(Bounded { problem: Problem, objective: Objective, answer: Bounds,
    errors: Vec<anyhow::Error> });
traits!(Bounded: Plain);

traits!(Cutoff: Clone, Copy, Debug, FromStr<Err = &'static str>, Plain);
function!(Cutoff::scaled(this: Cutoff, units: &Units, objective: Objective) -> i64);

struct LeastFront;
impl Front for LeastFront {
    fn note(&self, _: String) { unreachable!() }
    fn limits(&self) -> Limits { unreachable!() }
    fn watch<T>(&self, _: &str, _: &Units, _: Objective, _: &Limits,
    _: impl FnOnce(&Limits) -> T) -> T { unreachable!() }
}
struct MostFront;
impl Front for MostFront {
    fn held(&self, _: &Path) -> Option<&dyn Held> { unreachable!() }
    fn note(&self, _: String) { unreachable!() }
    fn limits(&self) -> Limits { unreachable!() }
    fn watch<T>(&self, _: &str, _: &Units, _: Objective, _: &Limits,
    _: impl FnOnce(&Limits) -> T) -> T { unreachable!() }
    fn keep_certificate(&self, _: &Path, _: &str) -> bool { unreachable!() }
}

struct LeastHeld;
impl Held for LeastHeld {
    fn bytes(&self) -> Option<&[u8]> { unreachable!() }
    fn jobs(&self, _: &str, _: &ReadOptions) -> Result<Problem, Error> { unreachable!() }
}

fields!(Planned { problem: Problem, objective: Objective, solved: Solved, answer: Answer,
    errors: Vec<anyhow::Error> });
traits!(Planned: Plain);

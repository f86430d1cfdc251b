//! The request for a schedule.

use std::{
    num::NonZero,
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound::{Limits, Objective, SolveOptions};
use pmbound_io::Problem;

use crate::{
    answer::{
        common::{Earlier, choose_objective},
        solve::{Answer, Solved, solve},
    },
    handouts::Handouts,
    limits::time_left,
    output::{Destination, check_paths},
    reading::{Reading, plan_file, replan},
    shell::Shell,
    source::Source,
};

/// The time that is kept back from the limit for each job, to print its row with two timestamps.
const PRINTING_A_JOB: Duration = Duration::from_nanos(1500);
/// The time that is kept back for each job in a certificate.
const WRITING_A_JOB: Duration = Duration::from_nanos(400);
/// At most one part in this many is kept back, so that a short limit still goes to the solver.
const WRITING_PART: u32 = 10;
/// With a move cost, one part in this many of the time goes to restoring the old order.
const RESTORING_PART: u32 = 20;

/// Asks for a schedule, and for how far it can be from the best.
#[derive(Clone, Copy)]
pub struct SolveRequest<'a> {
    /// The jobs.
    pub jobs: Source<'a>,
    /// How to read them.
    pub reading: &'a Reading,
    /// When the user asked. The time limit counts from then.
    pub started: Instant,
    /// The limit on the whole request, or `None` for [`pmbound::DEFAULT_TIME_LIMIT`].
    pub time_limit: Option<Duration>,
    /// The gap at which to stop, from 0 to 1.
    pub gap: f64,
    /// The most moves that the search may make.
    pub iterations: Option<u64>,
    /// The seed of the search.
    pub seed: u64,
    /// The number of threads, or `None` for all cores.
    pub threads: Option<NonZero<usize>>,
    /// An earlier schedule.
    pub start: Option<Source<'a>>,
    /// The time before which the earlier schedule is kept, written as the jobs' times are.
    pub freeze_before: Option<&'a str>,
    /// What each job costs that leaves its machine of the earlier schedule, as a decimal number.
    pub move_cost: Option<&'a str>,
    /// Where a proof of the bound goes, if one is wanted.
    pub certificate: Option<Destination<'a>>,
    /// The files that show the schedule.
    pub handouts: Handouts<'a>,
}

/// All that `solve` did.
#[non_exhaustive]
pub struct Planned {
    /// The jobs, frozen if that was asked for.
    pub problem: Problem,
    /// The objective used.
    pub objective: Objective,
    /// The result in the instance's integers.
    pub solved: Solved,
    /// The result in the user's terms.
    pub answer: Answer,
    /// The certificate as JSON, if one was made.
    pub certificate: Option<String>,
    /// Why outputs were not written.
    pub errors: Vec<anyhow::Error>,
}

impl<'a> SolveRequest<'a> {
    /// A request that starts now, and leaves all else at its default.
    pub fn new(jobs: Source<'a>, reading: &'a Reading) -> Self {
        Self {
            jobs,
            reading,
            started: Instant::now(),
            time_limit: None,
            gap: 0.0,
            iterations: None,
            seed: 0,
            threads: None,
            start: None,
            freeze_before: None,
            move_cost: None,
            certificate: None,
            handouts: Handouts::default(),
        }
    }

    /// Reads, solves, and writes the outputs.
    ///
    /// # Errors
    /// If an input is bad, or an output could not be written whatever the result.
    pub fn run(&self, shell: &impl Shell) -> Result<Planned> {
        let inputs = self.reading.places([self.jobs].into_iter().chain(self.start));
        let Handouts { gantt, report, xlsx, .. } = self.handouts;
        let outputs = [self.certificate.and_then(Destination::path), gantt, report, xlsx];
        check_paths(&inputs, &outputs)?;
        let old = self.start.map(plan_file).transpose()?;
        let named = old.as_ref().and_then(|file| file.objective);
        let problem =
            self.reading.with_own_columns(xlsx.is_some()).read_for(self.jobs, named, shell)?;
        problem.require_every_rule()?;
        let earlier = Earlier {
            file: old.as_ref(),
            freeze_before: self.freeze_before,
            move_cost: self.move_cost,
        };
        let (problem, start) = replan(problem, earlier, self.reading.objective(named), shell)?;
        let objective = choose_objective(&problem, self.reading.objective(named))?;

        let options = start.into_iter().fold(self.options(), SolveOptions::with_start);
        let restoring =
            self.move_cost.map(|_| time_left(self.time_limit, self.started) / RESTORING_PART);
        let limits = self.limits(&problem, restoring.unwrap_or_default(), shell);
        let mut solved = shell.watch("solve", problem.units(), objective, &limits, |limits| {
            solve(&problem, objective, &options, limits)
        })?;

        if let Some(time) = restoring {
            solved = solved.nearest_to_old(&problem, &shell.limits().with_time(time));
        }

        let mut errors = Vec::new();
        let certified = self.certificate.and_then(|destination| {
            let Some(proof) = solved.proof() else {
                shell.note(destination.lacks_proof());
                return None;
            };
            let delivered = destination.deliver(&problem, objective, [proof], shell);
            delivered.map_err(|error| errors.push(error)).ok()
        });
        if let Some(solution) = solved.solution() {
            errors.extend(self.handouts.write(&problem, objective, solution));
        }
        let mut answer = solved.answer(&problem, self.jobs.label().into(), self.started.elapsed());
        answer.certify(&problem, certified.as_ref().and_then(|certified| certified.bound.clone()));
        let certificate = certified.map(|certified| certified.json);
        Ok(Planned { problem, objective, solved, answer, certificate, errors })
    }

    fn options(&self) -> SolveOptions {
        let threads = self.threads.or_else(|| thread::available_parallelism().ok());
        SolveOptions::default()
            .with_threads(threads.map_or(1, NonZero::get))
            .with_seed(self.seed)
            .with_gap(self.gap)
            .with_strongest_proof(self.certificate.is_some())
    }

    /// The solver's limits, which leave time for the outputs and for `restoring` the old order.
    fn limits(&self, problem: &Problem, restoring: Duration, shell: &impl Shell) -> Limits {
        let files = u32::from(self.certificate.is_some());
        let writing = (PRINTING_A_JOB + WRITING_A_JOB * files) * problem.job_count() as u32;
        let time = time_left(self.time_limit, self.started);
        let kept = writing.min(time / WRITING_PART) + self.handouts.time(problem).min(time / 2);
        let limits = shell.limits().with_time(time.saturating_sub(kept + restoring));
        self.iterations.into_iter().fold(limits, Limits::with_iterations)
    }
}

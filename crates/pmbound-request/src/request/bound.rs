//! The request for lower bounds.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use pmbound::{BoundOptions, DEFAULT_TIME_LIMIT, Limits, Method, Objective, lagrangian::Ascent};
use pmbound_io::{Problem, Setting};

use crate::{
    answer::bound::{Bounds, MethodChoice, chosen},
    limits::Cutoff,
    output::{Destination, check_paths},
    reading::Reading,
    shell::Shell,
    source::Source,
    wording::{Refusal, message, setting},
};

/// Reading that takes no longer than this leaves the time limit whole. Methods plan their work by
/// the limit, so this keeps the results for small files the same from run to run.
const FREE_READING: Duration = Duration::from_millis(50);

/// The ways in which a Lagrangian method can move its prices, by the names that users give.
pub const ASCENTS: [(&str, Ascent); 4] = [
    ("auto", Ascent::Auto),
    ("shor", Ascent::Shor),
    ("momentum", Ascent::Momentum),
    ("subgradient", Ascent::Subgradient),
];

/// Asks for lower bounds on one file of jobs.
#[derive(Clone, Copy)]
pub struct BoundRequest<'a> {
    /// The jobs.
    pub jobs: Source<'a>,
    /// How to read them.
    pub reading: &'a Reading,
    /// When the user asked. The first method's time limit counts from then.
    pub started: Instant,
    /// The methods, in the order in which they run.
    pub methods: &'a [MethodChoice],
    /// The methods' parameters.
    pub options: BoundOptions,
    /// The limit on each method. Without it, only `auto` has one.
    pub time_limit: Option<Duration>,
    /// The most steps that each method may take.
    pub iterations: Option<u64>,
    /// The bound at which each method stops.
    pub cutoff: Option<Cutoff>,
    /// Where the best proof goes, if one is wanted.
    pub certificate: Option<Destination<'a>>,
}

/// All that `bound` did on one file.
#[non_exhaustive]
pub struct Bounded {
    /// The jobs.
    pub problem: Problem,
    /// The objective used.
    pub objective: Objective,
    /// The results. If it has none, `errors` says why.
    pub answer: Bounds,
    /// The certificate as JSON, if one was made.
    pub certificate: Option<String>,
    /// Why methods refused, or the certificate was not written.
    pub errors: Vec<anyhow::Error>,
}

impl BoundRequest<'_> {
    /// Refuses a request that no file of jobs could go with. [`Self::run`] does so too.
    ///
    /// # Errors
    /// If a certificate is wanted, and no method has a proof or its file could not be written.
    pub fn validate(&self) -> Result<()> {
        let Some(destination) = self.certificate else { return Ok(()) };
        let with_proof = Method::ALL.iter().filter(|m| m.has_proof()).map(|m| m.name());
        ensure!(
            chosen(self.methods, Objective::Completion).iter().any(|(m, _)| m.has_proof()),
            Refusal(message![
                setting(Setting::Certificate),
                " needs a method that has a proof: add one of ",
                with_proof.collect::<Vec<_>>().join(", "),
            ])
        );
        check_paths(&self.reading.places([self.jobs]), &[destination.path()])
    }

    /// Reads the jobs, runs each method, and delivers the certificate.
    ///
    /// # Errors
    /// If an input is bad. A method that refuses the jobs is among the result's `errors`.
    pub fn run(&self, shell: &impl Shell) -> Result<Bounded> {
        self.validate()?;
        let (problem, objective) = self.reading.read(self.jobs, shell)?;
        let (mut answer, mut errors) = (Bounds::new(self.jobs.label().into(), objective), vec![]);
        let mut spent = self.started.elapsed().saturating_sub(FREE_READING);
        for method in chosen(self.methods, objective) {
            let limits = self.limits(&problem, objective, method.0, spent, shell);
            let work = |limits: &Limits| answer.run(&problem, method, &self.options, limits);
            let ran = shell.watch(method.0.name(), problem.units(), objective, &limits, work);
            errors.extend(ran.err());
            spent = Duration::ZERO;
        }
        for note in answer.notes(&problem) {
            shell.note(format!("{}: {note}", problem.file()).into());
        }
        let mut certificate = None;
        match self.certificate {
            _ if answer.bounds.is_empty() => ensure!(
                !errors.is_empty(),
                "{}: no method of the paper covers it: use auto",
                problem.file()
            ),
            Some(destination) if answer.no_schedule.is_some() && answer.proofs.is_empty() => {
                shell.note(destination.lacks_proof());
            }
            Some(destination) => {
                match destination.deliver(&problem, objective, &answer.proofs, shell) {
                    Ok(made) => {
                        (answer.certified_bound, certificate) = (made.bound, Some(made.json))
                    }
                    Err(error) => errors.push(error),
                }
            }
            None => {}
        }
        Ok(Bounded { problem, objective, answer, certificate, errors })
    }

    /// A method's limits. The time `spent` on reading counts, but takes at most half of the limit,
    /// so that a short limit on a large file still gives a bound.
    fn limits(
        &self,
        problem: &Problem,
        objective: Objective,
        method: Method,
        spent: Duration,
        shell: &impl Shell,
    ) -> Limits {
        let time = self.time_limit.or((method == Method::Auto).then_some(DEFAULT_TIME_LIMIT));
        let time = time.map(|time| time - spent.min(time / 2));
        let cutoff = self.cutoff.map(|cutoff| cutoff.scaled(problem.units(), objective));
        let limits = time.into_iter().fold(shell.limits(), Limits::with_time);
        let limits = self.iterations.into_iter().fold(limits, Limits::with_iterations);
        cutoff.into_iter().fold(limits, Limits::with_cutoff)
    }
}

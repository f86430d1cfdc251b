//! The request to check a certificate or a schedule.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use pmbound::{Limits, Objective, certificate::Certificate};
use pmbound_io::{Problem, Setting, Unread};
use serde::{Serialize, Serializer};

use crate::{
    answer::{
        check::{Verdict, check_certificate_within, check_schedule},
        common::Earlier,
    },
    limits::time_left,
    reading::{Reading, plan_file, replan},
    shell::Shell,
    source::Source,
    wording::{Refusal, message, setting},
};

/// What is to be checked.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A proof of a bound, or of the fact that no schedule exists.
    Certificate(Source<'a>),
    /// A schedule, whose gap is found too.
    Schedule(Source<'a>),
}

/// Asks whether a certificate or a schedule is valid for the jobs.
#[derive(Clone, Copy)]
pub struct CheckRequest<'a> {
    /// The jobs.
    pub jobs: Source<'a>,
    /// How to read them.
    pub reading: &'a Reading,
    /// When the user asked. The time limit counts from then.
    pub started: Instant,
    /// The certificate or the schedule.
    pub subject: Subject<'a>,
    /// The limit on the whole request. Without it, a schedule has [`pmbound::DEFAULT_TIME_LIMIT`],
    /// and a certificate has none.
    pub time_limit: Option<Duration>,
    /// The earlier schedule that `solve` was given.
    pub start: Option<Source<'a>>,
    /// The time before which `solve` kept the earlier schedule.
    pub freeze_before: Option<&'a str>,
    /// What `solve` charged for each job that left its machine.
    pub move_cost: Option<&'a str>,
}

/// All that `check` did. It serialises as the verdict's keys and `unread`.
pub struct Checked {
    /// The jobs, frozen if that was asked for.
    pub problem: Problem,
    /// The result in the user's terms.
    pub verdict: Verdict,
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            verdict: &'a Verdict,
            unread: &'a [Unread],
        }
        Json { verdict: &self.verdict, unread: self.problem.unread() }.serialize(serializer)
    }
}

impl CheckRequest<'_> {
    /// Reads the jobs and the subject, and judges it.
    ///
    /// # Errors
    /// If an input is bad. A check that fails is a verdict.
    pub fn run(&self, shell: &impl Shell) -> Result<Checked> {
        match self.subject {
            Subject::Certificate(source) => self.certificate(source, shell),
            Subject::Schedule(source) => self.schedule(source, shell),
        }
    }

    /// The jobs, frozen as they were for `solve`.
    fn read(&self, named: Option<Objective>, shell: &impl Shell) -> Result<Problem> {
        let old = self.start.map(plan_file).transpose()?;
        let problem = self.reading.read_for(self.jobs, named, shell)?;
        ensure!(
            old.is_none()
                || self.freeze_before.or(self.move_cost).is_some()
                || problem.now().is_some(),
            Refusal(message![
                setting(Setting::Start),
                " needs ",
                setting(Setting::FreezeBefore),
                ", ",
                setting(Setting::Now),
                " or ",
                setting(Setting::MoveCost),
                " here"
            ])
        );
        let earlier = Earlier {
            file: old.as_ref(),
            freeze_before: self.freeze_before,
            move_cost: self.move_cost,
        };
        Ok(replan(problem, earlier, self.reading.objective(named), shell)?.0)
    }

    fn certificate(&self, source: Source<'_>, shell: &impl Shell) -> Result<Checked> {
        let (name, bytes) = source.load()?;
        let certificate = Certificate::from_json(&bytes);
        let named = certificate.as_ref().ok().map(Certificate::objective);
        let problem = self.read(named, shell)?;
        if let Some((named, asked)) = named.zip(self.reading.objective(None)) {
            ensure!(
                named == asked,
                Refusal(message![
                    format!("{name}: is about the objective {named}, but "),
                    setting(Setting::Objective),
                    format!(" is {asked}")
                ])
            );
        }
        let has_rules = certificate.as_ref().is_ok_and(|certificate| certificate.version() > 1);
        let time = self.time_limit.map(|limit| time_left(Some(limit), self.started));
        let limits = time.into_iter().fold(shell.limits(), Limits::with_time);
        let verdict = check_certificate_within(&problem, certificate, &limits).context(name)?;
        if has_rules && matches!(verdict, Verdict::Failed { .. }) {
            shell.note(message![
                "a certificate holds for the rules it was made under: repeat any ",
                setting(Setting::Shifts),
                ", ",
                setting(Setting::Start),
                ", ",
                setting(Setting::FreezeBefore),
                " and the like",
            ]);
        }
        Ok(Checked { problem, verdict })
    }

    fn schedule(&self, source: Source<'_>, shell: &impl Shell) -> Result<Checked> {
        let file = plan_file(source)?;
        let problem = self.read(file.objective, shell)?;
        let objective = self.reading.objective(file.objective);
        let objective = objective.unwrap_or_else(|| problem.default_objective());
        let limits = shell.limits().with_time(time_left(self.time_limit, self.started));
        let verdict = shell.watch("check", problem.units(), objective, &limits, |limits| {
            check_schedule(&problem, objective, &file, limits)
        })?;
        Ok(Checked { problem, verdict })
    }
}

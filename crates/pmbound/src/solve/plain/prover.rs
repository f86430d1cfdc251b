//! The prover for the plain problem: it shares its turns among the stages that apply.
//!
//! | stage | applies | gives |
//! | --- | --- | --- |
//! | steps | always | prices of machine time, for the search and the lists |
//! | cuts | where short jobs wait beside long ones | a bound above the LP |
//! | lists | to few jobs, in any unit of time | the optimum, or a rising bound |
//! | table | if jobs times dates are few enough | stronger prices of jobs |
//! | reduction | after a small table | the optimum, or a rising bound |
//!
//! The turn goes to the stage that has had least work for its weight, and one that leads weighs more.

use std::time::Duration;

use pmbound_dual::{Problem, steps::StepBound};
use pmbound_exact::{BlockingBound, ListProof, MAX_LIST_JOBS, Reduction};
use pmbound_model::{Bound, Budget, Error, Instance, Limits, Objective, Proof, Schedule, Status};

use super::table::TableStage;
use crate::solve::worker::{Hint, Prover};

/// The weights of a stage whose bound is the highest, and of one that has little left to give.
const LEADING: f64 = 3.0;
const TRAILING: f64 = 0.2;
/// The steps have settled once they have under this share of the gap left to gain.
const SETTLED: f64 = 0.05;
/// Likewise the cuts, whose levels go on gaining for longer.
const CUTS_SETTLED: f64 = 0.005;
/// The lists start after this many microseconds of pricing: a pass under worse prices costs more.
const FIRST_PRICING: u64 = 2000;
/// After a run, a table that takes no more microseconds than this is always worth its proof.
const QUICK_TABLE: u64 = 40_000;
/// The reduction's iterations in a microsecond of the other workers' count.
const REDUCTION_PACE: u64 = 2;
/// With only settled steps to work on, the prover takes one round in this many.
const IDLE_PERIOD: u64 = 4;
/// The search gets better prices once the work on them has grown this many times: the first number
/// if they have gained this share of the gap. New prices set its beams back, so they come seldom.
const NEWS_WORK: (u64, u64) = (2, 4);
const NEWS: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Steps,
    Cuts,
    Lists,
    Table,
    Reduction,
}

/// A stage that starts late and can end.
enum Slot<T> {
    Waiting,
    /// With its bound.
    Running(T, i64),
    Over,
}

impl<T> Slot<T> {
    fn leads(&self, lower: i64) -> bool {
        matches!(self, Self::Running(_, bound) if *bound >= lower)
    }

    /// The weight of a stage that is ready to start, beside the highest bound.
    fn weight(&self, lower: i64, trailing: f64) -> f64 {
        match self {
            Self::Waiting => 1.0,
            _ if self.leads(lower) => LEADING,
            Self::Running(..) => trailing,
            Self::Over => 0.0,
        }
    }
}

pub(super) struct PlainProver {
    instance: Instance,
    objective: Objective,
    steps: StepBound,
    cuts: Slot<BlockingBound>,
    lists: Slot<ListProof>,
    table: Option<TableStage>,
    reduction: Slot<Reduction>,
    /// The cost at which the reduction last had too many starts to go on.
    too_loose: Option<i64>,
    #[cfg(feature = "mip")]
    tried_cbc: bool,
    lower: i64,
    /// The microseconds that each stage has had, and that the last round of the steps took.
    spent: [u64; 5],
    step_micros: u64,
    planned: (Stage, u64),
    rounds: u64,
    last_known: Option<i64>,
    /// The bound of the prices that the search has, and the work that they had taken.
    guided: (i64, u64),
}

impl PlainProver {
    pub fn new(instance: &Instance, objective: Objective, time: Option<Duration>) -> Self {
        let steps = StepBound::new(Problem::new(instance, objective), time);
        let cuts = if BlockingBound::suits(steps.problem()) { Slot::Waiting } else { Slot::Over };
        let lists = if instance.jobs().len() <= MAX_LIST_JOBS { Slot::Waiting } else { Slot::Over };
        Self {
            instance: instance.clone(),
            objective,
            lower: steps.value(),
            guided: (steps.value(), 0),
            steps,
            cuts,
            lists,
            table: TableStage::new(instance, objective, time),
            reduction: Slot::Waiting,
            too_loose: None,
            #[cfg(feature = "mip")]
            tried_cbc: false,
            spent: [0; 5],
            step_micros: 0,
            planned: (Stage::Steps, 0),
            rounds: 0,
            last_known: None,
        }
    }

    fn is_settled(&self, known: i64) -> bool {
        self.steps.is_done() || self.steps.doubt() < SETTLED * (known - self.steps.value()) as f64
    }

    /// How much of the work a stage should get now; 0 if it cannot run.
    fn weight(&self, stage: Stage, known: i64) -> f64 {
        let table = self.table.as_ref();
        let has_table = table.is_some_and(TableStage::is_done);
        match stage {
            Stage::Steps if self.steps.is_done() || has_table => 0.0,
            Stage::Steps if self.is_settled(known) => TRAILING,
            // The lists need these prices, whoever leads.
            Stage::Steps if self.cuts.leads(self.lower) && matches!(self.lists, Slot::Over) => {
                TRAILING
            }
            Stage::Steps => LEADING,
            Stage::Cuts => match &self.cuts {
                Slot::Waiting if self.steps.ascent().is_none() => 0.0,
                Slot::Running(cuts, bound)
                    if cuts.doubt() < CUTS_SETTLED * (known - bound) as f64 =>
                {
                    TRAILING
                }
                cuts => cuts.weight(self.lower, 1.0),
            },
            Stage::Lists
                if self.spent[Stage::Steps as usize] >= FIRST_PRICING || self.steps.is_done() =>
            {
                // Until the reduction has run, leading says nothing.
                let rival = table.is_some() && matches!(self.reduction, Slot::Waiting);
                self.lists.weight(self.lower, TRAILING).min(if rival { 1.0 } else { LEADING })
            }
            Stage::Table if table.is_some() && !has_table => {
                if self.cuts.leads(self.lower) {
                    TRAILING
                } else {
                    LEADING
                }
            }
            Stage::Reduction if has_table && self.too_loose.is_none_or(|cost| known < cost) => {
                // The better the schedule, the more starts go: wait until the quick gains are made.
                let ripe =
                    self.last_known == Some(known) || !matches!(self.reduction, Slot::Waiting);
                if ripe { self.reduction.weight(self.lower, 1.0) } else { 0.0 }
            }
            _ => 0.0,
        }
    }

    fn ascend(&mut self, micros: u64, budget: &Budget) {
        let until = self.steps.work().saturating_add(micros.saturating_mul(1000));
        while self.steps.work() + 500 * self.step_micros.min(micros) <= until
            && !self.steps.is_done()
            && budget.check(0, self.steps.value()).is_none()
        {
            let before = self.steps.work();
            self.steps.advance(budget);
            self.step_micros = (self.steps.work() - before) / 1000;
            budget.report(0, self.steps.value(), None);
        }
        self.lower = self.lower.max(self.steps.value());
    }

    fn cut(&mut self, limits: &Limits) -> Option<()> {
        let mut cuts = match std::mem::replace(&mut self.cuts, Slot::Over) {
            Slot::Running(cuts, _) => cuts,
            _ => BlockingBound::new(self.steps.problem().clone(), self.steps.ascent()?.clone()),
        };
        let bound = cuts.tighten(limits);
        self.lower = self.lower.max(bound.value());
        if bound.status() != Status::Complete {
            self.cuts = Slot::Running(cuts, bound.value());
        }
        Some(())
    }

    fn enumerate(&mut self, known: i64, limits: &Limits) -> Option<Vec<usize>> {
        let prices = self.steps.proof();
        let mut lists = match std::mem::replace(&mut self.lists, Slot::Over) {
            Slot::Running(lists, _) => lists,
            _ => ListProof::new(&self.instance, self.objective, &prices).ok()?,
        };
        lists.reprice(&prices).ok()?;
        let (bound, order) = (lists.tighten(known, limits), lists.take_order());
        self.lower = self.lower.max(bound.value());
        if bound.status() != Status::Complete {
            self.lists = Slot::Running(lists, bound.value());
        }
        order
    }

    fn reduce(&mut self, known: i64, limits: &Limits) -> Option<Vec<usize>> {
        let prices = self.table.as_ref()?.outcome.as_ref()?.multipliers();
        let mut reduction = match std::mem::replace(&mut self.reduction, Slot::Over) {
            Slot::Running(reduction, _) => reduction,
            _ => Reduction::new(&self.instance, self.objective, prices).ok()?,
        };
        let (bound, order): (Bound, _) = (reduction.tighten(known, limits), reduction.take_order());
        self.lower = self.lower.max(bound.value());
        self.too_loose = (bound.status() == Status::Complete).then_some(known);
        self.reduction = Slot::Running(reduction, bound.value());
        order
    }

    #[cfg(feature = "mip")]
    fn try_cbc(&mut self, known: i64, limits: &Limits) -> Option<Schedule> {
        let is_due =
            !self.tried_cbc && self.spent[Stage::Reduction as usize] >= super::cbc::HEAD_START;
        let Slot::Running(reduction, _) = &self.reduction else { return None };
        let problem = (&self.instance, self.objective);
        let (bound, schedule) = (is_due && self.lower < known)
            .then(|| super::cbc::try_starts(problem, reduction, known, limits))??;
        (self.tried_cbc, self.lower) = (true, self.lower.max(bound));
        schedule
    }

    /// The best prices, if they are clearly better than those that the search has.
    fn news(&mut self, known: i64) -> Option<Hint> {
        let work = self.spent[Stage::Steps as usize] + self.spent[Stage::Table as usize];
        let value = self.steps.value().max(self.table.as_ref().map_or(0, TableStage::value));
        let (value, work, cuts) = match &self.cuts {
            Slot::Running(cuts, bound) if *bound > value => {
                (*bound, work + self.spent[Stage::Cuts as usize], Some(cuts))
            }
            _ => (value, work, None),
        };
        let is_clear = (value - self.guided.0) as f64 > NEWS * (known - value) as f64;
        let is_due = work >= if is_clear { NEWS_WORK.0 } else { NEWS_WORK.1 } * self.guided.1;
        let is_news = value > self.guided.0 && (is_due || (is_clear && !self.is_pricing()));
        let cut_prices = || cuts.and_then(BlockingBound::long_job_prices).map(Proof::Time);
        let prices = is_news.then(|| cut_prices().unwrap_or_else(|| self.proof().0))?;
        self.guided = (value, work);
        Some(Hint::Prices(prices))
    }
}

impl Prover for PlainProver {
    fn plan(&mut self, known: Option<i64>, micros: u64) -> Option<u64> {
        let length = |stage: Stage| match (stage, &self.table) {
            (Stage::Table, Some(table)) => table.micros,
            (Stage::Steps, _) => micros.max(self.step_micros),
            _ => micros,
        };
        let stages = [Stage::Steps, Stage::Cuts, Stage::Lists, Stage::Table, Stage::Reduction];
        let weighted = stages.map(|stage| (stage, self.weight(stage, known.unwrap_or(i64::MAX))));
        let due = |&(stage, weight): &(Stage, f64)| {
            (self.spent[stage as usize] + length(stage) / 2) as f64 / weight
        };
        let next = weighted
            .into_iter()
            .filter(|entry| entry.1 > 0.0)
            .min_by(|a, b| due(a).total_cmp(&due(b)));
        let planned = next.map(|(stage, _)| (stage, length(stage)));
        (self.last_known, self.rounds) = (known, self.rounds + 1);
        let all: f64 = weighted.iter().map(|entry| entry.1).sum();
        self.planned =
            planned.filter(|_| all > TRAILING || self.rounds.is_multiple_of(IDLE_PERIOD))?;
        Some(self.planned.1)
    }

    fn take_turn(&mut self, known: Option<i64>, limits: &Limits) -> Result<Vec<Hint>, Error> {
        let ((stage, micros), known) = (self.planned, known.unwrap_or(i64::MAX));
        let (counted, mut order) = (limits.clone().with_iterations(micros), None);
        self.spent[stage as usize] += micros;
        match (stage, &mut self.table) {
            (Stage::Table, Some(table)) => {
                let start = || self.steps.job_prices(&limits.start());
                table.take_turn((&self.instance, self.objective), start, limits)?;
                self.lower = self.lower.max(table.value());
            }
            (Stage::Cuts, _) => drop(self.cut(&counted)),
            (Stage::Lists, _) => order = self.enumerate(known, &counted),
            (Stage::Reduction, _) => {
                order = self.reduce(known, &counted.with_iterations(REDUCTION_PACE * micros))
            }
            _ => self.ascend(micros, &limits.start()),
        }
        let schedule = order.map(|order| Schedule::from_order(&self.instance, order));
        #[cfg(feature = "mip")]
        let schedule = schedule.or_else(|| self.try_cbc(known, limits));
        Ok(schedule.map(Hint::Schedule).into_iter().chain(self.news(known)).collect())
    }

    fn lower_bound(&self) -> i64 {
        self.lower
    }

    fn proof(&self) -> (Proof, i64) {
        match self.table.as_ref().and_then(|table| table.outcome.as_ref()) {
            Some(table) if table.bound().value() >= self.steps.value() => {
                (table.proof().clone(), table.bound().value())
            }
            _ => (Proof::Time(self.steps.proof()), self.steps.value()),
        }
    }

    fn only_price(&mut self) {
        (self.cuts, self.lists, self.reduction) = (Slot::Over, Slot::Over, Slot::Over);
    }

    fn catch_up(&mut self, micros: u64, limits: &Limits) -> Result<(), Error> {
        let (budget, mut left) = (limits.start(), micros.saturating_add(QUICK_TABLE));
        if !self.table.as_ref().is_some_and(|table| table.is_done() || table.micros <= left) {
            self.ascend(micros, &budget);
        }
        while let Some(table) =
            self.table.as_mut().filter(|table| !table.is_done() && table.micros <= left)
            && budget.check(0, table.value().max(self.steps.value())).is_none()
        {
            left -= table.micros;
            let limits = budget.for_step().with_cutoff(self.lower);
            table.take_turn(
                (&self.instance, self.objective),
                || self.steps.job_prices(&budget),
                &limits,
            )?;
            self.lower = self.lower.max(table.value());
        }
        Ok(())
    }

    fn is_pricing(&self) -> bool {
        self.table.as_ref().map_or(!self.steps.is_done(), |table| !table.is_done())
    }
}

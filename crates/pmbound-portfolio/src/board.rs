//! What the stages of one run know of each other.

use std::{sync::Arc, time::Duration};

use pmbound_dual::{Multipliers, steps::StepAscent};
use pmbound_model::{Assignment, Instance, Objective, Proof, Schedule, TimePrices};
use pmbound_runs::{RunGraph, Rung};

use crate::{Kind, Lower, Outlook, Standing, Work};

/// The step prices have settled once they have under this share of the gap left to gain.
const SETTLED: f64 = 0.05;

/// Prices with the bound that they prove.
#[derive(Clone, Debug)]
pub struct Priced<T> {
    /// The prices.
    pub prices: T,
    /// The bound that they prove.
    pub value: i64,
}

/// The job prices of the last grid of time on which the ascent under a shop's rules has ended.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The runs that are priced.
    pub graph: Arc<RunGraph>,
    /// The grid's unit and its prices.
    pub rung: Rung,
    /// Whether the grid is as fine as the instance's own unit of time.
    pub is_finest: bool,
    /// The least cost is a multiple of this, so a bound may be rounded up to one.
    pub cost_unit: i64,
}

impl Grid {
    /// What a bound above the jobs' least costs proves.
    pub fn lower(graph: &RunGraph, cost_unit: i64, net: i64) -> Lower {
        if net >= graph.ceiling() {
            return Lower::NoSchedule;
        }
        Lower::Cost(graph.constant + (net + cost_unit - 1) / cost_unit * cost_unit)
    }
}

/// The cheapest schedule so far.
#[derive(Clone, Debug)]
pub struct Incumbent {
    /// The schedule, which is feasible.
    pub schedule: Schedule,
    /// Its cost.
    pub cost: i64,
    /// Whether a search found it, and not a stage that works on the bound.
    pub is_from_search: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub outlook: Outlook,
    pub bound: Lower,
    pub spent: Work,
    pub turns: u64,
}

/// The problem, the best results so far, and the prices that one stage hands to another.
pub struct Board {
    /// The instance of the run.
    pub instance: Arc<Instance>,
    /// The objective of the run.
    pub objective: Objective,
    /// Whether the whole bound needs a proof, so that the closing stages must keep a record.
    pub records: bool,
    /// The run's time limit, by which stages choose their sizes.
    pub time: Option<Duration>,
    /// Whether the run takes turns with searches. If not, a stage need not pause for anyone.
    pub has_searches: bool,
    /// The best prices of machine time.
    pub time_prices: Option<Priced<TimePrices>>,
    /// A generous guess at what the step prices have left to gain.
    pub doubt: f64,
    /// The ascent of the step prices soon after its start, from which the cuts go on.
    pub ascent: Option<StepAscent>,
    /// The best job prices of the table.
    pub job_prices: Option<Priced<Multipliers>>,
    /// The job prices under a shop's rules, once the first grid is done.
    pub grid: Option<Grid>,
    /// The graph of the runs and its first job prices, from which stronger relaxations start.
    pub first_prices: Option<(Arc<RunGraph>, Vec<f64>)>,
    /// The best job prices under the swap rule, net of the jobs' least costs.
    pub batch_prices: Option<Vec<f64>>,
    /// The prices that would steer a search best.
    pub guide: Option<Priced<Arc<Proof>>>,
    /// Where a relaxation would put the jobs. It is empty but for one round after such news.
    pub places: Vec<Assignment>,
    pub(crate) entries: [Option<Entry>; Kind::COUNT],
    pub(crate) best: Option<Arc<Incumbent>>,
    pub(crate) known: Option<i64>,
    pub(crate) is_cost_new: bool,
}

impl Board {
    /// A board on which nothing is known yet, for a run with no time limit, record or search.
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        Self::sharing(Arc::new(instance.clone()), objective)
    }

    fn sharing(instance: Arc<Instance>, objective: Objective) -> Self {
        Self {
            instance,
            objective,
            records: false,
            time: None,
            has_searches: false,
            time_prices: None,
            doubt: f64::INFINITY,
            ascent: None,
            job_prices: None,
            grid: None,
            first_prices: None,
            batch_prices: None,
            guide: None,
            places: Vec::new(),
            entries: [None; Kind::COUNT],
            best: None,
            known: None,
            is_cost_new: false,
        }
    }

    /// What the searches see during a round: the board as it is now, without the prices that only
    /// the other stages use.
    pub(crate) fn for_searches(&self) -> Self {
        let (guide, places, best) = (self.guide.clone(), self.places.clone(), self.best.clone());
        let Self { records, time, has_searches, doubt, entries, known, is_cost_new, .. } = *self;
        let blank = Self::sharing(Arc::clone(&self.instance), self.objective);
        Self {
            records,
            time,
            has_searches,
            doubt,
            guide,
            places,
            entries,
            best,
            known,
            is_cost_new,
            ..blank
        }
    }

    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.instance.jobs().len()
    }

    /// The work that the time limit holds.
    pub fn allowed(&self) -> Work {
        self.time.map_or(Work::UNLIMITED, Work::within)
    }

    /// The best bound of all stages.
    pub fn lower(&self) -> Lower {
        self.entries.iter().flatten().map(|entry| entry.bound).fold(Lower::ZERO, Lower::max)
    }

    /// The least cost that some schedule is known to have.
    pub fn known(&self) -> Option<i64> {
        self.known
    }

    /// The cheapest schedule that the run holds.
    pub fn best(&self) -> Option<&Incumbent> {
        self.best.as_deref()
    }

    /// Whether the last round lowered the cost.
    pub fn is_cost_new(&self) -> bool {
        self.is_cost_new
    }

    /// How far a bound is below the least known cost, which is without end if none is known.
    pub fn gap_above(&self, bound: i64) -> f64 {
        self.known.map_or(f64::INFINITY, |known| (known - bound) as f64)
    }

    /// A stage's outlook, or `None` if the run has no such stage.
    pub fn outlook(&self, kind: Kind) -> Option<Outlook> {
        self.entries[kind as usize].map(|entry| entry.outlook)
    }

    /// Whether the run has the stage, and the stage has this standing.
    pub fn is(&self, kind: Kind, standing: Standing) -> bool {
        self.outlook(kind).is_some_and(|outlook| outlook.standing == standing)
    }

    /// Whether the run has the stage, and the stage is not done.
    pub fn is_alive(&self, kind: Kind) -> bool {
        self.outlook(kind).is_some_and(|outlook| outlook.standing != Standing::Done)
    }

    /// Whether the stage has had a turn.
    pub fn has_begun(&self, kind: Kind) -> bool {
        self.entries[kind as usize].is_some_and(|entry| entry.turns > 0)
    }

    /// The stage's own bound.
    pub fn bound(&self, kind: Kind) -> Lower {
        self.entries[kind as usize].map_or(Lower::ZERO, |entry| entry.bound)
    }

    /// Whether the stage is under way, and no other has a higher bound.
    pub fn leads(&self, kind: Kind) -> bool {
        self.has_begun(kind) && self.is_alive(kind) && self.bound(kind) >= self.lower()
    }

    /// The work that a stage has done.
    pub fn spent(&self, kind: Kind) -> Work {
        self.entries[kind as usize].map_or(Work::ZERO, |entry| entry.spent)
    }

    /// The work that all stages together have done on the bound.
    pub fn work(&self) -> Work {
        self.entries.iter().flatten().fold(Work::ZERO, |all, entry| all + entry.spent)
    }

    /// Whether some stage is still finding its first good prices.
    pub fn is_pricing(&self) -> bool {
        self.entries.iter().flatten().any(|entry| entry.outlook.is_pricing)
    }

    /// Whether the step prices have little left to gain, beside the gap.
    pub fn have_steps_settled(&self) -> bool {
        let value = self.bound(Kind::Steps).value();
        self.is(Kind::Steps, Standing::Done) || self.doubt < SETTLED * self.gap_above(value)
    }

    /// Keeps prices for the searches to steer by, unless better ones are there.
    pub fn offer_guide(&mut self, value: i64, prices: impl FnOnce() -> Option<Proof>) {
        if self.guide.as_ref().is_none_or(|guide| value > guide.value) {
            self.guide = prices()
                .map(|prices| Priced { prices: Arc::new(prices), value })
                .or(self.guide.take());
        }
    }

    /// Takes note that some schedule has this cost, and says whether that is news.
    pub(crate) fn offer_cost(&mut self, cost: i64) -> bool {
        let is_better = self.known.is_none_or(|known| cost < known);
        if is_better {
            (self.known, self.is_cost_new) = (Some(cost), true);
        }
        is_better
    }

    pub(crate) fn offer(&mut self, (schedule, cost): (Schedule, i64), is_from_search: bool) {
        if self.offer_cost(cost) {
            self.best = Some(Arc::new(Incumbent { schedule, cost, is_from_search }));
        }
    }
}

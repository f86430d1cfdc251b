//! The ascent of prices on steps: rounds of smooth ascent, between which it cools and splits steps.
//!
//! Two things keep the value under the time-indexed LP: the smoothing, and the width of the steps.
//! Whenever the rounds have converged, it lessens both and goes on at the next level. Every scale
//! is taken from the instance or from the last round, so the work does not depend on the unit of time.

use pmbound_model::Budget;

use super::{
    blocking::BlockingCuts,
    curvature::Curvature,
    demand::{Kinds, Lengths},
    prices::StepPrices,
    separate::broken_cuts,
    smooth::{SmoothRelaxation, Values},
    split::{first_dates, split},
    trust::TrustRegion,
};
use crate::{
    ascent::{Lbfgs, Region},
    problem::{Problem, Task},
    watch::Watch,
};

/// The first temperature, as a share of what a unit of work costs in the first-come schedule.
const FIRST_HEAT: f64 = 0.02;
/// What cooling divides the temperature by. Faster cooling strands the ascent short of the top.
const COOLING: f64 = 3.0;
/// A level has converged once a round promises under this share of the level's gain and slack.
const CONVERGED: f64 = 0.02;
/// Each level brings new cuts, which gain more than converging on the old ones.
const CONVERGED_WITH_CUTS: f64 = 0.05;
/// While the fractional schedule costs under this share of the slack, the steps are too wide to
/// show any overload, and cooling would gain nothing.
const HIDDEN: f64 = 0.3;
/// A sample has this many jobs for each step, and for at least this many steps.
const SAMPLE: (usize, usize) = (50, 64);
/// The evaluations of a round: twice the work of choosing the starts, but within this range.
const EVALUATIONS: (u64, u64) = (12, 60);
/// More steps than this make a certificate unwieldy.
const MAX_STEPS: usize = 1 << 17;
/// Steps and sample stop growing at so many chosen starts, and so many more for each job, until
/// cooling has thinned them out. A start holds 16 bytes.
const MAX_STARTS: (usize, usize) = (250_000, 3);
/// By default, splitting also stops once a scan of all jobs visits this many starts. That keeps the
/// check of a certificate to seconds.
pub const MAX_VISITS: f64 = 3e8;
/// The ascent is done once three levels in a row gain less than this share of the value.
const TOLERANCE: f64 = 1e-5;
const QUIET_LEVELS: u32 = 3;

/// A resumable ascent of the relaxation of §5.2, on steps that it places itself.
#[derive(Clone, Debug)]
pub struct StepAscent {
    kinds: Kinds,
    jobs: usize,
    lengths: Lengths,
    relaxation: SmoothRelaxation,
    lbfgs: Lbfgs,
    trust: TrustRegion,
    /// The values at the present prices, unless the starts are to be chosen anew.
    values: Option<Values>,
    /// The starts that the last choice looked at.
    visits: u64,
    max_visits: f64,
    best: Best,
    /// The rise of the smooth value on this level.
    level_gain: f64,
    /// The slack and the gain of the last level.
    doubt: f64,
    quiet_levels: u32,
    separates: bool,
    evaluations: u64,
    work: u64,
}

#[derive(Clone, Debug)]
struct Best {
    value: f64,
    /// Whether the value is for the present sample of the jobs.
    is_comparable: bool,
    prices: StepPrices,
    cuts: BlockingCuts<f64>,
}

fn most_starts(jobs: usize) -> usize {
    MAX_STARTS.0 + MAX_STARTS.1 * jobs
}

impl StepAscent {
    /// Starts from free time. The problem must have a job.
    pub fn new(problem: &Problem) -> Self {
        Watch::unlimited(|watch| Self::new_within(problem, watch))
    }

    /// Does the same as [`new`](Self::new), but returns `None` if the watch stops it. The set-up
    /// sorts the jobs several times, which takes about half a second for a million.
    pub fn new_within(problem: &Problem, watch: &mut Watch<'_>) -> Option<Self> {
        let mut starts: Vec<_> = problem.tasks.iter().map(|task| task.release).collect();
        let cost = problem.list_schedule_within(&mut starts, watch)?;
        let dates = first_dates(problem, starts, watch)?;
        let prices = StepPrices::new(&dates, &vec![0.0; dates.len() - 1]);
        let (lengths, kinds) = (Lengths::new(problem, watch)?, Kinds::new(problem, watch)?);
        let temperature = FIRST_HEAT * cost as f64 / lengths.total();
        let demands = kinds.sample(SAMPLE.0 * SAMPLE.1);
        let mut relaxation =
            SmoothRelaxation::new(demands, problem.groups.clone(), prices.clone(), temperature);
        // The last growth before the limit may double them.
        relaxation.reserve((2 * most_starts(problem.tasks.len())).min(problem.cells() as usize));
        Some(Self {
            best: Best { value: 0.0, is_comparable: true, prices, cuts: BlockingCuts::default() },
            relaxation,
            kinds,
            jobs: problem.tasks.len(),
            lengths,
            lbfgs: Lbfgs::default(),
            trust: TrustRegion::default(),
            values: None,
            visits: 0,
            max_visits: MAX_VISITS,
            level_gain: 0.0,
            doubt: f64::INFINITY,
            // If the first-come schedule has every job at its least cost, there is nothing to gain.
            quiet_levels: if cost == 0 { QUIET_LEVELS } else { 0 },
            separates: false,
            evaluations: 0,
            work: 0,
        })
    }

    /// Splits no more steps once a scan of all jobs would visit about this many starts.
    #[must_use]
    pub fn with_max_visits(self, max_visits: f64) -> Self {
        Self { max_visits, ..self }
    }

    /// Makes the ascent also price, from the next level on, the blocking cuts that the fractional
    /// schedule breaks. The value may then pass the LP, and the prices alone prove less than it.
    #[must_use]
    pub fn with_blocking_cuts(self) -> Self {
        Self { separates: true, quiet_levels: 0, ..self }
    }

    /// Returns the best value, above the problem's constant. It is an estimate while the jobs are
    /// sampled.
    pub fn value(&self) -> f64 {
        self.best.value
    }

    /// Returns the prices that have that value.
    pub fn prices(&self) -> &StepPrices {
        &self.best.prices
    }

    /// Returns the cuts that have that value with them.
    pub fn cuts(&self) -> &BlockingCuts<f64> {
        &self.best.cuts
    }

    /// Returns each kind of job, with the number of its copies. A cut names its job by its place
    /// here.
    pub fn kinds(&self) -> impl Iterator<Item = (&Task, i64)> {
        self.kinds.list.iter().map(|(task, copies)| (task, *copies))
    }

    /// Returns about the starts that a scan of all jobs visits.
    pub fn visits(&self) -> f64 {
        self.visits as f64 * self.jobs as f64 / self.relaxation.demands.len() as f64
    }

    /// Returns the evaluations so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Returns a count of the work so far, of which a unit takes about a nanosecond.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Returns a generous guess at what is left to gain.
    pub fn doubt(&self) -> f64 {
        self.doubt
    }

    /// Says whether more rounds would gain next to nothing.
    pub fn is_done(&self) -> bool {
        self.quiet_levels >= QUIET_LEVELS
    }

    /// Climbs within a trust region on the chosen starts, then chooses them anew. It returns early
    /// if the budget is interrupted.
    pub fn round(&mut self, budget: &Budget) {
        let Some(old) = self.values.take().or_else(|| self.choose(budget)) else { return };
        let before = self.relaxation.point();
        let Some((promised, moved)) = self.climb(&before, budget) else { return };
        let Some(values) = self.choose(budget) else { return };
        let gain = values.smooth - old.smooth;
        let fill = self.relaxation.starts() as f64 / self.visits as f64;
        let has_room = self.room() > 1.0;
        if !self.trust.judge(promised, gain, moved, if has_room { fill } else { 1.0 }) {
            return self.relaxation.move_to(&before);
        }
        self.level_gain += gain.max(0.0);
        let share = if self.separates { CONVERGED_WITH_CUTS } else { CONVERGED };
        let has_converged = promised <= share * (values.slack + self.level_gain + self.precision());
        if !has_converged || self.next_level(values, &mut Watch::new(budget)).is_none() {
            self.values = Some(values);
        }
    }

    /// How many times the chosen starts may still grow.
    fn room(&self) -> f64 {
        most_starts(self.jobs) as f64 / self.relaxation.starts() as f64
    }

    /// A gain that is too small to matter.
    fn precision(&self) -> f64 {
        (TOLERANCE * self.best.value).max(0.01)
    }

    fn choose(&mut self, budget: &Budget) -> Option<Values> {
        let relaxation = &mut self.relaxation;
        let watch = &mut budget.interrupted().is_none().then(|| Watch::new(budget))?;
        self.visits = relaxation.choose(self.trust.margin, watch)?;
        self.work += relaxation.scan_work(self.visits) + 3 * relaxation.work();
        self.evaluations += 1;
        let values = relaxation.evaluate(&mut relaxation.point(), watch)?;
        if values.sharp > self.best.value || (!self.best.is_comparable && values.sharp > 0.0) {
            let (prices, cuts) = (relaxation.prices.clone(), relaxation.cuts.clone());
            self.best = Best { value: values.sharp, is_comparable: true, prices, cuts };
        }
        Some(values)
    }

    /// Returns the gain on the chosen starts, and the furthest move in temperatures.
    fn climb(&mut self, from: &[f64], budget: &Budget) -> Option<(f64, f64)> {
        let relaxation = &mut self.relaxation;
        let temperature = relaxation.temperature;
        let radius = self.trust.radius * temperature;
        let low: Vec<_> = from.iter().map(|price| (price - radius).max(0.0)).collect();
        let high: Vec<_> = from.iter().map(|price| price + radius).collect();
        let curvature = Curvature::new(relaxation, &self.lengths, &mut Watch::new(budget))?;
        let precondition = &|gradient: &mut [f64], free: &[f64]| curvature.apply(gradient, free);

        let work = relaxation.work();
        let mut left =
            (2 * relaxation.scan_work(self.visits) / work).clamp(EVALUATIONS.0, EVALUATIONS.1);
        // One evaluation is kept for choosing the starts.
        let allowed = budget.limits().iterations().unwrap_or(u64::MAX);
        left = left.min(allowed.saturating_sub(self.evaluations + 1));
        let mut point = from.to_vec();
        let region = Region { low: &low, high: &high, precondition };
        let ends = self.lbfgs.ascend(&mut point, &region, |point, gradient| {
            left = left.checked_sub(1).filter(|_| budget.interrupted().is_none())?;
            self.evaluations += 1;
            self.work += work;
            relaxation.move_to(point);
            Some(relaxation.evaluate(gradient, &mut Watch::new(budget))?.smooth)
        });
        relaxation.move_to(&point);
        let moves = point.iter().zip(from).map(|(new, old)| (new - old).abs());
        ends.map(|(first, last)| (last - first, moves.fold(0.0, f64::max) / temperature))
    }

    /// Cools and splits, or changes nothing if the watch stops it.
    fn next_level(
        &mut self,
        Values { sharp, slack, .. }: Values,
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        let steps = self.relaxation.prices.prices().len();
        let room = self.room();
        let most =
            MAX_STEPS.min((steps as f64 * room.min(self.max_visits / self.visits())) as usize);
        let relaxation = &mut self.relaxation;
        let is_whole = relaxation.demands.len() == self.kinds.list.len();
        let mut cuts = None;
        if self.separates && is_whole {
            let priced = relaxation.cuts.cuts().iter().copied().filter(|cut| cut.price > 0.0);
            cuts = Some(priced.chain(broken_cuts(relaxation, watch)?).collect());
        }
        if most > steps {
            self.work += 6 * relaxation.work();
            relaxation.prices = split(relaxation, self.lengths.mean(), most, watch)?;
        }
        let finer = relaxation.prices.prices().len();
        if let Some(cuts) = cuts {
            relaxation.cuts = BlockingCuts::new(cuts, &relaxation.prices, relaxation.demands.len());
        }
        if !is_whole {
            let present = relaxation.demands.len();
            let wanted = if finer > steps { SAMPLE.0 * finer } else { 2 * present };
            let affordable = (present as f64 * room * steps as f64 / finer as f64) as usize;
            let size = wanted.min(affordable).max(present).max(SAMPLE.0 * SAMPLE.1);
            relaxation.demands = self.kinds.sample(size);
            self.best.is_comparable = false;
        }
        let hidden = sharp + slack < HIDDEN * slack && finer > steps + steps / 4;
        if finer == steps || (slack > self.level_gain && !hidden) {
            relaxation.temperature /= COOLING;
        }
        self.doubt = if hidden { f64::INFINITY } else { slack + self.level_gain };
        let is_quiet = self.doubt <= self.precision() && finer <= steps + steps / 4;
        self.quiet_levels = if is_quiet { self.quiet_levels + 1 } else { 0 };
        self.level_gain = 0.0;
        self.lbfgs.clear();
        Some(())
    }
}

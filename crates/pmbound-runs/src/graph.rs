//! Who can run where, when and after what, on each class's clock of working time.

use std::sync::Arc;

use pmbound_dual::ascent::JobSizes;
use pmbound_model::{Budget, Calendar, Coverage, Feature, Instance, JobCost, Limits, Objective};

use crate::gaps::{Columns, Gaps, NEVER};

/// The most jobs times classes, which then take 160 MB.
const MAX_PLACEMENTS: usize = 4_000_000;
/// With more families than this, set-ups are left out of the relaxation: each cell would take the
/// square of their number.
const MAX_FAMILIES: usize = 200;

/// A job on a class of machines.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The job's index.
    pub job: u32,
    /// The job's processing time on the class.
    pub length: i64,
    /// The first start that its own rules allow, in working time. Blocking stops are not counted.
    pub first: i64,
    /// The last start that its own rules allow, in working time.
    pub last: i64,
    /// The real end of the first start.
    pub soonest: i64,
}

/// Machines that can trade their jobs.
#[derive(Clone, Debug)]
pub struct Class {
    /// The indices of the class's machines.
    pub machines: Vec<usize>,
    /// The jobs that they can run, ascending.
    pub placements: Vec<Placement>,
}

/// A problem as its runs.
#[derive(Clone, Debug)]
pub struct RunGraph {
    /// The instance whose runs these are, [tightened](Instance::tightened) by its precedences.
    pub instance: Instance,
    /// The classes of machines.
    pub classes: Vec<Class>,
    /// Each job's cost.
    pub costs: Vec<JobCost>,
    /// Each job's least cost, with that of its cheapest machine. Its price is counted from there.
    pub least: Vec<i64>,
    /// The sum of the least costs.
    pub constant: i64,
    /// A time by which some optimal schedule has ended.
    pub horizon: i64,
    /// What an ascent scales its steps by.
    pub sizes: JobSizes,
    /// Each job's family, as an index into `families`.
    pub family_of: Vec<usize>,
    /// The families that jobs have; just `None` if no set-up takes time.
    pub families: Vec<Option<usize>>,
    /// What each job would cost above its least if it ended after the horizon; `None` if it may not.
    /// No higher price is of use, so no run after the horizon earns anything. Where set-ups cost
    /// something it is `None` too: a job is then worth more, and the checker knows the horizon.
    pub(crate) caps: Vec<Option<i64>>,
    /// By class.
    pub(crate) columns: Vec<Columns>,
    /// The objective under which set-ups and machines cost what they do here.
    extras: Objective,
}

impl RunGraph {
    /// The problems whose runs a graph can hold: each rule removes runs, changes their costs, or
    /// sets what lies between two. Resources count only once they have prices.
    pub const COVERAGE: Coverage =
        Coverage::plain("the relaxation over runs").with_late_jobs().with_features([
            Feature::MachineTimes,
            Feature::Eligibility,
            Feature::Deadlines,
            Feature::FixedJobs,
            Feature::Downtime,
            Feature::Pauses,
            Feature::Setups,
            Feature::Earliness,
            Feature::Arrivals,
            Feature::MachineSetups,
            Feature::ForbiddenSetups,
            Feature::WorkingSetups,
            Feature::SetupCosts,
            Feature::MachineCosts,
            Feature::Precedences,
            Feature::Resources,
        ]);

    /// Builds the graph. It is `None` if there are too many jobs times classes, or if the problem is
    /// not [covered](Self::COVERAGE).
    pub fn new(instance: &Instance, objective: Objective) -> Option<Self> {
        Self::new_within(instance, objective, &Limits::none().start())
    }

    /// Like [`new`](Self::new), but also `None` if the budget is interrupted first.
    pub fn new_within(instance: &Instance, objective: Objective, budget: &Budget) -> Option<Self> {
        Self::COVERAGE.covers(instance, objective).then_some(())?;
        let instance = &instance.tightened();
        let (costs, horizon) = (instance.job_costs(objective), instance.horizon_for(objective));
        Self::with_costs(instance, (costs, objective), horizon, budget)
    }

    /// The same runs at no cost. A bound above 0 for them shows that no schedule exists.
    pub(crate) fn without_costs(&self, budget: &Budget) -> Option<Self> {
        let mut costs = self.costs.clone();
        for cost in &mut costs {
            (cost.due, cost.earliness, cost.tardiness, cost.penalty) = (0, 0, 0, 0);
        }
        // Under an objective that is no sum, set-ups and machines cost nothing.
        let mut free =
            Self::with_costs(&self.instance, (costs, Objective::Makespan), self.horizon, budget)?;
        free.caps.iter_mut().flatten().for_each(|cap| *cap = 0);
        Some(free)
    }

    fn with_costs(
        instance: &Instance,
        (costs, extras): (Vec<JobCost>, Objective),
        horizon: i64,
        budget: &Budget,
    ) -> Option<Self> {
        let (jobs, members) = (instance.jobs().len(), instance.machine_classes());
        if jobs.saturating_mul(members.len()) > MAX_PLACEMENTS {
            return None;
        }
        let class = |machines: Vec<usize>| {
            let placements =
                (0..jobs).filter_map(|job| place(instance, job, machines[0])).collect();
            budget.interrupted().is_none().then_some(Class { machines, placements })
        };
        let classes: Vec<_> = members.into_iter().map(class).collect::<Option<_>>()?;
        // Each job's least cost by its end, and that of a machine.
        let mut cheapest: Vec<Option<(i64, i64)>> = vec![None; jobs];
        for class in &classes {
            for placement in &class.placements {
                let job = placement.job as usize;
                let (late, extra) = (
                    costs[job].least_from(placement.soonest),
                    instance.machine_cost(extras, job, class.machines[0]),
                );
                cheapest[job] = Some(
                    cheapest[job].map_or((late, extra), |own| (own.0.min(late), own.1.min(extra))),
                );
            }
        }
        let cheapest: Vec<_> = cheapest.into_iter().map(Option::unwrap_or_default).collect();
        let least: Vec<_> = cheapest.iter().map(|own| own.0 + own.1).collect();
        let has_setup_costs = instance.has_feature(extras, Feature::SetupCosts);
        let cap = |job: usize| {
            let rules = instance.job_rules(job);
            let is_bound =
                rules.fixed.is_some() || rules.deadline.is_some_and(|end| end <= horizon);
            (!is_bound && !has_setup_costs)
                .then(|| (costs[job].least_from(horizon + 1) - cheapest[job].0).max(0))
        };
        let has = |feature| instance.has_feature(Objective::Completion, feature);
        let setups = has(Feature::Setups) || has(Feature::ForbiddenSetups);
        let family = |job: usize| instance.job_rules(job).family.filter(|_| setups);
        let mut families: Vec<_> = (0..jobs).map(family).collect();
        families.sort_unstable();
        families.dedup();
        let counted = setups && instance.rules().families.len() <= MAX_FAMILIES;
        let are_alike = !has(Feature::MachineSetups)
            && instance.rules().forbidden_setups.iter().all(|ban| ban.machine.is_none());
        let (mut columns, mut gaps) = (Vec::new(), None);
        for class in &classes {
            if counted && (gaps.is_none() || !are_alike) {
                gaps = Some(Arc::new(Gaps::new(
                    instance,
                    class.machines[0],
                    instance.setup_weight(extras),
                    budget,
                )?));
            }
            columns.push(Columns::new(
                class.placements.iter().map(|own| family(own.job as usize)),
                gaps.clone(),
            ));
        }
        Some(Self {
            instance: instance.clone(),
            classes,
            constant: least.iter().sum(),
            horizon,
            sizes: sizes(instance, &costs),
            family_of: (0..jobs)
                .map(|job| families.partition_point(|&f| f < family(job)))
                .collect(),
            families,
            caps: (0..jobs).map(cap).collect(),
            columns,
            extras,
            costs,
            least,
        })
    }

    /// The calendar of a class.
    pub fn calendar(&self, class: usize) -> &Calendar {
        self.instance.calendar(self.classes[class].machines[0])
    }

    /// What running a job on a class adds to the cost.
    #[inline]
    pub fn machine_cost(&self, job: usize, class: usize) -> i64 {
        self.instance.machine_cost(self.extras, job, self.classes[class].machines[0])
    }

    /// What each unit of set-up time adds to the cost.
    #[inline]
    pub fn setup_weight(&self) -> i64 {
        self.instance.setup_weight(self.extras)
    }

    /// What a job costs above its least if it ends at `end`, but for its machine and its set-up.
    #[inline]
    pub fn cost(&self, job: u32, end: i64) -> i64 {
        self.costs[job as usize].at(end) - self.least[job as usize]
    }

    /// Above the cost of every schedule that ends by the horizon, net of the constant.
    pub fn ceiling(&self) -> i64 {
        let worst = |(cost, job): (&JobCost, &pmbound_model::Job)| {
            cost.at(self.horizon).max(cost.at((job.release() + job.processing()).min(self.horizon)))
        };
        let has_extras = [Feature::SetupCosts, Feature::MachineCosts]
            .map(|own| self.instance.has_feature(self.extras, own))
            .contains(&true);
        let extras = (0..self.costs.len()).filter(|_| has_extras).map(|job| {
            let dearest = (0..self.classes.len()).map(|class| self.machine_cost(job, class)).max();
            dearest.unwrap_or(0) + self.setup_weight() * self.instance.longest_setup(job)
        });
        let all = self
            .costs
            .iter()
            .zip(self.instance.jobs())
            .map(worst)
            .chain(extras)
            .fold(1, i64::saturating_add);
        (all.min(i64::MAX - 1) - self.constant).max(1)
    }

    pub(crate) fn counts_setups(&self) -> bool {
        self.columns.iter().any(Columns::counts_setups)
    }

    /// The column of a job on a class that can run it.
    #[inline]
    pub(crate) fn column(&self, class: usize, job: u32) -> usize {
        self.columns[class].of(self.families[self.family_of[job as usize]])
    }

    /// The first working time of a class at which a job can start after a gap from the real time `from`.
    #[inline]
    pub(crate) fn work_after(&self, class: usize, from: i64, gap: i64) -> i64 {
        match self.instance.rules().setups_in_working_time {
            true => self.calendar(class).work_by(from) + gap,
            false => self.calendar(class).work_by(from + gap),
        }
    }
}

fn place(instance: &Instance, job: usize, machine: usize) -> Option<Placement> {
    let (rules, calendar) = (instance.job_rules(job), instance.calendar(machine));
    let length = instance.allowed_processing(job, machine)?;
    let from = instance.jobs()[job].release().max(instance.ready_time(machine));
    let mut first = calendar.work_by(from);
    let mut last = rules.deadline.map_or(NEVER, |deadline| calendar.work_by(deadline) - length);
    if let Some((_, start)) = rules.fixed {
        first = calendar.work_by(start);
        last = last.min(first);
        if start < from || calendar.start_after_work(first) != start {
            return None;
        }
    }
    let soonest = calendar.end_after_work(first + length);
    (first <= last).then_some(Placement { job: job as u32, length, first, last, soonest })
}

fn sizes(instance: &Instance, costs: &[JobCost]) -> JobSizes {
    let lengths: Vec<_> = instance.jobs().iter().map(|job| job.processing() as f64).collect();
    let count = lengths.len().max(1) as f64;
    let mean_length = lengths.iter().sum::<f64>().max(1.0) / count;
    let rate = |cost: &JobCost| {
        cost.tardiness.max(cost.earliness) as f64 + cost.penalty as f64 / mean_length
    };
    let total: f64 = costs.iter().map(rate).sum();
    JobSizes { lengths, weight: if total > 0.0 { total / count } else { 1.0 }, mean_length }
}

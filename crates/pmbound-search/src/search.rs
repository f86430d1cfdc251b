//! The resumable search: its limits, and the schedules that it is offered.

use fastrand::Rng;
use pmbound_model::{Error, Instance, Limits, Objective, Proof, Schedule, Status};

use crate::{anneal::STEP, best_dispatch, from_prices, grid::Grid, scout::Scout, sweep::Sweep};

/// A run with no limit on time or iterations ends after this many moves a job without a gain.
const PATIENCE: u64 = 20_000;
/// The least effort, in moves a job, for an offered schedule that is not the best.
const TRIAL: u64 = 64;
/// The scout's look-ups for each step of the annealing, which gives each about half the time.
const LOOKUPS_A_STEP: i64 = 4000;
/// With many jobs the beam gains far more than the annealing, so its share grows with them.
const LOOKUPS_A_JOB: i64 = 30;
/// The annealing's first credit for each job: enough to settle an easy instance.
const HEAD_START: i64 = 4 * LOOKUPS_A_STEP;
/// The steps between two looks at the clock.
const STEPS_A_LOOK: u64 = 4;

/// An iterated local search that can stop at any time and go on later.
///
/// It reheats and anneals one window of time after another, and keeps each window's best state.
/// Its moves insert and swap jobs and blocks, and exchange the tails of two machines.
///
/// A beam search under Lagrangian prices supplies new starts, up to 2,048 jobs, 64 machines,
/// 100,000 dates from the first release to the horizon, and 8 million jobs times dates. It finds
/// rough prices itself; from a few hundred jobs on, those of [`guide`](Self::guide) do better.
///
/// The same seed, offers and number of iterations give the same schedule, however the iterations
/// are split over calls of [`run`](Self::run).
#[derive(Clone, Debug)]
pub struct Search {
    instance: Instance,
    objective: Objective,
    least_cost: i64,
    rng: Rng,
    main: Sweep,
    /// An offered schedule that costs more than `main`, and the moves that it has to catch up.
    trial: Option<(Sweep, u64)>,
    /// `None` if the instance is too large for a beam.
    scout: Option<Scout>,
    /// The work that the annealing is due before the scout's next step, in table look-ups.
    credit: i64,
    /// The iterations counted towards the next step.
    pending: u64,
}

impl Search {
    /// Starts from [`best_dispatch`].
    pub fn new(instance: &Instance, objective: Objective, seed: u64) -> Self {
        let start = best_dispatch(instance, objective);
        Self {
            instance: instance.clone(),
            objective,
            least_cost: instance.least_cost(objective),
            rng: Rng::with_seed(seed),
            main: Sweep::new(instance, objective, &start),
            scout: Grid::new(instance, objective, &start).map(|grid| Scout::new(grid, &start)),
            credit: HEAD_START * instance.jobs().len() as i64,
            trial: None,
            pending: 0,
        }
    }

    /// Hands over a schedule from elsewhere; from now on [`cost`](Self::cost) is at most its cost.
    ///
    /// The next run improves it. If it is not the best so far, it gets a quarter of the effort
    /// that the best has had to catch up, unless another start arrives first, and is then dropped.
    ///
    /// # Errors
    /// If the schedule is not feasible. The search is then unchanged.
    pub fn offer(&mut self, schedule: &Schedule) -> Result<(), Error> {
        if let Some(&first) = schedule.violations(&self.instance).first() {
            return Err(Error::InvalidSchedule(first));
        }
        self.begin_trial(schedule);
        Ok(())
    }

    /// Hands over the prices that prove a bound, to steer the beam search: best those of
    /// `t-lag-occ`. For prices of machine time, it also offers their [`from_prices`] schedule.
    ///
    /// The beam starts again from its least width, so call this only when the prices are clearly
    /// better than the last.
    ///
    /// # Errors
    /// If job prices are not one for each job. The search is then unchanged.
    pub fn guide(&mut self, proof: &Proof) -> Result<(), Error> {
        match proof {
            Proof::Time(prices) => {
                self.begin_trial(&from_prices(&self.instance, self.objective, prices));
                self.scout.iter_mut().for_each(|scout| scout.follow_time(prices));
            }
            Proof::Jobs(prices) => {
                let (given, jobs) = (prices.prices().len(), self.instance.jobs().len());
                if given != jobs {
                    let message = format!("there are {given} job prices, but {jobs} jobs");
                    return Err(Error::InvalidSetting(message));
                }
                self.scout.iter_mut().for_each(|scout| scout.follow_jobs(prices));
            }
            _ => return Err(Error::InvalidSetting("this kind of proof holds no prices".into())),
        }
        Ok(())
    }

    /// Goes on from where the last run stopped. An iteration is one move tried, with the beam's
    /// share of work beside it. The limits count from this call.
    ///
    /// The cutoff stops the run once the cost is at or below it. Progress reports each better
    /// cost as its upper bound, beside [`Instance::least_cost`].
    ///
    /// The status is [`Status::Complete`] when the cost is that least cost, and so optimal. If
    /// neither time nor iterations are limited, it is also complete after 20,000 iterations a
    /// job without a gain, which proves nothing.
    pub fn run(&mut self, limits: &Limits) -> Status {
        let budget = limits.start();
        let open_ended = limits.time().is_none() && limits.iterations().is_none();
        let patience = PATIENCE * self.instance.jobs().len() as u64;
        let (mut iterations, mut last_gain) = (0, 0);
        let mut steps = 0;
        loop {
            let cost = self.cost();
            let left = limits.iterations().map_or(u64::MAX, |limit| limit - iterations);
            if limits.cutoff().is_some_and(|cutoff| cost <= cutoff) {
                return Status::Cutoff;
            } else if cost == self.least_cost || (open_ended && iterations - last_gain >= patience)
            {
                return Status::Complete;
            } else if left < STEP - self.pending {
                self.pending += left;
                return Status::IterationLimit;
            } else if steps % STEPS_A_LOOK == 0
                && let Some(status) = budget.interrupted()
            {
                return status;
            }
            iterations += STEP - std::mem::take(&mut self.pending);
            steps += 1;
            self.step();
            if self.cost() < cost {
                last_gain = iterations;
                budget.report(iterations, self.least_cost, Some(self.cost()));
            }
        }
    }

    /// The best schedule so far, built in O(n).
    pub fn best(&self) -> Schedule {
        self.main.schedule()
    }

    /// The cost of [`best`](Self::best).
    pub fn cost(&self) -> i64 {
        self.main.cost()
    }

    /// One step of the annealing, after the scout has had its share.
    fn step(&mut self) {
        while self.credit <= 0
            && let Some(scout) = self.scout.as_mut().filter(|scout| !scout.is_resting())
        {
            let (work, found) = scout.step(self.main.cost() - self.least_cost);
            self.credit += work as i64;
            if let Some(order) = found {
                self.begin_trial(&Schedule::from_order(&self.instance, order));
            }
        }
        let share = LOOKUPS_A_STEP.max(LOOKUPS_A_JOB * self.instance.jobs().len() as i64);
        self.credit = (self.credit - share).max(-share);
        self.trial.as_mut().map_or(&mut self.main, |trial| &mut trial.0).step(&mut self.rng);
        self.settle_trial();
    }

    fn begin_trial(&mut self, feasible: &Schedule) {
        let effort = (self.main.moves() / 4).max(TRIAL * self.instance.jobs().len() as u64);
        self.trial = Some((Sweep::new(&self.instance, self.objective, feasible), effort));
        self.settle_trial();
    }

    /// Ends the trial if it has won or has had its moves.
    fn settle_trial(&mut self) {
        let best = self.main.cost();
        let ended =
            self.trial.take_if(|(sweep, effort)| sweep.cost() < best || sweep.moves() >= *effort);
        if let Some((sweep, _)) = ended.filter(|(sweep, _)| sweep.cost() < best) {
            self.main = sweep;
        }
    }
}

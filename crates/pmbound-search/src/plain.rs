//! [`Search`](crate::Search) in the paper's model: how annealing, beams and offered schedules share its work.

use fastrand::Rng;
use pmbound_model::{
    Budget, Coverage, Error, Instance, Limits, Objective, Proof, Schedule, Status,
};

use crate::{
    anneal::STEP,
    beam_state::{BeamState, LOOKUP_NANOS},
    dispatch::cheapest_dispatch,
    prices::cheapest_by_prices,
    sweep::Sweep,
};

/// This annealer and the beams know identical machines and costs that never fall.
pub(crate) const COVERAGE: Coverage = Coverage::plain("the search on identical machines");
/// A run with no limit on time or iterations ends after this many moves a job without a gain.
const PATIENCE: u64 = 20_000;
/// The least effort, in moves a job, for an offered schedule that is not the best.
const TRIAL: u64 = 64;
/// The beams' look-ups for each step of the annealing, which gives them about two thirds of the time.
const LOOKUPS_A_STEP: i64 = 3000;
/// The annealing's first credit for each job: enough to settle an easy instance.
const HEAD_START: i64 = 4 * LOOKUPS_A_STEP;
/// The steps between two looks at the clock.
const STEPS_A_LOOK: u64 = 8;

#[derive(Clone, Debug)]
pub(crate) struct PlainSearch {
    instance: Instance,
    objective: Objective,
    least_cost: i64,
    rng: Rng,
    main: Sweep,
    /// An offered schedule that costs more than `main`, and the moves that it has to catch up.
    trial: Option<(Sweep, u64)>,
    /// `None` if the instance is too large for a beam.
    beams: Option<BeamState>,
    /// The work that the annealing is due before the beams' next step, in table look-ups.
    credit: i64,
    /// The iterations counted towards the next step.
    pending: u64,
    /// About the nanoseconds of all steps so far.
    work: u64,
}

impl PlainSearch {
    pub fn new(instance: &Instance, objective: Objective, seed: u64, budget: &Budget) -> Self {
        let start = cheapest_dispatch(instance, objective, budget);
        let beams = BeamState::new(instance, objective, &start);
        Self { beams, ..Self::annealing(instance, objective, seed, &start) }
    }

    /// A search with no beams, from a feasible schedule.
    pub fn annealing(
        instance: &Instance,
        objective: Objective,
        seed: u64,
        start: &Schedule,
    ) -> Self {
        Self {
            instance: instance.clone(),
            objective,
            least_cost: instance.least_cost(objective),
            rng: Rng::with_seed(seed),
            main: Sweep::new(instance, objective, start),
            beams: None,
            credit: HEAD_START * instance.jobs().len() as i64,
            trial: None,
            pending: 0,
            work: 0,
        }
    }

    pub fn fork(&self, seed: u64) -> Self {
        Self::annealing(&self.instance, self.objective, seed, &self.best())
    }

    pub fn offer(&mut self, schedule: &Schedule) -> Result<(), Error> {
        if let Some(&first) = schedule.violations(&self.instance).first() {
            return Err(Error::InvalidSchedule(first));
        }
        self.begin_trial(schedule);
        Ok(())
    }

    pub fn guide(&mut self, proof: &Proof, budget: &Budget) -> Result<(), Error> {
        match proof {
            Proof::Time(prices) => {
                if let Some(start) =
                    cheapest_by_prices(&self.instance, self.objective, prices, budget)
                {
                    self.begin_trial(&start);
                }
                self.beams.iter_mut().for_each(|beams| beams.follow_time(prices));
            }
            Proof::Jobs(prices) => {
                let (given, jobs) = (prices.prices().len(), self.instance.jobs().len());
                if given != jobs {
                    let message = format!("there are {given} job prices, but {jobs} jobs");
                    return Err(Error::InvalidSetting(message));
                }
                // Turning them into prices of time takes a pass over a table.
                if budget.interrupted().is_none() {
                    self.beams.iter_mut().for_each(|beams| beams.follow_jobs(prices));
                }
            }
            // `auto` gives this where a rule is optimal, and no prices are then needed.
            Proof::Textbook(_) => {}
            _ => return Err(Error::InvalidSetting("this kind of proof holds no prices".into())),
        }
        Ok(())
    }

    pub fn run_for(&mut self, micros: u64, limits: &Limits) -> (Status, u64) {
        let until = self.work.saturating_add(micros.saturating_mul(1000));
        let budget = limits.start();
        let open_ended =
            until == u64::MAX && limits.time().is_none() && limits.iterations().is_none();
        let patience = PATIENCE * self.instance.jobs().len() as u64;
        let (mut iterations, mut last_gain) = (0, 0);
        let mut steps = 0;
        loop {
            let cost = self.cost();
            let left = limits.iterations().map_or(u64::MAX, |limit| limit - iterations);
            if limits.cutoff().is_some_and(|cutoff| cost <= cutoff) {
                return (Status::Cutoff, iterations);
            } else if cost == self.least_cost || (open_ended && iterations - last_gain >= patience)
            {
                return (Status::Complete, iterations);
            } else if left < STEP - self.pending {
                self.pending += left;
                return (Status::IterationLimit, iterations + left);
            } else if self.work >= until {
                return (Status::IterationLimit, iterations);
            } else if steps % STEPS_A_LOOK == 0
                && let Some(status) = budget.interrupted()
            {
                return (status, iterations);
            }
            steps += 1;
            if !self.step_beams(&budget) {
                iterations += STEP - std::mem::take(&mut self.pending);
                self.step_annealing();
            }
            if self.cost() < cost {
                last_gain = iterations;
                budget.report(iterations, self.least_cost, Some(self.cost()));
            }
        }
    }

    pub fn best(&self) -> Schedule {
        self.main.schedule()
    }

    pub fn cost(&self) -> i64 {
        self.main.cost()
    }

    /// One step of the beams, if it is their turn. Says whether it was.
    fn step_beams(&mut self, budget: &Budget) -> bool {
        let beams = self.beams.as_mut().filter(|beams| self.credit <= 0 && !beams.is_resting());
        let Some(beams) = beams else { return false };
        let (lookups, found) = beams.step(self.main.cost() - self.least_cost, budget);
        self.credit += lookups as i64;
        self.work += lookups as u64 * LOOKUP_NANOS;
        if let Some(order) = found {
            let found = Schedule::from_order(&self.instance, order);
            self.begin_trial(&found);
        }
        true
    }

    fn step_annealing(&mut self) {
        self.credit = (self.credit - LOOKUPS_A_STEP).max(-LOOKUPS_A_STEP);
        let sweep = self.trial.as_mut().map_or(&mut self.main, |trial| &mut trial.0);
        self.work += sweep.step(&mut self.rng);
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

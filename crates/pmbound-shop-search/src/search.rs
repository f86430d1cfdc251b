//! The search that callers see: rounds of annealing from the best plan, and trials of plans from elsewhere.

use fastrand::Rng;
use pmbound_model::{
    Assignment, Budget, Coverage, Error, Feature, Instance, Limits, Objective, Schedule, Status,
};

use crate::{
    anneal::{STEP, Score},
    construct,
    finale::Finale,
    first,
    lane::Lane,
    mix::Mix,
    plan,
    problem::Problem,
    round::Round,
};

/// About the moves in a microsecond. They are half as many with earliness, or with more jobs than
/// the second number, which no longer fit the processor's cache.
const MOVES_A_MICROSECOND: u64 = 4;
const CACHED_JOBS: usize = 2000;
/// A run with no limit on time or iterations ends after this many moves a job without a gain.
const PATIENCE: u64 = 20_000;
/// The steps between two looks at the clock, and between two turns of a trial and the main round.
const STEPS_A_TURN: u64 = 8;
/// The moves a job between two looks at a round's best plan: some ten times what it takes to build
/// and check a schedule.
const MOVES_A_RECORD: u64 = 20;
/// A trial is as long as the round of half the present number, and at most as long as this one.
const LONGEST_TRIAL: u32 = 8;
/// While no plan is feasible, one round in this many is hot enough to begin anew.
const STUCK_ROUNDS: u32 = 4;

/// A search for any instance and objective, which can stop at any time and go on later.
///
/// Its work does not depend on the unit of time. The same seed, offers and number of iterations
/// give the same schedule, however the iterations are split over calls of [`run`](Self::run).
#[derive(Clone, Debug)]
pub struct ShopSearch {
    problem: Problem,
    objective: Objective,
    least_cost: i64,
    /// Whether the rules are in plain conflict, or leave no job to move.
    settled: bool,
    rng: Rng,
    mix: Mix,
    /// The best feasible schedule, with its cost.
    best: Option<(i64, Schedule)>,
    /// The plan that the next round starts from, feasible or not, and its score.
    start: (Score, Schedule),
    main: Round,
    rounds: u32,
    /// A plan from elsewhere that is being improved, in turns with `main`.
    trial: Option<Round>,
    steps: u64,
    /// The work of all steps, in moves on lanes that are not linked.
    work: u64,
    /// Which of the rounds that fill the run `main` is, and the step at which the run should end.
    finale: Option<Finale>,
    last_step: Option<u64>,
    /// The iterations counted towards the next step.
    pending: u64,
}

impl ShopSearch {
    /// The objectives and rules that the search times and costs. On any other problem it finds no schedule.
    pub const COVERAGE: Coverage = Coverage::plain("the search")
        .with_late_jobs()
        .with_objectives([Objective::Makespan, Objective::MaxTardiness])
        .with_features([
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

    /// Starts from the best of a few priority rules, in O(n log n) for a given number of machines.
    pub fn new(instance: &Instance, objective: Objective, seed: u64) -> Self {
        Self::new_within(instance, objective, seed, &Limits::none().start())
    }

    /// Like [`new`](Self::new), but settles for a quicker first plan once the budget is interrupted.
    pub fn new_within(
        instance: &Instance,
        objective: Objective,
        seed: u64,
        budget: &Budget,
    ) -> Self {
        let problem = Problem::new(instance, objective, budget);
        let is_hopeless =
            !Self::COVERAGE.covers(instance, objective) || instance.conflict().is_some();
        let plan = (!is_hopeless).then(|| first::first_plan(&problem, budget));
        Self::from_plan(problem, objective, seed, plan)
    }

    /// A search from a feasible schedule, for `pmbound-search`.
    #[doc(hidden)]
    pub fn starting_from(
        instance: &Instance,
        objective: Objective,
        seed: u64,
        feasible: &Schedule,
        budget: &Budget,
    ) -> Self {
        let problem = Problem::new(instance, objective, budget);
        let plan = Self::COVERAGE
            .covers(instance, objective)
            .then(|| construct::from_wishes(&problem, feasible.assignments()));
        Self::from_plan(problem, objective, seed, plan)
    }

    /// With no plan, there is nothing to search.
    fn from_plan(
        mut problem: Problem,
        objective: Objective,
        seed: u64,
        plan: Option<Vec<Lane>>,
    ) -> Self {
        let settled = plan.is_none() || (0..problem.jobs()).all(|job| problem.is_fixed(job));
        let mut rng = Rng::with_seed(seed);
        let worst = plan.iter().flatten().map(|lane| lane.worst(&problem)).max();
        problem.aim_at(worst.unwrap_or(0) - 1);
        let main = plan::round(&problem, plan.unwrap_or_default(), 0, false, &mut rng);
        let mut search = Self {
            objective,
            least_cost: problem.instance.least_cost(objective),
            settled,
            mix: Mix::new(&problem, &mut rng),
            rng,
            best: None,
            start: (Score::NONE, Schedule::default()),
            main,
            rounds: 0,
            trial: None,
            steps: 0,
            work: 0,
            finale: None,
            last_step: None,
            pending: 0,
            problem,
        };
        search.record();
        search
    }

    /// The cost of [`best`](Self::best).
    pub fn cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.0)
    }

    /// The best schedule so far, or `None` while no plan has kept every rule.
    pub fn best(&self) -> Option<Schedule> {
        self.best.as_ref().map(|best| best.1.clone())
    }

    /// Hands over a schedule from elsewhere; from now on [`cost`](Self::cost) is at most its cost.
    /// If it is the best so far, the next round starts from it.
    ///
    /// # Errors
    /// As for [`Schedule::cost`]. The search is then unchanged.
    pub fn offer(&mut self, schedule: &Schedule) -> Result<(), Error> {
        let cost = schedule.cost(&self.problem.instance, self.objective)?;
        if self.cost().is_none_or(|best| cost < best) {
            self.best = Some((cost, schedule.clone()));
        }
        if self.best.as_ref().is_none_or(|best| best.0 != cost || self.start.1 != *schedule) {
            self.suggest(schedule.assignments());
        }
        Ok(())
    }

    /// Builds a plan from the machines and starts that a relaxation wishes for, and lets the next
    /// run improve it for a while, in place of any earlier suggestion.
    ///
    /// The wishes may clash or break rules. A job's first wish counts, one for an unknown job is
    /// left out, and a job without a wish keeps its place in the best plan so far.
    pub fn suggest(&mut self, wishes: &[Assignment]) {
        if self.settled {
            return;
        }
        let mut all = self.start.1.assignments().to_vec();
        for wish in wishes.iter().rev().filter(|wish| wish.job < self.problem.jobs()) {
            all[wish.job] = *wish;
        }
        let plan = construct::from_wishes(&self.problem, &all);
        self.trial = Some(plan::round(
            &self.problem,
            plan,
            (self.rounds / 2).min(LONGEST_TRIAL),
            false,
            &mut self.rng,
        ));
        self.record();
    }

    /// Goes on from where the last run stopped. An iteration is one move tried. The limits count
    /// from this call.
    ///
    /// The cutoff stops the run once the cost is at or below it. Progress reports each better cost
    /// as its upper bound, beside [`Instance::least_cost`].
    ///
    /// The status is [`Status::Complete`] when nothing is left to find: the cost is that least cost,
    /// all jobs are fixed, or there is an [`Instance::conflict`]. If neither time nor iterations are
    /// limited, it is also complete after 20,000 iterations a job without a gain, which proves nothing.
    pub fn run(&mut self, limits: &Limits) -> Status {
        self.run_for(u64::MAX, limits).0
    }

    /// Like [`run`](Self::run), but also meets its iteration limit after a counted amount of work
    /// that takes about `micros` microseconds. Returns the iterations too.
    #[doc(hidden)]
    pub fn run_for(&mut self, micros: u64, limits: &Limits) -> (Status, u64) {
        let is_slow = self.problem.jobs() > CACHED_JOBS || self.problem.waits;
        let work = micros.saturating_mul(MOVES_A_MICROSECOND) / if is_slow { 2 } else { 1 };
        let until = self.work.saturating_add(work);
        let budget = limits.start();
        let open_ended = limits.time().is_none() && limits.iterations().is_none();
        let patience = PATIENCE * self.problem.jobs() as u64;
        let (mut iterations, mut last_gain, mut known) = (0, 0, self.cost());
        let mut looked = false;
        let status = loop {
            if self.cost() != known {
                (known, last_gain) = (self.cost(), iterations);
                budget.report(iterations, self.least_cost, known);
            }
            let left = limits.iterations().map_or(u64::MAX, |limit| limit - iterations);
            if known.zip(limits.cutoff()).is_some_and(|(cost, cutoff)| cost <= cutoff) {
                break Status::Cutoff;
            } else if self.settled
                || known == Some(self.least_cost)
                || (open_ended && iterations - last_gain >= patience)
            {
                break Status::Complete;
            } else if self.work >= until {
                break Status::IterationLimit;
            } else if left < STEP - self.pending {
                (self.pending, iterations) = (self.pending + left, iterations + left);
                break Status::IterationLimit;
            } else if (!std::mem::replace(&mut looked, true)
                || self.problem.is_linked
                || self.steps.is_multiple_of(STEPS_A_TURN))
                && let Some(status) = budget.interrupted()
            {
                break status;
            }
            iterations += STEP - std::mem::take(&mut self.pending);
            self.step();
        };
        // Only the best schedule is brought up to date, so that a pause does not steer the search.
        let start = self.start.clone();
        self.record();
        self.start = start;
        if self.cost() != known {
            budget.report(iterations, self.least_cost, self.cost());
        }
        (status, iterations)
    }

    /// Says that the run will end after about so many more iterations. The search then cools once
    /// over all of them, if that is likely to pay. Later calls correct the number.
    #[doc(hidden)]
    pub fn finish_within(&mut self, moves: u64) {
        if self.last_step.is_none() {
            if self.settled || self.best.is_none() || !Finale::suits(&self.problem, moves) {
                return;
            }
            self.record();
            let (finale, round) = Finale::begin(&self.problem, self.best_plan(), moves);
            (self.finale, self.main) = (Some(finale), round);
        } else if matches!(self.finale, Some(Finale::Last)) {
            self.main.pace(moves);
        }
        self.last_step = Some(self.steps + moves / STEP);
    }

    /// Whether it is cooling for the end of the run, so that its next gain may be long in coming.
    #[doc(hidden)]
    pub fn is_finishing(&self) -> bool {
        self.finale.is_some()
    }

    fn best_plan(&self) -> Vec<Lane> {
        construct::from_wishes(&self.problem, self.start.1.assignments())
    }

    fn step(&mut self) {
        let trials_turn = (self.steps / STEPS_A_TURN).is_multiple_of(2);
        let round = self.trial.as_mut().filter(|_| trials_turn).unwrap_or(&mut self.main);
        round.resume(&mut self.problem);
        self.work += round.step(&mut self.problem, &mut self.mix, &mut self.rng);
        self.steps += 1;
        let interval = (MOVES_A_RECORD * self.problem.jobs() as u64).div_ceil(STEP);
        if round.is_done() || self.steps.is_multiple_of(interval) {
            self.record();
        }
        self.trial.take_if(|trial| trial.is_done());
        if self.main.is_done() {
            self.next_round();
        }
    }

    fn next_round(&mut self) {
        // A trial's costs hold the present fine.
        if !self.problem.instance.is_surely_feasible() && self.trial.is_none() {
            self.problem.adjust_fine(self.main.ended_infeasible);
        }
        let plan = self.best_plan();
        if self.start.0.infeasible {
            self.start.0 = Score::of(&self.problem, &plan);
        }
        if !self.start.0.infeasible {
            self.problem.aim_at(self.start.0.worst - 1);
        }
        let moves = self.last_step.map_or(0, |last| last.saturating_sub(self.steps) * STEP);
        let (problem, score) = (&self.problem, self.main.score(&self.problem));
        let next = |finale: Finale| finale.next(problem, score, &plan, moves);
        if let Some((finale, round)) = self.finale.take().and_then(next) {
            (self.finale, self.main) = (Some(finale), round);
            return;
        }
        self.rounds += 1;
        let stuck = self.start.0.infeasible && self.rounds.is_multiple_of(STUCK_ROUNDS);
        self.main = plan::round(&self.problem, plan, self.rounds, stuck, &mut self.rng);
    }

    /// Takes over the rounds' plans where they are no worse than the best.
    fn record(&mut self) {
        for round in [&self.main].into_iter().chain(&self.trial) {
            let score = round.score(&self.problem);
            // An equal plan is worth its time only as the start of the next round.
            if score > self.start.0 || (score == self.start.0 && !round.is_done()) {
                continue;
            }
            let mut placed = Vec::with_capacity(self.problem.jobs());
            for lane in round.lanes() {
                let machine = self.problem.machines[lane.index];
                let slots = lane.slots[1..].iter();
                placed.extend(
                    slots.map(|slot| Assignment::new(slot.job as usize, machine, slot.start)),
                );
            }
            let schedule = Schedule::new(placed);
            if !score.infeasible
                && let Ok(cost) = schedule.cost(&self.problem.instance, self.objective)
                && self.best.as_ref().is_none_or(|best| cost <= best.0)
            {
                self.best = Some((cost, schedule.clone()));
            }
            self.start = (score, schedule);
        }
    }
}

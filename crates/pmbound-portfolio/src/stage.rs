//! What the portfolio asks of a stage.

use pmbound_model::{Assignment, Budget, Error, Limits, Proof, Schedule, Status};

use crate::{Board, Lower, Outlook, Work};

/// A method that raises the bound or lowers the cost, and can be taken up again.
///
/// A stage's constructor says what it accepts: it returns `None` for an objective or a rule that
/// the method does not list, or for a size that it cannot take. It takes linear time at most. Any
/// dearer set-up belongs in the first turn, where it heeds the limits like all other work.
pub trait Stage: Send + Sync {
    /// What the stage expects of more work, given what the others have found.
    fn outlook(&self, board: &Board) -> Outlook;

    /// How many of the threads on offer its next turn could keep busy.
    fn busy_threads(&self, _offered: usize) -> usize {
        1
    }

    /// Works for one turn.
    ///
    /// # Errors
    /// If the method refuses the problem after all, which ends the run.
    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error>;

    /// Leaves its prices on the board for the other stages. This follows each turn.
    fn post(&mut self, _board: &mut Board) {}

    /// What the stage has proved so far.
    fn bound(&self) -> Lower {
        Lower::ZERO
    }

    /// Its best proof, with the bound that this proves.
    fn proof(&self) -> Option<(Proof, Lower)> {
        None
    }

    /// Where its relaxation would put the jobs. The places may clash, and repeat or miss jobs.
    fn places(&mut self, _board: &Board, _budget: &Budget) -> Vec<Assignment> {
        Vec::new()
    }
}

/// What a stage may use in one turn.
#[derive(Clone, Debug)]
pub struct Turn {
    /// The turn ends after about this much work on each thread.
    pub work: Work,
    /// The threads that the stage may use.
    pub threads: usize,
    /// The run's own limits, as far as they are left, with a cutoff at which the run would end.
    pub limits: Limits,
}

impl Turn {
    /// The limits for a solver whose iteration is a microsecond's work.
    pub fn counted(&self) -> Limits {
        let left = self.limits.iterations().unwrap_or(u64::MAX);
        self.limits.clone().with_iterations(left.min(self.work.as_micros()))
    }

    /// The turn's limits with only the time that is left, given the budget that it began with.
    pub fn limits_left(&self, budget: &Budget) -> Limits {
        with_time_left(&self.limits, budget)
    }
}

pub(crate) fn with_time_left(limits: &Limits, budget: &Budget) -> Limits {
    budget.remaining().into_iter().fold(limits.clone(), Limits::with_time)
}

/// What a turn took, and what it found.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    /// The work that was done.
    pub work: Work,
    /// What counts against the run's limit on iterations.
    pub iterations: u64,
    /// The limit of the run that leaves no room for another turn of this stage, if there is one.
    pub stopped: Option<Status>,
    /// A feasible schedule, with its cost.
    pub found: Option<(Schedule, i64)>,
}

impl Effort {
    /// The effort of a solver whose iteration is a microsecond's work.
    pub fn counted(micros: u64) -> Self {
        Self { work: Work::micros(micros), iterations: micros, ..Self::default() }
    }

    /// Adds a schedule that the turn has found.
    ///
    /// # Errors
    /// If the schedule breaks a rule.
    pub fn with_found(self, board: &Board, schedule: Option<Schedule>) -> Result<Self, Error> {
        let Some(schedule) = schedule else { return Ok(self) };
        let cost = schedule.cost(&board.instance, board.objective)?;
        Ok(Self { found: Some((schedule, cost)), ..self })
    }
}

//! The stages that work on the bound: which is next, and what they have proved.

use std::sync::Arc;

use pmbound_model::{Assignment, Budget, Error, Limits, Proof, Schedule, Status, TimePrices};

use crate::{
    Board, Effort, Kind, Lower, Outlook, Scope, Stage, Turn, Work,
    board::Entry,
    policy::{CATCH_UP, IDLE_SHARE, Role},
    stage::with_time_left,
};

/// The catch-up gets this part of the run's work, and so much more that a small table always gets
/// its turn.
const CATCH_UP_DIVISOR: u64 = 4;
const CATCH_UP_GRACE: Work = Work::millis(40);

/// A turn that counts no work is charged this, so that the next stage's turn comes nearer.
const LEAST_WORK: Work = Work::micros(1);
/// Less than this part of a round is not worth another turn.
const LEFT_OVER: u64 = 4;

pub(crate) struct Slot {
    pub kind: Kind,
    pub stage: Box<dyn Stage>,
    /// The limit that has left no room for this stage in the present run.
    pub stopped: Option<Status>,
}

/// The next turn for the bound.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub(crate) slot: usize,
    pub(crate) kind: Kind,
    /// What the stage has said of itself.
    pub outlook: Outlook,
    /// The length of the turn.
    pub(crate) work: Work,
    /// The threads that it can keep busy.
    pub threads: usize,
    /// The shares of all the stages that could have had the turn.
    pub(crate) shares: u64,
}

/// Stages that share one board. It can be sent between threads, and run again after a limit.
pub struct Portfolio {
    pub(crate) board: Board,
    /// In the order of the policy's rows.
    pub(crate) slots: Vec<Slot>,
    /// The sum of the lengths of all rounds.
    pub(crate) length: Work,
    pub(crate) iterations: u64,
}

impl Portfolio {
    /// A portfolio with no stage yet.
    pub fn new(board: Board) -> Self {
        Self { board, slots: Vec::new(), length: Work::ZERO, iterations: 0 }
    }

    /// Adds the stage that `make` returns, if it accepts the problem.
    pub fn add<S: Stage + 'static>(&mut self, kind: Kind, make: impl FnOnce(&Board) -> Option<S>) {
        let Some(stage) = make(&self.board) else { return };
        let (outlook, bound) = (Outlook::default(), stage.bound());
        self.board.entries[kind as usize] =
            Some(Entry { outlook, bound, spent: Work::ZERO, turns: 0 });
        self.slots.push(Slot { kind, stage: Box::new(stage), stopped: None });
        self.slots.sort_by_key(|slot| slot.kind as usize);
        self.refresh();
    }

    /// What is known so far.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The iterations of the last run: the moves of its first search, or else those of its stages.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Takes note that some schedule has this cost.
    pub fn offer_cost(&mut self, cost: i64) {
        self.board.offer_cost(cost);
        self.refresh();
    }

    /// Hands over the cheapest schedule, if one was found since the last call. Its cost stays known.
    pub fn take_best(&mut self) -> Option<(Schedule, i64)> {
        self.board.best.take().map(Arc::unwrap_or_clone).map(|best| (best.schedule, best.cost))
    }

    /// The turn that is due, given a wish for its length and the threads on offer. It is `None` if
    /// no stage can run.
    pub fn plan(&self, scope: Scope, wish: Work, threads: usize) -> Option<Plan> {
        let (board, lower) = (&self.board, self.board.lower());
        let (mut next, mut shares) = (None, 0);
        for (index, slot) in self.slots.iter().enumerate() {
            let (kind, entry) = (slot.kind, board.entries[slot.kind as usize]?);
            let share =
                kind.share(entry.outlook.standing, entry.turns == 0 || entry.bound >= lower);
            let is_opening = kind.role() == Role::Opening;
            let is_over = slot.stopped.is_some() || (is_opening && entry.turns > 0);
            if share == 0 || is_over || !scope.holds(kind) {
                continue;
            }
            let work = wish.max(entry.outlook.least_turn);
            let due = if is_opening { Work::ZERO } else { (entry.spent + work / 2) / share };
            if next.is_none_or(|(_, _, earliest)| due < earliest) {
                next = Some((index, work, due));
            }
            shares += share;
        }
        let (slot, work, _) = next?;
        let Slot { kind, stage, .. } = &self.slots[slot];
        let (outlook, threads) = (board.outlook(*kind)?, stage.busy_threads(threads));
        Some(Plan { slot, kind: *kind, outlook, work, threads, shares })
    }

    /// Takes the turn that is planned, and returns its iterations. Beside searches, whatever the turn
    /// leaves of the round goes to the stages that are due next, so that their thread does not idle.
    pub(crate) fn take_round(
        &mut self,
        first: Plan,
        scope: Scope,
        limits: &Limits,
        budget: &Budget,
    ) -> Result<u64, Error> {
        let (mut plan, mut left, mut iterations) = (first, first.work, 0);
        loop {
            let turn =
                Turn { work: left, threads: plan.threads, limits: with_time_left(limits, budget) };
            let effort = match budget.interrupted() {
                None => self.slots[plan.slot].stage.take_turn(&self.board, &turn)?,
                stopped => Effort { stopped, ..Effort::default() },
            };
            (left, iterations) =
                (left - effort.work.max(LEAST_WORK), iterations + effort.iterations);
            self.book(plan.slot, effort);
            let enough = self.board.known().into_iter().chain(limits.cutoff()).min();
            let goes_on = self.board.has_searches
                && first.kind.role() != Role::Opening
                && left > first.work / LEFT_OVER
                && self.board.lower().value() < enough.unwrap_or(i64::MAX);
            let next = goes_on.then(|| self.plan(scope, left, first.threads)).flatten();
            match next.filter(|next| next.work == left && next.shares > IDLE_SHARE) {
                Some(next) => plan = next,
                None => return Ok(iterations),
            }
        }
    }

    /// Enters a stage's turn on the board.
    fn book(&mut self, slot: usize, effort: Effort) {
        let slot = &mut self.slots[slot];
        slot.stopped = effort.stopped;
        slot.stage.post(&mut self.board);
        if let Some(entry) = &mut self.board.entries[slot.kind as usize] {
            entry.bound = entry.bound.max(slot.stage.bound());
            entry.spent += effort.work.max(LEAST_WORK);
            entry.turns += 1;
        }
        if let Some(found) = effort.found {
            self.board.offer(found, false);
        }
        self.refresh();
    }

    /// Asks each stage for its outlook. One stage's may depend on another's, before or after it in
    /// the table, so it goes round until the standings hold still.
    pub(crate) fn refresh(&mut self) {
        for _ in 0..Kind::COUNT {
            let mut has_changed = false;
            for slot in &self.slots {
                let outlook = slot.stage.outlook(&self.board);
                if let Some(entry) = &mut self.board.entries[slot.kind as usize] {
                    has_changed |= entry.outlook.standing != outlook.standing;
                    entry.outlook = outlook;
                }
            }
            if !has_changed {
                return;
            }
        }
    }

    /// Raises the prices' bound towards the whole bound, once a run has reached its goal. Branching
    /// can close the gap long before the prices are at their best.
    ///
    /// # Errors
    /// As for [`Stage::take_turn`].
    pub fn catch_up(&mut self, budget: &Budget) -> Result<(), Error> {
        let (board, lower) = (&self.board, self.board.lower());
        let work = self.length / CATCH_UP_DIVISOR + CATCH_UP_GRACE;
        let is_priced = self.within(Scope::Prices).any(|slot| board.bound(slot.kind) >= lower);
        let can_afford =
            |&kind: &Kind| board.outlook(kind).is_some_and(|outlook| outlook.least_turn <= work);
        let kind = CATCH_UP.into_iter().find(can_afford).filter(|&kind| board.is_alive(kind));
        let slot = self.slots.iter().position(|slot| Some(slot.kind) == kind);
        if let Some(slot) = slot.filter(|_| !is_priced && budget.interrupted().is_none()) {
            let limits = budget.for_step().with_cutoff(lower.value());
            let effort =
                self.slots[slot].stage.take_turn(board, &Turn { work, threads: 1, limits })?;
            self.book(slot, effort);
        }
        Ok(())
    }

    fn within(&self, scope: Scope) -> impl Iterator<Item = &Slot> {
        self.slots.iter().filter(move |slot| scope.holds(slot.kind))
    }

    /// The best prices, and the bound that they prove.
    pub fn prices(&self) -> (Proof, Lower) {
        let proofs = self.within(Scope::Prices).filter_map(|slot| slot.stage.proof());
        proofs.max_by_key(|proof| proof.1).unwrap_or((Proof::Time(TimePrices::free()), Lower::ZERO))
    }

    /// With a record, a proof of the whole bound, which is the prices where they are enough. Without
    /// one, it is always the prices.
    pub fn proof(&self) -> (Proof, Lower) {
        let mut best = self.prices();
        let is_recorded = |slot: &&Slot| self.board.records && slot.kind.role() == Role::Closing;
        let mut closing: Vec<_> = self.slots.iter().filter(is_recorded).collect();
        // Writing out a record takes time, so the likeliest goes first.
        closing.sort_by_key(|slot| std::cmp::Reverse(self.board.bound(slot.kind)));
        for slot in closing {
            let other = (self.board.bound(slot.kind) > best.1).then(|| slot.stage.proof());
            best = other.flatten().filter(|other| other.1 > best.1).unwrap_or(best);
        }
        best
    }

    /// Where the strongest relaxation that has an answer would put the jobs.
    pub fn places(&mut self, budget: &Budget) -> Vec<Assignment> {
        let mut all =
            self.slots.iter_mut().rev().map(|slot| slot.stage.places(&self.board, budget));
        all.find(|places| !places.is_empty()).unwrap_or_default()
    }
}

//! Simulated annealing on lanes, from their present sequences to the best that it sees.

use fastrand::Rng;

use crate::{
    batches::Groups,
    edit::Edit,
    focus,
    heat::Cooling,
    lane::{Lane, Slot},
    linked::{Draft, Linked},
    mix::Mix,
    moves::Kind,
    problem::{NEVER, Problem, Surcharge},
    timing::Timing,
    trades::Move,
};

/// The moves tried in one step, at one temperature.
pub(crate) const STEP: u64 = 64;
/// The moves in a row that are of one kind.
const MOVES_A_KIND: u64 = 32;
/// The share of the steps, at the end, that only descend.
const QUENCH: f64 = 0.03;
/// The share of a biased cooling, at the end, that has the true costs.
const UNBIASED: f64 = 0.3;
/// The moves for each entry in the list of movers, after which the list is made again.
const MOVES_A_REVIEW: u64 = 16;
/// Where jobs wait, the estimate is no bound. So one move in this many is timed whatever it says,
/// if the lane is so short that this costs little.
const UNFILTERED: u32 = 64;
const SHORT_LANE: usize = 12;
/// Timing around stops is quadratic. On a longer lane, a move leaves the waiting jobs where they are.
const LONGEST_TIMED: usize = 24;

/// An accepted move earns its kind the first number, and the square of its change in cost, which
/// counts up to so many temperatures.
const LEAST_EARNED: f64 = 0.01;
const FULL_CHANGE: f64 = 2.0;
/// Timing so many jobs takes about as long as a move.
const JOBS_A_MOVE: u64 = 8;

/// What orders the states: one that misses no deadline is better than all that do.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub infeasible: bool,
    /// The cost of a feasible state, if its worst job sets that, and else 0.
    pub worst: i64,
    pub cost: f64,
}

impl Score {
    pub const NONE: Self = Self { infeasible: true, worst: 0, cost: f64::INFINITY };

    pub fn of(problem: &Problem, lanes: &[Lane]) -> Self {
        let infeasible = lanes.iter().any(|lane| lane.last().missed > 0);
        let worst = lanes.iter().filter(|_| !infeasible).map(|lane| lane.worst(problem)).max();
        Self { infeasible, worst: worst.unwrap_or(0), cost: lanes.iter().map(Lane::cost).sum() }
    }
}

/// A run that can stop after any step.
#[derive(Clone, Debug)]
pub(crate) struct Anneal {
    lanes: Vec<Lane>,
    /// The jobs that may be drawn, and each job's lane and position.
    movers: Vec<u32>,
    places: Vec<(u32, u32)>,
    cost: f64,
    /// The cost before the move at hand.
    old_cost: f64,
    missed: u32,
    best: Score,
    /// The target for which the lanes are costed, each lane's worst job, and the worst of those.
    target: Option<i64>,
    worsts: Vec<i64>,
    worst: i64,
    /// For each lane that has changed since the best state, what it was then.
    saved: Vec<(bool, Lane)>,
    changed: Vec<usize>,
    /// The new lanes of the move at hand.
    drafts: [Draft; 2],
    /// The lanes that it changes, each with its first slot that changes.
    firsts: Vec<(usize, usize)>,
    linked: Option<Linked>,
    /// The jobs that the kind of move at hand has timed exactly, and what it has earned.
    retimed: u64,
    earned: f64,
    groups: Groups,
    /// The steps until the movers and the groups are listed again, and the surcharge is lowered.
    steps_to_review: u64,
    /// The surcharge with which the lanes are costed, and that at the start.
    surcharge: Surcharge,
    first_surcharge: Surcharge,
    timing: Timing,
    temperature: f64,
    /// The first and the last temperature.
    temperatures: (f64, f64),
    /// The share of the cooling that is still ahead, and the steps that it is to take.
    share_left: f64,
    steps_left: u64,
}

impl Anneal {
    pub fn new(problem: &Problem, lanes: Vec<Lane>, cooling: Cooling) -> Self {
        let jobs =
            lanes.iter().flat_map(|lane| &lane.slots[1..lane.movable()]).map(|slot| slot.job);
        let movers: Vec<_> = jobs.filter(|&job| !problem.is_fixed(job as usize)).collect();
        let steps = (movers.len() as u64 * cooling.moves_per_job).div_ceil(STEP);
        let temperatures = cooling.temperatures(problem, &lanes);
        let best = Score::of(problem, &lanes);
        let worsts: Vec<_> = lanes.iter().map(|lane| lane.worst(problem)).collect();
        let mut anneal = Self {
            movers,
            places: vec![(0, 0); problem.tasks.len()],
            cost: best.cost,
            old_cost: 0.0,
            missed: lanes.iter().map(|lane| lane.last().missed).sum(),
            best,
            saved: vec![Default::default(); lanes.len()],
            changed: Vec::new(),
            target: problem.target,
            worst: worsts.iter().copied().max().unwrap_or(0),
            worsts,
            firsts: Vec::new(),
            linked: problem.is_linked.then(|| Linked::new(problem, &lanes)),
            retimed: 0,
            earned: 0.0,
            groups: Groups::default(),
            steps_to_review: 0,
            surcharge: Surcharge::default(),
            first_surcharge: cooling.surcharge(problem, &lanes),
            lanes,
            drafts: Default::default(),
            timing: Timing::default(),
            temperature: 0.0,
            temperatures,
            share_left: 1.0,
            steps_left: steps,
        };
        (0..anneal.lanes.len()).for_each(|lane| anneal.note_places(lane, 1));
        anneal
    }

    pub fn is_done(&self) -> bool {
        self.steps_left == 0
    }

    /// Spreads the rest of the cooling over about so many moves.
    pub fn pace(&mut self, moves: u64) {
        self.steps_left = if self.is_done() { 0 } else { (moves / STEP).max(1) };
    }

    /// Whether the present state misses a deadline.
    pub fn is_infeasible(&self) -> bool {
        self.missed > 0
    }

    pub fn best_score(&self) -> Score {
        self.best
    }

    pub fn best(&self) -> impl Iterator<Item = &Lane> {
        self.lanes
            .iter()
            .zip(&self.saved)
            .map(|(now, (changed, then))| if *changed { then } else { now })
    }

    /// Tries [`STEP`] moves, unless it is done. Returns the work of that, in moves.
    pub fn step(&mut self, problem: &mut Problem, mix: &mut Mix, rng: &mut Rng) -> u64 {
        if self.is_done() {
            return 0;
        }
        let (hot, cold) = self.temperatures;
        let is_warm = self.share_left > QUENCH;
        self.temperature = if is_warm { cold * (hot / cold).powf(self.share_left) } else { 0.0 };
        self.review(problem);
        let mut work = 0;
        for _ in 0..STEP / MOVES_A_KIND {
            let (number, kind) = mix.draw(rng);
            for _ in 0..MOVES_A_KIND {
                match (problem.is_linked, problem.waits) {
                    (true, _) if kind.nudges => self.try_nudge(problem, rng),
                    (true, _) => self.try_linked(problem, &kind, rng),
                    (false, true) => self.try_move::<true>(problem, &kind, rng),
                    (false, false) => self.try_move::<false>(problem, &kind, rng),
                }
            }
            let own = MOVES_A_KIND + std::mem::take(&mut self.retimed) / JOBS_A_MOVE;
            let earned = std::mem::take(&mut self.earned);
            mix.book(number, earned, own);
            work += own;
        }
        problem.surcharge = Surcharge::default();
        self.share_left -= self.share_left / self.steps_left as f64;
        self.steps_left -= 1;
        work
    }

    /// Lowers the target once it is met, and the surcharge now and then. It costs the lanes anew if
    /// either has changed.
    fn review(&mut self, problem: &mut Problem) {
        if !self.best.infeasible && problem.target.is_some_and(|target| self.best.worst <= target) {
            problem.aim_at(self.best.worst - 1);
        }
        let mut surcharge = self.surcharge;
        let strength = ((self.share_left - UNBIASED) / (1.0 - UNBIASED)).max(0.0).powi(2);
        if self.steps_to_review == 0 || (strength == 0.0 && surcharge != Surcharge::default()) {
            focus::list_movers(problem, &self.lanes, &mut self.movers);
            if problem.has_batches {
                self.groups.list(problem, &self.lanes);
            }
            self.steps_to_review = (MOVES_A_REVIEW * self.movers.len() as u64).div_ceil(STEP);
            surcharge = self.first_surcharge.times(strength);
        }
        self.steps_to_review -= 1;
        problem.surcharge = surcharge;
        if (self.target, self.surcharge) == (problem.target, surcharge) {
            return;
        }
        for lane in &mut self.lanes {
            lane.time(problem, 1, |slot| slot.start);
            lane.sum_slopes(problem, 1);
        }
        self.cost = self.lanes.iter().map(Lane::cost).sum();
        self.target = problem.target;
        if std::mem::replace(&mut self.surcharge, surcharge) != surcharge {
            self.best = Score::of(problem, &self.lanes);
            self.changed.drain(..).for_each(|lane| self.saved[lane].0 = false);
        }
    }

    /// A job to move, and the rise to be accepted. That is drawn first, so that an estimate can
    /// reject the move.
    #[inline]
    fn draw(&self, bits: u64) -> (usize, f64) {
        let job = self.movers[(((bits >> 32) * self.movers.len() as u64) >> 32) as usize];
        (job as usize, self.temperature * exponential(bits as u16))
    }

    #[inline]
    fn try_move<const WAITS: bool>(&mut self, problem: &Problem, kind: &Kind, rng: &mut Rng) {
        let bits = rng.u64(..);
        let (job, allowed) = self.draw(bits);
        let Some(found) = kind.of_job(problem, (&self.lanes, &self.places, &self.groups), job, rng)
        else {
            return;
        };
        let passes = if WAITS {
            let unfiltered = found.0.lane.slots.len() <= SHORT_LANE
                && (bits as u32 >> 16).is_multiple_of(UNFILTERED);
            (unfiltered || may_pass_waiting(problem, &found, allowed))
                && time_drafts(problem, &found, &mut self.drafts, &mut self.timing) <= allowed
        } else {
            passes(problem, &found, allowed, &mut self.retimed)
        };
        if !passes {
            return;
        }
        self.firsts.clear();
        for (edit, draft) in edits(&found).zip(&mut self.drafts) {
            self.firsts.push((edit.lane.index, if WAITS { 1 } else { edit.first }));
            if !WAITS {
                draft.lane.slots.clear();
                edit.write(problem, &mut draft.lane.slots);
            }
        }
        self.before_change();
        for (&(index, first), draft) in self.firsts.iter().zip(&mut self.drafts) {
            let lane = &mut self.lanes[index];
            if WAITS {
                std::mem::swap(&mut lane.slots, &mut draft.lane.slots);
            } else {
                lane.slots.truncate(first);
                lane.slots.extend_from_slice(&draft.lane.slots);
                lane.time(problem, first, |_| 0);
            }
        }
        self.after_change(problem);
    }

    fn try_linked(&mut self, problem: &Problem, kind: &Kind, rng: &mut Rng) {
        let (job, allowed) = self.draw(rng.u64(..));
        let found = kind.of_job(problem, (&self.lanes, &self.places, &self.groups), job, rng);
        let Some((found, linked)) = found.zip(self.linked.as_ref()) else { return };
        let is_filtered = !kind.is_unfiltered;
        let may_pass = |retimed| {
            if problem.waits {
                may_pass_waiting(problem, &found, allowed)
            } else {
                passes(problem, &found, allowed, retimed)
            }
        };
        if is_filtered && !may_pass(&mut self.retimed) {
            return;
        }
        let (count, coin) = (edits(&found).count(), rng.bool());
        for (edit, draft) in edits(&found).zip(&mut self.drafts) {
            if !draft.copy(problem, edit) {
                return;
            }
            let Draft { lane, first, rest, .. } = draft;
            for slot in &mut lane.slots[*first..*rest] {
                slot.wait = linked.after_predecessors(problem, slot.job);
            }
            if problem.waits && coin && lane.slots.len() <= LONGEST_TIMED {
                lane.slots.iter_mut().for_each(|slot| slot.wait = 0);
                self.timing.apply(problem, lane);
                (*first, *rest) = (1, lane.slots.len());
            } else {
                let hold = |slot: &Slot| slot.wait.max(if problem.waits { slot.start } else { 0 });
                lane.time(problem, *first, hold);
            }
        }
        self.try_drafts(problem, count, allowed, if is_filtered { allowed } else { f64::INFINITY });
    }

    /// Lets a job take its resources sooner or later among the others. Where jobs gain by waiting,
    /// its start moves as far.
    fn try_nudge(&mut self, problem: &Problem, rng: &mut Rng) {
        let (job, allowed) = self.draw(rng.u64(..));
        let (lane, first) = (&self.lanes[self.places[job].0 as usize], self.places[job].1 as usize);
        let reach = (4 * problem.typical_length) >> rng.u32(..4);
        let (shift, draft) = (rng.i64(-reach - 1..=reach + 1), &mut self.drafts[0]);
        draft.lane.index = lane.index;
        draft.lane.slots.clone_from(&lane.slots);
        (draft.first, draft.rest, draft.delay) = (first, first + 1, shift);
        if problem.waits && rng.bool() {
            let slot = &mut draft.lane.slots[first];
            (slot.start, slot.wait, draft.delay) = (slot.start + shift, 0, 0);
            draft.lane.time(problem, first, |slot| slot.start);
        }
        self.try_drafts(problem, 1, allowed, allowed + problem.typical_cost);
    }

    /// Times so many drafts together with the other lanes, and accepts them if the cost rises by
    /// at most `allowed`. It gives up once the rise seems to be above `limit`.
    fn try_drafts(&mut self, problem: &Problem, count: usize, allowed: f64, limit: f64) {
        let (Some(linked), drafts) = (&mut self.linked, &self.drafts[..count]) else { return };
        let rise = linked.rise(problem, (&self.lanes, &self.places), drafts, limit);
        let slots: usize = drafts.iter().map(|draft| draft.lane.slots.len()).sum();
        self.retimed += (linked.work() + slots) as u64;
        if rise > allowed {
            return;
        }
        self.firsts.clear();
        linked.list_changes(drafts, &mut self.firsts);
        self.before_change();
        if let Some(linked) = &mut self.linked {
            linked.apply(problem, &mut self.lanes, &mut self.drafts[..count], &self.firsts);
        }
        self.after_change(problem);
    }

    /// Takes the lanes that are about to change out of the sums, and saves those of the best state.
    fn before_change(&mut self) {
        self.old_cost = self.cost;
        for &(index, _) in &self.firsts {
            let (lane, (changed, saved)) = (&self.lanes[index], &mut self.saved[index]);
            if !std::mem::replace(changed, true) {
                (saved.index, saved.has_tail) = (lane.index, lane.has_tail);
                saved.slots.clone_from(&lane.slots);
                self.changed.push(index);
            }
            self.cost -= lane.cost();
            self.missed -= lane.last().missed;
        }
    }

    /// Brings all else up to date, once the lanes that changed are timed.
    fn after_change(&mut self, problem: &Problem) {
        let mut has_worst_fallen = false;
        for change in 0..self.firsts.len() {
            let (index, first) = self.firsts[change];
            let lane = &mut self.lanes[index];
            lane.sum_slopes(problem, first);
            self.cost += lane.cost();
            self.missed += lane.last().missed;
            let worst = lane.worst(problem);
            let old = std::mem::replace(&mut self.worsts[index], worst);
            has_worst_fallen |= old == self.worst && worst < old;
            self.worst = self.worst.max(worst);
            self.retimed += 2 * (self.lanes[index].slots.len() - first) as u64;
            self.note_places(index, first);
        }
        let change = (self.cost - self.old_cost).abs() / self.temperature.max(self.temperatures.1);
        self.earned += LEAST_EARNED + change.min(FULL_CHANGE).powi(2);
        if has_worst_fallen {
            self.worst = self.worsts.iter().copied().max().unwrap_or(0);
        }
        let infeasible = self.missed > 0;
        let worst = if infeasible { 0 } else { self.worst };
        let score = Score { infeasible, worst, cost: self.cost };
        if score <= self.best {
            self.best = score;
            self.changed.drain(..).for_each(|lane| self.saved[lane].0 = false);
        }
    }

    fn note_places(&mut self, lane: usize, first: usize) {
        for (slot, position) in self.lanes[lane].slots[first..].iter().zip(first as u32..) {
            self.places[slot.job as usize] = (lane as u32, position);
        }
    }
}

fn edits<'a>(found: &'a Move<'a>) -> impl Iterator<Item = &'a Edit<'a>> {
    [&found.0].into_iter().chain(&found.1)
}

/// Whether the move raises the cost by at most `allowed`, where no job gains by waiting.
#[inline]
fn passes(problem: &Problem, (own, theirs): &Move<'_>, allowed: f64, retimed: &mut u64) -> bool {
    let estimate = |edit: &Edit<'_>| edit.rise::<false, false>(problem, allowed);
    let their_estimate = theirs.as_ref().map_or(0.0, estimate);
    let own_estimate = estimate(own);
    if their_estimate + own_estimate > allowed {
        return false;
    }
    let left_on = |edit: &Edit<'_>| (edit.lane.slots.len() - edit.first) as u64;
    *retimed += (left_on(own) + theirs.as_ref().map_or(0, left_on)) / 2;
    let exact = |edit: &Edit<'_>, limit| edit.rise::<true, false>(problem, limit);
    let Some(theirs) = theirs else { return exact(own, allowed) <= allowed };
    // The lane that loses more goes first, as its walk can give up early.
    let (first, second, hope) = if own_estimate > their_estimate {
        (own, theirs, their_estimate)
    } else {
        (theirs, own, own_estimate)
    };
    let left = allowed - exact(first, allowed - hope);
    left >= hope && exact(second, left) <= left
}

/// Whether the estimate lets the move pass, where jobs gain by waiting.
#[inline]
fn may_pass_waiting(problem: &Problem, found: &Move<'_>, allowed: f64) -> bool {
    let estimate = |edit: &Edit<'_>| edit.rise::<false, true>(problem, allowed);
    estimate(&found.0) + found.1.as_ref().map_or(0.0, estimate) <= allowed
}

/// Writes the move's lanes with their best times into `drafts`, and returns the rise in cost.
fn time_drafts(
    problem: &Problem,
    found: &Move<'_>,
    drafts: &mut [Draft; 2],
    timing: &mut Timing,
) -> f64 {
    let mut rise = 0.0;
    for (edit, draft) in edits(found).zip(drafts) {
        if !draft.copy(problem, edit) {
            return f64::INFINITY;
        }
        let draft = &mut draft.lane;
        if draft.slots.len() > LONGEST_TIMED && draft.slots[0].clock.up_until < NEVER {
            draft.time(problem, edit.first, |slot| slot.start);
        } else {
            timing.apply(problem, draft);
        }
        rise += draft.cost() - edit.lane.cost();
    }
    rise
}

/// About −ln u for a uniform u: a float's bits, read as an integer, are nearly its logarithm.
#[inline]
fn exponential(uniform: u16) -> f64 {
    let log2 = 65_536_f32.to_bits() - (f32::from(uniform) + 1.0).to_bits();
    f64::from(log2) * (std::f64::consts::LN_2 / f64::from(1 << 23))
}

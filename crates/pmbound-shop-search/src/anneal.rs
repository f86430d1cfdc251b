//! Simulated annealing on lanes, from their present sequences to the best that it sees.

use fastrand::Rng;

use crate::{
    edit::Edit,
    heat::Cooling,
    lane::Lane,
    moves::{Kind, Move},
    problem::{NEVER, Problem},
    timing::Timing,
};

/// The moves tried in one step, at one temperature.
pub(crate) const STEP: u64 = 64;
/// The moves in a row that are of one kind.
const MOVES_A_KIND: u64 = 32;
/// One step in this many, at the end, only descends.
const QUENCH: u64 = 16;
/// Where jobs wait, the estimate is no bound. So one move in this many is timed whatever it says,
/// if the lane is so short that this costs little.
const UNFILTERED: u32 = 64;
const SHORT_LANE: usize = 12;
/// Timing around stops is quadratic. On a longer lane, a move leaves the waiting jobs where they are.
const LONGEST_TIMED: usize = 24;

/// What orders the states: one that misses no deadline is better than all that do.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub infeasible: bool,
    pub cost: f64,
}

impl Score {
    pub fn of(lanes: &[Lane]) -> Self {
        let infeasible = lanes.iter().any(|lane| lane.last().missed > 0);
        Self { infeasible, cost: lanes.iter().map(Lane::cost).sum() }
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
    missed: u32,
    best: Score,
    /// For each lane that has changed since the best state, what it was then.
    saved: Vec<(bool, Lane)>,
    changed: Vec<usize>,
    /// The new lanes of the move at hand.
    drafts: [Lane; 2],
    timing: Timing,
    temperature: f64,
    decay: f64,
    steps_left: u64,
    /// The last steps, which accept no rise.
    quench: u64,
}

impl Anneal {
    pub fn new(problem: &Problem, lanes: Vec<Lane>, cooling: Cooling) -> Self {
        let jobs =
            lanes.iter().flat_map(|lane| &lane.slots[1..lane.movable()]).map(|slot| slot.job);
        let movers: Vec<_> = jobs.filter(|&job| !problem.is_fixed(job as usize)).collect();
        let steps = (movers.len() as u64 * cooling.moves_per_job).div_ceil(STEP);
        let (hot, cold) = cooling.temperatures(problem, &lanes);
        let best = Score::of(&lanes);
        let mut anneal = Self {
            movers,
            places: vec![(0, 0); problem.tasks.len()],
            cost: best.cost,
            missed: lanes.iter().map(|lane| lane.last().missed).sum(),
            best,
            saved: vec![Default::default(); lanes.len()],
            changed: Vec::new(),
            lanes,
            drafts: Default::default(),
            timing: Timing::default(),
            temperature: hot,
            decay: (cold / hot).powf(1.0 / steps as f64),
            steps_left: steps,
            quench: steps / QUENCH,
        };
        (0..anneal.lanes.len()).for_each(|lane| anneal.note_places(lane, 1));
        anneal
    }

    pub fn is_done(&self) -> bool {
        self.steps_left == 0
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

    /// Tries [`STEP`] moves, unless it is done.
    pub fn step(&mut self, problem: &Problem, rng: &mut Rng) {
        if self.is_done() {
            return;
        }
        for _ in 0..STEP / MOVES_A_KIND {
            let kind = Kind::draw(problem, rng);
            for _ in 0..MOVES_A_KIND {
                if problem.waits {
                    self.try_move::<true>(problem, &kind, rng)
                } else {
                    self.try_move::<false>(problem, &kind, rng)
                }
            }
        }
        self.steps_left -= 1;
        self.temperature *= if self.steps_left > self.quench { self.decay } else { 0.0 };
    }

    #[inline]
    fn try_move<const WAITS: bool>(&mut self, problem: &Problem, kind: &Kind, rng: &mut Rng) {
        let bits = rng.u64(..);
        let job = self.movers[(((bits >> 32) * self.movers.len() as u64) >> 32) as usize];
        let Some(found) = kind.of_job(problem, &self.lanes, &self.places, job as usize, rng) else {
            return;
        };
        // The rise to be accepted is drawn first, so that an estimate can reject the move.
        let allowed = self.temperature * exponential(bits as u16);
        let passes = if WAITS {
            let unfiltered = found.0.lane.slots.len() <= SHORT_LANE
                && (bits as u32 >> 16).is_multiple_of(UNFILTERED);
            let estimate = |edit: &Edit<'_>| edit.rise::<false, true>(problem, allowed);
            (unfiltered || estimate(&found.0) + found.1.as_ref().map_or(0.0, estimate) <= allowed)
                && time_drafts(problem, &found, &mut self.drafts, &mut self.timing) <= allowed
        } else {
            passes(problem, &found, allowed)
        };
        if !passes {
            return;
        }
        let mut targets = [None; 2];
        for (index, edit) in edits(&found).enumerate() {
            targets[index] = Some((edit.lane.index, if WAITS { 1 } else { edit.first }));
            if !WAITS {
                self.drafts[index].slots.clear();
                edit.write(problem, &mut self.drafts[index].slots);
            }
        }
        self.accept(problem, targets);
    }

    /// Puts each draft into its lane, from the given slot on.
    fn accept(&mut self, problem: &Problem, targets: [Option<(usize, usize)>; 2]) {
        for (draft, (index, first)) in targets.into_iter().flatten().enumerate() {
            let (lane, (changed, saved)) = (&mut self.lanes[index], &mut self.saved[index]);
            if !std::mem::replace(changed, true) {
                (saved.index, saved.has_tail) = (lane.index, lane.has_tail);
                saved.slots.clone_from(&lane.slots);
                self.changed.push(index);
            }
            let (cost, missed) = (lane.cost(), lane.last().missed);
            if problem.waits {
                std::mem::swap(&mut lane.slots, &mut self.drafts[draft].slots);
            } else {
                lane.slots.truncate(first);
                lane.slots.extend_from_slice(&self.drafts[draft].slots);
                lane.time(problem, first, |_| 0);
            }
            lane.sum_slopes(problem, first);
            self.cost += lane.cost() - cost;
            self.missed = self.missed + lane.last().missed - missed;
            self.note_places(index, first);
        }
        let score = Score { infeasible: self.missed > 0, cost: self.cost };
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
fn passes(problem: &Problem, (own, theirs): &Move<'_>, allowed: f64) -> bool {
    let estimate = |edit: &Edit<'_>| edit.rise::<false, false>(problem, allowed);
    let their_estimate = theirs.as_ref().map_or(0.0, estimate);
    if their_estimate + estimate(own) > allowed {
        return false;
    }
    let left = allowed - own.rise::<true, false>(problem, allowed - their_estimate);
    left >= their_estimate
        && theirs.is_none_or(|edit| edit.rise::<true, false>(problem, left) <= left)
}

/// Writes the move's lanes with their best times into `drafts`, and returns the rise in cost.
fn time_drafts(
    problem: &Problem,
    found: &Move<'_>,
    drafts: &mut [Lane; 2],
    timing: &mut Timing,
) -> f64 {
    let mut rise = 0.0;
    for (edit, draft) in edits(found).zip(drafts) {
        draft.index = edit.lane.index;
        draft.slots.clear();
        draft.slots.extend_from_slice(&edit.lane.slots[..edit.first]);
        if !edit.write(problem, &mut draft.slots) {
            return f64::INFINITY;
        }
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

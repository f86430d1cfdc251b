//! The loop of `solve`: rounds in which the prover and the searches each take a turn.
//!
//! Workers hear from each other only between rounds. So what they do depends on the seed and the
//! number of threads, and not on which of them is quicker.

use pmbound_model::{Budget, Error, Limits, Schedule, Status, gap};

use super::{
    crew::{Crew, Turn},
    history::History,
    solution::{SolveOptions, SolveStatus},
    worker::{Hint, Prover, Searcher},
};

/// A round is this part of all before it, so that little is wasted when one worker ends the run.
const ROUNDS_A_DOUBLING: u64 = 6;
/// The range of a round's length in microseconds. Both ends grow with the number of jobs, by the
/// second pair, as handing over a schedule does.
const ROUND: (u64, u64) = (500, 100_000);
const ROUND_A_JOB: (u64, u64) = (1, 4);
/// Searches take over the best schedule once in this many rounds, and go their own ways between.
const SHARING_PERIOD: u64 = 4;
/// The most jobs that all searches hold together, which keeps them to about 400 MB.
const MAX_SEARCHED_JOBS: usize = 1_500_000;
/// More independent searches than this find little that the others do not.
const MAX_THREADS: usize = 64;
/// Odd, and about 2⁶⁴ over the golden ratio: the forks of neighbouring seeds share no seed.
const SEED_SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
/// When only its prices are left to work on, the prover gets at most this share of the time limit.
const PRICING_SHARE: f64 = 0.45;

/// A search that has found nothing for as long as it took to find its best, and for this many
/// microseconds, leaves all threads to a prover that is closing the gap, but in one round of so many.
const LEAST_STALL: u64 = 200_000;
const STALLED_PERIOD: u64 = 5;
/// Once the gap is closed, the prices get this part of the run's length to catch up.
const CATCH_UP_DIVISOR: u64 = 4;

/// A run of `solve`.
pub(super) struct Rounds {
    pub budget: Budget,
    pub history: History,
    pub prover: Box<dyn Prover>,
    /// The first gets the prover's hints, and its moves are the ones that count.
    searchers: Vec<Box<dyn Searcher>>,
    hints: Vec<Hint>,
    pub moves: u64,
    seed: u64,
    gap: f64,
    threads: usize,
    crew: Crew,
    jobs: usize,
    rounds: u64,
    /// The sum of the rounds' lengths.
    micros: u64,
    /// The best cost, and that sum when it was found.
    improved: (Option<i64>, u64),
}

impl Rounds {
    pub fn new(
        budget: Budget,
        options: &SolveOptions,
        jobs: usize,
        prover: Box<dyn Prover>,
        searcher: Box<dyn Searcher>,
    ) -> Self {
        let threads = options.threads.unwrap_or(1).min(MAX_THREADS);
        Self {
            history: History::new(&budget),
            budget,
            prover,
            searchers: vec![searcher],
            hints: Vec::new(),
            moves: 0,
            seed: options.seed,
            gap: options.gap,
            threads,
            crew: Crew::new(threads),
            jobs,
            rounds: 0,
            micros: 0,
            improved: (None, 0),
        }
    }

    /// Goes on until there is a reason to stop.
    pub fn run(&mut self) -> Result<SolveStatus, Error> {
        loop {
            match self.status() {
                None => self.round()?,
                Some(status @ SolveStatus::Stopped(_)) => return Ok(status),
                Some(status) => {
                    // Branching can close the gap long before the prices are at their best.
                    let limits = self.budget.for_step().with_cutoff(self.prover.lower_bound());
                    self.prover.catch_up(self.micros / CATCH_UP_DIVISOR, &limits)?;
                    return Ok(status);
                }
            }
        }
    }

    /// The most that a run spends on prices alone.
    fn pricing_micros(&self) -> u64 {
        self.budget
            .limits()
            .time()
            .map_or(u64::MAX, |time| (PRICING_SHARE * time.as_micros() as f64) as u64)
    }

    /// The search with the cheapest schedule, or the first of equals.
    fn leader(&self) -> &dyn Searcher {
        let searchers = self.searchers.iter().map(Box::as_ref);
        searchers
            .min_by_key(|searcher| searcher.cost().unwrap_or(i64::MAX))
            .expect("there is a search")
    }

    /// The cheapest schedule so far, and its cost.
    pub fn best(&self) -> Option<(Schedule, i64)> {
        self.leader().best().zip(self.leader().cost())
    }

    /// Why to stop now, if at all.
    fn status(&self) -> Option<SolveStatus> {
        let (lower, upper) = (self.prover.lower_bound(), self.leader().cost());
        if lower == i64::MAX {
            return Some(SolveStatus::Stopped(Status::Complete));
        }
        self.history.note(self.moves, lower, upper);
        if upper.is_some_and(|upper| lower >= upper) {
            return Some(SolveStatus::Optimal);
        } else if upper.is_some_and(|upper| gap(lower, upper) <= self.gap) {
            return Some(SolveStatus::GapReached);
        }
        let waits = self.prover.is_pricing() && self.micros < self.pricing_micros();
        let status = self.budget.check(self.moves, lower)?;
        let goes_on =
            status == Status::IterationLimit && waits && self.budget.interrupted().is_none();
        (!goes_on).then_some(SolveStatus::Stopped(status))
    }

    fn round(&mut self) -> Result<(), Error> {
        let (known, jobs) = (self.leader().cost(), self.jobs as u64);
        let (least, most) = (ROUND.0 + ROUND_A_JOB.0 * jobs, ROUND.1 + ROUND_A_JOB.1 * jobs);
        let wish = (self.micros / ROUNDS_A_DOUBLING).clamp(least, most);
        if self.budget.limits().iterations().is_some_and(|limit| self.moves >= limit) {
            self.prover.only_price();
        }
        if known != self.improved.0 {
            self.improved = (known, self.micros);
        }
        let yields = known.is_some()
            && self.micros - self.improved.1 >= self.improved.1.max(LEAST_STALL)
            && !self.rounds.is_multiple_of(STALLED_PERIOD);
        let planned = self.prover.plan(
            known,
            wish,
            if yields { self.threads } else { self.threads.div_ceil(2) },
        );
        let micros = planned.map_or(wish, |plan| plan.micros);
        let least = usize::from(!(yields && planned.is_some_and(|plan| plan.is_closing)));
        let searches =
            self.enlist((self.threads - planned.map_or(0, |plan| plan.threads)).max(least));
        let is_behind = |searcher: &dyn Searcher| searcher.cost() != known;
        let shares = self.rounds.is_multiple_of(SHARING_PERIOD)
            && self.searchers[..searches].iter().any(|searcher| is_behind(searcher.as_ref()));
        let shared = shares.then(|| self.leader().best()).flatten().map(Hint::Schedule);

        let (search_limits, bound_limits) = (self.search_limits(), self.bound_limits(known));
        let hints = if searches > 0 { std::mem::take(&mut self.hints) } else { Vec::new() };
        // A turn may begin after another, so it takes the time that is left only then.
        let budget = &self.budget;
        let timed = |limits: &Limits| {
            budget.remaining().into_iter().fold(limits.clone(), Limits::with_time)
        };
        let search = &|searcher: &mut dyn Searcher, hints: &[Hint]| -> Result<u64, Error> {
            let mut left = micros;
            for hint in shared.as_ref().filter(|_| is_behind(searcher)).into_iter().chain(hints) {
                left = left.saturating_sub(searcher.take_hint(hint, budget)?);
            }
            Ok(searcher.take_turn(left, &timed(&search_limits)))
        };
        let (mut moves, mut found) = (vec![Ok(0); searches], Ok(Vec::new()));
        let mut turns: Vec<Turn<'_>> = Vec::new();
        for (index, (searcher, moves)) in self.searchers.iter_mut().zip(&mut moves).enumerate() {
            let hints = if index == 0 { &hints[..] } else { &[] };
            turns.push(Box::new(move || *moves = search(searcher.as_mut(), hints)));
        }
        if planned.is_some() {
            turns.push(Box::new(|| found = self.prover.take_turn(known, &timed(&bound_limits))));
        }
        self.crew.run(turns);

        self.moves += moves.into_iter().collect::<Result<Vec<_>, _>>()?.first().unwrap_or(&0);
        (self.rounds, self.micros) = (self.rounds + 1, self.micros + micros);
        for hint in found? {
            match hint {
                // A schedule may end the run, so it cannot wait for the next round.
                Hint::Schedule(_) => drop(self.searchers[0].take_hint(&hint, &self.budget)?),
                _ => self.hints.push(hint),
            }
        }
        Ok(())
    }

    /// Makes sure of this many searches, as far as memory allows, and returns how many may run.
    fn enlist(&mut self, wanted: usize) -> usize {
        let searches = wanted.min((MAX_SEARCHED_JOBS / self.jobs.max(1)).max(1));
        while self.searchers.len() < searches {
            let seed =
                self.seed.wrapping_add(SEED_SPREAD.wrapping_mul(self.searchers.len() as u64));
            self.searchers.push(self.leader().fork(seed));
        }
        searches
    }

    /// Limits for a search that stops as soon as it would end the run.
    fn search_limits(&self) -> Limits {
        let lower = self.prover.lower_bound();
        let slack = (lower as f64 * self.gap / (1.0 - self.gap)) as i64;
        let limits = self.budget.for_step().with_cutoff(lower.saturating_add((slack - 1).max(0)));
        let allowed = self
            .budget
            .limits()
            .iterations()
            .map_or(u64::MAX, |all| all.saturating_sub(self.moves));
        self.history.watch(limits.with_iterations(allowed))
    }

    /// Likewise for a bound.
    fn bound_limits(&self, known: Option<i64>) -> Limits {
        let enough = known.map(|upper| upper - ((upper as f64 * self.gap) as i64 - 1).max(0));
        let cutoff = enough.into_iter().chain(self.budget.limits().cutoff()).min();
        self.history.watch(self.budget.for_step().with_cutoff(cutoff.unwrap_or(i64::MAX)))
    }
}

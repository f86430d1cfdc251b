//! The cost of a fixed sequence of jobs, as a function of the time at which its machine falls free.
//!
//! The function is convex and piecewise linear: a constant plus Σ w·max(0, t − kink). Putting a
//! job in front shifts all kinks, adds one, and merges those before the job's release, which is
//! O(log n) amortised. So a window of the search prices all later jobs without visiting them.

use std::collections::BTreeMap;

use pmbound_model::Job;

/// The most kinks that a [`Profile`] holds on each side of the present time.
const KINKS: usize = 256;

/// The whole function, up to its constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tail {
    /// The rise in slope at each kink. A key is the kink's time plus `work`, so it never shifts.
    kinks: BTreeMap<i64, i64>,
    work: i64,
    /// The key that was last looked at, and the sum of the rises up to and including it.
    pivot: i64,
    slope: i64,
}

impl Tail {
    /// Puts a job before the others.
    pub fn prepend(&mut self, job: &Job) {
        self.add(job.due() + self.work, job.weight());
        self.work += job.processing();
        let (release, mut merged) = (job.release() + self.work, 0);
        while let Some(kink) = self.kinks.first_entry().filter(|kink| *kink.key() < release) {
            let (key, rise) = kink.remove_entry();
            merged += rise;
            self.slope -= if key <= self.pivot { rise } else { 0 };
        }
        self.add(release, merged);
    }

    fn add(&mut self, key: i64, rise: i64) {
        if rise > 0 {
            *self.kinks.entry(key).or_default() += rise;
            self.slope += if key <= self.pivot { rise } else { 0 };
        }
    }

    /// The function around `now`, from `earliest` to `latest` at most, less its value at `now`.
    pub fn profile(&mut self, earliest: i64, now: i64, latest: i64) -> Profile {
        let key = now + self.work;
        let passed = self.kinks.range(self.pivot.min(key) + 1..self.pivot.max(key) + 1);
        self.slope += (key - self.pivot).signum() * passed.map(|kink| kink.1).sum::<i64>();
        self.pivot = key;

        let present = Piece { start: now, cost: 0, slope: self.slope };
        let (mut pieces, mut piece) = (Vec::new(), present);
        let below = self.kinks.range(..=key).rev().map(|(key, &rise)| (key - self.work, rise));
        for (time, rise) in below.chain([(earliest, 0)]).take(KINKS) {
            piece = piece.from(time.max(earliest));
            pieces.push(piece);
            piece.slope -= rise;
            if time <= earliest {
                break;
            }
        }
        pieces.reverse();

        let (mut piece, mut end) = (present, latest);
        for (count, (key, rise)) in self.kinks.range(key + 1..).enumerate() {
            let time = key - self.work;
            if time >= latest || count == KINKS {
                end = time.min(latest);
                break;
            }
            piece = piece.from(time);
            piece.slope += rise;
            pieces.push(piece);
        }
        Profile { pieces, end }
    }
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    start: i64,
    cost: i64,
    slope: i64,
}

impl Piece {
    /// The same line, from another start.
    fn from(self, start: i64) -> Self {
        Self { start, cost: self.cost + self.slope * (start - self.start), slope: self.slope }
    }
}

/// A stretch of a [`Tail`], exact and quick to evaluate.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pieces: Vec<Piece>,
    end: i64,
}

impl Profile {
    /// The cost and a subgradient when the machine falls free at `time`, if the stretch holds it.
    #[inline]
    pub fn at(&self, time: i64) -> Option<(i64, i64)> {
        let index = self.pieces.partition_point(|piece| piece.start <= time).checked_sub(1)?;
        let piece = self.pieces[index];
        (time <= self.end).then(|| (piece.from(time).cost, piece.slope))
    }

    /// The least cost in the stretch.
    pub fn least(&self) -> i64 {
        self.pieces[0].cost
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn plain_cost(reversed: &[Job], mut time: i64) -> i64 {
        let run = |job: &Job| {
            time = time.max(job.release()) + job.processing();
            job.cost_at(time)
        };
        reversed.iter().rev().map(run).sum()
    }

    #[test]
    fn a_profile_gives_the_costs_of_running_the_jobs() {
        let mut rng = Rng::with_seed(2);
        let mut cut_short = 0;
        for (count, last_release, span) in [(30, 200, 300), (30, 0, 300), (900, 0, 20_000)] {
            let (mut tail, mut jobs) = (Tail::default(), Vec::new());
            for _ in 0..count {
                let job = Job::new(rng.i64(1..9)).with_release(rng.i64(0..=last_release));
                jobs.push(job.with_due(rng.i64(-9..span)).with_weight(rng.i64(0..5)));
                tail.prepend(&jobs[jobs.len() - 1]);
                let mut times = [0; 3].map(|_| rng.i64(0..span));
                times.sort_unstable();
                let [earliest, now, latest] = times;
                let profile = tail.profile(earliest, now, latest);
                for time in (0..20).map(|_| rng.i64(earliest..=latest)).chain(times) {
                    let change = plain_cost(&jobs, time) - plain_cost(&jobs, now);
                    if let Some((cost, _)) = profile.at(time) {
                        assert_eq!(cost, change);
                    } else {
                        assert!(time != now && jobs.len() >= KINKS);
                        cut_short += 1;
                    }
                }
            }
        }
        assert!(cut_short > 0);
    }
}

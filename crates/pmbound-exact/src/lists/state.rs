//! A partial schedule, and when another one of the same jobs makes it needless.

/// The job of a machine that has run none, or that has since been idle.
pub(super) const NO_JOB: u8 = u8::MAX;
/// When a machine that does not exist falls free.
pub(super) const NEVER: i64 = i64::MAX;
/// A state is compared with this many of the cheapest, and as many of those just cheaper than
/// itself. Comparing all pairs costs more than it saves.
const RIVALS: usize = 24;

/// A partial schedule on at most `M` machines.
#[derive(Clone, Copy, Debug)]
pub(super) struct State<const M: usize> {
    /// When each machine can next start a job, in rising order. No job starts before the last one
    /// that was placed.
    pub free: [i64; M],
    /// The job that ends on each at just that time.
    pub ending: [u8; M],
    pub cost: i64,
    pub starts: i64,
    /// Where the history holds the state before this one, and the job that was added to it.
    pub parent: u32,
    pub job: u8,
}

impl<const M: usize> State<M> {
    /// With `job` on the first machine from `start` to `end`.
    #[inline]
    pub fn then(&self, job: usize, (start, end): (i64, i64), cost: i64, parent: u32) -> Self {
        let (mut free, mut ending) = ([end; M], [job as u8; M]);
        for machine in 1..M {
            let place = machine - usize::from(self.free[machine] < end);
            free[place] = self.free[machine].max(start);
            ending[place] = if self.free[machine] < start { NO_JOB } else { self.ending[machine] };
        }
        Self {
            free,
            ending,
            cost: self.cost + cost,
            starts: self.starts + start,
            parent,
            job: job as u8,
        }
    }

    /// Whether a least schedule that begins with `other` can begin with this state instead, or
    /// cannot exist. `weight` is that of the jobs that are left.
    ///
    /// If no machine is free later, the same completion is no worse in cost and in sum of starts.
    /// Otherwise the completion can wait for the greatest lag, and may still be cheaper.
    #[inline]
    fn dominates(&self, other: &Self, weight: i64) -> bool {
        let lag = (0..M).map(|machine| self.free[machine] - other.free[machine]).max().unwrap_or(0);
        if lag <= 0 {
            return (self.cost, self.starts) <= (other.cost, other.starts);
        }
        lag.saturating_mul(weight) < other.cost - self.cost
    }
}

/// Drops dominated states, of which all have placed the same jobs. Returns the comparisons made.
pub(super) fn keep_undominated<const M: usize>(states: &mut Vec<State<M>>, weight: i64) -> usize {
    states.sort_unstable_by_key(|state| (state.free, state.cost, state.starts));
    states.dedup_by_key(|state| state.free);
    // A total order, so that a checker finds the same rivals.
    states.sort_unstable_by(|a, b| (a.cost, a.starts, &a.free).cmp(&(b.cost, b.starts, &b.free)));
    let (mut kept, mut comparisons) = (0, 0);
    for index in 0..states.len() {
        let state = states[index];
        let (cheapest, others) = states[..kept].split_at(kept.min(RIVALS));
        let mut rivals = cheapest.iter().chain(others.iter().rev().take(RIVALS));
        if !rivals.any(|rival| {
            comparisons += 1;
            rival.dominates(&state, weight)
        }) {
            states[kept] = state;
            kept += 1;
        }
    }
    states.truncate(kept);
    comparisons
}

//! Counts work, and looks at the clock now and then.

use pmbound_model::Budget;

/// The clock and the cancel token are looked at after about so many nanoseconds of work.
const LOOK_PERIOD: u64 = 100_000;

/// The work of one turn, in nominal nanoseconds. It is counted and not timed, so a turn always ends
/// in the same state unless the budget interrupts it.
pub struct Meter<'a> {
    allowed: u64,
    spent: u64,
    next_look: u64,
    is_interrupted: bool,
    budget: &'a Budget,
}

impl<'a> Meter<'a> {
    /// A turn of about so many nanoseconds, which also heeds the budget's time and cancellation.
    pub fn new(nanos: u64, budget: &'a Budget) -> Self {
        Self { allowed: nanos, spent: 0, next_look: 0, is_interrupted: false, budget }
    }

    /// The nanoseconds of work that have been counted.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn add(&mut self, nanos: usize) {
        self.spent += nanos as u64;
    }

    /// Whether the whole run must end, so that a step may be left unfinished.
    pub(crate) fn is_interrupted(&mut self) -> bool {
        if self.spent >= self.next_look {
            self.next_look = self.spent + LOOK_PERIOD;
            self.is_interrupted = self.budget.interrupted().is_some();
        }
        self.is_interrupted
    }

    /// Whether the turn has no room for another step.
    pub(crate) fn is_over(&mut self) -> bool {
        self.spent >= self.allowed || self.is_interrupted()
    }
}

/// The greatest number from `low` to `high` that passes a test, given that `low` does. The strides
/// double from `low` on, so a near answer takes few tests. If the test is not monotone, the result
/// is still `low` or a number that has passed.
pub(crate) fn last_passing(
    mut low: i64,
    mut high: i64,
    mut passes: impl FnMut(i64) -> bool,
) -> i64 {
    let mut stride = 1_i64;
    while low < high {
        let probe = low + stride.min((high - low + 1) / 2);
        if passes(probe) {
            (low, stride) = (probe, stride.saturating_mul(2));
        } else {
            high = probe - 1;
        }
    }
    low
}

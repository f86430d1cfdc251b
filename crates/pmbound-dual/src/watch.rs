//! Lets a long loop heed the time limit and cancellation without reading the clock at every turn.

use pmbound_model::Budget;

/// The counted nanoseconds between two looks at the budget. Work that is shorter than this always
/// runs to its end, so a small problem still gets its bound after a cancellation.
const NANOS_A_LOOK: f64 = 1e7;
/// A part of a sort with at most this many items takes a few milliseconds.
const ITEMS_A_SORT: usize = 1 << 16;
/// About the nanoseconds for one item in a partition, and in a sort of such a part.
const ITEM_NANOS: (f64, f64) = (10.0, 60.0);

/// Counts the work of a loop, and looks at the budget about every ten milliseconds.
#[derive(Clone, Copy, Debug)]
pub struct Watch<'a> {
    budget: Option<&'a Budget>,
    unwatched: f64,
}

impl<'a> Watch<'a> {
    /// Creates a watch that stops the work once the budget is interrupted.
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget: Some(budget), unwatched: 0.0 }
    }

    /// Runs `work` with a watch that never stops it.
    ///
    /// # Panics
    /// If `work` returns `None` for a reason of its own.
    pub fn unlimited<T>(work: impl FnOnce(&mut Self) -> Option<T>) -> T {
        work(&mut Self { budget: None, unwatched: 0.0 }).expect("nothing interrupts the work")
    }

    /// Counts work of about so many nanoseconds, and returns `None` if the loop must stop.
    #[inline]
    #[must_use]
    pub fn spend(&mut self, nanos: f64) -> Option<()> {
        self.unwatched += nanos;
        if self.unwatched >= NANOS_A_LOOK {
            if self.budget.is_some_and(|budget| budget.interrupted().is_some()) {
                return None;
            }
            self.unwatched = 0.0;
        }
        Some(())
    }

    /// Sorts items by a key, in parts between which it can stop. Equal keys may change places.
    #[must_use]
    pub fn sort_by_key<T, K: Ord>(
        &mut self,
        items: &mut [T],
        key: impl Fn(&T) -> K + Copy,
    ) -> Option<()> {
        let count = items.len();
        if count <= ITEMS_A_SORT {
            items.sort_unstable_by_key(key);
            return self.spend(ITEM_NANOS.1 * count as f64);
        }
        self.spend(ITEM_NANOS.0 * count as f64)?;
        let (low, _, high) = items.select_nth_unstable_by_key(count / 2, key);
        self.sort_by_key(low, key)?;
        self.sort_by_key(high, key)
    }
}

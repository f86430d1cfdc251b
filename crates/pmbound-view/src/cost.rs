//! What one job costs, as a function of its end.

use crate::exact::{Narrow, Wide};

/// A job that ends at C costs `early`·(due − C) up to `due`, and `late`·(C − due) + `penalty` after.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub due: Narrow,
    pub early: Narrow,
    pub late: Narrow,
    pub penalty: Narrow,
}

impl Cost {
    /// Returns whether the job costs nothing wherever it ends.
    pub fn is_free(&self) -> bool {
        self.early + self.late + self.penalty == 0
    }

    /// Returns the least cost of an end from `first` to `last`, or `None` on overflow.
    #[inline]
    pub fn least(&self, first: Wide, last: Wide) -> Option<Wide> {
        if first > self.due.wide() {
            (first - self.due).checked_mul(self.late)?.checked_add(self.penalty)
        } else {
            (self.due.wide() - last).max(0).checked_mul(self.early)
        }
    }

    /// Returns the cost of an end at which it is known to fit in 64 bits.
    #[inline(always)]
    pub fn at(&self, end: Narrow) -> Narrow {
        if end > self.due {
            self.late * (end - self.due) + self.penalty
        } else {
            self.early * (self.due - end)
        }
    }
}

//! A lower bound that may say that no schedule exists.

/// What is proved about the cost of every schedule. A stronger statement compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lower {
    /// No schedule costs less than this.
    Cost(i64),
    /// No schedule exists.
    NoSchedule,
}

impl Lower {
    /// What holds without a proof, since no cost is negative.
    pub const ZERO: Self = Self::Cost(0);

    /// Reads a bound of the solvers' public interfaces, in which `i64::MAX` stands for no schedule.
    pub const fn from_value(value: i64) -> Self {
        if value == i64::MAX { Self::NoSchedule } else { Self::Cost(value) }
    }

    /// The bound as the public interfaces and certificates give it, with `i64::MAX` for no schedule.
    pub const fn value(self) -> i64 {
        match self {
            Self::Cost(cost) => cost,
            Self::NoSchedule => i64::MAX,
        }
    }
}

//! Bounds for a cost of the caller's own, and under any restriction of the starts.
//!
//! §5 holds for any cost f_j of a job's end. A [`table`] lists those costs, an [`outcome`] holds
//! what a search needs from the dual, and [`recheck`] works a bound out again from its prices.

pub(crate) mod outcome;
pub(crate) mod recheck;
pub(crate) mod table;

//! How the process ends.

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    /// A check failed, or there is no schedule.
    Negative = 1,
    BadInput = 2,
    /// Ctrl-C left work without any result.
    Interrupted = 130,
}

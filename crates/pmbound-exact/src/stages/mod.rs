//! This crate's methods as stages of the portfolio. They are public only for `pmbound`, and may
//! change in any release.

mod cuts;
mod lists;
mod places;
mod runs;
mod sequences;
#[cfg(test)]
mod tests;
mod tree;

pub use cuts::CutStage;
pub use lists::ListStage;
pub use runs::RunStage;
pub use sequences::SequenceStage;
pub use tree::TreeStage;

use pmbound_model::Proof;
use pmbound_portfolio::Lower;

/// A solver's proof and its bound, as a stage hands them over.
fn proved(proof: Option<(Proof, i64)>) -> Option<(Proof, Lower)> {
    proof.map(|(proof, bound)| (proof, Lower::from_value(bound)))
}

/// A method that starts late, and whose memory is freed when it ends.
enum Life<T> {
    Waiting,
    Running(T),
    /// It holds the method's proof, if the run keeps a record.
    Over(Option<(Proof, i64)>),
}

impl<T> Life<T> {
    fn proof(&self, of_running: impl FnOnce(&T) -> Option<(Proof, i64)>) -> Option<(Proof, i64)> {
        match self {
            Self::Waiting => None,
            Self::Running(method) => of_running(method),
            Self::Over(proof) => proof.clone(),
        }
    }
}

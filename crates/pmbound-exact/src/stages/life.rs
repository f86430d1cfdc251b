//! How a stage holds a method, and hands over its proof.

use pmbound_model::Proof;
use pmbound_portfolio::Lower;

/// A solver's proof and its bound, as a stage hands them over.
pub(super) fn proved(proof: Option<(Proof, i64)>) -> Option<(Proof, Lower)> {
    proof.map(|(proof, bound)| (proof, Lower::from_value(bound)))
}

/// A method that starts late, and whose memory is freed when it ends.
pub(super) enum Life<T> {
    Waiting,
    Running(T),
    /// It holds the method's proof, if the run keeps a record.
    Over(Option<(Proof, i64)>),
}

impl<T> Life<T> {
    pub fn proof(
        &self,
        of_running: impl FnOnce(&T) -> Option<(Proof, i64)>,
    ) -> Option<(Proof, i64)> {
        match self {
            Self::Waiting => None,
            Self::Running(method) => of_running(method),
            Self::Over(proof) => proof.clone(),
        }
    }
}

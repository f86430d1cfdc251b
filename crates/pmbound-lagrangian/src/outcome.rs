//! What a Lagrangian method returns: the bound, its proof, and multipliers to start from again.

use pmbound_dual::Multipliers;
use pmbound_model::{Bound, Proof};

/// A bound with its evidence.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) bound: Bound,
    pub(crate) multipliers: Multipliers,
    pub(crate) proof: Proof,
}

impl Outcome {
    /// Returns the bound.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Returns the best multipliers found, which can be a warm start.
    pub fn multipliers(&self) -> &Multipliers {
        &self.multipliers
    }

    /// Returns the exact prices from which the bound was worked out.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}

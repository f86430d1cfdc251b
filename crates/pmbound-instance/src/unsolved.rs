//! What is known of a problem for which there is no schedule to return.

use std::{fmt, time::Duration};

use crate::{
    Conflict, Proof, Status,
    wording::{Wording, describable},
};

/// Why no schedule exists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Infeasibility {
    /// Jobs whose deadlines and fixed starts cannot all be kept, ascending.
    pub jobs: Vec<usize>,
    /// The reason, if it is one of the simple ones.
    pub conflict: Option<Conflict>,
    /// A [`Proof::Infeasible`], if prices alone show it.
    pub proof: Option<Proof>,
}

impl Infeasibility {
    /// Returns the finding that `jobs` cannot all keep their rules, with any reason and proof.
    pub fn new(jobs: Vec<usize>, conflict: Option<Conflict>, proof: Option<Proof>) -> Self {
        Self { jobs, conflict, proof }
    }

    pub(crate) fn worded(&self, words: &Wording) -> String {
        match (&self.conflict, &self.jobs[..]) {
            (Some(conflict), _) => conflict.worded(words),
            (None, []) => "the rules cannot all be met".to_owned(),
            (None, &[job]) => format!("{} cannot keep its deadline or fixed start", words.job(job)),
            (None, jobs) => {
                format!("{} cannot all keep their deadlines and fixed starts", words.jobs(jobs))
            }
        }
    }
}

describable!(Infeasibility);

impl fmt::Display for Infeasibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Wording::NUMBERS))
    }
}

/// What is known when a limit is met before any schedule has been found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unsolved {
    /// The limit that was met.
    pub status: Status,
    /// A cost below which there is no schedule.
    pub lower_bound: i64,
    /// What proves `proof_bound`: prices, unless more was asked for.
    pub proof: Proof,
    /// The bound that the proof gives, which may be less than `lower_bound`.
    pub proof_bound: i64,
    /// The time from the call to the result.
    pub elapsed: Duration,
}

impl Unsolved {
    /// Collects what is known. `proof` is a proof together with the bound that it gives.
    pub fn new(status: Status, lower_bound: i64, proof: (Proof, i64), elapsed: Duration) -> Self {
        Self { status, lower_bound, proof: proof.0, proof_bound: proof.1, elapsed }
    }
}

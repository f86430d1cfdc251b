//! Limits the work of a check to what the instance and the size of the certificate justify.
//!
//! Most work is a pass over the instance for each item that the certificate lists. The solver did
//! at least as much to write that item, so such work is only [counted](Meter::count). Other work can
//! be blown up by a single large number, such as a price that lets a job earn long after the
//! horizon. That work is [charged](Meter::charge) to a fixed allowance, which all parts share.

use std::cell::Cell;

use pmbound_model::{Budget, Limits};

use crate::{
    CertificateError::{self, Stopped, TooLarge},
    exact::Wide,
};

/// The steps that need no justification. A step takes from a few to about 50 ns.
const ALLOWANCE: u64 = 1 << 25;
/// The most steps in any check, however well justified.
const MAX_STEPS: u64 = 1 << 38;
/// The clock is read once in so many steps, which is about once a millisecond.
const STEPS_A_LOOK: u64 = 1 << 16;

pub struct Meter {
    budget: Budget,
    steps: Cell<u64>,
    next_look: Cell<u64>,
    allowance: Cell<u64>,
}

impl Meter {
    pub fn start(limits: &Limits) -> Self {
        let (steps, next_look) = Default::default();
        Self { budget: limits.start(), steps, next_look, allowance: Cell::new(ALLOWANCE) }
    }

    /// Counts justified steps, and stops the check at the caller's time limit or cancellation.
    #[inline]
    pub fn count(&self, steps: usize) -> Result<(), CertificateError> {
        self.steps.set(self.steps.get().saturating_add(steps as u64));
        if self.steps.get() < self.next_look.get() { Ok(()) } else { self.look() }
    }

    /// Looks at the limits now, before work that is not counted in steps.
    #[cold]
    pub fn look(&self) -> Result<(), CertificateError> {
        self.next_look.set(self.steps.get().saturating_add(STEPS_A_LOOK));
        if self.steps.get() > MAX_STEPS {
            return Err(TooLarge(format!("it takes more than {MAX_STEPS} steps")));
        }
        self.budget.interrupted().map_or(Ok(()), |status| Err(Stopped(status)))
    }

    /// Adds to the allowance the steps that some items of the certificate justify.
    pub fn grant(&self, steps: Wide) {
        let steps = u64::try_from(steps.0).unwrap_or(u64::MAX);
        self.allowance.set(self.allowance.get().saturating_add(steps));
    }

    /// Takes steps from the allowance. `cause` completes the sentence of the error.
    #[inline]
    pub fn charge(&self, steps: impl Into<Wide>, cause: &str) -> Result<(), CertificateError> {
        let steps = u64::try_from(steps.into().0).unwrap_or(u64::MAX);
        let refusal = || {
            TooLarge(format!(
                "it asks for more work than its size and the instance justify: {cause}"
            ))
        };
        self.allowance.set(self.allowance.get().checked_sub(steps).ok_or_else(refusal)?);
        Ok(())
    }
}

/// Refuses a certificate that has more of something than its kind allows.
pub fn require_at_most(
    count: impl Into<Wide>,
    limit: impl Into<Wide>,
    what: &str,
) -> Result<(), CertificateError> {
    let (count, limit) = (count.into(), limit.into());
    if count > limit {
        return Err(TooLarge(format!("it has {count} {what}, but the limit is {limit}")));
    }
    Ok(())
}

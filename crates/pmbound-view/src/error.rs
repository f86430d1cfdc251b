//! Why a certificate was not accepted.

use pmbound_model::Status;

/// The newest version of the format that this crate reads.
///
/// A certificate is written in the oldest version that can hold it. Version 2 added the rules of a
/// shop, cuts and searches, and version 3 the further rules, objectives and kinds of proof that
/// `docs/certificates.md` lists.
pub const LATEST_VERSION: u64 = 3;

/// A certificate that is wrong, or one that could not be judged: see
/// [`is_rejection`](Self::is_rejection).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CertificateError {
    /// The proof gives less than the claim.
    #[error("the certificate claims {claimed}, but proves only {proven}")]
    ClaimTooHigh {
        /// The claim.
        claimed: i64,
        /// What the proof gives.
        proven: i64,
    },
    /// The fingerprint is not the instance's.
    #[error(
        "the certificate is for another instance: its jobs, their order or its machines differ"
    )]
    OtherInstance,
    /// The prices break a rule of their kind, such as a negative price of time.
    #[error("the certificate's prices are not valid: {0}")]
    InvalidPrices(String),
    /// A cut does not hold, or the record of a search leaves a case open or does not fit the instance.
    #[error("the certificate's proof does not hold: {0}")]
    InvalidProof(String),
    /// A sum or a product left the range of 128-bit integers.
    #[error("the certificate's scale or prices are too large for 128-bit arithmetic")]
    Overflow,
    /// The text is not a certificate.
    #[error("this is not a certificate: {0}")]
    Unreadable(String),
    /// The format is not one that this crate knows.
    #[error(
        "the certificate has version {0}, but only versions up to {LATEST_VERSION} can be read"
    )]
    UnknownVersion(u64),
    /// The check would take too much time or memory.
    #[error("the certificate is too large to check: {0}")]
    TooLarge(String),
    /// The kind of proof is not known to be sound for the objective, or for a rule of the instance.
    #[error("the checker cannot judge this certificate: {0}")]
    Unsupported(String),
    /// The caller's time ran out, or the caller cancelled, before the check was over.
    #[error("the check was stopped ({0}) before it reached a verdict")]
    Stopped(Status),
}

impl CertificateError {
    /// Returns whether the certificate was read and found wrong, rather than not judged at all.
    pub fn is_rejection(&self) -> bool {
        match self {
            Self::ClaimTooHigh { .. }
            | Self::OtherInstance
            | Self::InvalidPrices(_)
            | Self::InvalidProof(_)
            | Self::Overflow => true,
            Self::Unreadable(_)
            | Self::UnknownVersion(_)
            | Self::TooLarge(_)
            | Self::Unsupported(_)
            | Self::Stopped(_) => false,
        }
    }

    /// Says in which part of a proof the error arose, given that part's index.
    #[doc(hidden)]
    pub fn in_part(mut self, index: usize) -> Self {
        if let Self::InvalidPrices(cause)
        | Self::InvalidProof(cause)
        | Self::Unreadable(cause)
        | Self::TooLarge(cause) = &mut self
        {
            *cause = format!("in part {}, {cause}", index + 1);
        }
        self
    }
}

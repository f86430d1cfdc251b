//! Why a certificate was not accepted.

use crate::LATEST_VERSION;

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
}

impl CertificateError {
    /// Whether the certificate was read and found wrong, rather than not judged at all.
    pub fn is_rejection(&self) -> bool {
        !matches!(self, Self::Unreadable(_) | Self::UnknownVersion(_) | Self::TooLarge(_))
    }
}

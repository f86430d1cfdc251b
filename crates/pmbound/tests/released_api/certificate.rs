//! `pmbound-certificate` as released.

use std::fmt::{Debug, Display};

use pmbound_certificate::{
    Certificate, CertificateError, MAX_TABLE_CELLS, MAX_TABLE_DATES, VERSION, fingerprint,
    proven_bound,
};
use pmbound_model::{Instance, Objective, Proof};

use crate::Plain;

const _: u64 = VERSION;
const _: u64 = MAX_TABLE_CELLS;
const _: u64 = MAX_TABLE_DATES;

fn functions() {
    let _: fn(&Instance) -> String = fingerprint;
    let _: fn(&Instance, Objective, &Proof) -> Result<i64, CertificateError> = proven_bound;
}

fn certificate_type() {
    implements!(Certificate: Clone, Debug, Eq, Plain);
    let _: fn(&Instance, Objective, i64, &Proof) -> Result<Certificate, CertificateError> =
        Certificate::new;
    let _: fn(&Instance, Objective, &Proof) -> Result<Certificate, CertificateError> =
        Certificate::strongest;
    let _: fn(&Certificate, &Instance) -> Result<i64, CertificateError> = Certificate::check;
    let _: fn(&Certificate) -> Objective = Certificate::objective;
    let _: fn(&Certificate) -> &str = Certificate::fingerprint;
    let _: fn(&Certificate) -> i64 = Certificate::lower_bound;
    let _: fn(&Certificate) -> &Proof = Certificate::proof;
    let _: fn(&Certificate) -> String = Certificate::to_json;
    let _: fn(&[u8]) -> Result<Certificate, CertificateError> = Certificate::from_json;
}

fn certificate_error_type() {
    implements!(CertificateError: Clone, Debug, Eq, std::error::Error, Display, Plain);
    let _ = [CertificateError::OtherInstance, CertificateError::Overflow];
    let _ = |claimed: i64, proven: i64| CertificateError::ClaimTooHigh { claimed, proven };
    let _: fn(String) -> CertificateError = CertificateError::InvalidPrices;
    let _: fn(String) -> CertificateError = CertificateError::Unreadable;
    let _: fn(u64) -> CertificateError = CertificateError::UnknownVersion;
    let _: fn(String) -> CertificateError = CertificateError::TooLarge;
    let _: fn(&CertificateError) -> bool = CertificateError::is_rejection;
}

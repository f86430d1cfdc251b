//! `pmbound-certificate` as release 89b0b1e has it.

use std::{fmt::Debug, fmt::Display};

use pmbound_certificate::{Certificate, CertificateError, INFEASIBLE, LATEST_VERSION,
    MAX_FILE_BYTES, MAX_TABLE_CELLS, MAX_TABLE_DATES, VERSION, fingerprint, proven_bound};
use pmbound_model::{Instance, Objective, Proof};
use super::Plain;

const _: i64 = INFEASIBLE;
const _: u64 = LATEST_VERSION;
const _: usize = MAX_FILE_BYTES;
const _: u64 = MAX_TABLE_CELLS;
const _: u64 = MAX_TABLE_DATES;
const _: u64 = VERSION;
function!(fingerprint(instance: &Instance) -> String);
function!(proven_bound(instance: &Instance, objective: Objective, proof: &Proof) -> Result<i64,
    CertificateError>);

traits!(Certificate: Clone, Debug, PartialEq, Eq, Plain);
function!(Certificate::new(instance: &Instance, objective: Objective, claimed: i64,
    proof: &Proof) -> Result<Certificate, CertificateError>);
function!(Certificate::strongest(instance: &Instance, objective: Objective,
    proof: &Proof) -> Result<Certificate, CertificateError>);
function!(Certificate::check(this: &Certificate, instance: &Instance) -> Result<i64,
    CertificateError>);
function!(Certificate::version(this: &Certificate) -> u64);
function!(Certificate::objective(this: &Certificate) -> Objective);
function!(Certificate::fingerprint(this: &Certificate) -> &str);
function!(Certificate::lower_bound(this: &Certificate) -> i64);
function!(Certificate::proof(this: &Certificate) -> &Proof);
function!(Certificate::to_json(this: &Certificate) -> String);
function!(Certificate::from_json(bytes: &[u8]) -> Result<Certificate, CertificateError>);

literal!(CertificateError = CertificateError::ClaimTooHigh { claimed: i64, proven: i64 });
function!(CertificateError::InvalidPrices(field0: String) -> CertificateError);
function!(CertificateError::InvalidProof(field0: String) -> CertificateError);
function!(CertificateError::Unreadable(field0: String) -> CertificateError);
function!(CertificateError::UnknownVersion(field0: u64) -> CertificateError);
function!(CertificateError::TooLarge(field0: String) -> CertificateError);
const _: &[CertificateError] = &[CertificateError::OtherInstance, CertificateError::Overflow];
traits!(CertificateError: Clone, Debug, PartialEq, Eq, std::error::Error, Display, Plain);
function!(CertificateError::is_rejection(this: &CertificateError) -> bool);

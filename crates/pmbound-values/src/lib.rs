//! Exact numbers, dates, lengths and messages, on which every reader of pmbound builds.
//!
//! This crate serves only `pmbound-io`, which re-exports what programs need. Anything else here
//! may change in any release.
//!
//! ```
//! use pmbound_values::{DecimalMark, length::parse_length, number::Number};
//!
//! let number = Number::parse("1.234,5", DecimalMark::Comma).unwrap();
//! assert_eq!((number.digits, number.places), (12_345, 1));
//! assert_eq!(parse_length("1 min 30 s", None), Some(90_000_000));
//! ```
#![allow(missing_docs, reason = "items are public only for the sibling crates")]

mod choices;
mod columns;
pub mod date;
pub mod decimal;
pub mod error;
pub mod header;
pub mod length;
pub mod limits;
pub mod message;
pub mod node;
pub mod notes;
pub mod number;
pub mod plain;
mod settings;
pub mod shifts;
pub mod text;
pub mod words;
pub mod zone;

pub use choices::{DateNumbers, DateOrder, DecimalMark, Format, RuleTable, Setting, TimeUnit};
pub use columns::Columns;
pub use date::Timestamp;
pub use decimal::Decimal;
pub use error::Error;
pub use limits::*;
pub use settings::Settings;
pub use shifts::Shifts;
pub use zone::TimeZone;

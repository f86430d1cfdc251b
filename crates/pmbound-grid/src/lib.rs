//! Decodes text, records and workbooks to a grid of cells, before any cell has a meaning.
//!
//! The grid keeps comment rows, merged ranges and the units that cell formats show. Workbooks need
//! the feature `workbook`. This crate serves only `pmbound-io`, and may change in any release.
//!
//! ```
//! use pmbound_grid::{grid::Source, split::split_at};
//!
//! let grid = split_at("job;p\n# soon\nsaw;6", Source::Delimited(b';'), true)?;
//! assert_eq!((grid.len(), grid.is_comment(1), grid.cell(2, 0)), (3, true, "saw"));
//! # Ok::<(), pmbound_values::Error>(())
//! ```
#![allow(missing_docs, reason = "items are public only for the sibling crates")]

pub mod book;
pub mod grid;
pub mod records;
pub mod shape;
pub mod split;
pub mod swf;
#[cfg(feature = "workbook")]
mod workbook;

#[cfg(feature = "workbook")]
pub use workbook::open_workbook;

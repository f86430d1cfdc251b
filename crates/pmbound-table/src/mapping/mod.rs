//! A mapping: plain data that gives each sheet and column its meaning.

mod data;
mod meanings;
mod parse;
mod write;

pub use self::{
    data::{ColumnMap, Details, Key, Mapping, SheetMap, TableMap},
    meanings::{Holds, Meaning, Unused},
};

//! A table that a program holds in memory, such as a data frame.

use super::{Table, grid::Grid, layout::Reader};
use crate::{ReadOptions, error::Result};

/// One value of a table in memory.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// No value.
    Empty,
    /// A whole number.
    Integer(i64),
    /// A float, read as its shortest decimal. NaN is no value.
    Float(f64),
    /// A text, read as a cell of a CSV file is. Dates and lengths come this way too.
    Text(&'a str),
}

impl Table {
    pub fn from_records<'a>(
        headers: &[&str],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell<'a>>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut grid = Grid::with_keys(headers.iter().copied())?;
        for (row, number) in rows.into_iter().zip(1..) {
            for cell in row {
                match cell {
                    Cell::Integer(integer) => grid.push(&integer.to_string(), true),
                    Cell::Float(float) if !float.is_nan() => grid.push(&float.to_string(), true),
                    Cell::Text(text) => grid.push(text, false),
                    Cell::Empty | Cell::Float(_) => grid.push("", false),
                }?;
            }
            grid.end_row(number, false)?;
        }
        Self::new(grid, &Reader::for_jobs(options), options)
    }
}

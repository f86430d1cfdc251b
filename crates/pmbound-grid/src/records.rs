//! A table that a program holds in memory, such as a data frame.

use pmbound_values::{
    Error,
    error::Result,
    message,
    node::{Node, values},
};

use crate::grid::Grid;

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

impl Grid {
    /// The table in `{"columns": [...], "data": [[...], ...]}`, if the text is just that.
    pub fn from_split(text: &str) -> Option<Result<Self>> {
        let [document] = values(text).ok()?[..] else { return None };
        let members = document.members()?.ok().filter(|members| members.len() == 2)?;
        let list = |key: &str| members.iter().find(|member| member.0 == key)?.1.items()?.ok();
        let headers: Vec<_> = list("columns")?.into_iter().map(Node::text).collect();
        let rows = list("data")?;
        let fill = || {
            let mut grid = Self::with_keys(headers.iter().map(|header| &**header))?;
            for (row, number) in rows.into_iter().zip(1..) {
                let cells = row.items().transpose()?.filter(|cells| cells.len() == headers.len());
                let misfit = || Error::at(message::record(number), "give a value for each column");
                for cell in cells.ok_or_else(misfit)? {
                    grid.push(&cell.text(), !cell.is_string())?;
                }
                grid.end_row(number, false)?;
            }
            Ok(grid)
        };
        Some(fill())
    }

    pub fn from_records<'a>(
        headers: &[&str],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell<'a>>>,
    ) -> Result<Self> {
        let mut grid = Self::with_keys(headers.iter().copied())?;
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
        Ok(grid)
    }
}

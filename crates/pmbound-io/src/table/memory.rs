//! A table that a program holds in memory, such as a data frame.

use super::{Table, grid::Grid, layout::Reader};
use crate::{
    Error, ReadOptions,
    error::Result,
    header::{Role, SCHEDULE},
    node::{Node, values},
};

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

/// Whether a table of jobs with these headers has no names, and a further column `name`, such as a
/// frame's index, would give it some.
pub fn lacks_names(headers: &[&str], options: &ReadOptions) -> bool {
    let reader = Reader::for_jobs(options);
    let is_names =
        |header: &&str| reader.classify(header).is_some_and(|(role, _)| role == Role::Id);
    !(reader.is_ordered() || reader.is_taken(Role::Id) || headers.iter().any(is_names))
}

impl Grid {
    /// The table in `{"columns": [...], "data": [[...], ...]}`, if the text is just that.
    pub(super) fn from_split(text: &str) -> Option<Result<Self>> {
        let [document] = values(text).ok()?[..] else { return None };
        let members = document.members()?.ok().filter(|members| members.len() == 2)?;
        let list = |key: &str| members.iter().find(|member| member.0 == key)?.1.items()?.ok();
        let headers: Vec<_> = list("columns")?.into_iter().map(Node::text).collect();
        let rows = list("data")?;
        let fill = || {
            let mut grid = Self::with_keys(headers.iter().map(|header| &**header))?;
            for (row, number) in rows.into_iter().zip(1..) {
                let cells = row.items().transpose()?.filter(|cells| cells.len() == headers.len());
                let misfit =
                    || Error::at(format!("record {number}"), "give a value for each column");
                for cell in cells.ok_or_else(misfit)? {
                    grid.push(&cell.text(), !cell.is_string())?;
                }
                grid.end_row(number, false)?;
            }
            Ok(grid)
        };
        Some(fill())
    }
}

impl Table {
    /// The schedule in a JSON text of `columns` and `data`, if it is one.
    pub fn from_split(text: &str, options: &ReadOptions) -> Option<Result<Self>> {
        let reader = Reader::new(&SCHEDULE, options);
        Some(Grid::from_split(text)?.and_then(|grid| Self::new(grid, &reader, options)))
    }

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

//! The columns of a table of jobs as the user wrote them, to be carried along into a result.

#[cfg(feature = "table")]
use pmbound_grid::grid::Source;
pub use pmbound_problem::own_columns::OwnColumn;
#[cfg(feature = "table")]
use pmbound_table::table::Table;
#[cfg(feature = "table")]
use pmbound_values::header::Role;

use crate::problem::Problem;

impl Problem {
    /// The columns of the table of jobs but for the names, each with a cell for every job. There
    /// are none without [`with_own_columns`](crate::ReadOptions::with_own_columns).
    pub fn own_columns(&self) -> &[OwnColumn] {
        &self.own_columns
    }
}

/// Every column of the table that has a value, but for the jobs' names.
#[cfg(feature = "table")]
pub(crate) fn of(table: &Table) -> Vec<OwnColumn> {
    let read = || table.columns.iter().chain(&table.left_out);
    let mut indices: Vec<_> = read().map(|column| column.index).collect();
    indices.extend(table.others.iter().map(|other| other.index));
    indices.extend(read().flat_map(|column| [column.unit_column, column.clock_column]).flatten());
    indices.sort_unstable();
    indices.dedup();
    let role = |index| read().find(|column| column.index == index).map(|column| column.role);
    let column = |index| {
        let cells: Vec<_> = (0..table.len()).map(|job| table.text(job, index).to_owned()).collect();
        let is_stored_number = |job| {
            let (row, column) = table.shown(job, index);
            table.grid.is_typed(row, column)
        };
        let numbers = match table.grid.source {
            Source::Sheet(_) | Source::Records => (0..table.len()).map(is_stored_number).collect(),
            ref text => {
                let has_points = *text == Source::Delimited(b',');
                vec![cells.iter().all(|cell| is_plain_number(cell, has_points)); cells.len()]
            }
        };
        let header = match table.header(index) {
            "" => table.title_at(index),
            header => header.to_owned(),
        };
        let is_label = matches!(
            role(index),
            None | Some(Role::Key | Role::Family | Role::Tool | Role::Quantity)
        );
        OwnColumn::new(header, cells, numbers, is_label)
    };
    let columns = indices.into_iter().filter(|&index| role(index) != Some(Role::Id)).map(column);
    columns.filter(|column| column.cells.iter().any(|cell| !cell.is_empty())).collect()
}

/// Whether a text file's cell is empty, or would look just the same as a number, unlike `007`.
/// Where commas do not separate the cells, a point may stand between thousands.
#[cfg(feature = "table")]
fn is_plain_number(cell: &str, has_points: bool) -> bool {
    let is_same = |number: f64| number.is_finite() && number.to_string() == cell;
    cell.is_empty()
        || cell.len() <= 15
            && (has_points || !cell.contains('.'))
            && cell.parse().is_ok_and(is_same)
}

//! Finding the headers of a table of rules.

use std::rc::Rc;

use pmbound_grid::{grid::Grid, shape::is_value};
use pmbound_table::{
    mapping::{Holds, Unused},
    table::{Column, Other, Start},
};
use pmbound_values::{
    MAX_COLUMNS,
    error::Result,
    header::{Role, is_time},
    words::{is_among, is_null, stem, unit_alone, unit_in, words},
};

use crate::{
    guess::{Guess, Known},
    looks::SAMPLE,
};

/// For each role, the words of which a header needs one. The first role that fits counts.
pub type Headers = &'static [(Role, &'static str)];

pub const MACHINE_WORDS: &str = "machine machines maschine maschinen resource resources line workcenter workcentre center centre \
    station equipment asset anlage m";

pub fn role_in(headers: Headers, header: &str) -> Option<Role> {
    let words = stem(header);
    headers
        .iter()
        .find(|(_, known)| words.iter().any(|word| is_among(word, known)))
        .map(|&(role, _)| role)
}

/// The first row of words whose roles are `enough`.
pub fn header_row(grid: &Grid, headers: Headers, enough: fn(&[Role]) -> bool) -> Option<usize> {
    let width = |row: usize| grid.cells(row).filter(|cell| !cell.is_empty()).count();
    (grid.top_rows()).find(|&row| {
        let cells = || grid.cells(row).take(256);
        let is_title = width(row) == 1 && row + 1 < grid.len() && width(row + 1) > 1;
        !is_title
            && !cells().any(is_value)
            && enough(&cells().filter_map(|cell| role_in(headers, cell)).collect::<Vec<_>>())
    })
}

impl<'a> Guess<'a> {
    /// The rows under `top`, with the role that `role` gives each column by its index and header.
    pub fn beside(
        grid: &Rc<Grid>,
        (top, holds): (usize, Holds),
        known: &'a Known,
        role: impl Fn(usize, &str) -> Option<Role>,
    ) -> Result<Self> {
        let mut guess = Self::new(Rc::clone(grid), Start::Row(top), known)?;
        let widest =
            (top..grid.len()).map(|row| grid.width(row)).max().unwrap_or(0).min(MAX_COLUMNS);
        for index in 0..widest {
            let header = guess.header(index).to_owned();
            match role(index, &header) {
                Some(role) => {
                    let unit = unit_in(&header)
                        .or(unit_alone(&header))
                        .filter(|_| is_time(role) && role != Role::Day);
                    guess.columns.push(Column::new(role, index, header, unit));
                }
                None => guess.others.push(Other::new(index, header, Unused::Unread)),
            }
        }
        let above = guess.take_records(holds)?;
        guess.drop_what_is_no_record(holds, above)?;
        guess.find_filled();
        guess.others.retain(|other| !other.filled.is_empty());
        Ok(guess)
    }

    /// A column's cells that are not empty, as far as a guess looks.
    pub fn cells_of<'c>(&'c self, column: &'c Column) -> impl Iterator<Item = &'c str> + Clone {
        (0..self.len().min(SAMPLE))
            .map(move |row| self.cell(row, column))
            .filter(|cell| !is_null(cell))
    }
}

/// Whether a header has one of these words.
pub fn has_word(header: &str, list: &str) -> bool {
    words(header).iter().any(|word| is_among(word, list))
}

//! Guessing the list of resources.

use std::rc::Rc;

use pmbound_grid::grid::Grid;
use pmbound_table::mapping::Holds;
use pmbound_values::{error::Result, header::Role, words::is_among};

use super::headers::{Headers, has_word, header_row, role_in};
use crate::guess::{Guess, Guessed, Known};

const HEADERS: Headers = &[
    (Role::Capacity, "capacity amount count quantity qty copies units available kapazitat anzahl"),
    (
        Role::Tool,
        "resource resources tool tools mould moulds mold molds die fixture crew werkzeug name id",
    ),
];

fn headers(grid: &Grid) -> Option<usize> {
    header_row(grid, HEADERS, |roles| !roles.is_empty())
}

/// Whether the grid says how much there is of each thing, and does not call those things machines.
/// Unless the machines are listed `elsewhere`, a mere count may still be of them.
pub fn lists_resources(grid: &Grid, elsewhere: bool) -> bool {
    let Some(top) = headers(grid) else { return false };
    let is_capacity = |header: &str| {
        role_in(HEADERS, header) == Some(Role::Capacity)
            && (elsewhere || is_among(&header.to_lowercase(), "capacity amount"))
    };
    grid.cells(top).any(is_capacity)
        && !grid.cells(top).any(|header| has_word(header, "machine maschine ready from"))
}

pub fn guess_resources(grid: &Rc<Grid>, known: &Known) -> Result<Option<Guessed>> {
    let Some(top) = headers(grid) else { return Ok(None) };
    let role = |header: &str| role_in(HEADERS, header);
    let names = grid.cells(top).position(|header| role(header) == Some(Role::Tool));
    let names = names.or_else(|| grid.cells(top).position(|header| role(header).is_none()));
    // A capacity in hours or a day is no amount that jobs hold at once.
    let is_rate = |header: &str| {
        header.contains(['/', '%']) || has_word(header, "per hours h day week minutes")
    };
    let role = |index, header: &str| match Some(index) == names {
        true => Some(Role::Tool),
        false => role(header).filter(|&role| role == Role::Capacity && !is_rate(header)),
    };
    let mut guess = Guess::beside(grid, (top, Holds::Resources), known, role)?;
    if guess.column(Role::Tool).is_none() {
        return Ok(None);
    }
    guess.sole(Role::Capacity)?;
    guess.doubt_by_cells(Holds::Resources);
    Ok(Some(guess.finish(Holds::Resources, Ok(()))))
}

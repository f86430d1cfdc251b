//! Guessing a table of set-ups: a matrix, or a list of from, to and time.

use std::rc::Rc;

use pmbound_grid::{grid::Grid, shape::is_value};
use pmbound_problem::shop::Families;
use pmbound_table::{mapping::Holds, table::Column};
use pmbound_values::{
    TimeUnit,
    error::{Result, quote},
    header::Role,
    words::{CURRENCY_SIGNS, is_among, loose_key, squash, unit_alone, unit_in, words},
};

use super::headers::{Headers, MACHINE_WORDS, has_word, header_row, role_in};
use crate::{
    guess::{Guess, Guessed, Known},
    lexicon,
};

const HEADERS: Headers = &[
    (Role::From, "from before previous prev predecessor preceding old von vorher vorganger"),
    (Role::To, "to after next successor following new nach nachher nachfolger"),
    (Role::Length, "time duration length dauer zeit rustzeit minutes min mins hours seconds"),
    (Role::Length, "setup set changeover value"),
];

/// A `Line` may be a row's number, so only a plain word for a machine is taken.
fn is_machine_header(header: &str) -> bool {
    is_among(
        &squash(header),
        "machine machines machinename machineid maschine workcenter workcentre",
    )
}

fn is_list(roles: &[Role]) -> bool {
    [Role::From, Role::To, Role::Length].iter().all(|role| roles.contains(role))
}

/// The row of a matrix's column labels, and the column of its row labels.
fn corner(grid: &Grid) -> Option<(usize, usize)> {
    grid.top_rows().filter(|&top| top + 1 < grid.len()).find_map(|top| {
        let rows = top + 1..grid.len().min(top + 1 + 256);
        (0..4).find_map(|left| {
            let mut labels = Families::default();
            rows.clone()
                .map(|row| grid.cell(row, left))
                .filter(|cell| !cell.is_empty())
                .for_each(|cell| _ = labels.loose(cell));
            let right = || grid.cells(top).take(256).skip(left + 1).filter(|cell| !cell.is_empty());
            let shared = right().filter(|cell| labels.find(cell).is_some()).count();
            let has_values =
                rows.clone().any(|row| grid.cells(row).take(256).skip(left + 1).any(is_value));
            (shared > 0 && shared * 2 >= right().count() && has_values).then_some((top, left))
        })
    })
}

pub fn looks_like_setups(grid: &Grid) -> bool {
    let is_worded = |&(top, left): &(usize, usize)| {
        grid.filled_width(top) > left + 2
            && !grid.cells(top).any(is_value)
            && grid.len() - top + left + 1 >= grid.filled_width(top)
    };
    let has_names = |&row: &usize| {
        row + 1 < grid.len() && grid.cells(row + 1).filter(|cell| is_value(cell)).count() == 1
    };
    header_row(grid, HEADERS, is_list).as_ref().is_some_and(has_names)
        || corner(grid).as_ref().is_some_and(is_worded)
}

/// The unit in a title above `top`, in `corner`, or in the sheet's name.
fn unit_around(grid: &Grid, top: usize, corner: &str) -> Option<TimeUnit> {
    let name = grid.sheet().unwrap_or("");
    let titles = (0..top).flat_map(|row| grid.cells(row).take(256));
    let alone = unit_alone(corner).filter(|_| corner.len() > 1);
    alone.or_else(|| [corner].into_iter().chain(titles).chain([name]).find_map(unit_in))
}

/// Whether a label stands for every other family: it has only signs, or is a word for that.
fn is_catch_all(label: &str) -> bool {
    label.contains(['*', '%', '?']) && !label.contains(char::is_alphanumeric)
        || is_among(&squash(label), "any all other others default allothers anyother else")
}

/// Whether what stands around the numbers says that they are money.
fn shows_money(grid: &Grid, top: usize, header: &str) -> bool {
    let file = grid.file.as_deref().and_then(|file| file.rsplit(['/', '\\']).next());
    let titles = (0..top).flat_map(|row| grid.filled(row).take(256));
    let mut texts = titles.chain([header]).chain(grid.sheet()).chain(file);
    texts.any(|text| text.contains(CURRENCY_SIGNS) || lexicon::MONEY.fits(text))
}

pub fn guess_setups(grid: &Rc<Grid>, known: &Known) -> Result<Option<Guessed>> {
    let guess = match (header_row(grid, HEADERS, is_list), corner(grid)) {
        (Some(top), _) => guess_list(grid, top, known)?,
        (None, Some((top, left))) => guess_matrix(grid, top, left, known)?,
        (None, None) => None,
    };
    Ok(guess.map(|mut guess| {
        guess.find_catch_alls();
        guess.finish(Holds::Setups, Ok(()))
    }))
}

fn guess_list<'a>(grid: &Rc<Grid>, top: usize, known: &'a Known) -> Result<Option<Guess<'a>>> {
    let is_price = |header: &str| {
        has_word(header, "cost costs price kosten") || header.contains(CURRENCY_SIGNS)
    };
    let role = |_, header: &str| role_in(HEADERS, header).filter(|_| !is_price(header));
    let mut guess = Guess::beside(grid, (top, Holds::Setups), known, role)?;
    let [Some(_), Some(_), Some(time)] =
        [guess.sole(Role::From)?, guess.sole(Role::To)?, guess.sole(Role::Length)?]
    else {
        return Ok(None);
    };
    let unit = time.unit.or(unit_around(grid, top, ""));
    if unit.is_none()
        && !has_word(&time.header, "time duration dauer zeit rustzeit")
        && shows_money(grid, top, "")
    {
        return Ok(None);
    }
    guess
        .columns
        .iter_mut()
        .filter(|column| column.role == Role::Length)
        .for_each(|column| column.unit = unit);
    guess.take(Role::Machine, |_, other| is_machine_header(&other.header))?;
    guess.doubt_headed(MACHINE_WORDS, "make set-ups differ by machine: head it `machine`");
    guess.doubt_headed(
        "unit units symmetric both",
        "change what the times mean: put the unit in the header and list both ways",
    );
    guess.doubt_by_cells(Holds::Setups);
    Ok(Some(guess))
}

fn guess_matrix<'a>(
    grid: &Rc<Grid>,
    top: usize,
    left: usize,
    known: &'a Known,
) -> Result<Option<Guess<'a>>> {
    let corner = grid.cell(top, left);
    let unit = unit_around(grid, top, corner);
    if unit.is_none() && (grid.shows_money || shows_money(grid, top, corner)) {
        return Ok(None);
    }
    // `to \ from` says that the rows are what comes after, and so does `From` above the columns.
    let side = |cell: &str| role_in(&HEADERS[..2], words(cell).first()?);
    let is_banner = |cell: &&str| words(cell).len() <= 3;
    let above = top
        .checked_sub(1)
        .and_then(|row| grid.cells(row).skip(left + 1).find(|cell| !cell.is_empty()));
    let beside = (top + 1..grid.len())
        .flat_map(|row| grid.cells(row).take(left))
        .find(|cell| !cell.is_empty());
    let sides = [
        side(corner).filter(|_| words(corner).len() > 1),
        beside.filter(is_banner).and_then(side),
        above
            .filter(is_banner)
            .and_then(side)
            .map(|role| if role == Role::From { Role::To } else { Role::From }),
    ];
    let rows = sides.into_iter().flatten().next();
    let role = |index: usize, header: &str| match index {
        _ if index == left => Some(rows.unwrap_or(Role::From)),
        _ if index < left && is_machine_header(header) => Some(Role::Machine),
        _ => (index > left && !header.is_empty()).then_some(Role::Setup),
    };
    let mut guess = Guess::beside(grid, (top, Holds::Setups), known, role)?;
    guess
        .columns
        .iter_mut()
        .for_each(|column| column.unit = unit.filter(|_| column.role == Role::Setup));
    guess.doubt_each(|guess, other| {
        let is_banner = other.index < left && guess.sample(other).all(|cell| Some(cell) == beside) && (rows.is_some() || above.is_none() && other.filled.len() == 1);
        (!is_banner).then(|| "stands beside the matrix of set-ups, and could say which way it is read or for which machine: head the corner `from \\ to`, and remove this".to_owned())
    });
    let holds_remarks = |column: &Column| {
        let mut cells = guess.cells_of(column);
        let is_family = (0..guess.len())
            .any(|row| loose_key(guess.text(row, left)) == loose_key(&column.header));
        column.role == Role::Setup
            && !is_family
            && cells.clone().next().is_some()
            && !cells.any(|cell| is_value(cell) || cell.starts_with('#'))
    };
    let remarks = guess.columns.last().filter(|last| holds_remarks(last)).map(|last| last.index);
    guess.demote(|_, column| Some(column.index) == remarks);
    let (from, to) = if rows == Some(Role::To) { ("column", "row") } else { ("row", "column") };
    let note = format!("each set-up is from the family of its {from} to that of its {to}");
    if rows.is_some() {
        guess.said.push(note)
    } else {
        guess.said.guess(note)
    }
    Ok(Some(guess))
}

impl Guess<'_> {
    /// Reads labels such as `.*` and `other` as `*`.
    fn find_catch_alls(&mut self) {
        let is_labels = |column: &&Column| matches!(column.role, Role::From | Role::To);
        let cells = self
            .columns
            .iter()
            .filter(is_labels)
            .flat_map(|column| (0..self.len()).map(|row| self.cell(row, column)));
        let heads = self.all(Role::Setup).map(|column| column.header.as_str());
        let mut found: Vec<_> = cells
            .chain(heads)
            .filter(|&label| label != "*" && is_catch_all(label))
            .map(String::from)
            .collect();
        found.sort_unstable();
        found.dedup();
        for label in found {
            self.said.guess(format!(
                "{} is taken to stand for every family that has no set-up time of its own",
                quote(&label)
            ));
            for column in self
                .columns
                .iter_mut()
                .filter(|column| matches!(column.role, Role::From | Role::To))
            {
                column.details.values.insert(loose_key(&label), "*".to_owned());
            }
        }
    }
}

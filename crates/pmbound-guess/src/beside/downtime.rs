//! Guessing a table of downtime, with a stop in each row.

use std::rc::Rc;

use pmbound_grid::grid::Grid;
use pmbound_table::mapping::Holds;
use pmbound_values::{
    error::Result,
    header::Role,
    words::{BLOCKS, PAUSES, is_among, pause_word, stem, words},
};

use super::headers::{Headers, MACHINE_WORDS, header_row, role_in};
use crate::{
    guess::{Guess, Guessed, Known},
    lexicon,
    looks::is_date,
};

pub const SPAN_HEADERS: Headers = &[
    (Role::Pause, PAUSES),
    (Role::Block, BLOCKS),
    (Role::Start, "start starts from begin begins since von ab beginn anfang starttime startdate"),
    (Role::End, "end ends to until till finish stop bis ende endtime enddate"),
    (Role::Length, "duration length dauer hours minutes"),
    (Role::Day, "date datum day days weekday weekdays tag tage"),
    (Role::Machine, MACHINE_WORDS),
];

pub fn has_span(roles: &[Role]) -> bool {
    roles.contains(&Role::Start) && (roles.contains(&Role::End) || roles.contains(&Role::Length))
}

/// `Stop reason` and `Machine hours` are not what one of their words says.
pub fn span_role(header: &str) -> Option<Role> {
    let is_remark = stem(header)
        .iter()
        .any(|word| is_among(word, "reason cause note comment description type kind id no name"));
    role_in(SPAN_HEADERS, header)
        .filter(|&role| matches!(role, Role::Machine | Role::Pause | Role::Block) || !is_remark)
        .map(|role| match (role, pause_word(header)) {
            (Role::Pause | Role::Block, Some(pauses)) => {
                if pauses {
                    Role::Pause
                } else {
                    Role::Block
                }
            }
            _ => role,
        })
}

/// Whether a grid has spans of time that are no job's.
pub fn looks_like_stops(grid: &Grid) -> bool {
    let is_plain = |cell: &str| {
        cell.is_empty()
            || span_role(cell).is_some()
            || stem(cell).iter().any(|w| is_among(w, "reason cause grund note comment"))
    };
    header_row(grid, SPAN_HEADERS, has_span)
        .is_some_and(|row| row + 1 < grid.len() && grid.cells(row).all(is_plain))
}

/// The words of a header that names the stop or the shift itself, and so not its machine.
const OWN_WORDS: &str = "type kind category event holiday holidays activity id no nr number shift name stop downtime \
    maintenance outage public bank of work order ticket feiertag schicht";

pub fn guess_downtime(grid: &Rc<Grid>, known: &Known) -> Result<Option<Guessed>> {
    let whole_days = |roles: &[Role]| roles.contains(&Role::Day) && !roles.contains(&Role::Start);
    let top = header_row(grid, SPAN_HEADERS, has_span)
        .or_else(|| header_row(grid, SPAN_HEADERS, whole_days));
    let Some(top) = top else { return Ok(None) };
    let mut guess =
        Guess::beside(grid, (top, Holds::Downtime), known, |_, header| span_role(header))?;
    let roles: Vec<_> = guess.columns.iter().map(|column| column.role).collect();
    if !guess.is_empty() && !has_span(&roles) && !whole_days(&roles) {
        return Ok(None);
    }
    let outcome = guess.screen_stops();
    Ok(Some(guess.finish(Holds::Downtime, outcome)))
}

impl Guess<'_> {
    fn screen_stops(&mut self) -> Result<()> {
        let is_mode = |cell: &str| words(cell).len() <= 2 && pause_word(cell).is_some();
        let at = self.others.iter().position(|other| self.sample(other).any(is_mode));
        if let Some(at) =
            at.filter(|_| self.column(Role::Pause).or(self.column(Role::Block)).is_none())
        {
            self.promote(at, Role::Pause)?;
        }
        let repeats = "repeat repeats repeating recurring recurrence recurs every frequency interval period weekly daily";
        self.doubt_headed(repeats, "make stops repeat: list each stop, give ⟦--shifts⟧");
        self.settle_span_columns(Holds::Downtime)
    }

    /// Finds the machine by its cells, doubts the other columns, and leaves out those that only
    /// repeat what the starts and ends say.
    pub fn settle_span_columns(&mut self, holds: Holds) -> Result<()> {
        // Of `Machine type` and `Machine`, nothing says which is meant.
        self.sole(Role::Machine)?;
        let is_any = |cell: &str| is_among(&cell.to_lowercase(), "all any * alle");
        self.take(Role::Machine, |guess, other| {
            guess.holds(other, |cell| guess.known.names_machines(cell) || is_any(cell))
                && !guess.holds(other, is_any)
        })?;
        let has_machines = self.column(Role::Machine).is_some();
        let is_own = |header: &str| {
            lexicon::REMARK.fits(header)
                || !header.is_empty() && stem(header).iter().all(|word| is_among(word, OWN_WORDS))
        };
        self.doubt_by_cells(holds);
        self.doubt_each(|_, other| {
            (!has_machines && !is_own(&other.header))
                .then(|| "could name the machine: head it `machine`, or else `note`".to_owned())
        });
        let has_dates = |guess: &Self, role| {
            guess.all(role).any(|column| guess.cells_of(column).next().is_some_and(is_date))
        };
        self.demote(|guess, column| match column.role {
            Role::Length => {
                guess.column(Role::End).is_some() && guess.column(Role::Start).is_some()
            }
            Role::Day => has_dates(guess, Role::Start) && has_dates(guess, Role::End),
            _ => false,
        });
        Ok(())
    }
}

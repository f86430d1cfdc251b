//! Guessing the list of machines.

use std::{collections::HashSet, rc::Rc};

use pmbound_grid::{
    grid::Grid,
    shape::{is_value, is_zero},
};
use pmbound_table::{
    mapping::Holds,
    table::{Column, Other},
};
use pmbound_values::{
    date::parse_clock,
    error::Result,
    header::Role,
    number::parse_count,
    words::{flag, is_among, stem, words},
};

use super::headers::{Headers, MACHINE_WORDS, has_word, header_row, role_in};
use crate::{
    guess::{Guess, Guessed, Known},
    lexicon,
    looks::is_date,
};

/// Words that give a column a meaning which no guess can read, with what to do instead.
const UNSUPPORTED: [(&str, &str); 4] = [
    (
        "speed factor efficiency performance throughput oee geschwindigkeit",
        "make machines differ in speed: give it as a `rate` in a ⟦--mapping⟧",
    ),
    (
        "count quantity qty units copies capacity anzahl",
        "count machines: give each its own row, or give it as a `count` in a ⟦--mapping⟧",
    ),
    (
        "until to till end down downtime maintenance unavailable bis",
        "say when a machine is down: list that as downtime",
    ),
    (
        "allowed eligible can families products capabilities skills",
        "say what a machine can run: give it as `can run` in a ⟦--mapping⟧",
    ),
];
const HEADERS: Headers = &[
    (Role::Shifts, "shift shifts calendar schicht schichten"),
    (Role::Family, "family familie setup set initial current last state"),
    (
        Role::Ready,
        "ready available availability free from start starts release busy bereit verfugbar frei ab",
    ),
    (Role::Machine, MACHINE_WORDS),
    (Role::Machine, "name id no nr number"),
];

fn role(header: &str) -> Option<Role> {
    let words = stem(header);
    let has = |list| words.iter().any(|word| is_among(word, list));
    let is_ready = has("busy ready initial current");
    let is_other = UNSUPPORTED.iter().any(|(list, _)| has(list))
        || has("type group cost rate operator serial location description");
    // `Start family` and `Set up for` are families, but `Initial ready time` and `Setup time` are not.
    let role = role_in(HEADERS, header).filter(|_| !is_other || is_ready);
    match role {
        Some(Role::Family) if has("time date ready available") => role_in(&HEADERS[2..3], header),
        role => role,
    }
}

pub fn guess_machines(grid: &Rc<Grid>, known: &Known) -> Result<Option<Guessed>> {
    let Some(top) = header_row(grid, HEADERS, |roles| !roles.is_empty()) else { return Ok(None) };
    let named = |header: &str| if is_count(header) { None } else { role(header) };
    let has_names = grid.cells(top).any(|header| named(header) == Some(Role::Machine));
    let first = grid.cells(top).position(|header| !header.is_empty() && !is_count(header));
    let role = |index, header: &str| {
        named(header).or((!has_names && Some(index) == first).then_some(Role::Machine))
    };
    let mut guess = Guess::beside(grid, (top, Holds::Machines), known, role)?;
    let is_number = guess.len() == 1
        && guess.columns.len() == 1
        && parse_count(guess.cell(0, &guess.columns[0])).is_some();
    if guess.column(Role::Machine).is_none() || guess.is_empty() || is_number {
        return Ok(None);
    }
    let outcome = guess.screen_machines();
    Ok(Some(guess.finish(Holds::Machines, outcome)))
}

/// Whether a header says how many machines a row stands for.
fn is_count(header: &str) -> bool {
    let only = |list: &str| {
        words(header).iter().all(|word| is_among(word, list) || is_among(word, MACHINE_WORDS))
    };
    (has_word(header, "count quantity qty copies anzahl num")
        || has_word(header, "of") && has_word(header, "number no nr"))
        && only("count quantity qty copies anzahl num number no nr of units")
}

impl Guess<'_> {
    fn screen_machines(&mut self) -> Result<()> {
        self.demote(|guess, column| match column.role {
            Role::Machine => guess.all(Role::Machine).count() > 1 && !guess.are_names(column),
            Role::Ready => !guess.are_ready_times(column),
            // `State` and `Current` may as well say that a machine is down.
            Role::Family => {
                !has_word(&column.header, "family familie setup set")
                    && !guess.cells_of(column).any(|cell| guess.known.families.find(cell).is_some())
            }
            _ => false,
        });
        // A column of ones, or of yeses, changes nothing.
        let others = std::mem::take(&mut self.others);
        self.others = others
            .into_iter()
            .filter(|other| {
                self.varies(other) || !self.is_all(other, |cell| flag(cell) == Some(true))
            })
            .collect();
        let is_family =
            |cell: &str| parse_count(cell).is_none() && self.known.families.find(cell).is_some();
        let is_first_family = |guess: &Self, other: &Other| {
            !has_word(&other.header, UNSUPPORTED[3].0)
                && guess.sample(other).any(is_family)
                && !guess.sample(other).any(|cell| cell.contains([',', ';']) && !is_family(cell))
        };
        if let Some(at) = self.sole_other(|other| is_first_family(self, other)) {
            let index = self.others[at].index;
            self.take(Role::Family, |_, other| other.index == index)?;
        }
        let is_full = |guess: &Self, other: &Other, test: fn(&str) -> bool| {
            other.filled.len() == guess.len() && guess.holds(other, test)
        };
        self.take(Role::Count, |guess, other| {
            is_count(&other.header) && is_full(guess, other, |cell| parse_count(cell).is_some())
        })?;
        self.note_sum_of_counts();
        self.note_remarks_in_names();
        let is_word = |cell: &str| flag(cell).is_some() && !is_value(cell);
        self.take(Role::Use, |guess, other| {
            lexicon::WORKING.fits(&other.header) && is_full(guess, other, is_word)
        })?;
        UNSUPPORTED.iter().for_each(|(words, what)| self.doubt_headed(words, what));
        self.doubt_headed("available availability free", "say how long or whether a machine can work, which is no ready time: head it `ready` if it is one");
        self.doubt_each(|guess, other| {
            (guess.holds(other, is_date)
                && guess.column(Role::Ready).is_none()
                && !lexicon::HARMLESS.fits(&other.header))
            .then(|| "could be the ready time: head it `ready`".to_owned())
        });
        self.doubt_by_cells(Holds::Machines);
        Ok(())
    }

    /// A row of totals shows in any language by its count.
    fn note_sum_of_counts(&mut self) {
        let counts: Vec<_> = self
            .column(Role::Count)
            .iter()
            .flat_map(|column| self.cells_of(column).filter_map(parse_count))
            .collect();
        if let [others @ .., last] = &counts[..]
            && others.len() > 1
            && others.iter().try_fold(0_usize, |sum, &count| sum.checked_add(count)) == Some(*last)
        {
            self.said.warn("the last count of machines is the sum of the others: remove its row if it is a total");
        }
    }

    /// A name such as `Mill (broken)` or `Lathe x2` may say that the row is not one working machine.
    fn note_remarks_in_names(&mut self) {
        let Some(column) = self.column(Role::Machine) else { return };
        let has_brackets = |name: &&str| name.contains(['(', '[', '（']);
        let is_count = |word: &str| {
            let count = word.strip_prefix(['x', '×']).or_else(|| word.strip_suffix(['x', '×']));
            count.and_then(parse_count).is_some()
        };
        let is_counted = |name: &&str| name.contains(' ') && name.split(' ').any(is_count);
        let counted = self.cells_of(column).find(is_counted);
        // Brackets after every name are the list's own style.
        let is_style = self.cells_of(column).all(|name| has_brackets(&name));
        let remarked = self.cells_of(column).find(has_brackets).filter(|_| !is_style);
        if let Some(name) = counted.or(remarked).map(pmbound_values::error::quote) {
            self.said.guess(format!("{name} is taken as the name of one working machine"));
        }
    }

    /// Whether each machine has a name of its own there. Numbers that name machines count up.
    fn are_names(&self, column: &Column) -> bool {
        let cells: Vec<_> = self.cells_of(column).collect();
        let numbers: Option<Vec<_>> = cells.iter().map(|cell| parse_count(cell)).collect();
        cells.iter().collect::<HashSet<_>>().len() == cells.len()
            && !has_word(&column.header, "status state hours time")
            && numbers.is_none_or(|numbers| numbers.is_sorted() || has_word(&column.header, "id"))
    }

    /// Under `available`, a number may be the hours that are left, a share, or a yes.
    fn are_ready_times(&self, column: &Column) -> bool {
        let (header, mut cells) = (column.header.as_str(), self.cells_of(column));
        if has_word(header, "ready from at start starts release until till ab bereit") {
            return !cells.any(|cell| flag(cell).is_some() && !is_value(cell));
        }
        let is_amount = header.contains('%')
            || has_word(header, "availability hours minutes days percent pct share capacity");
        let is_zero_or_one = cells.clone().all(|cell| flag(cell).is_some());
        cells.clone().all(|cell| is_date(cell) || parse_clock(cell).is_some() && !is_amount)
            || !is_amount && !is_zero_or_one && cells.any(is_zero)
    }
}

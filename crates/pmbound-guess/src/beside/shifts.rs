//! Guessing a table of shifts, which may have a column for each weekday, rows for breaks, hours as
//! decimals, or dates.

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
    Shifts, TimeUnit, Timestamp,
    date::{DAY, HOUR, parse_clock},
    error::{Result, quote},
    header::Role,
    shifts::clock,
    words::{flag, is_among, loose_key, pause_word, squash, words},
};

use super::{
    downtime::{SPAN_HEADERS, has_span, span_role},
    headers::{has_word, header_row},
};
use crate::{
    guess::{Guess, Guessed, Known},
    lexicon,
    looks::{SAMPLE, is_weekday, number_in},
};

/// A row that is this short, and lies between or within others, is likely a break.
const LONGEST_BREAK: i64 = 3 * HOUR / 2;
/// So many columns named like weekdays show that the table has one for each.
const LEAST_WEEKDAYS: usize = 3;

fn shift_role(header: &str) -> Option<Role> {
    match span_role(header) {
        _ if is_weekday(header) && !has_word(header, "weekdays workdays daily") => {
            Some(Role::Weekday)
        }
        Some(Role::Start | Role::End | Role::Length) if lexicon::BREAK.fits(header) => None,
        role => role,
    }
}

pub fn guess_shifts(grid: &Rc<Grid>, known: &Known) -> Result<Option<Guessed>> {
    let has_hours = |roles: &[Role]| {
        has_span(roles) || roles.contains(&Role::Day) && roles.contains(&Role::Length)
    };
    let by_weekday = grid.top_rows().find(|&row| {
        grid.filled(row).take(256).filter(|cell| shift_role(cell) == Some(Role::Weekday)).count()
            >= LEAST_WEEKDAYS
    });
    let Some(top) = by_weekday.or_else(|| header_row(grid, SPAN_HEADERS, has_hours)) else {
        return Ok(None);
    };
    let mut guess =
        Guess::beside(grid, (top, Holds::Shifts), known, |_, header| shift_role(header))?;
    let is_range = |cell: &str| cell.contains(['-', '\u{2013}']) && cell.parse::<Shifts>().is_ok();
    let ranges = guess
        .column(Role::Length)
        .filter(|column| guess.cells_of(column).any(is_range))
        .map(|column| column.index);
    for column in guess.columns.iter_mut().filter(|column| Some(column.index) == ranges) {
        (column.role, column.unit) = (Role::Shifts, None);
    }
    let has = |role| guess.column(role).is_some();
    let (has_ends, is_dated) = (has(Role::Start) && has(Role::End), guess.is_dated());
    // A calendar of dates that gives reasons lists what is closed.
    let name = grid.sheet().map(squash).unwrap_or_default();
    let could_be_stops = is_dated
        && (name.contains("alend") || name.contains("availab"))
        && guess.others.iter().any(|other| !guess.holds(other, |cell| flag(cell).is_some()));
    let has_layout = if is_dated {
        has_ends && !could_be_stops
    } else {
        has(Role::Weekday) || has(Role::Day) && (has_ends || has(Role::Shifts))
    };
    if !has_layout {
        return Ok(None);
    }
    let outcome = guess.screen_shifts();
    Ok(Some(guess.finish(Holds::Shifts, outcome)))
}

impl Guess<'_> {
    fn screen_shifts(&mut self) -> Result<()> {
        self.settle_decimal_hours()?;
        let is_mode = |cell: &str| words(cell).len() <= 2 && pause_word(cell).is_some();
        // In German, a `Pause` is a break.
        self.demote(|guess, column| {
            column.role == Role::Pause
                && guess.cells_of(column).any(|cell| !is_mode(cell) && flag(cell).is_none())
        });
        self.take(Role::Pause, |guess, other| {
            guess.holds(other, is_mode)
                && (other.filled.len() == guess.len()
                    || guess.sample(other).any(|cell| pause_word(cell) == Some(false)))
        })?;
        self.take(Role::Works, |guess, other| {
            lexicon::WORKING.fits(&other.header)
                && other.filled.len() == guess.len()
                && guess.holds(other, |cell| flag(cell).is_some())
        })?;
        self.take_breaks()?;
        // Fewer hours than from the start to the end leave room for a break that is not listed.
        self.demote(|guess, column| {
            let is_span = |row| {
                let unit = column.unit.unwrap_or(TimeUnit::Hours).microseconds() as f64;
                let cell = guess.cell(row, column);
                let stated = number_in(cell)
                    .map(|number| (number * unit) as i64)
                    .or_else(|| parse_clock(cell));
                stated
                    .zip(guess.span_of(row))
                    .is_none_or(|(stated, (start, end))| (end - start - stated).abs() < HOUR / 60)
            };
            column.role == Role::Length
                && (guess.column(Role::End).is_none() || !(0..guess.len()).all(is_span))
        });
        self.settle_span_columns(Holds::Shifts)
    }

    /// Says whether 14.5 is half past two, 14.30 is, or 0.25 is six in the morning.
    fn settle_decimal_hours(&mut self) -> Result<()> {
        let is_end = |column: &&Column| matches!(column.role, Role::Start | Role::End);
        let cells = || self.columns.iter().filter(is_end).flat_map(|column| self.cells_of(column));
        let numbers: Vec<_> = cells().filter_map(number_in).collect();
        let decimals = || {
            cells()
                .filter(|cell| number_in(cell).is_some())
                .filter_map(|cell| cell.split_once(['.', ',']))
                .map(|(_, decimals)| decimals)
        };
        let decimals: Vec<_> = decimals().filter(|decimals| !is_zero(decimals)).collect();
        let could_be_minutes = |decimals: &&str| decimals.len() == 2 && *decimals < "60";
        let is_quarter = |decimals: &&str| is_among(decimals.trim_end_matches('0'), "25 5 75");
        let unit = if numbers.is_empty() {
            return Ok(());
        } else if decimals.is_empty() {
            // Whole hours read alike either way, but for 6.0, and beside a date.
            (numbers.iter().all(|&number| number <= 24.0)
                && (self.is_dated() || cells().any(|cell| cell.ends_with(".0"))))
            .then_some(TimeUnit::Hours)
        } else if numbers.iter().all(|&number| number <= 1.0) {
            Some(TimeUnit::Days)
        } else if decimals.iter().all(could_be_minutes) && !decimals.iter().all(is_quarter) {
            None
        } else if !decimals.iter().all(could_be_minutes)
            && decimals
                .iter()
                .all(|decimals| is_quarter(decimals) || decimals.len() > 2 || *decimals >= "6")
        {
            Some(TimeUnit::Hours)
        } else {
            let cell = cells().find(|cell| cell.ends_with(decimals[0])).unwrap_or_default();
            return Err(self.refuse_whole(format!(
                "{} could be decimal hours, or hours and minutes: write it like 14:30, or give the column the `unit` \"hours\" in a ⟦--mapping⟧",
                quote(cell)
            )));
        };
        if let Some(unit) = unit.filter(|_| !decimals.is_empty()) {
            self.said.guess(format!(
                "the shifts' starts and ends are taken as decimal {unit} from midnight"
            ));
        }
        let has_numbers: Vec<_> = self
            .columns
            .iter()
            .map(|column| {
                is_end(&column) && self.cells_of(column).any(|cell| number_in(cell).is_some())
            })
            .collect();
        self.columns
            .iter_mut()
            .zip(has_numbers)
            .filter(|(_, has)| *has)
            .for_each(|(column, _)| column.unit = unit);
        Ok(())
    }

    /// A row's start and end, in microseconds from its day's midnight.
    fn span_of(&self, row: usize) -> Option<(i64, i64)> {
        let time = |role| {
            let text = self.clock_text(row, self.all(role).last()?).ok()?.to_lowercase();
            clock(&text).or_else(|| Some(text.parse::<Timestamp>().ok()?.micros.rem_euclid(DAY)))
        };
        let (start, end) = (time(Role::Start)?, time(Role::End)?);
        Some((start, if end > start { end } else { end + DAY }))
    }

    /// Takes a column of labels that call some rows breaks. Doubts one whose words are unknown,
    /// if a row has the shape of a break.
    fn take_breaks(&mut self) -> Result<()> {
        if self.column(Role::Works).is_some() {
            return Ok(());
        }
        let spans: Vec<_> = (0..self.len().min(SAMPLE)).map(|row| self.span_of(row)).collect();
        let is_short = |row: usize, most| {
            spans.get(row).copied().flatten().is_none_or(|(start, end)| end - start <= most)
        };
        let is_labels = |guess: &Self, other: &Other| {
            guess.holds(other, |cell| !is_value(cell) && flag(cell).is_none())
        };
        let names_breaks = |other: &Other| {
            let breaks = || {
                other
                    .filled
                    .iter()
                    .zip(self.sample(other))
                    .filter(|(_, cell)| lexicon::BREAK.fits(cell))
            };
            is_labels(self, other)
                && (1..self.len()).contains(&breaks().count())
                && breaks().all(|(&row, _)| is_short(row as usize, 2 * LONGEST_BREAK))
        };
        if let Some(at) = self.others.iter().position(names_breaks) {
            let cells = (0..self.len()).map(|row| self.text(row, self.others[at].index));
            let values = cells
                .map(|cell| {
                    (
                        loose_key(cell),
                        if lexicon::BREAK.fits(cell) { "no" } else { "yes" }.to_owned(),
                    )
                })
                .collect();
            let first = self
                .sample(&self.others[at])
                .find(|cell| lexicon::BREAK.fits(cell))
                .map(quote)
                .unwrap_or_default();
            self.said.guess(format!("rows of the shifts such as {first} are taken as breaks"));
            self.promote(at, Role::Works)?.details.values = values;
        }
        let distinct: HashSet<_> = spans.iter().flatten().collect();
        let is_break = |&row: &usize| {
            let Some((start, end)) = spans[row].filter(|_| is_short(row, LONGEST_BREAK)) else {
                return false;
            };
            let is_between =
                distinct.iter().any(|span| span.1 == start && span.1 - span.0 > end - start)
                    && distinct.iter().any(|span| span.0 == end);
            (is_between || distinct.iter().any(|span| span.0 < start && end < span.1))
                && self.column(Role::Works).is_none_or(|works| self.cell(row, works) == "yes")
        };
        let Some(row) = (0..spans.len()).find(is_break) else { return Ok(()) };
        let remedy = "could be a break: remove the row if it is, or say which rows are `working` in a ⟦--mapping⟧";
        if let Some(works) = self.column(Role::Works) {
            return Err(self.refuse(
                row,
                works,
                format!("{} {remedy}", quote(self.text(row, works.index))),
            ));
        }
        self.doubt_each(|guess, other| {
            let is_label = is_labels(guess, other)
                && guess.varies(other)
                && !guess.holds(other, |cell| guess.known.names_machines(cell));
            is_label.then(|| {
                format!(
                    "has {} in a short row, which {remedy}",
                    quote(guess.text(row, other.index))
                )
            })
        });
        Ok(())
    }
}

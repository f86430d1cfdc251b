//! The columns without a role. One that could change the answer is read or refused, and the rest
//! are named in a note.

use pmbound_model::Field;

use super::{
    Column, Other, Table,
    grid::UNCALCULATED,
    lexicon::{self, is_deadline},
    serial::compact_date,
    shape::is_value,
};
use crate::{
    DateOrder, Error,
    date::{WrittenDate, parse_clock},
    error::{Result, quote_header},
    header::{JOBS, Role, letter, second_choice},
    number::parse_integer,
    words::{is_among, is_null, squash, unit_alone, words},
};

/// A column shows what it holds within this many cells that are not empty.
const SAMPLE: usize = 1000;
const RELEASE: Role = Role::Data(Field::Release);

pub(super) fn is_zero(cell: &str) -> bool {
    cell.chars().all(|c| "0.,:".contains(c))
}

pub(super) fn is_date(cell: &str) -> bool {
    let is_real = |date: WrittenDate| {
        cell.contains('/')
            || [DateOrder::DayFirst, DateOrder::MonthFirst]
                .iter()
                .any(|&order| date.resolve(Some(order)).is_ok())
    };
    // The day alone, in case the time has a form that is not read.
    let day = cell.split([' ', 'T']).next().unwrap_or(cell);
    [cell, day].into_iter().filter_map(WrittenDate::split).any(is_real)
        || compact_date(cell).is_some()
}

/// Whether a cell names a day in a form that is not read, as `Tue`, `Mar 3` and `week 12` do.
fn is_worded_day(cell: &str) -> bool {
    const DAYS: &str = "today tomorrow now mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday";
    const NUMBERED: &str = "day week wk cw kw jan feb mar apr may jun jul aug sep oct nov dec january february march april june july august september october november december";
    match &words(cell)[..] {
        [first, ..] if is_among(first, DAYS) => true,
        [first, second, ..] => is_among(first, NUMBERED) && is_value(second),
        _ => false,
    }
}

impl Table {
    pub(super) fn screen_others(&mut self) -> Result<()> {
        self.find_filled();
        self.others.retain(|other| !other.header.is_empty() || !other.filled.is_empty());
        self.take_second_choices()?;
        self.take_unit_columns()?;
        self.refuse_operations()?;
        self.take_rule_columns()?;
        self.refuse_suspects()?;
        self.find_rules()?;
        if !self.others.is_empty() {
            let names: Vec<_> = self.others.iter().map(|other| self.title(other)).collect();
            let kind = if self.transposed { "rows" } else { "columns" };
            self.notes.push(format!("ignored {kind}: {}", names.join(", ")));
        }
        Ok(())
    }

    /// Visits only the cells that exist, so that a ragged table takes time linear in its size.
    pub(super) fn find_filled(&mut self) {
        let (grid, others) = (&self.grid, &mut self.others);
        let records = || self.records.iter().zip(0..);
        if self.transposed {
            for other in others {
                let present =
                    records().take_while(|&(&column, _)| column < grid.width(other.index));
                other.filled = present
                    .filter(|&(&column, _)| !is_null(grid.cell(other.index, column)))
                    .map(|(_, job)| job)
                    .collect();
            }
            return;
        }
        for (&row, job) in records() {
            let present = others.iter_mut().take_while(|other| other.index < grid.width(row));
            present
                .filter(|other| !is_null(grid.cell(row, other.index)))
                .for_each(|other| other.filled.push(job));
        }
    }

    /// Its first cells that are not empty.
    pub(super) fn sample<'a>(&'a self, other: &'a Other) -> impl Iterator<Item = &'a str> {
        other.filled.iter().take(SAMPLE).map(|&job| self.text(job as usize, other.index))
    }

    fn is_mostly(&self, other: &Other, test: impl Fn(&str) -> bool) -> bool {
        let (passed, all) =
            (self.sample(other).filter(|cell| test(cell)).count(), other.filled.len().min(SAMPLE));
        all > 0 && passed * 2 >= all
    }

    /// Whether it holds numbers, dates or times, where `Released by` holds people.
    pub(super) fn holds_values(&self, other: &Other) -> bool {
        let is_iso_length = |cell: &str| cell.starts_with("PT") && is_value(&cell[2..]);
        self.is_mostly(other, |cell| {
            is_value(cell)
                || is_worded_day(cell)
                || is_date(cell)
                || is_iso_length(cell)
                || cell.starts_with(UNCALCULATED)
        })
    }

    pub(super) fn is_all(&self, other: &Other, test: impl Fn(&str) -> bool) -> bool {
        other.filled.iter().all(|&job| test(self.text(job as usize, other.index)))
    }

    /// The column in a message.
    pub(super) fn title(&self, other: &Other) -> String {
        match other.header.is_empty() {
            true if self.transposed => self.grid.row_place(other.index),
            true => self.grid.column_place(other.index),
            false => quote_header(&other.header),
        }
    }

    /// The column in `--columns`, which cannot take a comma and overlooks punctuation.
    pub(super) fn key(&self, other: &Other) -> String {
        match squash(&other.header).is_empty() || other.header.starts_with(UNCALCULATED) {
            true => (other.index + 1).to_string(),
            false => other.header.replace(|c: char| c.is_control() || ",='\"".contains(c), " "),
        }
    }

    pub(super) fn skip_advice(&self, other: &Other) -> String {
        format!("ignore it by adding 'skip={}' to --columns", self.key(other))
    }

    pub(super) fn refuse_other(&self, other: &Other, message: String) -> Error {
        match other.filled.first() {
            Some(&job) => {
                let (row, column) = self.position(job as usize, other.index);
                Error::at(self.grid.place(row, column), message)
            }
            None => Error::new(message),
        }
    }

    /// Reads a column such as `Due by`, if it alone names a field that is needed and missing.
    fn take_second_choices(&mut self) -> Result<()> {
        for field in [Field::Release, Field::Due, Field::Weight] {
            let role = Role::Data(field);
            let offer = |(at, other): (usize, &Other)| {
                let (_, unit) = second_choice(&other.header).filter(|found| found.0 == role)?;
                (!other.skipped && self.holds_values(other)).then_some((at, unit))
            };
            let offers: Vec<_> = self.others.iter().enumerate().filter_map(offer).collect();
            let [(at, unit)] = offers[..] else { continue };
            if self.column(role).is_some() || !self.options.needs(field) {
                continue;
            }
            let Other { index, header, .. } = self.others.remove(at);
            self.notes.push(format!("{} is taken as the {field}", quote_header(&header)));
            let mut column = Column { role, index, header, unit, unit_column: None };
            if let Some(record) = self.unit_record.filter(|_| field != Field::Weight) {
                let (row, at) = if self.transposed { (index, record) } else { (record, index) };
                column.unit = self.agree(0, &column, unit_alone(self.grid.cell(row, at)))?;
            }
            self.columns.push(column);
        }
        Ok(())
    }

    fn refuse_suspects(&self) -> Result<()> {
        let suspects: Vec<_> =
            self.others.iter().filter_map(|other| Some((other, self.suspicion(other)?))).collect();
        let describe = |&(other, field): &(&Other, Field)| {
            let (name, key) = (self.title(other), self.key(other));
            let is_limit = field == Field::Due && lexicon::DEADLINE.fits(&other.header);
            let hard = if is_limit {
                format!(" 'hard-deadline={key}' makes it hard,")
            } else {
                String::new()
            };
            format!(
                "{name} could be the {field} ('{}={key}' reads it,{hard} 'skip={key}' ignores it)",
                letter(field)
            )
        };
        let Some(&(first, _)) = suspects.first() else { return Ok(()) };
        let all = suspects.iter().map(describe).collect::<Vec<_>>().join("; ");
        Err(self.refuse_other(first, format!("{all}: add what holds to --columns")))
    }

    /// The field that the answer may lack if this column is ignored.
    fn suspicion(&self, other: &Other) -> Option<Field> {
        if other.skipped || !self.holds_values(other) {
            return None;
        }
        let header = other.header.as_str();
        let lacks = |field| {
            // A key that is misspelt in some records leaves gaps in just those.
            let fills_gaps =
                |column| other.filled.iter().all(|&job| is_null(self.cell(job as usize, column)));
            self.options.needs(field) && self.column(Role::Data(field)).is_none_or(fills_gaps)
        };
        let seems = |field, meaning: &lexicon::Meaning| {
            meaning.fits(header)
                || second_choice(header).is_some_and(|(role, _)| role == Role::Data(field))
        };
        let could_delay = || lacks(Field::Release) && !self.is_all(other, is_zero);
        if seems(Field::Release, &lexicon::RELEASE) && could_delay() {
            return Some(Field::Release);
        }
        if seems(Field::Due, &lexicon::DUE) {
            // Beside this column, the deadline would be a hard one.
            let is_softer = self
                .due_column()
                .is_some_and(|due| is_deadline(&due.header) && self.options.columns.is_none());
            let is_softer = is_softer
                && !lexicon::DEADLINE.fits(header)
                && header.to_lowercase().contains("due");
            return (lacks(Field::Due) || is_softer).then_some(Field::Due);
        }
        if seems(Field::Weight, &lexicon::WEIGHT) {
            return lacks(Field::Weight).then_some(Field::Weight);
        }
        if lexicon::LABEL.fits(header)
            || JOBS.classify(header).is_some_and(|(role, _)| role == Role::Id)
        {
            return None;
        }
        let is_time = |cell: &str| parse_clock(cell).is_some() && !lexicon::LENGTH.fits(header);
        let could_be_any = header.starts_with(UNCALCULATED) || self.is_foreign_number(other);
        let is_dated = || {
            lexicon::DATE.fits(header)
                || self.is_mostly(other, |cell| is_date(cell) || is_time(cell))
        };
        (self.column(RELEASE).is_none() && could_delay() && (could_be_any || is_dated()))
            .then_some(Field::Release)
    }

    /// Whether it holds numbers under a header that, like that of the lengths, is in no known words.
    fn is_foreign_number(&self, other: &Other) -> bool {
        let lengths =
            self.column(Role::Data(Field::Processing)).map_or("", |column| &column.header);
        let counts_up = || {
            let numbers: Vec<_> = self.sample(other).map(parse_integer).collect();
            let is_next = |pair: &[Option<i64>]| {
                pair[0].is_some_and(|a| {
                    pair[1].is_some_and(|b| b > a && (other.index == 0 || b - 1 == a))
                })
            };
            numbers.windows(2).all(is_next)
                && (other.index > 0 || numbers.first() != Some(&Some(0)))
        };
        let is_number = |cell: &str| !cell.contains(char::is_alphabetic);
        [lengths, &other.header].iter().all(|header| header.contains(char::is_alphabetic))
            && JOBS.classify(lengths).or(second_choice(lengths)).is_none()
            && JOBS.classify(&other.header).is_none()
            && !lexicon::ENGLISH.fits(lengths)
            && ![&lexicon::IRRELEVANT, &lexicon::SETUP, &lexicon::MACHINE, &lexicon::PRECEDENCE]
                .iter()
                .any(|meaning| meaning.fits(&other.header))
            && self.is_mostly(other, is_number)
            && !counts_up()
    }

    /// The column of due dates, even if the objective leaves it out.
    pub(super) fn due_column(&self) -> Option<&Column> {
        self.columns
            .iter()
            .chain(&self.left_out)
            .find(|column| column.role == Role::Data(Field::Due))
    }
}

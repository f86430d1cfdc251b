//! The columns without a role. One that could hold a release date, a due date or a weight is read
//! or doubted.

use pmbound_grid::{grid::UNCALCULATED, shape::is_zero};
use pmbound_model::Field;
use pmbound_table::{
    mapping::Unused,
    table::{Column, Other},
};
use pmbound_values::{
    date::parse_clock,
    error::Result,
    header::{JOBS, Role, letter, second_choice},
    number::parse_integer,
    words::{is_null, squash},
};

use crate::{
    guess::Guess,
    lexicon::{self, is_deadline},
    looks::is_date,
};

const RELEASE: Role = Role::Data(Field::Release);

impl Guess<'_> {
    /// Reads a column such as `Due by`, if it alone names a field that is needed and missing.
    pub fn take_second_choices(&mut self) -> Result<()> {
        for field in [Field::Release, Field::Due, Field::Weight] {
            let role = Role::Data(field);
            let offer = |(at, other): (usize, &Other)| {
                let (_, unit) = second_choice(&other.header).filter(|found| found.0 == role)?;
                (!other.is_settled() && self.holds_values(other)).then_some((at, unit))
            };
            let offers: Vec<_> = self.others.iter().enumerate().filter_map(offer).collect();
            let [(at, unit)] = offers[..] else { continue };
            if self.column(role).is_some() || !self.options.needs(field) {
                continue;
            }
            let name = self.title(&self.others[at]);
            let note = format!("{name} is taken as the {field}");
            // In a cluster's log, the time of submission is beyond doubt.
            if squash(&name).starts_with("submit") {
                self.said.push(note)
            } else {
                self.said.guess(note)
            }
            let column = self.promote(at, role)?;
            column.unit = unit.or(column.unit);
        }
        Ok(())
    }

    /// Doubts the columns that could hold a field which is needed and missing.
    pub fn doubt_missing_fields(&mut self) {
        let suspects: Vec<_> =
            self.others.iter().filter_map(|other| Some((other, self.suspicion(other)?))).collect();
        let describe = |&(other, field): &(&Other, Field)| {
            let (name, key) = (self.title(other), self.key_at(other.index));
            let is_limit = field == Field::Due && lexicon::DEADLINE.fits(&other.header);
            let hard = if is_limit {
                format!(" ⟦hard-deadline={key}⟧ makes it hard,")
            } else {
                String::new()
            };
            format!(
                "{name} could be the {field} (⟦{}={key}⟧ reads it,{hard} ⟦skip={key}⟧ ignores it)",
                letter(field)
            )
        };
        let Some(&(first, _)) = suspects.first() else { return };
        let all = suspects.iter().map(describe).collect::<Vec<_>>().join("; ");
        let refusal = self.refuse_other(first, format!("{all}: add what holds to ⟦--columns⟧"));
        for index in suspects.iter().map(|(other, _)| other.index).collect::<Vec<_>>() {
            self.doubt(index, Unused::Undecided, refusal.clone());
        }
    }

    /// The field that the answer may lack if this column is ignored.
    fn suspicion(&self, other: &Other) -> Option<Field> {
        if other.is_settled() || !self.holds_values(other) {
            return None;
        }
        let header = other.header.as_str();
        let lacks = |field| {
            // A key that is misspelt in some records leaves gaps in just those.
            let fills_gaps =
                |column| other.filled.iter().all(|&job| is_null(self.cell(job as usize, column)));
            self.options.needs(field) && self.column(Role::Data(field)).is_none_or(fills_gaps)
        };
        let seems = |field, meaning: &lexicon::Sense| {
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
    pub fn due_column(&self) -> Option<&Column> {
        self.columns
            .iter()
            .chain(&self.left_out)
            .find(|column| column.role == Role::Data(Field::Due))
    }
}

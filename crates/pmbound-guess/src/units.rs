//! Units and times of day that stand apart from their values: in a row under the headers, or in a
//! column of their own.

use pmbound_grid::{grid::Source, shape::is_value};
use pmbound_model::Field;
use pmbound_table::{
    serial::compact_date,
    table::{Column, Other},
};
use pmbound_values::{
    date::WrittenDate,
    error::Result,
    header::{JOBS, Role, UNIT_WORDS, field_named, is_length, is_time},
    words::{is_among, is_null, squash, unit_alone, words},
};

use crate::{guess::Guess, lexicon, looks::SAMPLE};

const PROCESSING: Role = Role::Data(Field::Processing);

/// Whether a cell of a row of units shows how values are written, as `hh:mm:ss` does.
fn is_pattern(cell: &str) -> bool {
    const PATTERNS: &str = "date datum time datetime timestamp utc iso yyyy jjjj dd tt mm hh h ss";
    let words = words(cell);
    words.iter().all(|word| is_among(word, PATTERNS)) && unit_alone(cell).is_none() || is_null(cell)
}

impl Guess<'_> {
    /// Whether the first record gives units, as `, min, min, h` does.
    pub fn has_unit_row(&self) -> bool {
        let Some(length) = self.lengths().filter(|_| !self.is_empty()) else { return false };
        let mut cells = self.columns.iter().filter(|c| is_time(c.role)).map(|c| self.cell(0, c));
        let first = self.cell(0, length);
        self.grid.source != Source::Records
            && (unit_alone(first).is_some() || first.contains(':'))
            && cells.all(|cell| !is_value(cell) && (unit_alone(cell).is_some() || is_pattern(cell)))
    }

    /// Takes each column of time units for the field that its header names, or for the lengths.
    pub fn take_unit_columns(&mut self) -> Result<()> {
        for other in std::mem::take(&mut self.others) {
            let role = field_named(&other.header).unwrap_or(PROCESSING);
            let at = self.columns.iter().position(|column| column.role == role);
            let Some(at) = at.filter(|_| !other.is_settled() && self.holds_units(&other)) else {
                self.others.push(other);
                continue;
            };
            let name = self.title(&other);
            if self.columns[at].unit_column.is_some() {
                return Err(self.refuse_other(
                    &other,
                    format!(
                        "{name} is a second column of units for the {role}: {}",
                        self.skip_advice(other.index)
                    ),
                ));
            }
            self.said.guess(format!("{name} gives the unit of each {role}"));
            self.columns[at].unit_column = Some(other.index);
        }
        Ok(())
    }

    /// Sizes (`S`, `M`) and metres look like units of time, and so does a shift called `Day`.
    fn holds_units(&self, other: &Other) -> bool {
        let is_headed = words(&other.header).iter().any(|word| is_among(word, UNIT_WORDS));
        let is_unit = |cell: &str| unit_alone(cell).is_some();
        let is_clear = |cell: &str| {
            is_unit(cell) && (squash(cell) != "m" || field_named(&other.header).is_some())
        };
        match is_headed {
            true => self.sample(other).any(is_clear),
            false => {
                other.filled.len() == self.len()
                    && self.sample(other).all(is_unit)
                    && self
                        .sample(other)
                        .any(|cell| cell.len() > 1 && !cell.eq_ignore_ascii_case("day"))
            }
        }
    }

    /// Takes clock times beside dates that have none for their times of day.
    pub fn take_clock_columns(&mut self) {
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let is_beside = |other: &Other| {
                !other.is_settled()
                    && self.holds_clocks(other)
                    && !lexicon::LENGTH.fits(&other.header)
                    && JOBS
                        .classify(&other.header)
                        .map_or(other.index == column.index + 1, |(role, _)| role == column.role)
            };
            let Some(found) =
                self.others.iter().position(is_beside).filter(|_| self.holds_bare_days(column))
            else {
                continue;
            };
            let (other, role) = (self.others.remove(found), self.columns[at].role);
            let name = self.title(&other);
            self.said.guess(format!("{name} is taken as the time of day of the {role}"));
            self.columns[at].clock_column = Some(other.index);
        }
    }

    /// Whether a column holds dates, none of which has a time of day.
    pub fn holds_bare_days(&self, column: &Column) -> bool {
        let cells = (0..self.len().min(SAMPLE))
            .map(|job| self.cell(job, column))
            .filter(|cell| !is_null(cell));
        let is_day = |cell: &str| {
            WrittenDate::split(cell).is_some_and(|date| !date.has_time())
                || cell.len() == 8 && compact_date(cell).is_some()
        };
        is_time(column.role)
            && !is_length(column.role)
            && column.clock_column.is_none()
            && cells.clone().next().is_some()
            && cells.clone().all(is_day)
    }
}

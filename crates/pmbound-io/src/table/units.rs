//! Units that stand apart from the headers: in a row under them, in a column, or in cell formats.

use pmbound_model::Field;

use super::{Column, Other, Table, grid::Source, shape::is_value};
use crate::{
    TimeUnit,
    error::{Result, quote},
    header::{JOBS, Role, is_time},
    words::{is_among, is_null, squash, unit_alone, words},
};

const PROCESSING: Role = Role::Data(Field::Processing);
const UNIT_WORDS: &str = "unit units uom einheit zeiteinheit unite unidad unidade unita eenheid enhet jednostka timeunit";

/// Whether a cell of a row of units shows how values are written, as `hh:mm:ss` does.
fn is_pattern(cell: &str) -> bool {
    const PATTERNS: &str = "date datum time datetime timestamp utc iso yyyy jjjj dd tt mm hh h ss";
    let words = words(cell);
    words.iter().all(|word| is_among(word, PATTERNS)) && unit_alone(cell).is_none() || is_null(cell)
}

/// The field that a unit column's header names, as `Duration unit` does.
fn field_named(header: &str) -> Option<Role> {
    let rest: String = words(header)
        .into_iter()
        .filter(|word| !is_among(word, UNIT_WORDS) && word != "of")
        .collect();
    JOBS.classify(&rest).map(|(role, _)| role).filter(|&role| is_time(role))
}

impl Table {
    /// Takes a first row such as `, min, min, h` for the units of its columns.
    pub(super) fn take_unit_row(&mut self) -> Result<()> {
        let Some(length) = self.lengths().filter(|_| self.len() > 0) else {
            return Ok(());
        };
        let cells = || self.columns.iter().filter(|c| is_time(c.role)).map(|c| self.cell(0, c));
        let first = self.cell(0, length);
        let is_units = self.grid.source != Source::Records
            && (unit_alone(first).is_some() || first.contains(':'))
            && cells()
                .all(|cell| !is_value(cell) && (unit_alone(cell).is_some() || is_pattern(cell)));
        if !is_units {
            return Ok(());
        }
        let place = self.place(0, length);
        for k in 0..self.columns.len() {
            let column = &self.columns[k];
            let unit = unit_alone(self.cell(0, column)).filter(|_| is_time(column.role));
            self.columns[k].unit = self.agree(0, column, unit)?;
        }
        self.notes.push(format!("the units at {place} and beside it are no job"));
        self.unit_record = Some(self.records.remove(0));
        Ok(())
    }

    /// The header's unit or this one, which must not differ.
    pub(super) fn agree(
        &self,
        job: usize,
        column: &Column,
        unit: Option<TimeUnit>,
    ) -> Result<Option<TimeUnit>> {
        match (column.unit, unit) {
            (Some(own), Some(unit)) if own != unit => Err(self.refuse(
                job,
                column,
                format!("the header says {own}, but this is in {unit}: make the two agree"),
            )),
            _ => Ok(column.unit.or(unit)),
        }
    }

    /// Takes each column of time units for the field that its header names, or for the lengths.
    pub(super) fn take_unit_columns(&mut self) -> Result<()> {
        for other in std::mem::take(&mut self.others) {
            let role = field_named(&other.header).unwrap_or(PROCESSING);
            let at = self.columns.iter().position(|column| column.role == role);
            let Some(at) = at.filter(|_| !other.skipped && self.holds_units(&other)) else {
                self.others.push(other);
                continue;
            };
            let name = self.title(&other);
            if self.columns[at].unit_column.is_some() {
                return Err(self.refuse_other(
                    &other,
                    format!(
                        "{name} is a second column of units for the {role}: {}",
                        self.skip_advice(&other)
                    ),
                ));
            }
            self.notes.push(format!("{name} gives the unit of each {role}"));
            self.columns[at].unit_column = Some(other);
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

    /// The unit of one cell, from its column of units or its format.
    pub(super) fn unit_of(&self, job: usize, column: &Column) -> Result<Option<TimeUnit>> {
        let Some(units) = &column.unit_column else {
            let (row, index) = self.position(job, column.index);
            return Ok(self.grid.unit(row, index).filter(|_| is_time(column.role)));
        };
        match self.text(job, units.index) {
            cell if is_null(cell) => Ok(None),
            cell => unit_alone(cell).map(Some).ok_or_else(|| {
                let (cell, name, advice) =
                    (quote(cell), self.title(units), self.skip_advice(units));
                self.refuse(
                    job,
                    column,
                    format!("{cell} in {name} is no unit of time: correct it, or {advice}"),
                )
            }),
        }
    }

    /// Refuses a column of units that could be meant for the dates too, where that matters.
    pub(super) fn check_unit_reach(&self, lengths: Option<TimeUnit>, bare: Field) -> Result<()> {
        let units = self.column(PROCESSING).and_then(|column| column.unit_column.as_ref());
        let Some(units) = units.filter(|units| field_named(&units.header).is_none()) else {
            return Ok(());
        };
        if lengths.is_some_and(|unit| self.options.time_unit.is_none_or(|given| given == unit)) {
            return Ok(());
        }
        Err(self.refuse_other(units, format!(
            "{} could give the unit of the {bare} too: put a unit in the header of the {bare}, or {}",
            self.title(units),
            self.skip_advice(units)
        )))
    }
}

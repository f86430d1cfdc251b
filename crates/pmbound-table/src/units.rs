//! Units that stand apart from the headers: in a row under them, in a column, or in cell formats.

use pmbound_grid::shape::is_value;
use pmbound_model::Field;
use pmbound_values::{
    Error, TimeUnit,
    error::{Result, quote},
    header::{Role, field_named, is_time},
    words::{is_null, unit_alone},
};

use crate::table::{Column, Table};

const PROCESSING: Role = Role::Data(Field::Processing);

impl Table {
    /// Takes the first record for the units of its columns.
    pub fn take_unit_row(&mut self) -> Result<()> {
        let Some(first) = self.lengths().or(self.columns.first()).filter(|_| !self.is_empty())
        else {
            return Ok(());
        };
        if is_value(self.cell(0, first)) {
            return Err(self.refuse(
                0,
                first,
                "this is no row of units: leave out `unit_row` from the ⟦--mapping⟧",
            ));
        }
        let place = self.place(0, first);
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
    pub fn agree(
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

    /// The unit of one cell, from its column of units or its format.
    pub fn unit_of(&self, job: usize, column: &Column) -> Result<Option<TimeUnit>> {
        let Some(units) = column.unit_column else {
            let (row, index) = self.shown(job, column.index);
            return Ok(self.grid.unit(row, index).filter(|_| is_time(column.role)));
        };
        match self.text(job, units) {
            cell if is_null(cell) => Ok(None),
            cell => unit_alone(cell).map(Some).ok_or_else(|| {
                let (cell, name, advice) =
                    (quote(cell), self.title_at(units), self.skip_advice(units));
                self.refuse(
                    job,
                    column,
                    format!("{cell} in {name} is no unit of time: correct it, or {advice}"),
                )
            }),
        }
    }

    /// Refuses a column of units that could be meant for the dates too, where that matters.
    pub fn check_unit_reach(&self, lengths: Option<TimeUnit>, bare: Field) -> Result<()> {
        let units = self.column(PROCESSING).and_then(|column| column.unit_column);
        let Some(units) = units.filter(|&units| field_named(self.header(units)).is_none()) else {
            return Ok(());
        };
        if lengths.is_some_and(|unit| self.options.time_unit.is_none_or(|given| given == unit)) {
            return Ok(());
        }
        Err(Error::at(
            self.header_place(units),
            format!(
                "{} could give the unit of the {bare} too: put a unit in the header of the {bare}, or {}",
                self.title_at(units),
                self.skip_advice(units)
            ),
        ))
    }
}

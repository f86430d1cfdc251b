//! From a table's cells to exact values.
//!
//! One table has one decimal mark and one date order. A cell that can be read in only one way
//! settles them for the others; where none does, the user must.

use pmbound_model::Field;

use super::{Column, Table, grid::Source};
use crate::{
    DateOrder, DecimalMark, ReadOptions,
    date::{WrittenDate, parse_clock},
    draft::{Kind, Series},
    error::{Result, quote},
    header::Role,
    number::{Flaw, Number, all_digits, fits},
};

/// The years 2015 to 2039, as a spreadsheet shows dates that have lost their format.
const DAY_NUMBERS: std::ops::Range<i64> = 42_005..51_136;

/// A table with its decimal mark and date order, as far as they are known.
pub(crate) struct Cells<'a> {
    table: &'a Table,
    mark: Option<DecimalMark>,
    order: Option<DateOrder>,
}

/// What the first telling cell showed, and that cell.
type Evidence<'a, T> = Option<(T, &'a str)>;

fn weigh<'a, T: Copy + PartialEq>(
    evidence: &mut Evidence<'a, T>,
    shown: Option<T>,
    cell: &'a str,
    what: &str,
) -> Result<(), String> {
    let Some(shown) = shown else { return Ok(()) };
    let (first, witness) = *evidence.get_or_insert((shown, cell));
    if first == shown {
        return Ok(());
    }
    Err(format!("{} and {} differ in their {what}: write all alike", quote(witness), quote(cell)))
}

impl<'a> Cells<'a> {
    pub fn survey(table: &'a Table, columns: &[&Column], options: &ReadOptions) -> Result<Self> {
        let (mut mark, mut order) = (None, None);
        for &column in columns {
            for job in 0..table.len() {
                let cell = table.cell(job, column);
                if all_digits(cell) || is_typed(table, job, column) {
                    continue;
                }
                let weighed = match (fits(cell, DecimalMark::Point), fits(cell, DecimalMark::Comma))
                {
                    (false, false) if options.date_order.is_none() => {
                        let shown = WrittenDate::split(cell).and_then(|date| date.shown_order());
                        weigh(&mut order, shown, cell, "order of day and month")
                    }
                    (point, comma) if point != comma && options.decimal.is_none() => {
                        let shown = if point { DecimalMark::Point } else { DecimalMark::Comma };
                        weigh(&mut mark, Some(shown), cell, "decimal mark")
                    }
                    _ => Ok(()),
                };
                weighed.map_err(|message| table.refuse(job, column, message))?;
            }
        }
        let mark = options.decimal.or(mark.map(|(mark, _)| mark));
        Ok(Self { table, mark, order: options.date_order.or(order.map(|(order, _)| order)) })
    }

    /// The column's values, which must all be of one kind.
    pub fn series(&self, column: &Column, notes: &mut Vec<String>) -> Result<Series> {
        let table = self.table;
        let mut series = Series { values: Vec::with_capacity(table.len()), ..Series::default() };
        for job in 0..table.len() {
            let cell = table.filled(job, column)?;
            let refuse = |why: &str| table.refuse(job, column, format!("{} {why}", quote(cell)));
            let mark =
                if is_typed(table, job, column) { Some(DecimalMark::Point) } else { self.mark };
            let (value, kind) = self.value(cell, mark, column.role).map_err(|why| refuse(&why))?;
            if job > 0 && kind != series.kind {
                let (this, first) = (kind.describe(), series.kind.describe());
                return Err(refuse(&format!(
                    "is {this}, but the first is {first}: write all alike"
                )));
            }
            series.kind = kind;
            series.values.push(value);
        }
        series.unit = column.unit.filter(|_| series.kind == Kind::Plain);

        let cells = || (0..table.len()).map(|job| table.cell(job, column));
        let is_day = |cell| WrittenDate::split(cell).is_some_and(|date| !date.has_time());
        let is_date = matches!(column.role, Role::Data(Field::Release | Field::Due));
        let is_day_number = |value: &Number| {
            series.kind == Kind::Plain
                && DAY_NUMBERS.contains(&(value.digits / 10_i64.pow(value.places)))
        };
        let role = column.role;
        if role == Role::Data(Field::Due) && series.kind != Kind::Plain && cells().all(is_day) {
            notes.push(format!("a {role} without a time of day is at 0:00, when that day starts"));
        } else if is_date
            && table.len() > 0
            && (cells().all(is_compact_date) || series.values.iter().all(is_day_number))
        {
            notes.push(format!(
                "the {role} is read as a number: if it is a date, write it like 2026-03-02"
            ));
        }
        Ok(series)
    }

    /// The value, or what follows the quoted cell in a message.
    fn value(
        &self,
        cell: &str,
        mark: Option<DecimalMark>,
        role: Role,
    ) -> Result<(Number, Kind), String> {
        let number = Number::parse(cell, mark.unwrap_or(DecimalMark::Point));
        // Where commas separate the cells, they are not the decimal mark of the file's locale.
        let pointed = self.table.grid.source == Source::Delimited(b',');
        match number {
            Ok(_) if mark.is_none() && (cell.contains(',') || !pointed && cell.contains('.')) => {
                return Err(
                    "could hold decimals or thousands: say which sign marks the decimals, \
                            with --decimal point or --decimal comma"
                        .to_owned(),
                );
            }
            Ok(number) => return Ok((number, Kind::Plain)),
            Err(Flaw::Malformed) => {}
            Err(flaw) => return Err(flaw.explain()),
        }
        let is_length = role == Role::Data(Field::Processing);
        let is_time = role != Role::Data(Field::Weight);
        if let Some(micros) = parse_clock(cell).filter(|_| is_time) {
            if is_length && cell.matches(':').count() == 1 {
                return Err(
                    "could be hours and minutes, or minutes and seconds: write h:mm:ss".to_owned()
                );
            }
            return Ok((Number::integer(micros), Kind::Clock));
        }
        match WrittenDate::split(cell) {
            Some(date) if is_time && !is_length => {
                let moment = date.resolve(self.order)?;
                Ok((Number::integer(moment.micros), Kind::Moment { zoned: moment.zoned }))
            }
            Some(_) => {
                Err(format!("is a date, but the {role} is a number: correct the cell's format"))
            }
            None if cell.starts_with('#') => {
                Err("is a spreadsheet's error: mend the formula".to_owned())
            }
            None if DecimalMark::ALL.iter().any(|&other| fits(cell, other)) => {
                Err("does not fit --decimal: correct either".to_owned())
            }
            None if is_time && !is_length => {
                Err("is neither a number nor a date: write it like 12.5 or 2026-03-02 23:50"
                    .to_owned())
            }
            None => Err(Flaw::Malformed.explain()),
        }
    }
}

fn is_typed(table: &Table, job: usize, column: &Column) -> bool {
    let (row, column) = table.position(job, column.index);
    table.grid.is_typed(row, column)
}

/// Whether a number could be a date such as 20260302.
fn is_compact_date(cell: &str) -> bool {
    let is_date = || jiff::civil::Date::strptime("%Y%m%d", cell).is_ok();
    cell.len() == 8 && (cell.starts_with("19") || cell.starts_with("20")) && is_date()
}

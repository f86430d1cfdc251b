//! From a table's cells to exact values.
//!
//! One table has one decimal mark and one date order. A cell that can be read in only one way
//! settles them for the others; where none does, the user must.

use std::borrow::Cow;

use pmbound_grid::grid::{Source, UNCALCULATED};
use pmbound_model::Field;
use pmbound_problem::series::{Kind, Series};
use pmbound_values::{
    DateNumbers, DateOrder, DecimalMark, TimeUnit, Timestamp,
    date::{DAY, WrittenDate, parse_clock},
    error::{Result, quote},
    header::{self, EARLINESS, Role},
    length::{microseconds, parse_length, whole_seconds},
    notes::Notes,
    number::{Flaw, Mended, Number, all_digits, as_float, fits},
    words::{is_missing, is_null},
};

use crate::{
    serial,
    table::{Column, Table},
};

/// What follows such a cell in a message.
pub const NEVER_CALCULATED: &str = "is a formula that was never calculated: open the workbook in a spreadsheet program, recalculate and save it";

/// A table with its decimal mark and date order, as far as they are known.
pub struct Cells<'a> {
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
    pub fn survey(table: &'a Table, columns: &[&'a Column]) -> Result<Self> {
        let options = &table.options;
        let (mut mark, mut order) = (None, None);
        for &column in columns {
            for job in 0..table.len() {
                let cell = table.cell(job, column);
                let is_plain =
                    || Timestamp::from_iso(cell).is_some() || whole_seconds(cell).is_some();
                if all_digits(cell) || table.is_typed(job, column) || is_plain() {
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
    pub fn series(&self, column: &Column, notes: &mut Notes) -> Result<Series> {
        let (table, role) = (self.table, column.role);
        let is_date = header::is_time(role) && !header::is_length(role) && role != Role::Timestamp;
        let dates = column.details.dates.or(table.options.dates);
        let dates = dates.filter(|&dates| is_date && dates != DateNumbers::Plain);
        let is_utc = matches!(dates, Some(DateNumbers::Unix | DateNumbers::UnixMilliseconds))
            && table.options.zone().is_some();
        let is_ranked = matches!(role, Role::Data(Field::Weight) | EARLINESS)
            && !column.details.values.is_empty();
        let (mut series, mut values) = (Series::default(), Vec::with_capacity(table.len()));
        let (unit, mixed) = self.shared_unit(column)?;
        let (mut first, mut zero) = (None, None);
        for job in 0..table.len() {
            let cell = table.cell(job, column);
            let is_unset = dates.is_some_and(|dates| serial::is_unset(cell, dates));
            if is_unset || table.is_lacking(cell, job, column) {
                values.push(None);
                continue;
            }
            let cell = &*narrow(if cell.is_empty() { table.filled(job, column)? } else { cell });
            let refuse = |why: &str| table.refuse(job, column, format!("{} {why}", quote(cell)));
            let is_typed = !all_digits(cell) && table.is_typed(job, column);
            let mark = if is_typed { Some(DecimalMark::Point) } else { self.mark };
            let read = match dates.and_then(|dates| as_date(cell, mark, dates)) {
                // Unix time counts in UTC, whatever the zone of the other dates.
                Some(Ok((moment, _))) if is_utc => Ok((moment, Kind::Moment { zoned: true })),
                Some(date) => date,
                None => self.value(cell, mark, column.role, &mut series.mended),
            };
            let (mut value, mut kind) = read.map_err(|why| refuse(&why))?;
            if is_ranked && column.translated(table.text(job, column.index)).is_none() {
                return Err(refuse(
                    "has no weight: add it to the column's `values` in the ⟦--mapping⟧",
                ));
            }
            if column.clock_column.is_some() || column.details.end_of_day {
                value.digits += self.time_of_day(job, column, (value, kind), dates.is_some())?;
            }
            if mixed && kind == Kind::Plain && value.digits != 0 {
                let unit = table
                    .unit_of(job, column)?
                    .ok_or_else(|| refuse("has no unit, unlike the others: give it one"))?;
                let micros = microseconds(value, unit)
                    .ok_or_else(|| refuse("is too long or too fine for its unit: round it"))?;
                (value, kind) = (Number::integer(micros), Kind::Clock);
            }
            // 0 needs no unit.
            if (value.digits, kind) == (0, Kind::Plain) {
                zero = zero.or(Some(job));
            } else if *first.get_or_insert(kind) != kind {
                let (this, first) = (kind.describe(), first.unwrap_or(kind).describe());
                return Err(refuse(&format!(
                    "is {this}, but the first is {first}: write all alike"
                )));
            }
            values.push(Some(value));
        }
        series.kind = first.unwrap_or_default();
        if let (Some(job), Kind::Moment { .. }) = (zero, series.kind) {
            return Err(table.refuse(
                job,
                column,
                "this is a plain number, but others are dates: write all alike",
            ));
        }
        series.fill(values);
        series.unit = unit.filter(|_| series.kind == Kind::Plain);

        let is_day = |job| {
            let cell = table.cell(job, column);
            is_missing(cell, Field::Due)
                || dates == Some(DateNumbers::Compact) && cell.len() == 8
                || WrittenDate::split(cell).is_some_and(|date| !date.has_time())
        };
        if matches!(role, Role::Data(Field::Due | Field::Deadline))
            && column.clock_column.is_none()
            && !column.details.end_of_day
            && !series.values.is_empty()
            && series.kind != Kind::Plain
            && (0..table.len()).all(is_day)
        {
            notes.guess(format!("a {role} without a time of day is at 0:00, when that day starts: `end_of_day` in a ⟦--mapping⟧ makes it 24:00"));
        }
        Ok(series)
    }

    /// What a date without a time of day gains from the column beside it, or by ending its day.
    fn time_of_day(
        &self,
        job: usize,
        column: &Column,
        (date, kind): (Number, Kind),
        is_number: bool,
    ) -> Result<i64> {
        let table = self.table;
        let (cell, clock) =
            (table.cell(job, column), column.clock_column.map_or("", |at| table.text(job, at)));
        let refuse = |cell, why| table.refuse(job, column, format!("{} {why}", quote(cell)));
        let is_bare = date.digits % DAY == 0
            && (is_number || WrittenDate::split(cell).is_some_and(|date| !date.has_time()));
        match kind {
            Kind::Plain | Kind::Clock => Err(refuse(
                cell,
                "is no date, so it has no time of day: correct the cell or the ⟦--mapping⟧",
            )),
            _ if is_null(clock) => Ok(if is_bare && column.details.end_of_day { DAY } else { 0 }),
            _ if date.digits % DAY != 0 => {
                Err(refuse(cell, "has a time of day, and another stands beside it: keep one"))
            }
            _ => parse_clock(clock)
                .filter(|&time| time <= DAY)
                .ok_or_else(|| refuse(clock, "is no time of day: write it like 14:30")),
        }
    }

    /// The unit of the whole column, and whether its cells have different ones instead.
    fn shared_unit(&self, column: &Column) -> Result<(Option<TimeUnit>, bool)> {
        if column.unit_column.is_none() && !self.table.grid.has_units() {
            return Ok((column.unit, false));
        }
        let (mut shared, mut mixed) = (column.unit, false);
        for job in 0..self.table.len() {
            if let Some(unit) = self.table.unit_of(job, column)? {
                self.table.agree(job, column, Some(unit))?;
                mixed |= *shared.get_or_insert(unit) != unit;
            }
        }
        Ok((shared.filter(|_| !mixed), mixed))
    }

    /// The value, or what follows the quoted cell in a message.
    fn value(
        &self,
        cell: &str,
        mark: Option<DecimalMark>,
        role: Role,
        mended: &mut Mended,
    ) -> Result<(Number, Kind), String> {
        let (is_length, is_time) = (header::is_length(role), header::is_time(role));
        if let Some(moment) = Timestamp::from_iso(cell).filter(|_| is_time && !is_length) {
            return Ok((Number::integer(moment.micros), Kind::Moment { zoned: moment.zoned }));
        } else if let Some(micros) = whole_seconds(cell).filter(|_| is_time) {
            return Ok((Number::integer(micros), Kind::Clock));
        }
        let (used, round) =
            (mark.unwrap_or(DecimalMark::Point), self.table.options.round.is_some());
        // A start is printed with up to nine decimals, and must read back digit for digit.
        let exact = (role == Role::Start).then(|| Number::parse(cell, used).ok()).flatten();
        let number = exact.map_or_else(|| Number::read(cell, used, round, mended), Ok);
        // Where commas separate the cells, they are not the decimal mark of the file's locale.
        let pointed = matches!(self.table.grid.source, Source::Delimited(b',') | Source::Records);
        let mark = mark.or((pointed && !cell.contains(',')).then_some(DecimalMark::Point));
        let ambiguous = || {
            "could hold decimals or thousands: say which sign marks the decimals, \
             with ⟦--decimal point⟧ or ⟦--decimal comma⟧"
                .to_owned()
        };
        match number {
            Ok(_) if mark.is_none() && cell.contains([',', '.']) => return Err(ambiguous()),
            Ok(number) => return Ok((number, Kind::Plain)),
            Err(Flaw::Malformed) => {}
            Err(flaw) => return Err(flaw.explain()),
        }
        if let Some(micros) = parse_clock(cell).filter(|_| is_time) {
            if is_length && cell.matches(':').count() == 1 {
                return Err(
                    "could be hours and minutes, or minutes and seconds: write h:mm:ss".to_owned()
                );
            }
            return Ok((Number::integer(micros), Kind::Clock));
        }
        if is_time && parse_length(cell, Some(used)).is_some() {
            let micros = parse_length(cell, mark).ok_or_else(ambiguous)?;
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
            None if cell.starts_with(UNCALCULATED) => Err(NEVER_CALCULATED.to_owned()),
            None if cell.starts_with('#') => {
                Err("is a spreadsheet's error: mend the formula".to_owned())
            }
            None if DecimalMark::ALL.iter().any(|&other| fits(cell, other)) => {
                Err("does not fit ⟦--decimal⟧: correct either".to_owned())
            }
            None if is_time && !is_length => {
                Err("is neither a number nor a date: write it like 12.5 or 2026-03-02 23:50"
                    .to_owned())
            }
            None if is_length => {
                Err("is not a number or a length: write it like 12.5, 2h 30m or 1:30:00".to_owned())
            }
            None => Err(Flaw::Malformed.explain()),
        }
    }
}

/// The cell with plain digits and signs for the full-width ones that East Asian keyboards type.
fn narrow(cell: &str) -> Cow<'_, str> {
    let plain = |c: char| match c {
        '\u{ff0b}'..='\u{ff1a}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    if cell.is_ascii() { cell.into() } else { cell.chars().map(plain).collect() }
}

/// The moment that a cell stands for, if it is a number.
fn as_date(
    cell: &str,
    mark: Option<DecimalMark>,
    dates: DateNumbers,
) -> Option<Result<(Number, Kind), String>> {
    let number = as_float(cell, mark.unwrap_or(DecimalMark::Point))?;
    let moment = serial::moment(cell, number, dates).ok_or_else(|| {
        format!("is no date as ⟦--dates {dates}⟧ reads them: correct it, or give ⟦--dates numbers⟧")
    });
    Some(
        moment.map(|moment| (Number::integer(moment.micros), Kind::Moment { zoned: moment.zoned })),
    )
}

impl Table {
    /// The values of several columns, with one decimal mark and one date order.
    pub fn values(&self, columns: &[&Column], notes: &mut Notes) -> Result<Vec<Series>> {
        let cells = Cells::survey(self, columns)?;
        columns.iter().map(|column| cells.series(column, notes)).collect()
    }

    /// The values of one column.
    pub fn values_of(&self, column: &Column, notes: &mut Notes) -> Result<Series> {
        Cells::survey(self, &[column])?.series(column, notes)
    }
}

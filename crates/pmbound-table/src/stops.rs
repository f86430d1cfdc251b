//! Spans of time with one in each row: downtime, and working hours by date.

use pmbound_problem::{
    draft::Draft,
    series::{Kind, Series},
    shop::{Sort, Stops},
};
use pmbound_values::{
    date::{DAY, WrittenDate},
    error::{Result, check_room, quote},
    header::Role,
    length::time_of_day,
    notes::Notes,
    number::Number,
    words::{flag, is_null, pause_word},
};

use crate::{
    mapping::TableMap,
    table::{Column, Table},
};

impl Table {
    /// Whether a job pauses in the row's stop, if the row says.
    pub(crate) fn pauses(&self, row: usize) -> Result<Option<bool>> {
        let Some(column) = self.sole(Role::Pause)?.or(self.sole(Role::Block)?) else {
            return Ok(None);
        };
        let (cell, yes) = (self.cell(row, column), column.role == Role::Pause);
        // Under a header such as `pause`, an empty cell is a no.
        let is_headed = pause_word(&column.header).is_some() || !yes;
        let marked =
            flag(cell).or((is_null(cell) && is_headed).then_some(false)).map(|flag| flag == yes);
        match pause_word(cell).or(marked) {
            None if !is_null(cell) => Err(self.refuse(
                row,
                column,
                format!("{} says neither: write pause or block", quote(cell)),
            )),
            pause => Ok(pause),
        }
    }

    /// The starts or the ends: one column, or a date in one and a time of day in another.
    fn moments(&self, role: Role, notes: &mut Notes) -> Result<Option<(Series, bool)>> {
        let mut columns: Vec<_> = self.all(role).collect();
        let own = columns.len();
        columns.extend(self.sole(Role::Day)?.filter(|_| own == 1));
        let is_weekday = |day: &&Column| {
            day.role == Role::Day
                && !self.is_empty()
                && WrittenDate::split(self.cell(0, day)).is_none()
        };
        let has_date = |column: &Column| {
            !self.is_empty() && WrittenDate::split(self.cell(0, column)).is_some()
        };
        if columns.last().is_some_and(is_weekday) && has_date(columns[0]) {
            columns.pop();
        }
        let mut series = self.values(&columns, notes)?;
        // Beside a date, a number with a unit is a time of day, as 14.5 hours is.
        for (series, column) in series.iter_mut().zip(&columns).filter(|_| columns.len() > 1) {
            let Some(unit) = series.unit.take_if(|_| series.kind == Kind::Plain) else { continue };
            let clock = |(row, value): (usize, &Number)| {
                time_of_day(*value, unit).map(Number::integer).ok_or_else(|| {
                    self.refuse(row, column, "this is no time of day: write it like 14:30")
                })
            };
            (series.values, series.kind) =
                (series.values.iter().enumerate().map(clock).collect::<Result<_>>()?, Kind::Clock);
        }
        series.sort_by_key(|series| series.kind == Kind::Clock);
        match &mut series[..] {
            [dates, clocks]
                if matches!(dates.kind, Kind::Moment { .. }) && clocks.kind == Kind::Clock =>
            {
                for (date, clock) in dates.values.iter_mut().zip(&clocks.values) {
                    date.digits = date.digits.saturating_add(clock.digits.min(DAY * 366));
                }
                Ok(series.into_iter().next().map(|series| (series, own == 1)))
            }
            [first, _]
                if own == 1
                    && (matches!(first.kind, Kind::Moment { .. }) || first.values.is_empty())
                    && !self.is_empty()
                    && has_date(columns[0]) =>
            {
                Ok(series.into_iter().next().map(|series| (series, false)))
            }
            [] | [_] => Ok(series.pop().map(|series| (series, false))),
            _ => Err(self.refuse_whole(format!(
                "{} and {} do not make one {role}: give a date and a time of day, or one column",
                quote(&columns[0].header),
                quote(&columns[1].header)
            ))),
        }
    }

    /// Each row's start, and its end or length.
    fn spans(&self, notes: &mut Notes) -> Result<(Series, Series, Sort)> {
        let Some((starts, _)) = self.moments(Role::Start, notes)? else {
            let day = self
                .sole(Role::Day)?
                .ok_or_else(|| self.lacks_column("`start` and `end`, or `day`"))?;
            let days = self.values_of(day, notes)?;
            if !matches!(days.kind, Kind::Moment { .. })
                || self.column(Role::Length).or(self.column(Role::End)).is_some()
            {
                return Err(self.refuse(
                    0,
                    day,
                    "a stop needs a start and an end, or only the date of a whole day",
                ));
            }
            // The day of a clock change is not 24 hours long.
            let values = days.values.iter().map(|day| Number::integer(day.digits + DAY)).collect();
            let ends = Series { values, kind: days.kind, ..Series::default() };
            return Ok((days, ends, Sort::Date));
        };
        let Some((mut ends, shares_day)) = self.moments(Role::End, notes)? else {
            let column = self
                .sole(Role::Length)?
                .ok_or_else(|| self.lacks_column("`start`, and `end` or `length`"))?;
            let lengths = self.values_of(column, notes)?;
            return match lengths.values.iter().position(|length| length.digits <= 0) {
                Some(row) => Err(self.refuse(row, column, "the length must be above 0")),
                None => Ok((starts, lengths, Sort::Length)),
            };
        };
        let column = self.column(Role::End).expect("there are ends");
        if self.column(Role::Length).is_some() {
            return Err(self.lacks_column("either `end` or `length`"));
        }
        let is_day =
            |row| WrittenDate::split(self.cell(row, column)).is_some_and(|date| !date.has_time());
        let are_days = !column.details.end_of_day
            && (0..self.len()).all(is_day)
            && ends.values.iter().all(|end| end.digits % DAY == 0);
        if are_days {
            notes.guess("downtime that ends on a date without a time of day ends at 0:00, when that day starts");
        }
        for (row, (start, end)) in starts.values.iter().zip(&mut ends.values).enumerate() {
            if shares_day && end.digits <= start.digits {
                end.digits += DAY;
            } else if (starts.kind, starts.unit) == (ends.kind, ends.unit)
                && end.fixed() <= start.fixed()
            {
                let hint = if are_days { ": for a whole day, write the next day" } else { "" };
                return Err(self.refuse(
                    row,
                    column,
                    format!("the end must be after the start{hint}"),
                ));
            }
        }
        Ok((starts, ends, Sort::Date))
    }

    /// Reads each row's span for each of its machines. A row that says nothing else pauses or not.
    pub(crate) fn read_spans(&self, pause: bool, draft: &mut Draft) -> Result<Stops> {
        let (starts, ends, sort) = self.spans(&mut draft.notes)?;
        let (shop, mut rows, mut sources) = (&mut draft.shop, Vec::new(), Vec::new());
        for row in 0..self.len() {
            let pause = self.pauses(row)?.unwrap_or(pause);
            rows.extend(
                self.row_machines(row, &mut shop.labels)?
                    .into_iter()
                    .map(|machine| (machine, pause)),
            );
            sources.resize(rows.len(), row);
            check_room(rows.len(), 0)?;
        }
        let mut add = |series: Series, role, sort, name| {
            let column = self.column(role).unwrap_or(&self.columns[0]);
            if let Some(&row) = series.blanks.first().or(series.values.is_empty().then_some(&0)) {
                return Err(self.refuse(row, column, format!("the {role} is missing: fill it in")));
            }
            let values = sources.iter().map(|&row| series.values[row]).collect();
            Ok(shop.add(self.measure_apart(column, Series { values, ..series }, sort, name)))
        };
        let starts = add(starts, Role::Start, Sort::Date, "start of downtime")?;
        let ends = match sort {
            Sort::Date => add(ends, Role::End, sort, "end of downtime")?,
            _ => add(ends, Role::Length, sort, "length of downtime")?,
        };
        Ok(Stops { starts, ends, rows })
    }

    pub(crate) fn read_downtime(&self, map: &TableMap, draft: &mut Draft) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let pause = self.options.pause_downtime.then_some(true).or(map.pause);
        let stops = self.read_spans(pause.unwrap_or(false), draft)?;
        draft.shop.stops.push(stops);
        if pause.is_none() && self.column(Role::Pause).or(self.column(Role::Block)).is_none() {
            draft.notes.guess(
                "no job may run into downtime: to let one wait through it, give ⟦--pause-downtime⟧, a column `pause`, \
                 or `pause = true` under [[downtime]] in a ⟦--mapping⟧",
            );
        }
        Ok(())
    }
}

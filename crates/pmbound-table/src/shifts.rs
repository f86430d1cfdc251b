//! A table of shifts: days of the week or dates, each with its hours.

use pmbound_problem::draft::Draft;
use pmbound_values::{
    DecimalMark, Shifts, TimeUnit,
    date::WrittenDate,
    error::{Result, check_room, quote},
    header::Role,
    length::time_of_day,
    number::{Mended, Number},
    words::{flag, is_among, is_null},
};

use crate::{
    mapping::TableMap,
    table::{Column, Table},
};

/// A line of shifts. `pause` counts unless the line itself says.
pub(crate) fn shift_line(line: &str, pause: Option<bool>) -> Result<Shifts> {
    let mut shifts: Shifts = line.parse()?;
    shifts
        .0
        .iter_mut()
        .for_each(|pattern| pattern.blocking = pattern.blocking.or(pause.map(|pause| !pause)));
    Ok(shifts)
}

fn is_closed(cell: &str) -> bool {
    is_null(cell) || is_among(&cell.to_lowercase(), "closed off")
}

impl Table {
    /// Whether the rows are for single dates, and not for days of the week.
    pub fn is_dated(&self) -> bool {
        let columns = self.all(Role::Day).chain(self.all(Role::Start));
        columns
            .into_iter()
            .any(|c| (0..self.len()).any(|row| WrittenDate::split(self.cell(row, c)).is_some()))
    }

    pub(crate) fn read_shifts(&mut self, map: &TableMap, draft: &mut Draft) -> Result<()> {
        if self.is_dated() {
            return self.read_sessions(map, draft);
        }
        let (mut count, mut closed) = (0, Vec::new());
        for row in 0..self.len() {
            let Some(line) = self.line_of(row)? else {
                closed.push(row);
                continue;
            };
            let blamed = self.column(Role::Day).unwrap_or(&self.columns[0]);
            let mut shifts = shift_line(&line, self.pauses(row)?.or(map.pause))
                .map_err(|error| self.refuse(row, blamed, error.markup()))?;
            let is_break = self.is_break(row)?;
            shifts.0.iter_mut().for_each(|pattern| pattern.is_break = is_break);
            let shop = &mut draft.shop;
            for machine in self.row_machines(row, &mut shop.labels)? {
                let own = shifts.clone().for_machine(machine.map(|label| shop.labels.text(label)));
                shop.shifts = std::mem::take(&mut shop.shifts).and(own);
                count += 1;
            }
            check_room(count * 7, 0)?;
        }
        self.leave_closed(&closed, map, draft);
        Ok(())
    }

    /// Lists the records without working hours as unread. One for a day that is off is meant so.
    fn leave_closed(&mut self, closed: &[usize], map: &TableMap, draft: &mut Draft) {
        let is_day =
            |cell: &str| cell.parse::<Shifts>().is_ok() || WrittenDate::split(cell).is_some();
        let are_days = self
            .column(Role::Day)
            .is_some_and(|day| closed.iter().all(|&row| is_day(self.cell(row, day))));
        self.leave_records("no working hours are given", closed);
        self.notes
            .unread
            .iter_mut()
            .for_each(|rows| rows.ignored = are_days || map.ignore_other_rows);
        draft.notes.append(std::mem::take(&mut self.notes));
    }

    fn is_break(&self, row: usize) -> Result<bool> {
        self.column(Role::Works).map_or(Ok(false), |column| Ok(!self.says_yes(row, column)?))
    }

    /// A start or an end as a clock shows it. A number with a unit counts from midnight.
    pub fn clock_text(&self, row: usize, column: &Column) -> Result<String> {
        let cell = self.filled(row, column)?;
        let number = DecimalMark::ALL
            .iter()
            .find_map(|&mark| Number::read(cell, mark, true, &mut Mended::default()).ok());
        let Some((number, unit)) = number.zip(column.unit) else { return Ok(cell.to_owned()) };
        let refusal = || {
            self.refuse(
                row,
                column,
                format!("{} {unit} is no time of day: write it like 14:30", quote(cell)),
            )
        };
        let seconds =
            time_of_day(number, unit).ok_or_else(refusal)? / TimeUnit::Seconds.microseconds();
        Ok(format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60))
    }

    /// The row's hours, as in `06:00-14:00`, unless it is closed or has no columns for them.
    fn hours(&self, row: usize) -> Result<Option<String>> {
        match (self.sole(Role::Start)?, self.sole(Role::End)?, self.column(Role::Shifts)) {
            (Some(start), Some(end), None)
                if [start, end].iter().all(|c| is_closed(self.cell(row, c))) =>
            {
                Ok(None)
            }
            (Some(start), Some(end), None) => {
                Ok(Some(format!("{}-{}", self.clock_text(row, start)?, self.clock_text(row, end)?)))
            }
            (None, None, Some(hours)) => {
                Ok(Some(self.cell(row, hours)).filter(|cell| !is_closed(cell)).map(String::from))
            }
            (None, None, None) if self.column(Role::Weekday).is_some() => Ok(None),
            _ => {
                Err(self
                    .lacks_column("`start` and `end`, or `hours`, or one `weekday` for each day"))
            }
        }
    }

    /// The row as a line of shifts, unless it is closed.
    pub fn line_of(&self, row: usize) -> Result<Option<String>> {
        let hours = self.hours(row)?;
        if self.column(Role::Weekday).is_none() {
            let days = |hours| {
                Ok(format!(
                    "{} {hours}",
                    self.column(Role::Day).map_or(Ok(""), |days| self.filled(row, days))?
                ))
            };
            return hours.map(days).transpose();
        } else if self.column(Role::Day).is_some() {
            return Err(self.lacks_column("either `day` or `weekday`"));
        }
        let mut parts = Vec::new();
        for column in self.all(Role::Weekday).filter(|column| !is_closed(self.cell(row, column))) {
            let (day, cell) = (column.subject(), self.cell(row, column));
            match (flag(cell), &hours) {
                (Some(false), _) => {}
                (Some(true), Some(hours)) => parts.push(format!("{day} {hours}")),
                (None, None) => parts.push(format!("{day} {cell}")),
                _ => {
                    let cause = "needs to be a mark beside a start and an end, or else the day's hours, such as 06:00-14:00";
                    return Err(self.refuse(row, column, format!("{} {cause}", quote(cell))));
                }
            }
        }
        Ok((!parts.is_empty()).then(|| parts.join("; ")))
    }

    /// Reads working hours by date. A break is a stop within them.
    fn read_sessions(&mut self, map: &TableMap, draft: &mut Draft) -> Result<()> {
        if self.column(Role::Shifts).or(self.column(Role::Weekday)).is_some() {
            return Err(self.lacks_column("`start` and `end`, as it has dates"));
        }
        let (mut sessions, mut breaks) = (Vec::new(), Vec::new());
        let ends = || self.all(Role::Start).chain(self.all(Role::End));
        let is_off = |&row: &usize| {
            self.column(Role::Start).is_some() && ends().all(|c| is_closed(self.cell(row, c)))
        };
        let closed: Vec<_> = (0..self.len()).filter(is_off).collect();
        self.leave_closed(&closed, map, draft);
        for row in 0..self.len() {
            if self.is_break(row)? { &mut breaks } else { &mut sessions }.push(self.records[row]);
        }
        if sessions.is_empty() {
            return Err(self.refuse_whole("no row has working hours: add some"));
        }
        let pause = map.pause.unwrap_or(true);
        self.records = sessions;
        let sessions = self.read_spans(pause, draft)?;
        draft.shop.sessions.push(sessions);
        self.records = breaks;
        if !self.is_empty() {
            let breaks = self.read_spans(pause, draft)?;
            draft.shop.stops.push(breaks);
        }
        draft.notes.guess("the machines work only in the hours listed by date, so every job must end by the last of them");
        Ok(())
    }
}

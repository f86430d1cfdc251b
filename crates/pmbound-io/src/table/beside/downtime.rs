//! Downtime, with a stop in each row, and shifts, with days and hours in each row.

use super::{Headers, MACHINE_WORDS, header_row, role_in};
use crate::{
    ReadOptions, RuleTable, Shifts, TimeUnit,
    date::WrittenDate,
    draft::Draft,
    error::{Result, quote},
    header::Role,
    number::Number,
    series::{Kind, Series},
    shop::{Sort, Stops},
    table::{
        Column, Other, Table, check_room,
        grid::Grid,
        wide::{flag, stem},
    },
    words::{is_among, is_null, words},
};

const DAY: i64 = TimeUnit::Days.microseconds();
const PAUSES: &str = "pause pauses pausing paused pausable resume resumes resumable interrupt interrupts interruptible \
    preemptive preemptible preempt wait waits unterbrechbar";
const BLOCKS: &str = "block blocks blocking blocked nonresumable nonpreemptive";
const HEADERS: Headers = &[
    (Role::Pause, PAUSES),
    (Role::Pause, BLOCKS),
    (Role::Start, "start starts from begin begins since von ab beginn anfang starttime startdate"),
    (Role::End, "end ends to until till finish stop bis ende endtime enddate"),
    (Role::Length, "duration length dauer hours minutes"),
    (Role::Day, "date datum day days weekday weekdays tag tage"),
    (Role::Machine, MACHINE_WORDS),
];
/// Columns that say why, and so cannot be the machine.
const REMARKS: &str = "reason cause note notes comment comments remark remarks description type kind category event \
    holiday activity what why grund bemerkung id no nr shift name";

fn has_span(roles: &[Role]) -> bool {
    roles.contains(&Role::Start) && (roles.contains(&Role::End) || roles.contains(&Role::Length))
}

/// `Stop reason` and `Machine hours` are not what one of their words says.
fn role(header: &str) -> Option<Role> {
    let is_remark = stem(header)
        .iter()
        .any(|word| is_among(word, "reason cause note comment description type kind id no name"));
    role_in(HEADERS, header)
        .filter(|&role| matches!(role, Role::Machine | Role::Pause) || !is_remark)
}

/// Whether a grid has spans of time that are no job's.
pub(super) fn looks_like_stops(grid: &Grid) -> bool {
    let is_plain = |cell: &str| {
        cell.is_empty()
            || role(cell).is_some()
            || stem(cell).iter().any(|w| is_among(w, "reason cause grund note comment"))
    };
    header_row(grid, HEADERS, has_span)
        .is_some_and(|row| row + 1 < grid.len() && grid.cells(row).all(is_plain))
}

/// Whether a word says that a job pauses, or that it may not.
fn pause_word(text: &str) -> Option<bool> {
    let words = words(text);
    let negated = words.iter().any(|word| is_among(word, "non not no"));
    let has = |list| words.iter().any(|word| is_among(word, list));
    (has(PAUSES) || has(BLOCKS)).then(|| has(PAUSES) != negated)
}

impl Table {
    /// Takes a column such as `Type` that says `pause` or `block`, and refuses one that could be
    /// the machine, as the stops would else hold for all.
    fn settle_stop_columns(&mut self) -> Result<()> {
        let is_mode = |cell: &str| words(cell).len() <= 2 && pause_word(cell).is_some();
        let at = self.others.iter().position(|other| self.sample(other).any(is_mode));
        if let Some(at) = at.filter(|_| self.column(Role::Pause).is_none()) {
            self.promote(at, Role::Pause)?;
        }
        // Of `Machine type` and `Machine`, nothing says which is meant.
        self.sole(Role::Machine)?;
        let is_remark =
            |other: &&Other| stem(&other.header).iter().any(|word| is_among(word, REMARKS));
        match self.others.iter().find(|other| !is_remark(other)) {
            Some(other) if self.column(Role::Machine).is_none() => Err(self.refuse_other(
                other,
                format!(
                    "{} could name the machine: head it `machine`, or else `note`",
                    self.title(other)
                ),
            )),
            _ => Ok(()),
        }
    }

    /// Whether the row's stop pauses, if it says.
    fn pauses(&self, row: usize) -> Result<Option<bool>> {
        let Some(column) = self.sole(Role::Pause)? else { return Ok(None) };
        let (cell, yes) = (self.cell(row, column), pause_word(&column.header));
        let marked =
            yes.zip(flag(cell).or(is_null(cell).then_some(false))).map(|(yes, flag)| yes == flag);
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
    fn moments(&self, role: Role, notes: &mut Vec<String>) -> Result<Option<(Series, bool)>> {
        let mut columns: Vec<_> =
            self.columns.iter().filter(|column| column.role == role).collect();
        let own = columns.len();
        columns.extend(self.sole(Role::Day)?.filter(|_| own == 1));
        let is_weekday = |day: &&Column| {
            day.role == Role::Day
                && self.len() > 0
                && WrittenDate::split(self.cell(0, day)).is_none()
        };
        let has_date =
            |column: &Column| self.len() > 0 && WrittenDate::split(self.cell(0, column)).is_some();
        if columns.last().is_some_and(is_weekday) && has_date(columns[0]) {
            columns.pop();
        }
        let mut series = self.values(&columns, notes)?;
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
                    && self.len() > 0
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
    fn spans(&self, notes: &mut Vec<String>) -> Result<(Series, Series, Sort)> {
        let Some((starts, _)) = self.moments(Role::Start, notes)? else {
            let day = self.sole(Role::Day)?.expect("the header has a start or a day");
            let days = self.values(&[day], notes)?.remove(0);
            if !matches!(days.kind, Kind::Moment { .. })
                || self.column(Role::Length).or(self.column(Role::End)).is_some()
            {
                return Err(self.refuse(
                    0,
                    day,
                    "a stop needs a start and an end, or only the date of a whole day",
                ));
            }
            let values = vec![Number::integer(DAY); days.values.len()];
            return Ok((
                days,
                Series { values, kind: Kind::Clock, ..Series::default() },
                Sort::Length,
            ));
        };
        let Some((mut ends, shares_day)) = self.moments(Role::End, notes)? else {
            let column = self.sole(Role::Length)?.expect("the header has an end or a length");
            let lengths = self.values(&[column], notes)?.remove(0);
            return match lengths.values.iter().position(|length| length.digits <= 0) {
                Some(row) => Err(self.refuse(row, column, "the length must be above 0")),
                None => Ok((starts, lengths, Sort::Length)),
            };
        };
        let column = self.column(Role::End).expect("there are ends");
        let is_day =
            |row| WrittenDate::split(self.cell(row, column)).is_some_and(|date| !date.has_time());
        let are_days =
            (0..self.len()).all(is_day) && ends.values.iter().all(|end| end.digits % DAY == 0);
        if are_days {
            notes.push("downtime that ends on a date without a time of day ends at 0:00, when that day starts".to_owned());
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
}

pub(super) fn read(grid: Grid, options: &ReadOptions, draft: &mut Draft) -> Result<bool> {
    let whole_days = |roles: &[Role]| roles.contains(&Role::Day) && !roles.contains(&Role::Start);
    let Some(top) =
        header_row(&grid, HEADERS, has_span).or_else(|| header_row(&grid, HEADERS, whole_days))
    else {
        return Ok(false);
    };
    let mut table = Table::beside(grid, top, options, |_, header| role(header))?;
    let roles: Vec<_> = table.columns.iter().map(|column| column.role).collect();
    if table.len() == 0 || !has_span(&roles) && !whole_days(&roles) {
        return Ok(table.len() == 0);
    }
    table.settle_stop_columns()?;
    let repeats = "repeat repeats repeating recurring recurrence recurs every frequency interval period weekly daily";
    table.refuse_headed(repeats, "make stops repeat: list each stop, give --shifts")?;
    let (starts, ends, sort) = table.spans(&mut draft.notes)?;

    // A row that lists several machines is a stop for each.
    let (shop, mut rows, mut sources) = (&mut draft.shop, Vec::new(), Vec::new());
    for row in 0..table.len() {
        let listed = table
            .column(Role::Machine)
            .map(|column| table.machines_at(row, column, &mut shop.labels));
        let (listed, pause) =
            (listed.transpose()?.unwrap_or_default(), table.pauses(row)?.unwrap_or(false));
        let machines = listed.iter().copied().map(Some).chain(listed.is_empty().then_some(None));
        rows.extend(machines.map(|machine| (machine, pause)));
        sources.resize(rows.len(), row);
        check_room(rows.len(), 0)?;
    }
    let mut add = |series: Series, role, sort, name| {
        let column = table.column(role).unwrap_or(&table.columns[0]);
        let values = sources.iter().map(|&row| series.values[row]).collect();
        shop.add(table.measure_apart(column, Series { values, ..series }, sort, name))
    };
    let starts = add(starts, Role::Start, Sort::Date, "start of downtime");
    let ends = match sort {
        Sort::Date => add(ends, Role::End, sort, "end of downtime"),
        _ => add(ends, Role::Length, sort, "length of downtime"),
    };
    shop.stops.push(Stops { starts, ends, rows });
    if table.column(Role::Pause).is_none() {
        draft.notes.push(
            "no job may run into downtime: to let one wait through it, add a column `pause`"
                .to_owned(),
        );
    }
    table.note_ignored(RuleTable::Downtime, &mut draft.notes);
    Ok(true)
}

pub(super) fn read_shifts(grid: Grid, options: &ReadOptions, draft: &mut Draft) -> Result<bool> {
    let enough = |roles: &[Role]| {
        [Role::Day, Role::Start, Role::End].iter().all(|role| roles.contains(role))
    };
    let Some(top) = header_row(&grid, HEADERS, enough) else { return Ok(false) };
    let mut table = Table::beside(grid, top, options, |_, header| role(header))?;
    table.settle_stop_columns()?;
    let [Some(days), Some(start), Some(end)] =
        [table.sole(Role::Day)?, table.sole(Role::Start)?, table.sole(Role::End)?]
    else {
        return Ok(false);
    };
    if (0..table.len()).any(|row| WrittenDate::split(table.cell(row, days)).is_some()) {
        return Ok(false);
    }
    let is_closed = |row, column| {
        is_null(table.cell(row, column))
            || is_among(&table.cell(row, column).to_lowercase(), "closed off")
    };
    let mut count = 0;
    for row in (0..table.len()).filter(|&row| !is_closed(row, start) || !is_closed(row, end)) {
        let mode =
            table.pauses(row)?.map_or("", |pause| if pause { "pausing" } else { "blocking" });
        let line = format!(
            "{} {}-{} {mode}",
            table.filled(row, days)?,
            table.filled(row, start)?,
            table.filled(row, end)?
        );
        let shifts: Shifts = line.parse().map_err(|error| table.refuse(row, days, error))?;
        let shop = &mut draft.shop;
        let listed = table
            .column(Role::Machine)
            .map(|column| table.machines_at(row, column, &mut shop.labels));
        let listed = listed.transpose()?.unwrap_or_default();
        for machine in listed
            .iter()
            .map(|&label| Some(shop.labels.text(label)))
            .chain(listed.is_empty().then_some(None))
        {
            shop.shifts = std::mem::take(&mut shop.shifts).and(shifts.clone().for_machine(machine));
        }
        count += listed.len().max(1);
        check_room(count * 7, 0)?;
    }
    table.note_ignored(RuleTable::Shifts, &mut draft.notes);
    Ok(true)
}

//! `pmbound-io` as release 89b0b1e has it.

use std::{borrow::Cow, fmt::Debug, fmt::Display, hash::Hash, io::Read, path::Path, path::PathBuf,
    str::FromStr, sync::Arc};

use pmbound_io::{Cell, Columns, DateNumbers, DateOrder, Decimal, DecimalMark, Error, Format,
    MAX_CELLS, MAX_COLUMNS, MAX_DECIMALS, MAX_DENSE_CELLS, MAX_FILE_BYTES, MAX_HEADER_ROWS,
    MAX_RECODED_BYTES, MAX_ROWS, MAX_STYLE_BYTES, MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS, Plan,
    Problem, ReadOptions, Replan, RuleTable, Run, ScheduleRow, Shifts, TimeUnit, Timestamp, Units,
    counted, csv_name, csv_rows, csv_text, instance_csv, instance_json, lacks_names, percent,
    plain_text, read_bytes, read_from, read_limited, read_path, read_records, replaced_file,
    schedule_csv, schedule_json, schedule_rows, write_atomically};
use pmbound_model::{Field, Instance, Job, Objective, Schedule};
use serde::Serialize;
use super::Plain;

const _: usize = MAX_CELLS;
const _: usize = MAX_COLUMNS;
const _: u32 = MAX_DECIMALS;
const _: usize = MAX_DENSE_CELLS;
const _: usize = MAX_FILE_BYTES;
const _: usize = MAX_HEADER_ROWS;
const _: usize = MAX_RECODED_BYTES;
const _: usize = MAX_ROWS;
const _: usize = MAX_STYLE_BYTES;
const _: usize = MAX_UNPACKED_BYTES;
const _: usize = MAX_WORKBOOK_PARTS;
function!(counted(number: usize, noun: &str) -> String);
function!(csv_name(text: &str) -> String);
function!(csv_rows[R: IntoIterator<Item = String>](rows: impl IntoIterator<Item = R>) -> String);
function!(csv_text(text: &str) -> Cow<'_, str>);
function!(instance_csv(instance: &Instance) -> Result<String, Error>);
function!(instance_json(instance: &Instance) -> String);
function!(lacks_names(headers: &[&str], options: &ReadOptions) -> bool);
function!(percent(gap: f64) -> String);
function!(plain_text(text: &str) -> String);
function!(read_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Problem, Error>);
function!(read_from(name: &str, source: impl Read, options: &ReadOptions) -> Result<Problem,
    Error>);
function!(read_limited(name: &str, source: impl Read) -> Result<Vec<u8>, Error>);
function!(read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Problem, Error>);
function!(read_records['a, R: IntoIterator<Item = Cell<'a>>](name: &str, headers: &[&str],
    rows: impl IntoIterator<Item = R> + Clone, options: &ReadOptions) -> Result<Problem, Error>);
function!(replaced_file(path: impl AsRef<Path>) -> std::io::Result<Option<PathBuf>>);
function!(schedule_csv(problem: &Problem, schedule: &Schedule) -> String);
function!(schedule_json(problem: &Problem, schedule: &Schedule) -> String);
function!(schedule_rows(problem: &Problem, schedule: &Schedule) -> Vec<ScheduleRow>);
function!(write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), Error>);

function!(Cell::Integer['a](field0: i64) -> Cell<'a>);
function!(Cell::Float['a](field0: f64) -> Cell<'a>);
function!(Cell::Text['a](field0: &'a str) -> Cell<'a>);
const _: &[Cell] = &[Cell::Empty];
traits!(Cell<'static>: Clone, Copy, Debug, PartialEq, Plain);

traits!(Columns: Clone, Debug, PartialEq, Eq, FromStr<Err = Error>, Plain);

const _: &[DateNumbers] = &[DateNumbers::Plain, DateNumbers::Compact, DateNumbers::Excel,
    DateNumbers::Unix, DateNumbers::UnixMilliseconds];
traits!(DateNumbers: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Plain);
const _: &[DateNumbers] = DateNumbers::ALL;
function!(const DateNumbers::name(this: DateNumbers) -> &'static str);

const _: &[DateOrder] = &[DateOrder::DayFirst, DateOrder::MonthFirst];
traits!(DateOrder: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Plain);
const _: &[DateOrder] = DateOrder::ALL;
function!(const DateOrder::name(this: DateOrder) -> &'static str);

traits!(Decimal: Clone, Debug, PartialEq, Eq, Hash, From<i64>, Display, Serialize, Plain);
function!(Decimal::to_f64(this: &Decimal) -> f64);

const _: &[DecimalMark] = &[DecimalMark::Point, DecimalMark::Comma];
traits!(DecimalMark: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Plain);
const _: &[DecimalMark] = DecimalMark::ALL;
function!(const DecimalMark::name(this: DecimalMark) -> &'static str);

traits!(Error: Clone, Debug, PartialEq, Eq, Display, std::error::Error,
    From<pmbound_model::Error>, Plain);
function!(Error::file(this: &Error) -> Option<&str>);
function!(Error::place(this: &Error) -> Option<&str>);
function!(Error::message(this: &Error) -> &str);

const _: &[Format] = &[Format::Json, Format::Csv, Format::Tsv, Format::Columns, Format::Xlsx,
    Format::Orlib, Format::Kramer, Format::Xls, Format::Ods, Format::Swf];
traits!(Format: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Plain);
const _: &[Format] = Format::ALL;
function!(const Format::name(this: Format) -> &'static str);

traits!(Plan<'static>: Clone, Debug, PartialEq, Eq, Plain);
function!(Plan::into_schedule['a](this: Plan<'a>) -> Schedule);
function!(Plan::violations['a](this: &Plan<'a>) -> Vec<String>);
function!(Plan::cost['a](this: &Plan<'a>, objective: Objective) -> Result<i64, Error>);

traits!(Problem: Clone, Debug, PartialEq, Eq, From<Instance>, Plain);
function!(Problem::runs(this: &Problem, schedule: &Schedule) -> Vec<Run>);
function!(Problem::file(this: &Problem) -> &str);
function!(Problem::instance(this: &Problem) -> &Instance);
function!(Problem::into_instance(this: Problem) -> Instance);
function!(Problem::units(this: &Problem) -> &Units);
function!(Problem::job_count(this: &Problem) -> usize);
function!(Problem::names(this: &Problem) -> Option<&[String]>);
function!(Problem::job_name(this: &Problem, job: usize) -> Cow<'_, str>);
function!(Problem::name_at(this: &Problem, position: usize) -> Cow<'_, str>);
function!(Problem::machine_name(this: &Problem, machine: usize) -> Option<&str>);
function!(Problem::require_every_rule(this: &Problem) -> Result<(), Error>);
function!(Problem::notes(this: &Problem) -> &[String]);
function!(Problem::has(this: &Problem, field: Field) -> bool);
function!(Problem::default_objective(this: &Problem) -> Objective);
function!(Problem::require(this: &Problem, objective: Objective) -> Result<(), Error>);
function!(Problem::freeze_before(this: Problem, name: &str, bytes: &[u8],
    time: &str) -> Result<Replan, Error>);
function!(Problem::can_start_from(this: &Problem, schedule: &Schedule) -> bool);
function!(Problem::read_schedule_path(this: &Problem, path: impl AsRef<Path>) -> Result<Schedule,
    Error>);
function!(Problem::read_schedule_bytes(this: &Problem, name: &str,
    bytes: &[u8]) -> Result<Schedule, Error>);
function!(Problem::read_plan['s](this: &'s Problem, name: &str, bytes: &[u8]) -> Result<Plan<'s>,
    Error>);
function!(Problem::heading(this: &Problem, objective: Objective) -> String);
function!(Problem::shows_due_dates(this: &Problem, objective: Objective) -> bool);
function!(Problem::describe(this: &Problem, error: &pmbound_model::Error) -> String);

traits!(ReadOptions: Clone, Debug, Default, PartialEq, Eq, Plain);
function!(ReadOptions::new() -> ReadOptions);
function!(ReadOptions::with_format(this: ReadOptions,
    format: impl Into<Option<Format>>) -> ReadOptions);
function!(ReadOptions::with_machines(this: ReadOptions,
    machines: impl Into<Option<usize>>) -> ReadOptions);
function!(ReadOptions::with_columns(this: ReadOptions,
    columns: impl Into<Option<Columns>>) -> ReadOptions);
function!(ReadOptions::with_index(this: ReadOptions,
    index: impl Into<Option<usize>>) -> ReadOptions);
function!(ReadOptions::with_time_unit(this: ReadOptions,
    unit: impl Into<Option<TimeUnit>>) -> ReadOptions);
function!(ReadOptions::with_origin(this: ReadOptions,
    origin: impl Into<Option<Timestamp>>) -> ReadOptions);
function!(ReadOptions::with_decimal(this: ReadOptions,
    mark: impl Into<Option<DecimalMark>>) -> ReadOptions);
function!(ReadOptions::with_date_order(this: ReadOptions,
    order: impl Into<Option<DateOrder>>) -> ReadOptions);
function!(ReadOptions::with_dates(this: ReadOptions,
    dates: impl Into<Option<DateNumbers>>) -> ReadOptions);
function!(ReadOptions::with_round(this: ReadOptions,
    places: impl Into<Option<u32>>) -> ReadOptions);
function!(ReadOptions::with_objective(this: ReadOptions,
    objective: impl Into<Option<Objective>>) -> ReadOptions);
function!(ReadOptions::with_shifts(this: ReadOptions,
    shifts: impl Into<Option<Shifts>>) -> ReadOptions);
function!(ReadOptions::with_table(this: ReadOptions, kind: RuleTable, name: &str,
    bytes: impl Into<Arc<[u8]>>) -> ReadOptions);
function!(ReadOptions::with_skipped_sheets(this: ReadOptions,
    names: impl IntoIterator<Item = String>) -> ReadOptions);

fields!(Replan { problem: Problem, start: Option<Schedule> });
traits!(Replan: Clone, Debug, Plain);

const _: &[RuleTable] = &[RuleTable::Setups, RuleTable::Machines, RuleTable::Downtime,
    RuleTable::Shifts];
traits!(RuleTable: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Plain);
const _: &[RuleTable] = RuleTable::ALL;
function!(const RuleTable::name(this: RuleTable) -> &'static str);

fields!(Run { position: usize, index: Option<usize>, job: Job, machine: usize, start: i64,
    end: i64 });
traits!(Run: Clone, Copy, Debug, PartialEq, Eq, Plain);
function!(Run::due(this: &Run) -> Option<i64>);

fields!(ScheduleRow { job: usize, id: Option<String>, machine: usize,
    machine_name: Option<String>, start: Decimal, end: Decimal,
    start_timestamp: Option<Timestamp>, end_timestamp: Option<Timestamp> });
traits!(ScheduleRow: Clone, Debug, PartialEq, Eq, Serialize, Plain);

traits!(Shifts: Clone, Debug, Default, PartialEq, Eq, FromStr<Err = Error>, Plain);
function!(Shifts::and(this: Shifts, more: Shifts) -> Shifts);

const _: &[TimeUnit] = &[TimeUnit::Milliseconds, TimeUnit::Seconds, TimeUnit::Minutes,
    TimeUnit::Hours, TimeUnit::Days, TimeUnit::Weeks];
traits!(TimeUnit: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Plain);
const _: &[TimeUnit] = TimeUnit::ALL;
function!(const TimeUnit::name(this: TimeUnit) -> &'static str);

traits!(Timestamp: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Serialize,
    FromStr<Err = Error>, Plain);

traits!(Units: Clone, Copy, Debug, PartialEq, Eq, Default, Plain);
function!(Units::time_scale(this: &Units) -> i64);
function!(Units::weight_scale(this: &Units) -> i64);
function!(Units::time_unit(this: &Units) -> Option<TimeUnit>);
function!(Units::origin(this: &Units) -> Option<Timestamp>);
function!(Units::fixed_cost(this: &Units, objective: Objective) -> i64);
function!(Units::cost_step(this: &Units, objective: Objective) -> Decimal);
function!(Units::lower_bound(this: &Units, objective: Objective, bound: i64) -> Decimal);
function!(Units::cost(this: &Units, objective: Objective, cost: i64) -> Decimal);
function!(Units::time(this: &Units, time: i64) -> Decimal);
function!(Units::weight(this: &Units, weight: i64) -> Decimal);
function!(Units::timestamp(this: &Units, time: i64) -> Option<Timestamp>);
function!(Units::day(this: &Units) -> Option<(f64, f64)>);
function!(Units::describe_time(this: &Units, time: i64) -> String);
function!(Units::gap(this: &Units, objective: Objective, bound: i64, cost: i64) -> f64);
function!(Units::cost_scale(this: &Units, objective: Objective) -> i128);

#[allow(unused_imports, reason = "naming them is the test")]
mod reexports {
    use pmbound_io::{MAX_JOBS, MAX_MACHINES, MAX_TIME, MAX_WEIGHT};
}

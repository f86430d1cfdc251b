//! `pmbound-io` as released.

use std::{
    borrow::Cow,
    fmt::{Debug, Display},
    hash::Hash,
    io::Read,
    path::Path,
    str::FromStr,
};

use pmbound_io::{
    Columns, DateOrder, Decimal, DecimalMark, Error, Format, MAX_CELLS, MAX_COLUMNS, MAX_DECIMALS,
    MAX_FILE_BYTES, MAX_HEADER_ROWS, MAX_RECODED_BYTES, MAX_ROWS, MAX_STYLE_BYTES,
    MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS, Problem, ReadOptions, ScheduleRow, TimeUnit, Timestamp,
    Units, csv_text, instance_csv, instance_json, read_bytes, schedule_csv, schedule_json,
    schedule_rows,
};
use pmbound_model::{Field, Instance, Objective, Schedule};

use crate::Plain;

const _: [usize; 2] = [pmbound_io::MAX_JOBS, pmbound_io::MAX_MACHINES];
const _: [i64; 2] = [pmbound_io::MAX_TIME, pmbound_io::MAX_WEIGHT];
const _: usize = MAX_FILE_BYTES;
const _: usize = MAX_RECODED_BYTES;
const _: usize = MAX_UNPACKED_BYTES;
const _: usize = MAX_STYLE_BYTES;
const _: usize = MAX_WORKBOOK_PARTS;
const _: usize = MAX_ROWS;
const _: usize = MAX_CELLS;
const _: usize = MAX_COLUMNS;
const _: usize = MAX_HEADER_ROWS;
const _: u32 = MAX_DECIMALS;

fn functions() {
    let _: fn(&str, &[u8], &ReadOptions) -> Result<Problem, Error> = read_bytes;
    fn read_from(name: &str, source: impl Read, options: &ReadOptions) -> Result<Problem, Error> {
        pmbound_io::read_from(name, source, options)
    }
    fn read_limited(name: &str, source: impl Read) -> Result<Vec<u8>, Error> {
        pmbound_io::read_limited(name, source)
    }
    fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Problem, Error> {
        pmbound_io::read_path(path, options)
    }
    let _: fn(&str) -> Cow<'_, str> = csv_text;
    let _: fn(&Instance) -> Result<String, Error> = instance_csv;
    let _: fn(&Instance) -> String = instance_json;
    let _: fn(&Problem, &Schedule) -> String = schedule_csv;
    let _: fn(&Problem, &Schedule) -> String = schedule_json;
    let _: fn(&Problem, &Schedule) -> Vec<ScheduleRow> = schedule_rows;
    fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        pmbound_io::write_atomically(path, bytes)
    }
}

fn timestamp_type() {
    implements!(Timestamp: Copy, Debug, Eq, Hash, Display, serde::Serialize, FromStr<Err = Error>, Plain);
}

fn decimal_type() {
    implements!(Decimal: Clone, Debug, Eq, Hash, From<i64>, Display, serde::Serialize, Plain);
    let _: fn(&Decimal) -> f64 = Decimal::to_f64;
}

fn error_type() {
    implements!(Error: Clone, Debug, Eq, Display, std::error::Error, From<pmbound_model::Error>, Plain);
    let _: fn(&Error) -> Option<&str> = Error::file;
    let _: fn(&Error) -> Option<&str> = Error::place;
    let _: fn(&Error) -> &str = Error::message;
}

fn columns_type() {
    implements!(Columns: Clone, Debug, Eq, FromStr<Err = Error>, Plain);
}

fn date_order_type() {
    implements!(DateOrder: Copy, Debug, Eq, Hash, Display, FromStr<Err = Error>, Plain);
    let _ = [DateOrder::DayFirst, DateOrder::MonthFirst];
    const _: &[DateOrder] = DateOrder::ALL;
    const_fn!(DateOrder::name(this: DateOrder) -> &'static str);
}

fn decimal_mark_type() {
    implements!(DecimalMark: Copy, Debug, Eq, Hash, Display, FromStr<Err = Error>, Plain);
    let _ = [DecimalMark::Point, DecimalMark::Comma];
    const _: &[DecimalMark] = DecimalMark::ALL;
    const_fn!(DecimalMark::name(this: DecimalMark) -> &'static str);
}

fn format_type() {
    implements!(Format: Copy, Debug, Eq, Hash, Display, FromStr<Err = Error>, Plain);
    let _ = [
        Format::Json,
        Format::Csv,
        Format::Tsv,
        Format::Columns,
        Format::Xlsx,
        Format::Orlib,
        Format::Kramer,
    ];
    const _: &[Format] = Format::ALL;
    const_fn!(Format::name(this: Format) -> &'static str);
}

fn read_options_type() {
    implements!(ReadOptions: Clone, Debug, Default, Eq, Plain);
    let _: fn() -> ReadOptions = ReadOptions::new;
    fn with_format(this: ReadOptions, format: impl Into<Option<Format>>) -> ReadOptions {
        ReadOptions::with_format(this, format)
    }
    fn with_machines(this: ReadOptions, machines: impl Into<Option<usize>>) -> ReadOptions {
        ReadOptions::with_machines(this, machines)
    }
    fn with_columns(this: ReadOptions, columns: impl Into<Option<Columns>>) -> ReadOptions {
        ReadOptions::with_columns(this, columns)
    }
    fn with_index(this: ReadOptions, index: impl Into<Option<usize>>) -> ReadOptions {
        ReadOptions::with_index(this, index)
    }
    fn with_time_unit(this: ReadOptions, unit: impl Into<Option<TimeUnit>>) -> ReadOptions {
        ReadOptions::with_time_unit(this, unit)
    }
    fn with_origin(this: ReadOptions, origin: impl Into<Option<Timestamp>>) -> ReadOptions {
        ReadOptions::with_origin(this, origin)
    }
    fn with_decimal(this: ReadOptions, mark: impl Into<Option<DecimalMark>>) -> ReadOptions {
        ReadOptions::with_decimal(this, mark)
    }
    fn with_date_order(this: ReadOptions, order: impl Into<Option<DateOrder>>) -> ReadOptions {
        ReadOptions::with_date_order(this, order)
    }
}

fn time_unit_type() {
    implements!(TimeUnit: Copy, Debug, Eq, Hash, Display, FromStr<Err = Error>, Plain);
    let _ = [
        TimeUnit::Milliseconds,
        TimeUnit::Seconds,
        TimeUnit::Minutes,
        TimeUnit::Hours,
        TimeUnit::Days,
        TimeUnit::Weeks,
    ];
    const _: &[TimeUnit] = TimeUnit::ALL;
    const_fn!(TimeUnit::name(this: TimeUnit) -> &'static str);
}

fn problem_type() {
    implements!(Problem: Clone, Debug, Eq, From<Instance>, Plain);
    let _: fn(&Problem) -> &str = Problem::file;
    let _: fn(&Problem) -> &Instance = Problem::instance;
    let _: fn(Problem) -> Instance = Problem::into_instance;
    let _: fn(&Problem) -> &Units = Problem::units;
    let _: fn(&Problem) -> Option<&[String]> = Problem::names;
    let _: fn(&Problem, usize) -> Cow<'_, str> = Problem::job_name;
    let _: fn(&Problem) -> &[String] = Problem::notes;
    let _: fn(&Problem, Field) -> bool = Problem::has;
    let _: fn(&Problem) -> Objective = Problem::default_objective;
    let _: fn(&Problem, Objective) -> Result<(), Error> = Problem::require;
    fn read_schedule_path(this: &Problem, path: impl AsRef<Path>) -> Result<Schedule, Error> {
        Problem::read_schedule_path(this, path)
    }
    let _: fn(&Problem, &str, &[u8]) -> Result<Schedule, Error> = Problem::read_schedule_bytes;
}

fn units_type() {
    implements!(Units: Copy, Debug, Eq, Default, Plain);
    let _: fn(&Units) -> i64 = Units::time_scale;
    let _: fn(&Units) -> i64 = Units::weight_scale;
    let _: fn(&Units) -> Option<TimeUnit> = Units::time_unit;
    let _: fn(&Units) -> Option<Timestamp> = Units::origin;
    let _: fn(&Units, Objective, i64) -> Decimal = Units::lower_bound;
    let _: fn(&Units, Objective, i64) -> Decimal = Units::cost;
    let _: fn(&Units, i64) -> Decimal = Units::time;
    let _: fn(&Units, i64) -> Decimal = Units::weight;
    let _: fn(&Units, i64) -> Option<Timestamp> = Units::timestamp;
    let _: fn(&Units, i64) -> String = Units::describe_time;
}

fn schedule_row_type() {
    implements!(ScheduleRow: Clone, Debug, Eq, serde::Serialize, Plain);
    let _: fn(ScheduleRow) -> usize = |this| this.job;
    let _: fn(ScheduleRow) -> Option<String> = |this| this.id;
    let _: fn(ScheduleRow) -> usize = |this| this.machine;
    let _: fn(ScheduleRow) -> Decimal = |this| this.start;
    let _: fn(ScheduleRow) -> Decimal = |this| this.end;
    let _: fn(ScheduleRow) -> Option<Timestamp> = |this| this.start_timestamp;
    let _: fn(ScheduleRow) -> Option<Timestamp> = |this| this.end_timestamp;
}

//! What the user can say about a file that the file does not say itself.

use std::{fmt, str::FromStr, sync::Arc};

use pmbound_model::{Field, Objective};

use crate::{Columns, Error, Shifts, Timestamp, table::Known};

/// An enum whose variants are named on the command line; the first name is the one printed.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident, $kind:literal:
     $($(#[$variant_doc:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$variant_doc])* $variant,)* }

        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn from_lowercase(name: &str) -> Option<Self> {
                match name {
                    $($name $(| $alias)* => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                let known = Self::ALL.iter().map(|known| known.name());
                Self::from_lowercase(&name.trim().to_lowercase())
                    .ok_or_else(|| pmbound_model::Error::unknown_name($kind, name, known).into())
            }
        }
    };
}

named! {
    /// A file's layout (`--format`).
    Format, "format":
    /// pmbound's own JSON, a table in JSON, or JSON Lines.
    Json = "json" | "jsonl",
    /// Cells separated by commas, semicolons, tabs or bars.
    Csv = "csv",
    /// Cells separated by tabs.
    Tsv = "tsv",
    /// Cells separated by spaces.
    Columns = "columns" | "text" | "txt" | "dat",
    /// An Excel workbook.
    Xlsx = "xlsx",
    /// The OR-Library's weighted-tardiness files, of 125 instances each.
    Orlib = "orlib",
    /// `n m alpha`, then `p r w` for each job.
    Kramer = "kramer",
    /// A workbook of Excel 97 to 2003.
    Xls = "xls",
    /// An OpenDocument spreadsheet.
    Ods = "ods",
    /// A cluster's log in the Standard Workload Format.
    Swf = "swf",
}

named! {
    /// What a time of 1 means (`--time-unit`).
    TimeUnit, "time unit":
    /// A thousandth of a second.
    Milliseconds = "milliseconds" | "millisecond" | "ms",
    /// A second.
    Seconds = "seconds" | "second" | "secs" | "sec" | "s",
    /// 60 seconds.
    Minutes = "minutes" | "minute" | "mins" | "min",
    /// 60 minutes.
    Hours = "hours" | "hour" | "hrs" | "hr" | "h",
    /// 24 hours.
    Days = "days" | "day" | "d",
    /// Seven days.
    Weeks = "weeks" | "week" | "wk",
}

named! {
    /// The sign before a number's decimals (`--decimal`). The other sign groups thousands.
    DecimalMark, "decimal mark":
    /// 1,234.5
    Point = "point" | ".",
    /// 1.234,5
    Comma = "comma" | ",",
}

named! {
    /// How to read 01/02/2026 (`--date-order`).
    DateOrder, "date order":
    /// 1 February.
    DayFirst = "dmy",
    /// 2 January.
    MonthFirst = "mdy",
}

named! {
    /// What a number means as a table's release or due date (`--dates`).
    DateNumbers, "kind of date":
    /// A time, even if it looks like a date.
    Plain = "numbers" | "number",
    /// 20260302, also with hours, minutes and seconds after it.
    Compact = "yyyymmdd",
    /// Days from 30 December 1899, as a spreadsheet counts them.
    Excel = "excel",
    /// Seconds from 1970.
    Unix = "unix",
    /// Milliseconds from 1970, as pandas writes them in JSON.
    UnixMilliseconds = "unix-ms",
}

named! {
    /// A table beside the jobs: a workbook's sheet, or a file of its own.
    RuleTable, "table of rules":
    /// `--setups`: a matrix, or a list of from, to and time.
    Setups = "setups",
    /// `--machine-list`: each machine's name, ready time, first family and shifts.
    Machines = "machine-list",
    /// `--downtime`: a stop in each row.
    Downtime = "downtime",
    /// Days and hours in each row, as `--shifts` has them in a line.
    Shifts = "shifts",
}

impl TimeUnit {
    pub(crate) const fn microseconds(self) -> i64 {
        match self {
            Self::Milliseconds => 1_000,
            Self::Seconds => 1_000_000,
            Self::Minutes => 60_000_000,
            Self::Hours => 3_600_000_000,
            Self::Days => 86_400_000_000,
            Self::Weeks => 604_800_000_000,
        }
    }
}

/// How to read a file. Every setter takes a value or an `Option`; `None` leaves it to the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) machines: Option<usize>,
    pub(crate) columns: Option<Columns>,
    pub(crate) index: Option<usize>,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) origin: Option<Timestamp>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) dates: Option<DateNumbers>,
    pub(crate) round: Option<u32>,
    pub(crate) objective: Option<Objective>,
    pub(crate) shifts: Shifts,
    /// Files of rules, each with its name.
    pub(crate) tables: Vec<(RuleTable, String, Arc<[u8]>)>,
    pub(crate) skipped_sheets: Vec<String>,
    /// What the tables beside the jobs said, once they are read.
    pub(crate) known: Arc<Known>,
    /// Whether to leave out the fields that the objective does not use.
    pub(crate) needed_only: bool,
}

impl ReadOptions {
    /// Leaves everything to the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// `--format`. Only [`Format::Orlib`] and [`Format::Kramer`] are never detected.
    #[must_use]
    pub fn with_format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// `--machines`, which overrides the file's count.
    #[must_use]
    pub fn with_machines(self, machines: impl Into<Option<usize>>) -> Self {
        Self { machines: machines.into(), ..self }
    }

    /// `--columns`.
    #[must_use]
    pub fn with_columns(self, columns: impl Into<Option<Columns>>) -> Self {
        Self { columns: columns.into(), ..self }
    }

    /// `--index`: the instance of an OR-Library file, or the sheet of a workbook, from 1.
    #[must_use]
    pub fn with_index(self, index: impl Into<Option<usize>>) -> Self {
        Self { index: index.into(), ..self }
    }

    /// `--time-unit`: the unit of plain numbers and of the results.
    #[must_use]
    pub fn with_time_unit(self, unit: impl Into<Option<TimeUnit>>) -> Self {
        Self { time_unit: unit.into(), ..self }
    }

    /// `--origin`: the moment that is time 0. It is the earliest release date unless set.
    #[must_use]
    pub fn with_origin(self, origin: impl Into<Option<Timestamp>>) -> Self {
        Self { origin: origin.into(), ..self }
    }

    /// `--decimal`, for a table whose numbers do not show it.
    #[must_use]
    pub fn with_decimal(self, mark: impl Into<Option<DecimalMark>>) -> Self {
        Self { decimal: mark.into(), ..self }
    }

    /// `--date-order`, for a table whose dates do not show it.
    #[must_use]
    pub fn with_date_order(self, order: impl Into<Option<DateOrder>>) -> Self {
        Self { date_order: order.into(), ..self }
    }

    /// `--dates`, for release and due dates that are written as numbers.
    #[must_use]
    pub fn with_dates(self, dates: impl Into<Option<DateNumbers>>) -> Self {
        Self { dates: dates.into(), ..self }
    }

    /// `--round`: rounds every time to this many decimals of the time unit, up to
    /// [`MAX_DECIMALS`](crate::MAX_DECIMALS). Results then hold for the rounded times.
    #[must_use]
    pub fn with_round(self, places: impl Into<Option<u32>>) -> Self {
        Self { round: places.into().map(|places| places.min(crate::MAX_DECIMALS)), ..self }
    }

    /// `--objective`. Due dates and weights that it does not use then need not be readable.
    #[must_use]
    pub fn with_objective(self, objective: impl Into<Option<Objective>>) -> Self {
        Self { objective: objective.into(), ..self }
    }

    /// `--shifts`, which add to any that were given before.
    #[must_use]
    pub fn with_shifts(self, shifts: impl Into<Option<Shifts>>) -> Self {
        Self { shifts: shifts.into().into_iter().fold(self.shifts, Shifts::and), ..self }
    }

    /// Adds a table of rules from a file's content, in any format that jobs come in. Messages call
    /// it `name`. It adds to a workbook's own downtime, and replaces its sheet of any other kind.
    #[must_use]
    pub fn with_table(mut self, kind: RuleTable, name: &str, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.tables.push((kind, name.to_owned(), bytes.into()));
        self
    }

    /// `--skip-sheets`: the names of a workbook's sheets that hold no rules for these jobs.
    #[must_use]
    pub fn with_skipped_sheets(self, names: impl IntoIterator<Item = String>) -> Self {
        Self { skipped_sheets: names.into_iter().collect(), ..self }
    }

    /// Whether the field can change the answer.
    pub(crate) fn needs(&self, field: Field) -> bool {
        self.objective.is_none_or(|objective| match field {
            Field::Due => objective.uses_due_dates(),
            Field::Weight => objective.uses_weights(),
            _ => true,
        })
    }

    pub(crate) fn leaves_out(&self, field: Field) -> bool {
        self.needed_only && !self.needs(field)
    }
}

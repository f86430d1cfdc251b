//! The choices that a user makes by name, such as a format or a unit.

use std::fmt;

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

            /// What a message calls such a choice.
            pub(crate) const KIND: &'static str = $kind;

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

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let name = String::deserialize(from)?;
                Self::from_lowercase(&name).ok_or_else(|| serde::de::Error::custom(Self::KIND))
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
    /// `--rates`: how fast each machine makes each product. Only a mapping can describe it.
    Rates = "rates",
    /// `--resources`: each resource's name and capacity.
    Resources = "resources",
}

named! {
    /// An option that a message refers to. Its name is its flag without the dashes.
    Setting, "option":
    /// The layout of the file.
    Format = "format",
    /// The number of machines.
    Machines = "machines",
    /// Which column holds what.
    Columns = "columns",
    /// The sheet or the instance to read.
    Index = "index",
    /// The unit of plain numbers and of the results.
    TimeUnit = "time-unit",
    /// The moment that is time 0.
    Origin = "origin",
    /// The decimal mark.
    Decimal = "decimal",
    /// The order of day and month.
    DateOrder = "date-order",
    /// What dates that are numbers mean.
    Dates = "dates",
    /// The places to which times are rounded.
    Round = "round",
    /// The objective.
    Objective = "objective",
    /// The weekly shifts.
    Shifts = "shifts",
    /// The table of set-ups.
    Setups = "setups",
    /// The table of machines.
    MachineList = "machine-list",
    /// The table of stops.
    Downtime = "downtime",
    /// The table of rates.
    Rates = "rates",
    /// The sheets to leave out.
    SkipSheets = "skip-sheets",
    /// The mapping file.
    Mapping = "mapping",
    /// The refusal of whatever is unread or guessed.
    Strict = "strict",
    /// The schedule to start from.
    Start = "start",
    /// The schedule to check or to write.
    Schedule = "schedule",
    /// The certificate to check or to write.
    Certificate = "certificate",
    /// The time up to which an old schedule is kept.
    FreezeBefore = "freeze-before",
    /// The table of resources.
    Resources = "resources",
    /// What each unit of set-up time costs.
    SetupWeight = "setup-weight",
    /// The rule that a set-up advances only while its machine is up.
    SetupsInWorkingTime = "setups-in-working-time",
    /// The rule that a job waits through downtime.
    PauseDowntime = "pause-downtime",
    /// The zone of dates, shifts and results.
    TimeZone = "time-zone",
    /// The time before which nothing starts.
    Now = "now",
    /// What a job costs that leaves its machine of the old schedule.
    MoveCost = "move-cost",
}

impl TimeUnit {
    #[doc(hidden)]
    pub const fn microseconds(self) -> i64 {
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

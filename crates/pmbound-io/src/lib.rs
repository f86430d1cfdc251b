//! Reads job tables and schedules as people keep them, and writes them back.
//!
//! JSON, CSV, TSV, columns separated by spaces, workbooks, cluster logs and benchmarks become a
//! [`Problem`]: an integer instance, and the [`Units`] that turn results back into the file's
//! terms. Whatever could be read in two ways is refused, with its place and a remedy, and whatever
//! is not used is listed by [`Problem::unread`]. A [`Message`] refers to options, jobs, machines and
//! rows by typed parts, and prints in the words of the `pmbound` command line.
//!
//! The default features are `table`, for CSV, other tables and mappings, and `workbook`, for xlsx,
//! xls and ods. Without them, the crate reads pmbound's own JSON and the benchmark layouts.
//!
//! ```
//! use pmbound_io::{ReadOptions, read_bytes};
//!
//! # if !cfg!(feature = "table") { return Ok(()); }
//! let table = "Job;Duration;Weight\nsaw;1,5;2\ndrill;0,25;1\n";
//! let problem = read_bytes("jobs.csv", table.as_bytes(), &ReadOptions::new().with_machines(1))?;
//! assert_eq!(problem.instance().jobs()[0].processing(), 150);
//!
//! let rows = b"job,machine,start\ndrill,1,0\nsaw,1,0.25";
//! let plan = problem.read_schedule_bytes("plan.csv", rows)?;
//! let objective = problem.default_objective();
//! let cost = plan.cost(problem.instance(), objective)?;
//! assert_eq!(problem.units().cost(objective, cost).to_string(), "3.75");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod content;
#[cfg(feature = "table")]
mod foreign;
#[cfg(feature = "table")]
mod inspect;
mod options;
mod output;
mod own_columns;
mod past;
mod plan;
mod problem;
mod read;
#[cfg(feature = "table")]
mod records;
mod replan;
mod schedule;
mod show;
#[cfg(feature = "table")]
mod tables;
mod write;

#[cfg(feature = "table")]
pub use inspect::{ColumnView, Inspection, TableView, inspect_bytes, inspect_records};
pub use options::ReadOptions;
pub use output::{replaced_file, write_atomically};
pub use own_columns::OwnColumn;
pub use plan::{Plan, Run};
#[cfg(feature = "table")]
pub use pmbound_grid::records::Cell;
pub use pmbound_problem::units::Units;
#[cfg(feature = "table")]
pub use pmbound_table::mapping::Mapping;
pub use pmbound_values::{
    Columns, DateNumbers, DateOrder, Decimal, DecimalMark, Error, Format, RuleTable, Setting,
    Shifts, TimeUnit, TimeZone, Timestamp,
    limits::*,
    message::{Message, Part},
    notes::{Note, NoteKind, Unread, UnreadKind},
    plain::{counted, plain_text},
};
pub use problem::Problem;
pub use read::{read_bytes, read_from, read_limited, read_path};
#[cfg(feature = "table")]
pub use records::{lacks_names, read_records};
pub use replan::{Moves, Replan, ReplanOptions};
#[cfg(feature = "table")]
#[doc(hidden)]
pub use schedule::handout;
pub use show::percent;
pub use write::{
    ScheduleRow, csv_name, csv_rows, csv_text, instance_csv, instance_json, schedule_csv,
    schedule_json, schedule_rows,
};

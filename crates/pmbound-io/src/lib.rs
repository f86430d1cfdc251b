//! Reads job tables and schedules as people keep them, and writes them back.
//!
//! JSON, CSV, TSV, columns separated by spaces, workbooks, cluster logs and benchmarks become a
//! [`Problem`]: an integer instance, and the [`Units`] that turn results back into the file's
//! terms. Whatever could be read in two ways is refused, with its place and the mend. Messages
//! call each of the [`ReadOptions`] by its flag on the `pmbound` command line.
//!
//! ```
//! use pmbound_io::{ReadOptions, read_bytes};
//!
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

mod benchmark;
mod clock;
mod columns;
mod date;
mod decimal;
mod draft;
mod error;
mod foreign;
mod header;
mod instant;
mod json;
mod length;
mod limits;
mod node;
mod number;
mod options;
mod output;
mod plan;
mod problem;
mod read;
mod replan;
mod schedule;
mod series;
mod shop;
mod show;
mod table;
mod text;
mod units;
mod words;
mod write;

pub use columns::Columns;
pub use date::Timestamp;
pub use decimal::Decimal;
pub use error::Error;
pub use limits::*;
pub use options::{DateNumbers, DateOrder, DecimalMark, Format, ReadOptions, RuleTable, TimeUnit};
pub use output::{replaced_file, write_atomically};
pub use plan::{Plan, Run};
pub use problem::Problem;
pub use read::{read_bytes, read_from, read_limited, read_path, read_records};
pub use replan::Replan;
pub use shop::Shifts;
pub use show::{counted, percent, plain_text};
pub use table::{Cell, lacks_names};
pub use units::Units;
pub use write::{
    ScheduleRow, csv_name, csv_rows, csv_text, instance_csv, instance_json, schedule_csv,
    schedule_json, schedule_rows,
};

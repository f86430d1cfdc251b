//! The flags that say how to read jobs.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pmbound::Objective;
use pmbound_io::{
    Columns, DateNumbers, DateOrder, DecimalMark, Format, ReadOptions, RuleTable, Shifts, TimeUnit,
    TimeZone, Timestamp,
};
use pmbound_request::{Reading, Source};

use crate::{choice::one_of, front::Front};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// What a schedule costs [default: the most general one that the file allows]
    #[arg(long, value_name = "NAME", value_parser = one_of::<Objective>(Objective::EVERY.iter().map(|o| o.name())))]
    objective: Option<Objective>,
    /// The number of machines; overrides the file's
    #[arg(long, value_name = "M")]
    machines: Option<usize>,
    /// json, csv, tsv, columns, xlsx, xls, ods, swf, orlib or kramer; all but the last two are detected
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// Which column holds what, in order (id,p,r,-,w) or by header or position (p=Dauer,d=4,family=Colour)
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<Columns>,
    /// The OR-Library instance or the workbook's sheet, from 1
    #[arg(long, value_name = "K")]
    index: Option<usize>,
    /// milliseconds, seconds, minutes, hours, days or weeks
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    /// The moment that is time 0 [default: the earliest release date]
    #[arg(long, value_name = "DATE")]
    origin: Option<Timestamp>,
    /// Start nothing before this time or timestamp; what is released earlier is simply there
    #[arg(long, value_name = "TIME")]
    now: Option<String>,
    /// The zone of dates, shifts and results, such as Europe/Berlin, with its clock changes
    #[arg(long, value_name = "NAME")]
    time_zone: Option<TimeZone>,
    /// point or comma, where the table does not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// dmy or mdy, where the table does not show it
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// What dates that are numbers mean: numbers, yyyymmdd, excel, unix or unix-ms
    #[arg(long, value_name = "KIND")]
    dates: Option<DateNumbers>,
    /// Round every time to this many decimals of the time unit
    #[arg(long, value_name = "PLACES", value_parser = clap::value_parser!(u32).range(..=i64::from(pmbound_io::MAX_DECIMALS)))]
    round: Option<u32>,
    /// Read by this mapping, with no guess; `inspect --write-mapping` writes one to start from
    #[arg(long, value_name = "FILE")]
    mapping: Option<PathBuf>,
    /// Refuse the input if anything in it is unread or guessed
    #[arg(long)]
    strict: bool,
    /// When machines work, such as 'Mon-Fri 06:00-22:00'. Add `blocking` if no job may pause, and put NAME= first for one machine
    #[arg(long, value_name = "LINE", help_heading = "Shop")]
    shifts: Vec<Shifts>,
    /// A table of start, end and perhaps machine and pause
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    downtime: Vec<PathBuf>,
    /// Let a job wait through downtime, unless the stop's own row says otherwise
    #[arg(long, help_heading = "Shop")]
    pause_downtime: bool,
    /// Set-up times between families: a matrix, or a table of from, to, time and perhaps machine. With a --mapping, several add up
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    setups: Vec<PathBuf>,
    /// What each unit of set-up time adds to the cost
    #[arg(long, value_name = "COST", help_heading = "Shop")]
    setup_weight: Option<String>,
    /// Let a set-up advance only while its machine is up
    #[arg(long, help_heading = "Shop")]
    setups_in_working_time: bool,
    /// A table of resource and capacity. The jobs' columns that name those resources are then read
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    resources: Option<PathBuf>,
    /// A table of rates by product and machine, which a --mapping explains
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    rates: Option<PathBuf>,
    /// A table of machine and perhaps ready, family and shifts
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    machine_list: Option<PathBuf>,
    /// A workbook's sheets to ignore, by name, with commas between
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Shop")]
    skip_sheets: Vec<String>,
}

/// The flags for replanning.
#[derive(clap::Args)]
pub struct Replan {
    /// An earlier schedule. Unless --now, --freeze-before or --move-cost replans from it, it must be feasible, and solve's result is no worse
    #[arg(long, value_name = "SCHEDULE")]
    pub start: Option<PathBuf>,
    /// Keep the jobs that --start has begun before this time or timestamp, and start no other before it
    #[arg(long, value_name = "TIME", requires = "start")]
    pub freeze_before: Option<String>,
    /// What each job that leaves its machine of --start adds to the cost. Where costs tie, the old order is kept
    #[arg(long, value_name = "COST", requires = "start")]
    pub move_cost: Option<String>,
}

impl Input {
    fn tables(&self) -> impl Iterator<Item = (RuleTable, &Path)> {
        let kinds = [
            (RuleTable::Downtime, self.downtime.as_slice()),
            (RuleTable::Setups, self.setups.as_slice()),
            (RuleTable::Machines, self.machine_list.as_slice()),
            (RuleTable::Rates, self.rates.as_slice()),
            (RuleTable::Resources, self.resources.as_slice()),
        ];
        kinds.into_iter().flat_map(|(kind, paths)| paths.iter().map(move |path| (kind, &**path)))
    }

    /// The flags with the files of rules loaded. `own` are the command's other inputs.
    pub fn reading<'a>(
        &'a self,
        own: impl IntoIterator<Item = &'a PathBuf>,
        front: &impl Front,
    ) -> Result<Reading> {
        let paths = own
            .into_iter()
            .chain(&self.mapping)
            .map(PathBuf::as_path)
            .chain(self.tables().map(|table| table.1));
        let uses = paths.filter(|path| is_stdin(path)).count();
        ensure!(uses <= 1, "standard input (-) can stand for only one file");
        let mut reading = Reading::new(self.options(), self.objective);
        if let Some(mapping) = &self.mapping {
            reading = reading.with_mapping(source(mapping, front))?;
        }
        self.tables()
            .try_fold(reading, |reading, table| reading.with_table(table.0, source(table.1, front)))
    }

    fn options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .with_format(self.format)
            .with_machines(self.machines)
            .with_columns(self.columns.clone())
            .with_index(self.index)
            .with_time_unit(self.time_unit)
            .with_origin(self.origin)
            .with_now(self.now.as_deref())
            .with_time_zone(self.time_zone)
            .with_setup_weight(self.setup_weight.as_deref())
            .with_setups_in_working_time(self.setups_in_working_time)
            .with_pause_downtime(self.pause_downtime)
            .with_decimal(self.decimal)
            .with_date_order(self.date_order)
            .with_dates(self.dates)
            .with_round(self.round)
            .with_strict(self.strict)
            .with_skipped_sheets(self.skip_sheets.iter().cloned());
        self.shifts.iter().cloned().fold(options, ReadOptions::with_shifts)
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The file that a path on the command line stands for.
pub fn source<'a>(path: &'a Path, front: &'a impl Front) -> Source<'a> {
    match front.held(path) {
        Some(held) => Source::Memory(path.to_str().unwrap_or("a file in memory"), held),
        None if is_stdin(path) => Source::Stdin,
        None => Source::Path(path),
    }
}

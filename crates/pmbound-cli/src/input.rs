//! The flags that say how to read jobs, and the reading itself.

use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
    sync::OnceLock,
};

use anyhow::{Context, Result, ensure};
use pmbound::{Objective, Schedule};
use pmbound_io::{
    Columns, DateNumbers, DateOrder, DecimalMark, Format, Problem, ReadOptions, RuleTable, Shifts,
    TimeUnit, Timestamp,
};

use crate::{
    PlanFile,
    choice::one_of,
    console,
    front::{Front, Held},
};

const STDIN: &str = "standard input";

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// What a schedule costs [default: the most general one that the file allows]
    #[arg(long, value_name = "NAME", value_parser = one_of::<Objective>(Objective::EVERY.iter().map(|o| o.name())))]
    pub objective: Option<Objective>,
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
    /// When machines work, such as 'Mon-Fri 06:00-22:00'. Add `blocking` if no job may pause, and put NAME= first for one machine
    #[arg(long, value_name = "LINE", help_heading = "Shop")]
    shifts: Vec<Shifts>,
    /// A table of start, end and perhaps machine and pause
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    downtime: Vec<PathBuf>,
    /// Set-up times between families: a matrix, or a table of from, to and time
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    setups: Option<PathBuf>,
    /// A table of machine and perhaps ready, family and shifts
    #[arg(long, value_name = "FILE", help_heading = "Shop")]
    machine_list: Option<PathBuf>,
    /// A workbook's sheets to ignore, by name, with commas between
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Shop")]
    skip_sheets: Vec<String>,
    /// The options with the tables in them, which a pipe gives only once.
    #[arg(skip)]
    loaded: OnceLock<ReadOptions>,
}

/// The flags for replanning.
#[derive(clap::Args)]
pub struct Replan {
    /// An earlier schedule. Without --freeze-before it must be feasible, and solve's result is no worse
    #[arg(long, value_name = "SCHEDULE")]
    pub start: Option<PathBuf>,
    /// Keep the jobs that --start has begun before this time or timestamp, and start no other before it
    #[arg(long, value_name = "TIME", requires = "start")]
    pub freeze_before: Option<String>,
}

impl Input {
    fn tables(&self) -> impl Iterator<Item = (RuleTable, &Path)> {
        let downtime = self.downtime.iter().map(|path| (RuleTable::Downtime, path));
        let others = [(RuleTable::Setups, &self.setups), (RuleTable::Machines, &self.machine_list)];
        let others = others.into_iter().filter_map(|(kind, path)| Some((kind, path.as_ref()?)));
        downtime.chain(others).map(|(kind, path)| (kind, path.as_path()))
    }

    /// `own`, and the files that these flags name.
    pub fn paths<'a>(
        &'a self,
        own: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Vec<&'a Path>> {
        let paths: Vec<_> = own
            .into_iter()
            .map(PathBuf::as_path)
            .chain(self.tables().map(|table| table.1))
            .collect();
        let uses = paths.iter().filter(|path| is_stdin(path)).count();
        ensure!(uses <= 1, "standard input (-) can stand for only one file");
        Ok(paths)
    }

    /// The flags as options, with the files of rules loaded.
    pub fn options(&self, front: &impl Front) -> Result<&ReadOptions> {
        if let Some(options) = self.loaded.get() {
            return Ok(options);
        }
        let mut options = ReadOptions::new()
            .with_format(self.format)
            .with_machines(self.machines)
            .with_columns(self.columns.clone())
            .with_index(self.index)
            .with_time_unit(self.time_unit)
            .with_origin(self.origin)
            .with_decimal(self.decimal)
            .with_date_order(self.date_order)
            .with_dates(self.dates)
            .with_round(self.round)
            .with_skipped_sheets(self.skip_sheets.iter().cloned());
        options = self.shifts.iter().cloned().fold(options, ReadOptions::with_shifts);
        for (kind, path) in self.tables() {
            let (name, bytes) = bytes(path, front)?;
            options = options.with_table(kind, &name, bytes);
        }
        Ok(self.loaded.get_or_init(|| options))
    }

    /// Reads for the flag's objective, else for the one that a schedule or certificate `named`, and
    /// tells the notes.
    pub fn read(
        &self,
        path: &Path,
        named: Option<Objective>,
        front: &impl Front,
    ) -> Result<Problem> {
        let options = self.options(front)?.clone().with_objective(self.objective.or(named));
        let problem = match front.held(path) {
            Some(held) => held.jobs(&path.display().to_string(), &options)?,
            None if is_stdin(path) => pmbound_io::read_from(STDIN, io::stdin().lock(), &options)?,
            None => pmbound_io::read_path(path, &options)?,
        };
        console::notes(&problem).for_each(|note| front.note(note));
        Ok(problem)
    }

    /// The flag's objective, else the one that a schedule `named`, else the most general one.
    pub fn objective(&self, problem: &Problem, named: Option<Objective>) -> Result<Objective> {
        crate::choose_objective(problem, self.objective.or(named))
    }
}

impl Replan {
    pub fn old(&self, front: &impl Front) -> Result<Option<PlanFile>> {
        self.start.as_deref().map(|path| plan_file(path, front)).transpose()
    }

    /// Applies the flags to a problem whose notes are out, and tells the new ones.
    pub fn apply(
        &self,
        problem: Problem,
        old: Option<&PlanFile>,
        front: &impl Front,
    ) -> Result<(Problem, Option<Schedule>)> {
        let said = problem.notes().len();
        let (problem, start) = crate::prepare(problem, old, self.freeze_before.as_deref())?;
        console::notes(&problem).skip(said).for_each(|note| front.note(note));
        Ok((problem, start))
    }
}

pub fn plan_file(path: &Path, front: &impl Front) -> Result<PlanFile> {
    bytes(path, front).map(|(name, bytes)| PlanFile::new(name, bytes))
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file's name for messages, and its content.
pub fn bytes(path: &Path, front: &impl Front) -> Result<(String, Vec<u8>)> {
    let held = front.held(path).and_then(Held::bytes);
    held.map_or_else(|| load(path), |bytes| Ok((path.display().to_string(), bytes.to_vec())))
}

/// Likewise, from the file system or standard input.
pub fn load(path: &Path) -> Result<(String, Vec<u8>)> {
    if is_stdin(path) {
        return Ok((STDIN.to_owned(), pmbound_io::read_limited(STDIN, io::stdin().lock())?));
    }
    let name = path.display().to_string();
    let file = File::open(path).with_context(|| format!("{name}: cannot be read"))?;
    let bytes = pmbound_io::read_limited(&name, file)?;
    Ok((name, bytes))
}

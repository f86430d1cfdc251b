//! The flags that say how to read jobs, and the reading itself.

use std::{fs::File, io, path::Path};

use anyhow::{Context, Result, ensure};
use pmbound::Objective;
use pmbound_io::{
    Columns, DateNumbers, DateOrder, DecimalMark, Format, Problem, ReadOptions, TimeUnit, Timestamp,
};

use crate::{choice::one_of, console};

const STDIN: &str = "standard input";

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// What a schedule costs [default: the most general one that the file allows]
    #[arg(long, value_name = "NAME", value_parser = one_of::<Objective>(Objective::ALL.iter().map(|o| o.name())))]
    pub objective: Option<Objective>,
    /// The number of machines; overrides the file's
    #[arg(long, value_name = "M")]
    machines: Option<usize>,
    /// json, csv, tsv, columns, xlsx, xls, ods, swf, orlib or kramer; all but the last two are detected
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// Which column holds what, in order (id,p,r,-,w) or by header or position (p=Dauer,d=4)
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
}

impl Input {
    /// Reads for the flag's objective, else for the one that a schedule or certificate `named`.
    pub fn read(&self, path: &Path, named: Option<Objective>) -> Result<Problem> {
        let options = ReadOptions::new()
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
            .with_objective(self.objective.or(named));
        Ok(match is_stdin(path) {
            true => pmbound_io::read_from(STDIN, io::stdin().lock(), &options)?,
            false => pmbound_io::read_path(path, &options)?,
        })
    }

    /// Reads, and prints the notes.
    pub fn read_aloud(&self, path: &Path, named: Option<Objective>) -> Result<Problem> {
        let problem = self.read(path, named)?;
        console::notes(&problem).for_each(|note| console::say("note", note));
        Ok(problem)
    }

    /// The flag's objective, else the one that a schedule `named`, else the most general one.
    pub fn objective(&self, problem: &Problem, named: Option<Objective>) -> Result<Objective> {
        let objective = self.objective.or(named).unwrap_or_else(|| problem.default_objective());
        problem.require(objective)?;
        Ok(objective)
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn stdin_at_most_once(paths: &[&Path]) -> Result<()> {
    let uses = paths.iter().filter(|path| is_stdin(path)).count();
    ensure!(uses <= 1, "standard input (-) can stand for only one file");
    Ok(())
}

/// A file's name for messages, and its content.
pub fn bytes(path: &Path) -> Result<(String, Vec<u8>)> {
    if is_stdin(path) {
        return Ok((STDIN.to_owned(), pmbound_io::read_limited(STDIN, io::stdin().lock())?));
    }
    let name = path.display().to_string();
    let file = File::open(path).with_context(|| format!("{name}: cannot be read"))?;
    let bytes = pmbound_io::read_limited(&name, file)?;
    Ok((name, bytes))
}

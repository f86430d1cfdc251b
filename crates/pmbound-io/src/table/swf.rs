//! Cluster logs in the Standard Workload Format: comments after `;`, and 18 numbers for each job.

use super::{
    Table,
    grid::{Grid, Source},
    layout::Reader,
};
use crate::{Error, Format, MAX_HEADER_ROWS, ReadOptions, error::Result, number::parse_count};

const FIELDS: [&str; 18] = [
    "job number",
    "submit time (s)",
    "wait time (s)",
    "run time (s)",
    "allocated processors",
    "average CPU time (s)",
    "used memory",
    "requested processors",
    "requested time (s)",
    "requested memory",
    "status",
    "user",
    "group",
    "executable",
    "queue",
    "partition",
    "preceding job",
    "think time (s)",
];
const RUN_TIME: usize = 3;
const PROCESSORS: usize = 4;
const STATUS: usize = 10;
/// The statuses of a line that is one stretch of a job which has a summary line too.
const PARTIAL: [&str; 3] = ["2", "3", "4"];
const UNKNOWN: &str = "-1";

fn is_job(line: &str) -> bool {
    !line.trim_start().starts_with(';') && !line.trim().is_empty()
}

/// Whether the text is such a log. With every column listed in `--columns`, it is a plain table.
pub(crate) fn is_swf(name: &str, text: &str, options: &ReadOptions) -> bool {
    if options.format.is_some()
        || options.columns.as_ref().is_some_and(|columns| !columns.order.is_empty())
    {
        return options.format == Some(Format::Swf);
    }
    let is_record = |line: &str| {
        let numbers =
            line.split_whitespace().take(FIELDS.len() + 1).map(|word| word.parse::<f64>().is_ok());
        numbers.eq([true; FIELDS.len()])
    };
    let jobs = || text.lines().filter(|line| is_job(line)).take(MAX_HEADER_ROWS);
    let is_marked = text.trim_start().starts_with(';')
        || name.to_lowercase().ends_with(".swf")
        || jobs().all(|line| line.contains(UNKNOWN));
    is_marked && jobs().next().is_some_and(is_record)
}

impl Table {
    pub fn from_swf(text: &str, options: &ReadOptions) -> Result<Self> {
        let mut grid = Grid::new(Source::Delimited(b' '));
        FIELDS.iter().try_for_each(|field| grid.push(field, false))?;
        grid.end_row(0, false)?;
        let (mut processors, mut skipped, mut parallel) = (None, 0, 0);
        for (line, number) in text.lines().zip(1..) {
            if !is_job(line) {
                let count =
                    line.split_once("MaxProcs:").and_then(|(_, count)| parse_count(count.trim()));
                processors = processors.or(count);
                continue;
            }
            let cells: Vec<_> = line.split_whitespace().take(FIELDS.len() + 1).collect();
            if cells.len() != FIELDS.len() {
                let message =
                    format!("a job of an SWF log has {} numbers: correct the line", FIELDS.len());
                return Err(Error::at(format!("line {number}"), message));
            }
            if cells[RUN_TIME].starts_with(UNKNOWN) || PARTIAL.contains(&cells[STATUS]) {
                skipped += 1;
                continue;
            }
            parallel += usize::from(parse_count(cells[PROCESSORS]).is_some_and(|count| count > 1));
            cells
                .iter()
                .try_for_each(|&cell| grid.push(if cell == UNKNOWN { "" } else { cell }, true))?;
            grid.end_row(number, false)?;
        }
        let mut table = Self::new(grid, &Reader::for_jobs(options), options)?;
        table.notes.insert(0, "the file is read as an SWF log".to_owned());
        if skipped > 0 {
            table.notes.push(format!(
                "lines without a run time, or for part of a job, are skipped: {skipped} in all"
            ));
        }
        match parallel {
            0 => table.machines = processors,
            _ => table.notes.push(format!("each job takes one machine here, though the log gives {parallel} of them several processors")),
        }
        Ok(table)
    }
}

//! Cluster logs in the Standard Workload Format: comments after `;`, and 18 numbers for each job.

use std::collections::HashMap;

use pmbound_values::{
    Decimal, DecimalMark, Error, Format, MAX_HEADER_ROWS, Settings,
    decimal::Round,
    error::{Result, quote},
    message,
    number::{Number, parse_count},
};

use crate::{
    grid::{Grid, Source},
    shape::Count,
};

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
const REQUESTED_PROCESSORS: usize = 7;
const STATUS: usize = 10;
/// The statuses of a line that is one stretch of a job that was preempted.
const PARTIAL: [&str; 3] = ["2", "3", "4"];
const UNKNOWN: &str = "-1";

fn is_job(line: &str) -> bool {
    !line.trim_start().starts_with(';') && !line.trim().is_empty()
}

/// Whether the text is such a log. With every column listed in `--columns`, it is a plain table.
pub fn is_swf(name: &str, text: &str, options: &Settings) -> bool {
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

fn fields(line: &str, number: usize) -> Result<[&str; FIELDS.len()]> {
    let cells: Vec<_> = line.split_whitespace().take(FIELDS.len() + 1).collect();
    cells.try_into().map_err(|_| {
        let cause = format!("a job of an SWF log has {} numbers: correct the line", FIELDS.len());
        Error::at(message::line(number), cause)
    })
}

/// The whole run time of each job that ran in parts and has no line that sums them up.
fn sums_of_parts(text: &str) -> Result<HashMap<&str, Option<Decimal>>> {
    let lines = || text.lines().zip(1..).filter(|(line, _)| is_job(line));
    let is_part =
        |line: &str| line.split_whitespace().nth(STATUS).is_some_and(|s| PARTIAL.contains(&s));
    let mut sums = HashMap::new();
    for (line, number) in lines().filter(|(line, _)| is_part(line)) {
        let cells = fields(line, number)?;
        let time = Number::parse(cells[RUN_TIME], DecimalMark::Point).map_err(|flaw| {
            Error::at(
                message::line(number),
                format!("{} {}", quote(cells[RUN_TIME]), flaw.explain()),
            )
        })?;
        *sums.entry(cells[0]).or_insert(0.0) += time.to_f64().max(0.0);
    }
    if !sums.is_empty() {
        let whole = lines().filter(|(line, _)| !is_part(line));
        whole
            .filter_map(|(line, _)| line.split_whitespace().next())
            .for_each(|job| _ = sums.remove(job));
    }
    let micros =
        |seconds: f64| Decimal::ratio((seconds * 1e6).round() as i64, 1_000_000, 6, Round::Up);
    Ok(sums.into_iter().map(|(job, seconds)| (job, Some(micros(seconds)))).collect())
}

impl Grid {
    /// A log's jobs under a row that names the fields.
    pub fn from_swf(text: &str) -> Result<Self> {
        let mut grid = Self::new(Source::Delimited(b' '));
        FIELDS.iter().try_for_each(|field| grid.push(field, false))?;
        grid.end_row(0, false)?;
        let mut sums = sums_of_parts(text)?;
        let (mut processors, mut parallel) = (None, 0);
        let (mut skipped, mut first_skipped) = (Vec::new(), "");
        for (line, number) in text.lines().zip(1..) {
            if !is_job(line) {
                // The sizes of the partitions may follow in brackets.
                let count =
                    line.split_once("MaxProcs:").and_then(|(_, rest)| rest.split('(').next());
                processors = processors.or(count.and_then(|count| parse_count(count.trim())));
                continue;
            }
            let mut cells = fields(line, number)?;
            let is_part = PARTIAL.contains(&cells[STATUS]);
            // The first part stands for the whole job.
            let sum = match is_part.then(|| sums.get_mut(cells[0])).flatten().map(Option::take) {
                Some(None) => continue,
                sum => sum.flatten().map(|sum| sum.to_string()),
            };
            if let Some(sum) = &sum {
                cells[RUN_TIME] = sum;
            } else if is_part || cells[RUN_TIME].starts_with(UNKNOWN) {
                first_skipped = if skipped.is_empty() { line.trim() } else { first_skipped };
                skipped.push(number);
                continue;
            }
            let held =
                parse_count(cells[PROCESSORS]).or_else(|| parse_count(cells[REQUESTED_PROCESSORS]));
            parallel += usize::from(held.is_some_and(|count| count > 1));
            cells
                .iter()
                .try_for_each(|&cell| grid.push(if cell == UNKNOWN { "" } else { cell }, true))?;
            grid.end_row(number, false)?;
        }
        let notes = &mut grid.asides;
        notes.push("the file is read as an SWF log");
        if !sums.is_empty() {
            notes.push(format!("a job that ran in parts takes their sum: {} in all", sums.len()));
        }
        if !skipped.is_empty() {
            notes.push(format!(
                "lines without a run time, or for part of a job, are skipped: {} in all",
                skipped.len()
            ));
        }
        match parallel {
            0 => grid.counts.extend(processors.map(|count| (Count::Machines, count))),
            _ => notes.warn(format!("each job takes one machine here, though the log gives {parallel} of them several processors")),
        }
        let job = first_skipped.split_whitespace().next().unwrap_or_default();
        grid.leave_out(skipped, job, "no run time, or part of a job that has a line of its own");
        Ok(grid)
    }
}

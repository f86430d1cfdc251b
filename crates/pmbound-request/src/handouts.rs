//! The files that show a schedule to people.

use std::{path::Path, time::Duration};

use anyhow::{Context, Result};
use pmbound::{Objective, Solution};
use pmbound_io::{Problem, write_atomically};

/// About what each job takes to write in a chart, in a report and in a workbook.
const WRITING_A_JOB: [Duration; 3] =
    [Duration::from_nanos(400), Duration::from_micros(10), Duration::from_micros(25)];

/// Where the chart, the report and the workbook go, if they are wanted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Handouts<'a> {
    /// The file for the Gantt chart.
    pub gantt: Option<&'a Path>,
    /// Whether that chart keeps the time when nothing works at full width.
    pub unfolded: bool,
    /// The file for the HTML report.
    pub report: Option<&'a Path>,
    /// The file for the workbook, which needs the feature `xlsx`.
    pub xlsx: Option<&'a Path>,
}

impl Handouts<'_> {
    /// About how long they take to write.
    pub(crate) fn time(&self, problem: &Problem) -> Duration {
        let wanted = [self.gantt, self.report, self.xlsx].into_iter().zip(WRITING_A_JOB);
        wanted.filter_map(|(path, time)| path.and(Some(time))).sum::<Duration>()
            * problem.job_count() as u32
    }

    /// Writes each, and returns what failed.
    pub(crate) fn write(
        &self,
        problem: &Problem,
        objective: Objective,
        solution: &Solution,
    ) -> Vec<anyhow::Error> {
        let draw = if self.unfolded { pmbound_chart::gantt_unfolded } else { pmbound_chart::gantt };
        let chart =
            self.gantt.or(self.report).map(|_| draw(problem, objective, solution.schedule()));
        let chart = chart.unwrap_or_default();
        let page = || pmbound_chart::report(problem, objective, solution, &chart);
        let book = |path: &Path| {
            let bytes = workbook(problem, objective, solution);
            Ok(write_atomically(
                path,
                bytes.with_context(|| format!("{}: was not written", path.display()))?,
            )?)
        };
        let written: [Option<Result<()>>; 3] = [
            self.gantt.map(|path| Ok(write_atomically(path, &chart)?)),
            self.report.map(|path| Ok(write_atomically(path, page())?)),
            self.xlsx.map(book),
        ];
        written.into_iter().flatten().filter_map(Result::err).collect()
    }
}

#[cfg(feature = "xlsx")]
fn workbook(problem: &Problem, objective: Objective, solution: &Solution) -> Result<Vec<u8>> {
    let outcome = pmbound_workbook::Outcome {
        cost: solution.upper_bound(),
        lower_bound: solution.lower_bound(),
        status: solution.status().name(),
    };
    let plan = pmbound_explain::Explanation::new(problem, objective, solution.schedule());
    Ok(pmbound_workbook::workbook(&plan, outcome)?)
}

#[cfg(not(feature = "xlsx"))]
fn workbook(_: &Problem, _: Objective, _: &Solution) -> Result<Vec<u8>> {
    anyhow::bail!("a workbook needs the feature `xlsx` of pmbound-request")
}

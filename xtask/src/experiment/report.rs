//! Tables 8 to 11, and a plot for each.

use std::{fmt::Write, path::Path};

use anyhow::Result;
use pmbound::{Method, Objective};
use pmbound_io::write_atomically;

use super::{Args, Group, Results, SIZES, plot, printed};
use crate::{
    stats::{self, Sample},
    table::{Table, cells, time},
};

impl Results {
    /// The best of the paper's sixteen bounds, of those that ran.
    fn best(&self) -> i64 {
        let papers = self.bounds.range(..Method::TMip);
        papers.map(|(_, bound)| bound.value).max().unwrap_or(0)
    }

    fn distance(&self, value: i64) -> f64 {
        if self.best() == 0 { 0.0 } else { 100.0 * stats::distance(value, self.best()) }
    }
}

/// Writes `tables.md` and `OBJECTIVE.svg`, and prints the tables.
pub fn write(args: &Args, results: &[Results], out: &Path) -> Result<()> {
    let mut text = preface(args, results);
    for (&objective, number) in Objective::ALL.iter().zip(8..) {
        let by_size = SIZES.map(|jobs| {
            let of_cell = |one: &&Results| (one.draw.objective, one.draw.jobs) == (objective, jobs);
            results.iter().filter(of_cell).collect::<Vec<_>>()
        });
        let Some(largest) = by_size.iter().rposition(|cell| !cell.is_empty()) else { continue };
        let headings = SIZES.map(|jobs| format!("n = {jobs} | paper | time")).join("|");
        let mut table = Table::new(&format!("method | {headings}"));
        let mut points = Vec::new();
        for &method in Method::ALL.iter().filter(|method| method.applies_to(objective)) {
            let sampled = Group::of(method, SIZES[0]) != Some(Group::Fast);
            let mut row = cells![format!("{method}{}", if sampled { " †" } else { "" })];
            for (size, cell) in by_size.iter().enumerate() {
                let runs = || cell.iter().filter_map(|one| Some((one, one.bounds.get(&method)?)));
                let distance = Sample::of(runs(), |(one, bound)| one.distance(bound.value)).mean();
                let seconds = Sample::of(runs(), |(_, bound)| bound.seconds).mean();
                let stopped = runs().filter(|(_, bound)| bound.stopped).count();
                let note = if stopped > 0 { format!(" ({stopped} cut)") } else { String::new() };
                let paper = printed::distances(objective, method).get(size);
                row.push(if distance.is_nan() { "–".into() } else { format!("{distance:.2}") });
                row.push(paper.map_or("–".into(), |paper| format!("{paper:.1}")));
                row.push(time(seconds) + &note);
                if size == largest && !distance.is_nan() {
                    points.push(plot::Point { method, seconds, distance, sampled });
                }
            }
            table.row(row);
        }
        let zeros = by_size.each_ref().map(|cell| {
            format!("{} of {}", cell.iter().filter(|one| one.best() == 0).count(), cell.len())
        });
        write!(text, "\n### Table {number}: {objective}\n\n{table}")?;
        writeln!(text, "\nInstances with a best bound of 0, by size: {}.", zeros.join(", "))?;
        let title = format!("{objective}, {} jobs: strength against time", SIZES[largest]);
        write_atomically(out.join(format!("{objective}.svg")), plot::svg(&title, &points))?;
    }
    print!("{text}");
    eprintln!("The tables and plots are in {}", out.display());
    Ok(write_atomically(out.join("tables.md"), text)?)
}

fn preface(args: &Args, results: &[Results]) -> String {
    let bounds = || results.iter().flat_map(|one| one.bounds.values().map(|b| b.value > one.cost));
    let (instances, all, above) =
        (results.len(), bounds().count(), bounds().filter(|&b| b).count());
    let slow = args
        .sample(Group::Slow, SIZES[0])
        .map_or("the first instance of each setting and number of machines".to_owned(), |count| {
            format!("{count} instances for each objective and size")
        });
    let [small, medium, large] = SIZES.map(|jobs| args.sample(Group::Cbc, jobs).unwrap_or(0));
    let limit = args.cbc_limit().as_secs_f64();
    format!(
        "{instances} instances gave {all} bounds, of which {above} exceed the cost of a schedule.\n\n\
         Under each n is the mean distance, in percent, below the best of the paper's bounds that ran\n\
         on the instance; a method that is not one of them can be above it, at a negative distance.\n\
         Where the best is 0, every distance counts as 0. Times are means, on one thread.\n\n\
         † On a sample, so not strictly comparable with the other rows. `t-lag-mach` and `auto` run on\n\
         {slow}. CBC's methods run on {small}, {medium} and {large}\n\
         instances for each objective at 20, 50 and 100 jobs, spread over the settings and machines:\n\
         `t-lp` up to 50 jobs, `t-mip` at 20. A run that is cut at {limit} s counts with its bound so far.\n"
    )
}

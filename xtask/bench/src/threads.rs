//! A batch of files through the real binary, on one thread and on two.

use std::{fs, process::Command};

use anyhow::{Context, Result, ensure};
use pmbound::Objective;
use xtask::{
    design, runs, shell,
    table::{Table, Targets, cells, ratio, time},
};

use super::Args;

const OBJECTIVE: Objective = Objective::WeightedCompletion;

pub fn run(args: &Args) -> Result<()> {
    let binary = args.builds.new_binary()?;
    let (folder, mut files) = (shell::scratch("threads")?, Vec::new());
    for draw in args.draws(design::full(&[OBJECTIVE], 100, &design::MACHINES, Some(1)))? {
        let file = folder.join(format!("{draw}.json"));
        fs::write(&file, pmbound_io::instance_json(&draw.instance()?))?;
        files.push(file);
    }
    let batch = |threads: usize| -> Result<Vec<i64>> {
        let mut command = Command::new(&binary);
        command.arg("bound").args(&files).args(["--objective", OBJECTIVE.name(), "--json"]);
        let value = |line| {
            let json: serde_json::Value = serde_json::from_str(line)?;
            json["lower_bound"].as_i64().context("a line has no lower_bound")
        };
        let output = shell::pipe(command.arg("--threads").arg(threads.to_string()), "")?;
        output.lines().map(value).collect()
    };
    let (mut best, mut values) = ([f64::INFINITY; 2], Vec::new());
    for threads in [1, 2, 1, 2, 1, 2] {
        let (found, seconds) = runs::timed(1, || batch(threads))?;
        eprintln!("{} files, --threads {threads}: {}", files.len(), time(seconds.min()));
        best[threads - 1] = best[threads - 1].min(seconds.min());
        values.push(found);
    }
    let same = values.iter().all(|found| found.len() == files.len() && *found == values[0]);
    ensure!(same, "the values differ between runs, or a file has none");

    let mut table = Table::new("files of 100 jobs | one thread | two threads");
    table.row(cells![files.len(), time(best[0]), time(best[1])]);
    println!("{table}\nThe best of three runs of `pmbound bound`. All gave the same values.\n");
    let mut targets = Targets::default();
    targets.add("at least 1.7 times as fast", best[0] / best[1], ratio, |speed| speed >= 1.7);
    targets.print();
    Ok(())
}

//! The lines of a `values.csv`: published instances, and the best that is known of each.

mod layouts;

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use pmbound::{Instance, Objective};
use pmbound_io::{Format, ReadOptions};
use serde::{Deserialize, de::DeserializeOwned};

use crate::cases;

/// A line. `Cost` is an `i64` where every instance must have a best known one.
#[derive(Deserialize)]
pub struct Listed<Cost = Option<i64>> {
    /// A list in a set's own folder has no such column.
    #[serde(default)]
    pub set: String,
    pub file: String,
    index: Option<usize>,
    pub n: usize,
    pub m: usize,
    objective: String,
    pub t_lp: Option<i64>,
    pub best_known: Cost,
    proven: String,
    /// The due date of all jobs, in `common-due-date`.
    due_date: Option<i64>,
}

impl<Cost> Listed<Cost> {
    pub fn name(&self) -> String {
        let index = self.index.map(|index| format!("#{index}")).unwrap_or_default();
        let due = self.due_date.map(|due| format!(" d{due}")).unwrap_or_default();
        format!("{} {}{index} m{}{due}", self.set, self.file, self.m)
    }

    /// Whether the best known cost is proved optimal.
    pub fn is_proven(&self) -> bool {
        self.proven == "yes"
    }

    pub fn load(&self, dir: &Path) -> Result<(Instance, Objective)> {
        let objective = self.objective.parse()?;
        let instance = self.read(&dir.join(&self.file), objective).with_context(|| self.name())?;
        let size = (instance.jobs().len(), instance.machines());
        ensure!(size == (self.n, self.m), "{}: the file's n and m are {size:?}", self.name());
        Ok((instance, objective))
    }

    fn read(&self, path: &Path, objective: Objective) -> Result<Instance> {
        let through_io = |options: ReadOptions| {
            let problem = pmbound_io::read_path(path, &options)?;
            problem.require(objective)?;
            Ok(problem.into_instance())
        };
        let (text, options) = (|| fs::read_to_string(path), ReadOptions::new());
        let json = match (self.set.as_str(), self.index) {
            _ if self.file.ends_with(".json") => return through_io(options),
            ("unrelated-wc", _) => layouts::unrelated(&text()?, self.n, self.m),
            ("capacity-tardiness", _) => layouts::capacity(&text()?, self.n, self.m),
            ("setups", _) => layouts::setups(&text()?, self.n),
            ("makespan-identical", _) => layouts::makespan_identical(&text()?, self.n, self.m),
            ("makespan-unrelated", _) => layouts::makespan_unrelated(&text()?, self.n, self.m),
            ("makespan-setups", _) => layouts::makespan_setups(&text()?, self.n, self.m),
            ("task-graphs", _) => layouts::task_graph(&text()?, self.n, self.m),
            ("common-due-date", Some(index)) => {
                let due = self.due_date.context("the line has no due_date")?;
                layouts::common_due_date(&text()?, self.n, index, due)
            }
            (_, Some(index)) => {
                let orlib = options.with_format(Format::Orlib);
                return through_io(orlib.with_index(index).with_machines(self.m));
            }
            ("kramer" | "kramer-large", _) => {
                return through_io(options.with_format(Format::Kramer));
            }
            ("geiger", _) => return through_io(options.with_machines(self.m)),
            _ => return through_io(options),
        };
        cases::from_json(&self.file, &json?.to_string())
    }
}

/// The lines of the `values.csv` in a folder.
pub fn read<Line: DeserializeOwned>(folder: &Path) -> Result<Vec<Line>> {
    let path = folder.join("values.csv");
    let read = || csv::Reader::from_path(&path)?.deserialize().collect::<Result<_, _>>();
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// The lines of a set: from the list in its own folder if it has one, and else from that in `dir`.
pub fn read_set(dir: &Path, set: &str) -> Result<Vec<Listed>> {
    let own = dir.join(set);
    let lines: Vec<Listed> = if own.join("values.csv").exists() {
        read(&own)?.into_iter().map(|line| Listed { set: set.to_owned(), ..line }).collect()
    } else {
        read(dir)?.into_iter().filter(|line: &Listed| line.set == set).collect()
    };
    ensure!(!lines.is_empty(), "{} lists no instance of {set}", dir.display());
    Ok(lines)
}

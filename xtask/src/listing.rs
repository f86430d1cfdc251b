//! The lines of a `values.csv`: published instances, and the best that is known of each.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use pmbound::{Instance, Objective};
use pmbound_io::{Format, ReadOptions};
use serde::{Deserialize, de::DeserializeOwned};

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
}

impl<Cost> Listed<Cost> {
    pub fn name(&self) -> String {
        let index = self.index.map(|index| format!("#{index}")).unwrap_or_default();
        format!("{} {}{index} m{}", self.set, self.file, self.m)
    }

    /// Whether the best known cost is proved optimal.
    pub fn is_proven(&self) -> bool {
        self.proven == "yes"
    }

    pub fn load(&self, dir: &Path) -> Result<(Instance, Objective)> {
        let options = match (self.index, self.set.as_str()) {
            (Some(index), _) => ReadOptions::new()
                .with_format(Format::Orlib)
                .with_index(index)
                .with_machines(self.m),
            (None, "kramer" | "kramer-large") => ReadOptions::new().with_format(Format::Kramer),
            (None, "geiger") => ReadOptions::new().with_machines(self.m),
            (None, _) => ReadOptions::new(),
        };
        let problem = pmbound_io::read_path(dir.join(&self.file), &options)?;
        let objective = self.objective.parse()?;
        problem.require(objective)?;
        let size = (problem.instance().jobs().len(), problem.instance().machines());
        ensure!(size == (self.n, self.m), "{}: the file's n and m are {size:?}", self.name());
        Ok((problem.into_instance(), objective))
    }
}

/// The lines of the `values.csv` in a folder.
pub fn read<Line: DeserializeOwned>(folder: &Path) -> Result<Vec<Line>> {
    let path = folder.join("values.csv");
    let read = || csv::Reader::from_path(&path)?.deserialize().collect::<Result<_, _>>();
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// The lines of a set that has a list in a folder of its own.
pub fn read_set(dir: &Path, set: &str) -> Result<Vec<Listed>> {
    let lines = read::<Listed>(&dir.join(set))?;
    Ok(lines.into_iter().map(|line| Listed { set: set.to_owned(), ..line }).collect())
}

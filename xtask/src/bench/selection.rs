//! The flags that choose the instances of `workloads`, `shop` and `exact`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::ValueEnum;

use super::rows;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of workloads and exact; shop takes the last three too")]
pub struct Selection {
    /// The rows to run: up to auto those of workloads, then those of exact [default: all]
    #[arg(long, value_name = "ROW,...", value_delimiter = ',', value_parser = rows::names())]
    rows: Vec<String>,
    /// The folder of published instances; docs/architecture.md says what each part needs in it
    #[arg(long, value_name = "DIR")]
    pub public: Option<PathBuf>,
    /// Each generated instance is drawn with each of these [default: 1; in exact's families, 1,2]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    seeds: Vec<u64>,
    /// Every number of machines and every public instance, in place of the sample
    #[arg(long)]
    pub full: bool,
}

impl Selection {
    /// The rows that are named, which must all be this part's.
    pub fn rows<Row: ValueEnum>(&self) -> Result<Vec<Row>> {
        let parse = |name: &String| {
            Row::from_str(name, false).map_err(|_| anyhow!("{name} is a row of another part"))
        };
        self.rows.iter().map(parse).collect()
    }

    pub fn seeds(&self) -> &[u64] {
        self.seeds_or(&[1])
    }

    pub fn seeds_or<'a>(&'a self, own: &'a [u64]) -> &'a [u64] {
        if self.seeds.is_empty() { own } else { &self.seeds }
    }
}

/// A row's or a set's name on the command line.
pub fn name_of(row: impl ValueEnum) -> String {
    row.to_possible_value().expect("none is hidden").get_name().to_owned()
}

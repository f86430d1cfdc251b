//! The flags that choose the instances of `workloads`, `shop`, `linked`, `gaps`, `exact`, `quick` and `limits`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::command::Task;

#[derive(clap::Args)]
#[command(
    next_help_heading = "The instances of workloads, shop, linked, gaps, exact, quick and limits"
)]
pub struct Selection {
    /// The sets to run; a name that the part does not know shows those that it does [default: all]
    #[arg(long, alias = "rows", value_name = "SET,...", value_delimiter = ',')]
    sets: Vec<String>,
    /// The folder of published instances, laid out as docs/results.md says
    #[arg(long, value_name = "DIR")]
    pub public: Option<PathBuf>,
    /// Each generated instance is drawn with each of these [default: 1; in exact's families, 1,2; in the mean gaps of gaps, two to six seeds]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    seeds: Vec<u64>,
    /// In workloads, shop, gaps and exact: every number of machines and every published instance, in place of the sample
    #[arg(long)]
    pub full: bool,
    /// In quick and limits: what the command is asked for
    #[arg(long, value_name = "TASK,...", value_delimiter = ',', default_value = "solve,auto")]
    tasks: Vec<Task>,
}

impl Selection {
    /// Those of a part's sets that are named, in the part's order, or all if none is.
    pub fn among<Set: Copy>(&self, sets: &[Set], name: impl Fn(Set) -> String) -> Result<Vec<Set>> {
        let names: Vec<_> = sets.iter().map(|&set| name(set)).collect();
        if let Some(unknown) = self.sets.iter().find(|named| !names.contains(named)) {
            bail!("there is no set `{unknown}`; the sets are {}", names.join(", "));
        }
        let is_wanted = |set: &Set| self.sets.is_empty() || self.sets.contains(&name(*set));
        Ok(sets.iter().copied().filter(is_wanted).collect())
    }

    /// As [`among`](Self::among), for a part whose sets are the values of an enum.
    pub fn sets<Set: ValueEnum + Copy>(&self) -> Result<Vec<Set>> {
        self.among(Set::value_variants(), name_of)
    }

    /// Without `--public`, says which sets are left out, or refuses if one of them was named.
    pub fn note_left_out(&self, published: impl IntoIterator<Item = String>) -> Result<()> {
        let names = published.into_iter().collect::<Vec<_>>().join(", ");
        if self.public.is_none() && !names.is_empty() {
            if self.names_sets() {
                bail!("--public DIR is needed for {names}");
            }
            println!("Without `--public`, these sets are left out: {names}.\n");
        }
        Ok(())
    }

    pub fn names_sets(&self) -> bool {
        !self.sets.is_empty()
    }

    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    pub fn seeds(&self) -> &[u64] {
        self.seeds_or(&[1])
    }

    pub fn seeds_or<'a>(&'a self, own: &'a [u64]) -> &'a [u64] {
        if self.seeds.is_empty() { own } else { &self.seeds }
    }
}

/// A set's name on the command line.
pub fn name_of(set: impl ValueEnum) -> String {
    set.to_possible_value().expect("none is hidden").get_name().to_owned()
}

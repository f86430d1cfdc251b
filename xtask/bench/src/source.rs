//! Where the instances of `quick` and `limits` come from, as data that fits a table.

use anyhow::{Result, ensure};
use pmbound::{
    Objective::{self, WeightedTardiness},
    Scheme,
};
use xtask::{listing, runs};

use super::{
    case::{Case, finer_unit, scheme_name},
    extremes::Extreme,
    selection::{Selection, name_of},
};

#[derive(Clone, Copy)]
pub enum Source {
    /// A scheme of `generate`, with the numbers of jobs and of machines.
    Drawn(Scheme, Objective, usize, usize),
    /// The same in a unit of time that is a thousand times finer.
    Finer(Scheme, Objective, usize, usize),
    /// An instance at the edge of the model, with the numbers of jobs and of machines.
    Edge(Extreme, usize, usize),
    /// Of a published set's instances with this number of jobs, so many, evenly spaced.
    Published(&'static str, usize, usize),
}

impl Source {
    pub fn is_published(&self) -> bool {
        matches!(self, Self::Published(..))
    }

    pub fn jobs(&self) -> usize {
        let (Self::Drawn(_, _, jobs, _)
        | Self::Finer(_, _, jobs, _)
        | Self::Edge(_, jobs, _)
        | Self::Published(_, jobs, _)) = *self;
        jobs
    }

    /// Its instances: one for each seed if it is generated, and none without `--public` if it is not.
    pub fn cases<Row: Copy>(self, row: Row, selection: &Selection) -> Result<Vec<Case<Row>>> {
        let seeds = selection.seeds().iter();
        match self {
            Self::Drawn(scheme, objective, jobs, machines)
            | Self::Finer(scheme, objective, jobs, machines) => {
                let is_finer = matches!(self, Self::Finer(..));
                let set = full_name(scheme) + if is_finer { "-finer" } else { "" };
                let case = |&seed| {
                    let drawn = scheme.generate(jobs, machines, seed)?;
                    let instance = if is_finer { finer_unit(&drawn, seed)? } else { drawn };
                    let name = format!("{set}-n{jobs}-m{machines}-{objective}-s{seed}");
                    Ok(Case::new(row, &set, name, instance, objective))
                };
                seeds.map(case).collect()
            }
            Self::Edge(kind, jobs, machines) => {
                let set = name_of(kind);
                let case = |&seed| {
                    let (instance, best_known) = kind.generate(jobs, machines, seed)?;
                    let name = format!("{set}-n{jobs}-m{machines}-s{seed}");
                    Ok(Case {
                        best_known,
                        ..Case::new(row, &set, name, instance, WeightedTardiness)
                    })
                };
                seeds.map(case).collect()
            }
            Self::Published(set, jobs, count) => {
                let Some(dir) = &selection.public else { return Ok(Vec::new()) };
                let mut lines = listing::read_set(dir, set)?;
                lines.retain(|line| line.n == jobs);
                ensure!(!lines.is_empty(), "{set} has no instance of {jobs} jobs");
                // A set starts with its easiest, so the spacing starts half a step in.
                let half_step = lines.len() / count / 2;
                lines.rotate_left(half_step);
                let lines = runs::spaced(lines, count);
                lines.iter().map(|line| Case::published(row, line, dir)).collect()
            }
        }
    }
}

/// With the parameters, since a case's name must be its own.
fn full_name(scheme: Scheme) -> String {
    match scheme {
        Scheme::HaririPotts { spread } => format!("hariri-potts-R{spread}"),
        Scheme::Chu { alpha, beta } => format!("chu-a{alpha}-b{beta}"),
        _ => scheme_name(scheme),
    }
}

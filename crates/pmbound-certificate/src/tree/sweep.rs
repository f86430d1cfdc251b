//! The cheapest paths through the whole root of a problem with set-ups, without a list of its arcs.
//!
//! It goes backwards through one class after another. It keeps the cheapest path from each vertex
//! *before* a family, and for each job the cheapest path after it for as many cells as the job is long.

use std::ops::Range;

use super::{
    discard::Discard,
    network::{IDLE, Window},
};
use crate::{
    CertificateError,
    exact::{Narrow, Wide},
    work::require_at_most,
};

/// The most cells times families of a class, and the most that its jobs' lengths add up to.
const MAX_ENTRIES: usize = 1 << 24;

/// The jobs of one family that fit on a class.
struct Family<'a> {
    name: Option<usize>,
    /// Each with its window, and the cheapest path after it at each cell modulo its length.
    jobs: Vec<(u32, &'a Window, Vec<Narrow>)>,
    /// The paths from the present cell that begin with a run and cost less than 0, with that run's job.
    runs: Vec<(Narrow, u32)>,
    /// The cheapest path that may follow idle time, from the present cell and from the next.
    after_idle: [Narrow; 2],
}

/// Returns whether the cheapest paths of a discard at the root lift the bound to its cap. No splits
/// may have come before it.
pub(super) fn closes(discard: &Discard) -> Result<bool, CertificateError> {
    let classes = 0..discard.network.classes.members.len();
    let paths = classes.map(|class| cheapest(discard, class)).sum::<Result<Wide, _>>()?;
    Ok(paths > discard.allowance)
}

/// Returns what the paths of a class's machines cost together. A path can always idle to the sink, so
/// none costs more than 0.
fn cheapest(discard: &Discard, class: usize) -> Result<Wide, CertificateError> {
    let (network, mut families) = (discard.network, families(discard, class)?);
    let (cells, count) = (earning_cells(discard, class, &families), families.len());
    require_at_most(Wide::from(cells.len()) * count, MAX_ENTRIES, "cells times families")?;
    let setups_from = |before| -> Vec<_> {
        families.iter().map(|after| network.view.setup(before, after.name)).collect()
    };
    let setups: Vec<_> = families.iter().map(|family| setups_from(family.name)).collect();
    let sources = network.sources.iter().filter(|source| source.class == class);
    let sources: Vec<_> = sources.map(|source| (source, setups_from(source.family))).collect();

    // The cheapest path from before(cell, family), which is 0 past the cells.
    let mut before = vec![Narrow::ZERO; cells.len() * count];
    let set_up = |before: &[Narrow], from: (Narrow, u32), (family, &length): (usize, &Narrow)| {
        let row = (network.cell_after(class, from, length) - cells.start) as usize;
        before.get(row * count + family).copied().unwrap_or(Narrow::ZERO)
    };
    for cell in cells.clone().rev() {
        let (row, mut looks) = ((cell - cells.start) as usize * count, 0);
        for (family, least) in families.iter_mut().zip(&mut before[row..]) {
            *least = family.start_at(discard, cell);
            looks += family.jobs.len();
        }
        let from = (network.cells[cell as usize].end, cell);
        for (own, (family, setups)) in families.iter_mut().zip(&setups).enumerate() {
            let goes_on = setups[own] == 0;
            let others = setups.iter().enumerate().filter(|other| other.0 != own || !goes_on);
            let switch =
                others.map(|other| set_up(&before, from, other)).fold(Narrow::ZERO, Ord::min);
            looks += count + family.end_at(discard, cell, switch, goes_on);
        }
        discard.meter.count(looks)?;
    }
    let path = |(source, setups): &(&crate::classes::Source, Vec<Narrow>)| {
        let paths = setups
            .iter()
            .enumerate()
            .map(|other| set_up(&before, (source.ready, cells.start), other));
        paths.fold(Narrow::ZERO, Ord::min).wide() * source.count
    };
    Ok(sources.iter().map(path).sum())
}

fn families<'a>(discard: &Discard<'a>, class: usize) -> Result<Vec<Family<'a>>, CertificateError> {
    let network = discard.network;
    let windows = &network.windows[class * network.jobs()..][..network.jobs()];
    let lengths = windows.iter().map(|window| window.length).sum::<Wide>();
    require_at_most(lengths, MAX_ENTRIES, "units of processing time on a machine")?;
    let family = |(name, jobs): &(_, Vec<u32>)| {
        let jobs =
            jobs.iter().map(|&job| (job, &windows[job as usize])).filter(|own| own.1.length > 0);
        let jobs =
            jobs.map(|(job, window)| (job, window, vec![Narrow::ZERO; window.length as usize]));
        Family {
            name: *name,
            jobs: jobs.collect(),
            runs: Vec::new(),
            after_idle: [Narrow::ZERO; 2],
        }
    };
    Ok(network.families.iter().map(family).filter(|family| !family.jobs.is_empty()).collect())
}

/// Returns the class's cells up to the last in which some run costs less than 0.
fn earning_cells(discard: &Discard, class: usize, families: &[Family]) -> Range<u32> {
    let first = discard.network.cells_of(class).start;
    let mut end = first;
    for &(job, window, _) in families.iter().flat_map(|family| &family.jobs) {
        let earns = |&cell: &u32| discard.value_of_run(job, cell).is_some_and(|value| value < 0);
        let last = (window.starts.start.max(end)..window.starts.end).rev().find(earns);
        end = last.map_or(end, |last| last + 1);
    }
    first..end
}

impl Family<'_> {
    /// Lists the runs from a cell, and returns the cheapest path from the vertex before the family.
    fn start_at(&mut self, discard: &Discard, cell: u32) -> Narrow {
        let network = discard.network;
        self.after_idle[1] = self.after_idle[0];
        self.runs.clear();
        let mut least = self.after_idle[1];
        for (job, window, after) in self.jobs.iter().filter(|own| network.fits(own.1, cell)) {
            let Some(value) = discard.value_of_run(*job, cell) else { continue };
            let path = value + after[(cell % window.length) as usize];
            if path < 0 {
                self.runs.push((path, *job));
                least = least.min(path);
            }
            // No idle arc leads to the first cell of all.
            if path < self.after_idle[0] && cell > 0 && network.may_follow(IDLE, *job, cell) {
                self.after_idle[0] = path;
            }
        }
        least
    }

    /// Notes the cheapest path after each run that ends at a cell, given the cheapest that begins with
    /// a set-up, and whether the family `goes_on` without one. Returns the arcs that it looked at.
    ///
    /// The path may always idle to the sink, which allows no less than the rules do.
    fn end_at(&mut self, discard: &Discard, cell: u32, switch: Narrow, goes_on: bool) -> usize {
        let (network, mut looks) = (discard.network, 0);
        self.runs.retain(|run| goes_on && run.0 < switch);
        self.runs.sort_unstable();
        for (job, window, after) in &mut self.jobs {
            if cell.checked_sub(window.length).is_some_and(|start| network.fits(window, start)) {
                let found = self.runs.iter().position(|run| network.may_follow(*job, run.1, cell));
                looks += found.unwrap_or(self.runs.len());
                let mut path = found.map_or(switch, |found| self.runs[found].0);
                if goes_on && self.after_idle[1] < path && network.may_follow(*job, IDLE, cell) {
                    path = self.after_idle[1];
                }
                after[(cell % window.length) as usize] = path;
            }
        }
        looks
    }
}

//! Rows that are parts of one job: the operations of a routing, or its choices of machine.

use std::collections::HashMap;

use pmbound_table::{
    mapping::Unused,
    table::{Column, Other},
};
use pmbound_values::{
    Error,
    error::{Result, quote},
    header::{JOBS, Role},
    number::parse_count,
    words::squash,
};

use crate::{guess::Guess, lexicon};

impl Guess<'_> {
    /// Doubts rows that share a job's name and are told apart as its operations. Rows that only
    /// share a name are copies of a job.
    pub fn doubt_operations(&mut self) {
        if let Some((index, refusal)) = self.operations() {
            self.doubt(index, Unused::Undecided, refusal);
        }
    }

    /// Refuses a name or a length that is merged over several jobs, as it could be theirs together.
    pub fn refuse_merged_jobs(&self) -> Result<()> {
        let columns = self
            .column(Role::Id)
            .into_iter()
            .chain(self.lengths())
            .filter(|_| self.grid.has_merges());
        let spans_jobs = |job, column: &Column| {
            let (own, first) = (self.position(job, column.index), self.shown(job, column.index));
            if self.transposed { own.1 != first.1 } else { own.0 != first.0 }
        };
        for column in columns {
            if let Some(job) = (0..self.len()).find(|&job| spans_jobs(job, column)) {
                let cause = format!(
                    "the {} is merged over several rows, which could be one job or several: give each job one row with its own",
                    column.role
                );
                return Err(self.refuse(job, column, cause));
            }
        }
        Ok(())
    }

    /// Refuses rows that share a job's name and differ in the machine that is read from them.
    pub fn refuse_choices(&self) -> Result<()> {
        let machines = self.column(Role::Allowed).or(self.column(Role::FixedMachine));
        let Some((id, machines)) = self.column(Role::Id).zip(machines) else { return Ok(()) };
        let mut first = HashMap::new();
        let differs = |&job: &usize| {
            *first.entry(self.cell(job, id)).or_insert(self.cell(job, machines))
                != self.cell(job, machines)
        };
        (0..self.len()).filter(|&job| !self.cell(job, id).is_empty()).find(differs).map_or(Ok(()), |job| {
            Err(self.refuse(job, id, format!(
                "job {} has several rows with different machines, which could be its choices or its operations: \
                 give each job one row, with a column of times for each machine",
                quote(self.cell(job, id))
            )))
        })
    }

    /// The column that seems to list the operations, and its refusal.
    fn operations(&self) -> Option<(usize, Error)> {
        let open = || self.others.iter().filter(|other| !other.is_settled());
        let is_name =
            |header: &str| JOBS.classify(header).is_some_and(|(role, _)| role == Role::Id);
        let id = self.column(Role::Id);
        let could_tell = |other: &Other| {
            let header = other.header.as_str();
            lexicon::OPERATION.fits(header)
                || lexicon::MACHINE.fits(header)
                || is_name(header)
                || self.first_count(other).is_some()
        };
        if !open().any(could_tell) {
            return None;
        }
        let is_key = |other: &&Other| {
            other.filled.len() == self.len()
                && !lexicon::OPERATION.fits(&other.header)
                && (is_name(&other.header) || other.index == 0 && id.is_none())
        };
        let keys = open().filter(is_key).map(|other| (other.index, other.header.as_str()));
        for (index, header) in
            id.map(|id| (id.index, id.header.as_str())).into_iter().chain(keys).take(4)
        {
            let mut latest = HashMap::new();
            let earlier: Vec<_> =
                (0..self.len()).map(|job| latest.insert(self.text(job, index), job)).collect();
            let Some(repeat) = earlier.iter().position(Option::is_some) else { continue };
            let is_job = squash(header).starts_with("job");
            let is_task = |header: &str| is_job && squash(header).starts_with("task");
            let is_operation = |other: &&Other| {
                let header = other.header.as_str();
                let differs = |&job: &u32| {
                    earlier[job as usize].is_some_and(|before| {
                        self.text(before, other.index) != self.text(job as usize, other.index)
                    })
                };
                let is_named = lexicon::OPERATION.fits(header)
                    || lexicon::MACHINE.fits(header)
                    || is_task(header);
                other.index != index
                    && other.filled.iter().any(differs)
                    && (is_named || self.counts_within(other, &earlier))
            };
            let Some(other) = open().find(is_operation) else { continue };
            let (row, column) = self.position(repeat, index);
            return Some((
                other.index,
                Error::at(
                    self.grid.place(row, column),
                    format!(
                        "job {} has several rows, and {} seems to list its operations, but a job runs in one piece on one \
                 machine: give each job one row or, if the rows are separate jobs, {}",
                        quote(self.text(repeat, index)),
                        self.title(other),
                        self.skip_advice(other.index)
                    ),
                ),
            ));
        }
        None
    }

    /// The column's first number, if a count of operations could start with it.
    fn first_count(&self, other: &Other) -> Option<usize> {
        let first = self.sample(other).next().and_then(parse_count);
        first.filter(|&first| matches!(first, 0 | 1 | 10 | 100) && other.filled.len() == self.len())
    }

    /// Whether the column counts each job's rows up from one start in even steps, as 10, 20, 30 does.
    fn counts_within(&self, other: &Other, earlier: &[Option<usize>]) -> bool {
        let number = |job| parse_count(self.text(job, other.index));
        let Some(first) = self.first_count(other) else { return false };
        let expected = |job: usize| {
            earlier[job].map_or(Some(first), |before| number(before)?.checked_add(first.max(1)))
        };
        (0..self.len()).all(|job| number(job).is_some() && number(job) == expected(job))
    }
}

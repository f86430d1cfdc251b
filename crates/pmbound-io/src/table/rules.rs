//! Columns that seem to state rules which the instance does not hold: the model lacks them, as it
//! does predecessors, or the header leaves doubt.
//!
//! A further rule can only raise the optimum, so a bound may ignore it. A plan may not.

use std::{cell::LazyCell, collections::HashMap};

use pmbound_model::Objective;

use super::{
    Other, Table, lexicon,
    others::{is_date, is_zero},
};
use crate::{
    Error,
    error::Result,
    header::Role,
    number::{all_digits, parse_count},
    words::{is_among, words},
};

/// Stands for a key where a rule needs a table of its own.
const SETUPS: &str = "setups";

/// Whether a cell restricts nothing.
fn is_free(cell: &str) -> bool {
    is_zero(cell) || is_among(&cell.to_lowercase(), "no n false -1 any all * nein keine alle {} ()")
}

/// The jobs that a cell lists, as in `a; b` or `["a", "b"]`.
fn items(cell: &str) -> impl Iterator<Item = &str> {
    let items = cell.split([',', ';', '|', '+', '&']);
    items.map(|item| item.trim_matches(|c: char| c.is_whitespace() || "[]'\"".contains(c)))
}

/// Whether a header names one machine, as `M2` and `time on machine 2` do.
fn names_a_machine(header: &str) -> bool {
    let is_label = |word: &str| is_among(word, "m machine maschine p processing duration time");
    words(header).windows(2).any(|pair| is_label(&pair[0]) && all_digits(&pair[1]))
}

impl Table {
    pub(super) fn find_rules(&mut self) -> Result<()> {
        self.refuse_machine_times()?;
        let names = LazyCell::new(|| {
            let ids = self.column(Role::Id).into_iter();
            ids.flat_map(|id| (0..self.len()).map(|job| (self.cell(job, id), job)))
                .collect::<HashMap<_, _>>()
        });
        let mut found = Vec::new();
        for other in
            self.others.iter().filter(|other| !other.skipped && !self.is_all(other, is_free))
        {
            let Some((rule, key)) = self.rule(other, &|name| names.get(name).copied()) else {
                continue;
            };
            let name = self.title(other);
            let note = format!(
                "{name} seems to hold {rule}, which are ignored: a lower bound holds all the same"
            );
            let read = match key {
                "" => String::new(),
                SETUPS => "give --setups with a table between families, ".to_owned(),
                _ => format!("read it by adding '{key}={}' to --columns, ", self.key(other)),
            };
            let message = format!(
                "{name} seems to hold {rule}, which a plan would not heed: \
                 {read}use `pmbound bound`, whose value still holds, or {}",
                self.skip_advice(other)
            );
            found.push((note, self.refuse_other(other, message)));
        }
        for (note, refusal) in found {
            self.notes.push(note);
            self.ignored_rules.push(refusal);
        }
        Ok(())
    }

    /// What the column seems to hold, and its key in `--columns` if the model has that rule.
    fn rule(
        &self,
        other: &Other,
        job_named: &dyn Fn(&str) -> Option<usize>,
    ) -> Option<(&'static str, &'static str)> {
        let header = other.header.as_str();
        let is_job = |item: &str| {
            job_named(item).is_some()
                || parse_count(item).is_some_and(|number| number <= self.len())
        };
        // Under any header: the names of other jobs, for some jobs only, as no order has a circle.
        let links_jobs = || {
            let links = |(&job, cell): (&u32, &str)| {
                items(cell).all(|item| {
                    !all_digits(item)
                        && item.len() > 1
                        && job_named(item).is_some_and(|named| named != job as usize)
                })
            };
            other.filled.len() < self.len()
                && other.filled.iter().zip(self.sample(other)).all(links)
        };
        let varies = || {
            let first = self.sample(other).next();
            other.filled.len() < self.len() || !self.is_all(other, |cell| Some(cell) == first)
        };
        if lexicon::PRECEDENCE.fits(header)
            || lexicon::LINK.fits(header)
                && self.sample(other).all(|cell| {
                    items(cell)
                        .flat_map(|item| [item].into_iter().chain(item.split(' ')))
                        .any(is_job)
                })
            || links_jobs()
        {
            Some(("predecessors", ""))
        } else if lexicon::DOWNTIME.fits(header) {
            Some(("times when machines are down", ""))
        } else if lexicon::SETUP.fits(header) && self.holds_values(other) {
            Some(("set-up times", SETUPS))
        } else if lexicon::DEADLINE.fits(header) && self.holds_values(other) && self.has_due_dates()
        {
            Some(("hard deadlines", "hard-deadline"))
        } else if lexicon::HARD.fits(header) {
            Some(("marks of hard deadlines", ""))
        } else if lexicon::BARRED.fits(header) {
            Some(("the machines that a job may not use", ""))
        } else if lexicon::EARLINESS.fits(header)
            && self.options.objective == Some(Objective::EarlinessTardiness)
        {
            Some(("costs of earliness", "earliness"))
        } else if lexicon::FIXED.fits(header) {
            Some(("fixed starts", if self.holds_values(other) { "fixed-start" } else { "" }))
        } else if lexicon::MACHINE.fits(header)
            && !self.sample(other).any(is_date)
            && (lexicon::RESTRICTION.fits(header) || varies())
        {
            Some(("the machines that each job may use", "allowed"))
        } else {
            None
        }
    }

    /// A job may be shorter on another machine, so not even a bound can ignore such a column.
    fn refuse_machine_times(&self) -> Result<()> {
        let headers =
            self.columns.iter().map(|c| &c.header).chain(self.others.iter().map(|o| &o.header));
        // One `m2` is an area.
        let several = headers.filter(|header| names_a_machine(header)).count() > 1;
        let is_times = |other: &&Other| {
            !other.skipped
                && names_a_machine(&other.header)
                && self.holds_values(other)
                && (several
                    || words(&other.header)
                        .iter()
                        .any(|word| is_among(word, "time duration processing")))
        };
        self.others
            .iter()
            .find(is_times)
            .map_or(Ok(()), |other| Err(self.refuse_machine_time(other)))
    }

    pub(super) fn refuse_machine_time(&self, other: &Other) -> Error {
        let (name, key, advice) = (self.title(other), self.key(other), self.skip_advice(other));
        let read = format!("read it by adding 'time={key}' to --columns");
        self.refuse_other(
            other,
            format!("{name} seems to hold the times on one machine: {read}, or {advice}"),
        )
    }
}

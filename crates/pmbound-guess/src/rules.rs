//! Columns that seem to state rules which the instance does not hold: the model lacks them, or the
//! header leaves doubt.
//!
//! A further rule can only raise the optimum, so a bound may ignore it. A plan may not. A column
//! that could lower the optimum is no such rule, and stops a bound too.

use std::{cell::LazyCell, collections::HashMap};

use pmbound_grid::shape::{is_value, is_zero};
use pmbound_model::Objective;
use pmbound_table::{mapping::Unused, table::Other};
use pmbound_values::{
    Timestamp,
    date::WrittenDate,
    error::list,
    header::{JOBS, Role, second_choice},
    length::parse_length,
    number::{all_digits, parse_count},
    words::{flag, is_among, stem, unit_in, words},
};

use crate::{guess::Guess, lexicon, looks::is_date};

/// Stands for a key where a rule needs a table of its own.
const SETUPS: &str = "setups";

/// Stands for a key where only a mapping can say what a column means.
const MAPPING: &str = "mapping";

/// A job that is done no longer counts, and a time of day makes a due date later.
const DONE: &str = "marks of jobs that are done or withdrawn";
const TIMES_OF_DAY: &str = "the times of day of the dates";

/// Whether a cell restricts nothing.
fn is_free(cell: &str) -> bool {
    is_zero(cell) || is_among(&cell.to_lowercase(), "no n false -1 any all * nein keine alle {} ()")
}

/// Whether a cell is written as `9h00`, which is a time of day as often as a length.
fn is_spelt_clock(cell: &str) -> bool {
    let parts = cell.split_once(['h', 'H']);
    parts.is_some_and(|(hours, rest)| all_digits(hours) && all_digits(rest) && rest.len() == 2)
}

/// The jobs that a cell lists, as in `a; b` or `["a", "b"]`.
fn items(cell: &str) -> impl Iterator<Item = &str> {
    let items = cell.split([',', ';', '|', '+', '&']);
    items.map(|item| item.trim_matches(|c: char| c.is_whitespace() || "[]'\"".contains(c)))
}

impl Guess<'_> {
    /// Doubts the columns that seem to hold rules, and notes those of yes and no.
    pub fn doubt_rules(&mut self) {
        self.doubt_machine_times();
        let names = LazyCell::new(|| {
            let ids = self.column(Role::Id).into_iter();
            ids.flat_map(|id| (0..self.len()).map(|job| (self.cell(job, id), job)))
                .collect::<HashMap<_, _>>()
        });
        let (mut found, mut marks) = (Vec::new(), Vec::new());
        for other in
            self.others.iter().filter(|other| !other.is_settled() && !self.is_all(other, is_free))
        {
            let name = self.title(other);
            let rule = self
                .rule(other, &|name| names.get(name).copied())
                .or_else(|| self.rule_by_cells(other));
            let Some((rule, key)) = rule else {
                let is_mark = |cell: &str| flag(cell).is_some() && !is_value(cell);
                marks.extend((self.holds(other, is_mark) && self.varies(other)).then_some(name));
                continue;
            };
            if [DONE, TIMES_OF_DAY].contains(&rule) {
                let cause = format!(
                    "{name} seems to hold {rule}, which could lower the optimum: \
                     say what it means in a ⟦--mapping⟧, or {}",
                    self.skip_advice(other.index)
                );
                found.push((other.index, None, self.refuse_other(other, cause)));
                continue;
            }
            let note = format!(
                "{name} seems to hold {rule}, which are ignored: a lower bound holds all the same"
            );
            let read = match key {
                "" => String::new(),
                SETUPS => "give ⟦--setups⟧ with a table between families, ".to_owned(),
                MAPPING => "say what it means in a ⟦--mapping⟧, ".to_owned(),
                _ => format!(
                    "read it by adding ⟦{key}={}⟧ to ⟦--columns⟧, ",
                    self.key_at(other.index)
                ),
            };
            let cause = format!(
                "{name} seems to hold {rule}, which a plan would not heed: \
                 {read}use ⟦pmbound bound⟧, whose value still holds, or {}",
                self.skip_advice(other.index)
            );
            found.push((other.index, Some(note), self.refuse_other(other, cause)));
        }
        drop(names);
        for (index, note, refusal) in found {
            self.doubt(
                index,
                if note.is_some() { Unused::Rule } else { Unused::Undecided },
                refusal,
            );
            note.into_iter().for_each(|note| self.said.warn(note));
        }
        if !marks.is_empty() {
            self.said.guess(format!(
                "the yes or no in {} is taken not to bear on the plan",
                list(marks.into_iter())
            ));
        }
    }

    /// What the cells betray, whatever the language of the header, and the column's key.
    fn rule_by_cells(&self, other: &Other) -> Option<(&'static str, &'static str)> {
        let header = other.header.as_str();
        let is_record = lexicon::RECORD.fits(header);
        let has_word = |meaning: &lexicon::Sense| self.sample(other).any(|cell| meaning.fits(cell));
        let has_bare_days = || self.columns.iter().any(|column| self.holds_bare_days(column));
        let is_listed = !self.known.machines.is_empty();
        if self.holds(other, |cell| self.known.names_machines(cell))
            && (is_listed || self.varies(other))
            && !is_record
        {
            Some(("the machines that each job may use", "allowed"))
        } else if self.sample(other).all(|cell| cell.len() < 24 && !is_value(cell))
            && has_word(&lexicon::OPEN)
            && has_word(&lexicon::CLOSED)
        {
            Some((DONE, MAPPING))
        } else if is_record || !self.holds_values(other) {
            None
        } else if self.is_part_of_length(other)
            && !(has_bare_days() && self.holds(other, is_spelt_clock))
        {
            Some(("further parts of the jobs' lengths", MAPPING))
        } else if (self.holds_clocks(other) || self.holds(other, is_spelt_clock)) && has_bare_days()
        {
            Some((TIMES_OF_DAY, MAPPING))
        } else if lexicon::LIMIT.fits(header) && lexicon::END.fits(header)
            || self.follows_due_dates(other)
        {
            Some(("hard deadlines", "hard-deadline"))
        } else {
            None
        }
    }

    /// Whether it holds lengths of time: by a unit, or by a header that extends that of the lengths.
    fn is_part_of_length(&self, other: &Other) -> bool {
        let (header, Some(lengths)) = (other.header.as_str(), self.lengths()) else { return false };
        let (own, all) = (stem(&lengths.header), words(header));
        let extends = own.concat().len() > 3
            && all.len() > own.len()
            && own.iter().all(|word| all.contains(word));
        let has_unit = |cell: &str| {
            cell.contains(char::is_alphabetic)
                && !cell.ends_with(['m', 'M', 'd', 'D', 'w', 'W'])
                && parse_length(cell, None).is_some()
        };
        let (row, column) = self.shown(other.filled[0] as usize, other.index);
        let is_timed = unit_in(header).is_some() && !header.to_lowercase().contains("m)")
            || self.grid.unit(row, column).is_some()
            || self.holds(other, has_unit);
        let is_other_field = [
            &lexicon::RELEASE,
            &lexicon::DUE,
            &lexicon::END,
            &lexicon::LIMIT,
            &lexicon::WEIGHT,
            &lexicon::EARLINESS,
        ];
        (extends || is_timed || lexicon::PER_PIECE.fits(header))
            && !is_other_field.iter().any(|meaning| meaning.fits(header))
            && JOBS.classify(header).or_else(|| second_choice(header)).is_none()
            && !self.sample(other).any(is_date)
    }

    /// Whether it holds dates, none before its job's due date and some after it.
    fn follows_due_dates(&self, other: &Other) -> bool {
        let Some(due) = self
            .due_column()
            .filter(|_| !lexicon::DUE.fits(&other.header) && !lexicon::END.fits(&other.header))
        else {
            return false;
        };
        let moment = |cell: &str| {
            Some(
                WrittenDate::split(cell)?
                    .resolve(self.options.date_order)
                    .or_else(|_| cell.parse::<Timestamp>().map_err(drop))
                    .ok()?
                    .micros,
            )
        };
        let gap = |(&job, cell): (&u32, &str)| {
            Some(moment(cell)? - moment(self.cell(job as usize, due))?)
        };
        let gaps: Vec<_> = other.filled.iter().zip(self.sample(other)).filter_map(gap).collect();
        gaps.iter().all(|&gap| gap >= 0) && gaps.iter().any(|&gap| gap > 0)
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

        if lexicon::PRECEDENCE.fits(header)
            || lexicon::LINK.fits(header)
                && self.sample(other).all(|cell| {
                    items(cell)
                        .flat_map(|item| [item].into_iter().chain(item.split(' ')))
                        .any(is_job)
                })
            || links_jobs()
        {
            Some(("predecessors", "after"))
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
            && (lexicon::RESTRICTION.fits(header) || self.varies(other))
        {
            Some(("the machines that each job may use", "allowed"))
        } else {
            None
        }
    }
}

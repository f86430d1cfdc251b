//! The columns of a table of rules that have no role.
//!
//! Such a table has few columns, and nearly each is a rule. So a column is doubted for what its
//! cells look like, in any language, unless its header is known not to matter.

use std::collections::HashSet;

use pmbound_grid::shape::is_value;
use pmbound_problem::shop::is_forbidden;
use pmbound_table::{
    mapping::{Holds, Unused},
    table::Other,
};
use pmbound_values::{
    Shifts,
    error::quote,
    length::parse_length,
    words::{flag, squash, stem, unit_in, unit_named, words},
};

use super::headers::has_word;
use crate::{
    guess::Guess,
    layout::Reader,
    lexicon,
    looks::{is_clock, is_date, is_weekday, number_in},
};

/// A machine's count or speed is a small number, where its size or its year is a large one.
const LARGEST_FACTOR: f64 = 12.0;

impl Guess<'_> {
    /// Doubts each open column for which `why` says what it seems to do, with a remedy.
    pub fn doubt_each(&mut self, why: impl Fn(&Self, &Other) -> Option<String>) {
        for at in 0..self.others.len() {
            let other = &self.others[at];
            if Reader::for_jobs(self.known).given(&other.header) == Some(None) {
                self.others[at].unused = Unused::Ignore;
            } else if let Some(why) = why(self, other).filter(|_| !other.is_settled()) {
                let ignore = match squash(&other.header).is_empty() {
                    true => "remove the column".to_owned(),
                    false => self.skip_advice(other.index),
                };
                let refusal =
                    self.refuse_other(other, format!("{} {why}, or {ignore}", self.title(other)));
                self.doubt(self.others[at].index, Unused::Undecided, refusal);
            }
        }
    }

    /// Doubts each open column whose header has one of these words.
    pub fn doubt_headed(&mut self, words: &str, what: &str) {
        self.doubt_each(|_, other| {
            has_word(&stem(&other.header).join(" "), words).then(|| format!("seems to {what}"))
        });
    }

    /// Doubts each open column whose cells look like a rule.
    pub fn doubt_by_cells(&mut self, holds: Holds) {
        self.doubt_each(|guess, other| {
            let what = guess.betrays(other, holds)?;
            let cells: Vec<_> = guess.sample(other).take(3).map(quote).collect();
            Some(format!(
                "holds {what} ({}), which could change the plan: say what it means in a ⟦--mapping⟧, as ⟦pmbound inspect⟧ writes one",
                cells.join(", ")
            ))
        });
    }

    fn betrays(&self, other: &Other, holds: Holds) -> Option<&'static str> {
        let header = other.header.as_str();
        let any = |meaning: &lexicon::Sense| self.sample(other).any(|cell| meaning.fits(cell));
        let is_brief =
            |cell: &str| words(cell).len() <= 3 && !cell.contains(|c: char| c.is_ascii_digit());
        let is_remark = lexicon::REMARK.fits(header);
        let has_status = match holds {
            Holds::Machines => any(&lexicon::DOWN) && self.varies(other),
            Holds::Downtime => {
                !is_remark
                    && self.holds(other, is_brief)
                    && self.sample(other).any(|cell| {
                        words(cell).len() == 1 && lexicon::WORKING.fits(cell)
                            || squash(cell).starts_with("cancel")
                    })
            }
            Holds::Setups => self.sample(other).any(|cell| cell.len() > 2 && is_forbidden(cell)),
            _ => false,
        };
        if has_status {
            return Some("a status");
        } else if holds != Holds::Machines
            && self.holds(other, |cell| self.known.names_machines(cell))
        {
            return Some("machines");
        } else if is_remark || lexicon::HARMLESS.fits(header) || self.numbers_rows(other) {
            return None;
        }
        let is_yes = |cell: &str| flag(cell) == Some(true);
        let is_hours = |cell: &str| {
            is_clock(cell)
                || is_weekday(cell)
                || cell.contains(':') && cell.parse::<Shifts>().is_ok()
        };
        if self.holds(other, |cell| flag(cell).is_some()) {
            // A yes or a 1 for every machine sets none apart.
            let is_alike =
                holds == Holds::Machines && !self.varies(other) && self.holds(other, is_yes);
            (!is_alike).then_some("yes or no")
        } else if self.is_mostly(other, |cell| is_date(cell) || is_hours(cell)) {
            Some("dates or times")
        } else if self.holds(other, is_value) {
            let is_small = |cell: &str| {
                cell.ends_with('%')
                    || number_in(cell).is_some_and(|number| number <= LARGEST_FACTOR)
                    || parse_length(cell, None).is_some() && !cell.ends_with('m')
            };
            let is_measured = header.contains(['%', '/'])
                || words(header).iter().any(|word| word.len() > 2 && unit_named(word).is_some())
                || unit_in(header).is_some() && !header.contains("m)");
            (holds != Holds::Machines || is_measured || self.holds(other, is_small))
                .then_some("numbers")
        } else {
            // A status is a word that sets some machines apart, or one of two that rows share.
            let kinds = self.sample(other).collect::<HashSet<_>>().len();
            let is_status = match holds {
                Holds::Machines => self.varies(other),
                Holds::Shifts => false,
                _ => kinds == 2 && other.filled.len() > 2,
            };
            (is_status && self.holds(other, is_brief)).then_some("what may be a status")
        }
    }
}

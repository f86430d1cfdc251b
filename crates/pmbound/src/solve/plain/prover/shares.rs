//! Which stage has the next turn: the one that has had least work for its weight. One that leads
//! weighs more.

use std::ops::RangeInclusive;

use pmbound_exact::TreeProver;

use super::{PlainProver, Slot, Stage, TableStage};

/// The weights of a stage whose bound is the highest, and of one that has little left to give.
const LEADING: f64 = 3.0;
const TRAILING: f64 = 0.2;
/// The steps have settled once they have under this share of the gap left to gain.
const SETTLED: f64 = 0.05;
/// Likewise the cuts, whose levels go on gaining for longer.
const CUTS_SETTLED: f64 = 0.005;
/// The lists start after this many microseconds of pricing: a pass under worse prices costs more.
const FIRST_PRICING: u64 = 2000;
/// The numbers of jobs at which the tree is the surest way to the optimum, and gets this weight. With
/// fewer the lists may be quicker, and with more the table's ascent is.
const TREE_JOBS: RangeInclusive<usize> = 30..=400;
const FAVOURED: f64 = 6.0;
/// Lists that close a gap mostly do so soon. So on several machines they, and their prices, first
/// get as many microseconds as the tree's root will take, up to this. On one, tracking is surer.
const HEAD_START: u64 = 600_000;
/// With only settled steps to work on, the prover takes one round in this many.
const IDLE_PERIOD: u64 = 4;

impl<T> Slot<T> {
    fn leads(&self, lower: i64) -> bool {
        self.leader(lower).is_some()
    }

    /// The weight of a stage that is ready to start, beside the highest bound.
    fn weight(&self, lower: i64, trailing: f64) -> f64 {
        match self {
            Self::Waiting => 1.0,
            _ if self.leads(lower) => LEADING,
            Self::Running(..) => trailing,
            Self::Over => 0.0,
        }
    }
}

impl PlainProver {
    /// The stage and the length of its turn, given the length wished for. `None` to sit this round out.
    pub(super) fn next_turn(&mut self, known: Option<i64>, micros: u64) -> Option<(Stage, u64)> {
        let length = |stage: Stage| match (stage, &self.table) {
            (Stage::Table, Some(table)) => table.micros,
            (Stage::Steps, _) => micros.max(self.step_micros),
            (Stage::Tree, _) => micros.max(self.tree.as_ref().map_or(0, TreeProver::least_work)),
            _ => micros,
        };
        let stages = [Stage::Steps, Stage::Cuts, Stage::Lists, Stage::Table, Stage::Tree];
        let weighted = stages.map(|stage| (stage, self.weight(stage, known.unwrap_or(i64::MAX))));
        let due = |&(stage, weight): &(Stage, f64)| {
            (self.spent[stage as usize] + length(stage) / 2) as f64 / weight
        };
        let next = weighted
            .into_iter()
            .filter(|entry| entry.1 > 0.0)
            .min_by(|a, b| due(a).total_cmp(&due(b)));
        let planned = next.map(|(stage, _)| (stage, length(stage)));
        (self.last_known, self.rounds) = (known, self.rounds + 1);
        let all: f64 = weighted.iter().map(|entry| entry.1).sum();
        planned.filter(|_| all > TRAILING || self.rounds.is_multiple_of(IDLE_PERIOD))
    }

    fn is_settled(&self, known: i64) -> bool {
        self.steps.is_done() || self.steps.doubt() < SETTLED * (known - self.steps.value()) as f64
    }

    /// How much of the work a stage should get now; 0 if it cannot run.
    fn weight(&self, stage: Stage, known: i64) -> f64 {
        let table = self.table.as_ref();
        let has_table = table.is_some_and(TableStage::is_done);
        let tree = self.tree.as_ref().filter(|_| !self.is_tree_spent);
        let (jobs, has_begun) = (self.instance.jobs().len(), self.spent[Stage::Tree as usize] > 0);
        let is_tree_first = tree.is_some() && jobs <= *TREE_JOBS.end();
        let head_start =
            tree.filter(|_| !has_begun).map_or(0, |tree| HEAD_START.min(tree.least_work()));
        let has_prices = has_table || is_tree_first && self.is_settled(known);
        let gives_way = has_prices
            && self.instance.machines() > 1
            && !matches!(self.lists, Slot::Over)
            && self.spent[Stage::Lists as usize] < head_start;
        let is_favoured =
            tree.is_some() && TREE_JOBS.contains(&jobs) && !self.cuts.leads(self.lower);
        match stage {
            Stage::Steps if self.steps.is_done() || has_table => 0.0,
            Stage::Steps | Stage::Lists if gives_way => LEADING,
            Stage::Steps if is_favoured && has_begun => TRAILING,
            Stage::Steps if self.is_settled(known) => TRAILING,
            // The lists need these prices, whoever leads.
            Stage::Steps if self.cuts.leads(self.lower) && matches!(self.lists, Slot::Over) => {
                TRAILING
            }
            Stage::Steps => LEADING,
            Stage::Cuts => match &self.cuts {
                Slot::Waiting if self.steps.ascent().is_none() => 0.0,
                Slot::Running(cuts, bound)
                    if cuts.doubt() < CUTS_SETTLED * (known - bound) as f64 =>
                {
                    TRAILING
                }
                cuts => cuts.weight(self.lower, 1.0),
            },
            Stage::Lists
                if self.spent[Stage::Steps as usize] >= FIRST_PRICING || self.steps.is_done() =>
            {
                // Until the tree has run, leading says nothing.
                let most = if tree.is_some() && !has_begun { 1.0 } else { LEADING };
                let is_rival = has_begun && self.instance.machines() > 1;
                let most = if is_favoured && !is_rival { TRAILING } else { most };
                self.lists.weight(self.lower, TRAILING).min(most)
            }
            Stage::Table if table.is_some() && !has_table => {
                if self.cuts.leads(self.lower) || is_tree_first { TRAILING } else { LEADING }
            }
            Stage::Tree => tree.map_or(0.0, |tree| {
                // The better the prices and the schedule, the more arcs go: wait for the quick gains.
                if !has_begun && (gives_way || !has_prices || self.last_known != Some(known)) {
                    0.0
                } else if is_favoured {
                    FAVOURED
                } else if tree.lower_bound() >= self.lower {
                    LEADING
                } else {
                    1.0
                }
            }),
            _ => 0.0,
        }
    }
}

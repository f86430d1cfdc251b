//! How often each kind of move is tried: the more it has lately changed the cost for its work, the more.

use fastrand::Rng;

use crate::{moves::Kind, problem::Problem};

/// The kinds that are drawn at the start.
const KINDS: usize = 256;
/// The draws between two revisions of the shares, and the part of the record that each keeps.
const DRAWS_A_REVISION: u32 = 2048;
const MEMORY: f64 = 0.9;
/// The table of draws has so many entries for each kind, on average. Each kind keeps at least one.
const ENTRIES_A_KIND: f64 = 6.0;

#[derive(Clone, Debug)]
pub(crate) struct Mix {
    kinds: Vec<Kind>,
    /// What each kind has earned, and the work that it took.
    records: Vec<(f64, f64)>,
    /// Each kind as often as it should be drawn.
    table: Vec<u16>,
    draws: u32,
}

impl Mix {
    pub fn new(problem: &Problem, rng: &mut Rng) -> Self {
        Self {
            kinds: (0..KINDS).map(|_| Kind::draw(problem, rng)).collect(),
            records: vec![(0.0, 0.0); KINDS],
            table: (0..KINDS as u16).collect(),
            draws: 0,
        }
    }

    /// A kind, with its number for [`book`](Self::book).
    pub fn draw(&mut self, rng: &mut Rng) -> (usize, Kind) {
        self.draws += 1;
        if self.draws == DRAWS_A_REVISION {
            self.revise();
        }
        let number = self.table[rng.usize(..self.table.len())] as usize;
        (number, self.kinds[number])
    }

    pub fn book(&mut self, number: usize, earned: f64, work: u64) {
        self.records[number].0 += earned;
        self.records[number].1 += work as f64;
    }

    /// The shares follow only the root of the yield, since rare moves may matter more than they show.
    fn revise(&mut self) {
        let weight = |&(earned, work): &(f64, f64)| (earned / work.max(1.0)).sqrt();
        let mean = self.records.iter().map(weight).sum::<f64>() / KINDS as f64;
        self.draws = 0;
        self.table.clear();
        for (record, number) in self.records.iter_mut().zip(0..) {
            let entries = if mean > 0.0 { ENTRIES_A_KIND * weight(record) / mean } else { 0.0 };
            self.table.extend(std::iter::repeat_n(number, 1 + entries as usize));
            *record = (MEMORY * record.0, MEMORY * record.1);
        }
    }
}

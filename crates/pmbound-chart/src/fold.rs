//! The time when nothing works, and an axis on which it takes almost no room.

use pmbound_explain::Explanation;

use crate::lane::{self, Look};

/// Folding is worth its seams once it saves this share of the width.
const WORTHWHILE: f64 = 0.2;
/// A seam is at most this share of the width that is left.
const SEAM: f64 = 1.0 / 150.0;
/// All seams together are at most this share of the width that is left.
const ALL_SEAMS: f64 = 0.08;

/// Stretches of time that are drawn as narrow seams. The default has none.
#[derive(Default)]
pub struct Folds {
    /// The stretches, in order of time.
    pub spans: Vec<(i64, i64)>,
    /// The room that each takes, as a length of time.
    pub seam: f64,
    /// The room that is saved up to the end of each.
    saved: Vec<f64>,
}

impl Folds {
    /// The stretches in which no job and no set-up advances, and some machine is mostly down.
    pub fn of(plan: &Explanation, first: i64, last: i64) -> Self {
        let instance = plan.problem.instance();
        let calendars = lane::calendars(plan).0;
        if calendars.iter().all(|calendar| calendar.stops_within(first, last).is_empty()) {
            return Self::default();
        }
        let pieces = plan.placed().iter().flat_map(|job| {
            lane::setup(instance, job).into_iter().chain(lane::work(instance, job))
        });
        let mut busy: Vec<_> = pieces
            .filter(|piece| piece.look != Look::Held)
            .map(|piece| (piece.from, piece.to))
            .collect();
        busy.sort_unstable();
        let (mut spans, mut reached) = (Vec::new(), first);
        for (from, to) in busy {
            let is_down = |calendar: &&pmbound::Calendar| {
                2 * (calendar.work_by(from) - calendar.work_by(reached)) <= from - reached
            };
            if from > reached && calendars.iter().any(is_down) {
                spans.push((reached, from));
            }
            reached = reached.max(to);
        }
        let left = last - first - spans.iter().map(|(from, to)| to - from).sum::<i64>();
        let seam = left as f64 * SEAM.min(ALL_SEAMS / spans.len().max(1) as f64);
        spans.retain(|(from, to)| (to - from) as f64 > seam);
        let save = |saved: &mut f64, (from, to): &(i64, i64)| {
            *saved += (to - from) as f64 - seam;
            Some(*saved)
        };
        Self { saved: spans.iter().scan(0.0, save).collect(), spans, seam }
    }

    /// Whether folding saves enough of `first..last` to be the default.
    pub fn are_worthwhile(&self, first: i64, last: i64) -> bool {
        self.saved.last().is_some_and(|&saved| saved >= WORTHWHILE * (last - first) as f64)
    }

    /// How far along the folded axis a time lies, where the axis begins at `first`.
    pub fn place(&self, first: i64, time: i64) -> f64 {
        let passed = self.spans.partition_point(|&(_, to)| to <= time);
        let saved = passed.checked_sub(1).map_or(0.0, |last| self.saved[last]);
        match self.spans.get(passed).filter(|span| span.0 < time) {
            Some(&(from, to)) => {
                (from - first) as f64 - saved
                    + self.seam * (time - from) as f64 / (to - from) as f64
            }
            None => (time - first) as f64 - saved,
        }
    }
}

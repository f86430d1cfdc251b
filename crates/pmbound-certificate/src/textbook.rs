//! The bounds of the classical sequencing rules. `docs/proofs.md` has the proofs.
//!
//! Each rule looks only at the jobs that cost something, releases them all at the first of their
//! release dates, and leaves out the rules of a shop. It then solves that problem exactly.

use std::{cmp::Reverse, collections::BinaryHeap, iter::repeat_n};

use pmbound_model::TextbookRule;

use crate::{
    CertificateError::{self, InvalidProof, Unreadable},
    exact::{Narrow, Wide},
    view::{Job, View},
};

/// Returns the rule's bound, which may be negative.
pub(crate) fn bound(view: &View, rule: TextbookRule) -> Result<Wide, CertificateError> {
    let require_one_machine = |name: &str| match view.machines() {
        1 => Ok(()),
        count => Err(InvalidProof(format!("{name} is for one machine, but there are {count}"))),
    };
    match rule {
        TextbookRule::Smith => require_one_machine("Smith's rule").map(|()| smith(view)),
        TextbookRule::ShortestFirst => Ok(shortest_first(view)),
        TextbookRule::MooreHodgson => {
            require_one_machine("Moore and Hodgson's rule").map(|()| moore_hodgson(view))
        }
        _ => Err(Unreadable("its textbook rule is unknown".to_owned())),
    }
}

/// The jobs whose weight is above 0, each as its length, due date and weight.
struct Relaxed {
    jobs: Vec<(Narrow, Narrow, Narrow)>,
    /// None of them can start before.
    start: Narrow,
    least_weight: Narrow,
}

impl Relaxed {
    fn new(view: &View, weight: fn(&Job) -> Narrow) -> Self {
        let counted = || view.jobs.iter().filter(|job| weight(job) > 0);
        let release = counted().map(|job| job.release).min().unwrap_or_default();
        Self {
            jobs: counted().map(|job| (job.length, job.cost.due, weight(job))).collect(),
            start: release.max(view.by_ready()[0].0),
            least_weight: counted().map(weight).min().unwrap_or_default(),
        }
    }
}

/// Tardiness is at least lateness, and the order by w/p has the least weighted lateness.
fn smith(view: &View) -> Wide {
    let Relaxed { mut jobs, start, .. } = Relaxed::new(view, |job| job.cost.late);
    jobs.sort_unstable_by(|a, b| a.0.times(b.2).cmp(&b.0.times(a.2)));
    let mut end = start.wide();
    let lateness = |(length, due, weight)| {
        end += length;
        (end - due) * weight
    };
    jobs.into_iter().map(lateness).sum()
}

/// Shortest-first has the least sum of ends. On one machine it also has the least k-th end for
/// every k, so each end can be set against the k-th due date on its own.
fn shortest_first(view: &View) -> Wide {
    let Relaxed { jobs, start, least_weight } = Relaxed::new(view, |job| job.cost.late);
    let (mut lengths, mut dues): (Vec<_>, Vec<_>) = jobs.iter().map(|job| (job.0, job.1)).unzip();
    lengths.sort_unstable();
    dues.sort_unstable();
    let machines = view.by_ready().iter().flat_map(|&(ready, count)| repeat_n(ready, count));
    let mut free: BinaryHeap<_> =
        machines.take(jobs.len()).map(|ready| Reverse(ready.max(start).wide())).collect();
    let lateness = |(length, due): (Narrow, Narrow)| {
        let mut first = free.peek_mut().expect("a job has a machine");
        first.0 += length;
        if view.machines() == 1 { (first.0 - due).max(0) } else { first.0 - due }
    };
    lengths.into_iter().zip(dues).map(lateness).sum::<Wide>() * least_weight
}

/// No schedule has more jobs on time than this rule keeps.
fn moore_hodgson(view: &View) -> Wide {
    let Relaxed { mut jobs, start, least_weight } = Relaxed::new(view, |job| job.cost.penalty);
    jobs.sort_unstable_by_key(|job| job.1);
    let (mut kept, mut end) = (BinaryHeap::new(), start.wide());
    for &(length, due, _) in &jobs {
        kept.push(length);
        end += length;
        if end > due.wide() {
            end -= kept.pop().unwrap_or_default();
        }
    }
    Wide::from(jobs.len() - kept.len()) * least_weight
}

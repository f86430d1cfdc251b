//! The steps as a file has them: jobs and machines count from 1, and prices are changes.

use pmbound_model::TreeStep;
use serde::{Deserialize, Serialize};

use crate::{
    CertificateError::{self, Overflow, TooLarge},
    numbering::{indices, numbers},
};

/// The most prices in all discards, which then take 1 GB.
const MAX_PRICES: usize = 1 << 26;

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Step {
    /// `below`, the tracked jobs, and what each price has gained since the last discard in the
    /// list; none of those if all are the same.
    Discard(i64, Vec<usize>, Vec<i128>),
    EndsBy(usize, i64),
    RunsLike(usize, usize),
    Leaf,
}

pub(crate) fn write_steps(steps: &[TreeStep]) -> Vec<Step> {
    let mut last: &[i128] = &[];
    let mut written = Vec::new();
    for step in steps {
        written.push(match step {
            TreeStep::Discard { below, prices, tracked } => {
                let changed = if prices == last { &[][..] } else { prices };
                let changes = changed.iter().zip(last.iter().chain(std::iter::repeat(&0)));
                last = prices;
                let changes = changes.map(|(price, old)| price.wrapping_sub(*old)).collect();
                Step::Discard(*below, numbers(tracked), changes)
            }
            TreeStep::EndsBy { job, date } => Step::EndsBy(job.wrapping_add(1), *date),
            TreeStep::RunsLike { job, machine } => {
                Step::RunsLike(job.wrapping_add(1), machine.wrapping_add(1))
            }
            TreeStep::Leaf => Step::Leaf,
            _ => unreachable!("no certificate is made from an unknown kind of step"),
        });
    }
    written
}

/// `total` counts the prices in all trees of the file.
pub(crate) fn read_steps(
    written: Vec<Step>,
    total: &mut usize,
) -> Result<Vec<TreeStep>, CertificateError> {
    let mut count = 0;
    for step in &written {
        if let Step::Discard(.., changes) = step {
            count = if changes.is_empty() { count } else { changes.len() };
            *total = total.saturating_add(count);
        }
    }
    if *total > MAX_PRICES {
        return Err(TooLarge(format!("its discards have more than {MAX_PRICES} prices in all")));
    }
    let mut last = Vec::new();
    let read = |step| {
        Ok(match step {
            Step::Discard(below, tracked, changes) => {
                if !changes.is_empty() {
                    last.resize(changes.len(), 0_i128);
                }
                for (price, change) in last.iter_mut().zip(changes) {
                    *price = price.checked_add(change).ok_or(Overflow)?;
                }
                TreeStep::Discard { below, prices: last.clone(), tracked: indices(&tracked) }
            }
            Step::EndsBy(job, date) => TreeStep::EndsBy { job: job.wrapping_sub(1), date },
            Step::RunsLike(job, machine) => {
                TreeStep::RunsLike { job: job.wrapping_sub(1), machine: machine.wrapping_sub(1) }
            }
            Step::Leaf => TreeStep::Leaf,
        })
    };
    written.into_iter().map(read).collect()
}

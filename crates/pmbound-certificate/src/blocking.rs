//! What prices of machine time and of blocking cuts prove. `docs/proofs.md` has the proof.

use pmbound_model::CutPrices;

use crate::{
    CertificateError::{self, InvalidProof, Overflow, TooLarge},
    plain::Problem,
    steps::StepPrices,
};

/// The most starts and cuts that are looked at, over all jobs.
const MAX_VISITS: usize = 1 << 31;

#[derive(Clone, Copy)]
struct Cut {
    begin: i128,
    end: i128,
    price: i128,
}

/// V: what the jobs pay at least, each on its own, less all that the machines are charged.
pub(crate) fn value(problem: &Problem, proof: &CutPrices) -> Result<i128, CertificateError> {
    let (mut by_job, mut charge) = (vec![Vec::new(); problem.tasks.len()], 0_i128);
    for (given, number) in proof.cuts().iter().zip(1_usize..) {
        let (begin, end) = (given.window.0.into(), given.window.1.into());
        let refuse = |cause| Err(InvalidProof(format!("cut {number} {cause}")));
        match problem.tasks.get(given.job) {
            None => return refuse("names no job of the instance"),
            Some(task) if end - begin < task.length => {
                return refuse("has a window that is shorter than its job");
            }
            Some(_) => by_job[given.job].push(Cut { begin, end, price: given.price }),
        }
        // No price is negative, so no sum of some of them can overflow after this.
        charge = charge.checked_add(given.price).ok_or(Overflow)?;
    }
    let (mut by_begin, mut by_end) = (by_job.concat(), by_job.concat());
    by_begin.sort_unstable_by_key(|cut| cut.begin);
    by_end.sort_unstable_by_key(|cut| cut.end);
    let dates = proof.cuts().iter().flat_map(|cut| [cut.window.0, cut.window.1]);
    let steps = StepPrices::split(proof.time(), dates, problem.horizon).ok_or(Overflow)?;

    let usable = problem.machines.iter().filter(|group| group.0 <= problem.horizon);
    let charges = charge.checked_mul(usable.map(|group| group.1).sum());
    let owed = charges.and_then(|charges| charges.checked_add(problem.supply(&steps)?));
    let (mut total, mut visits) = (-owed.ok_or(Overflow)?, 0);
    for (task, mut own) in problem.tasks.iter().zip(by_job) {
        // The cuts that the job's end has not passed, and those that its start has not reached.
        let mut ending = &by_end[by_end.partition_point(|cut| cut.end < task.release)..];
        let mut coming = &by_begin[by_begin.partition_point(|cut| cut.begin <= task.release)..];
        let (mut previous, mut spanned, mut least) = (task.release, 0, i128::MAX);
        let ahead = ending.len() + coming.len();
        let slid = problem.slide(task, &steps, proof.time().scale(), |start, _, paid| {
            let end = start + task.length;
            while let Some((cut, rest)) = ending.split_first().filter(|next| next.0.end < end) {
                spanned += if cut.begin > previous { cut.price } else { 0 };
                ending = rest;
            }
            while let Some((cut, rest)) = coming.split_first().filter(|next| next.0.begin <= start)
            {
                spanned -= if cut.end < end { cut.price } else { 0 };
                coming = rest;
            }
            own.retain(|cut| start < cut.end);
            let met: i128 = own.iter().filter(|cut| end > cut.begin).map(|cut| cut.price).sum();
            least = least.min(paid.checked_add(spanned)?.checked_add(met)?);
            (previous, visits) = (start, visits + 1 + own.len());
            (visits <= MAX_VISITS).then_some(least)
        });
        visits += ahead - ending.len() - coming.len();
        if visits > MAX_VISITS {
            return Err(TooLarge(format!("its jobs pass more than {MAX_VISITS} dates and cuts")));
        }
        total = slid.and_then(|()| total.checked_add(least)).ok_or(Overflow)?;
    }
    Ok(total)
}

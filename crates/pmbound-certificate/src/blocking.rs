//! What prices of machine time and of blocking cuts prove. `docs/proofs.md` has the proof.

use pmbound_model::CutPrices;

use crate::{
    CertificateError::{self, InvalidProof, Overflow, TooLarge},
    exact::Wide,
    plain::Problem,
    steps::StepPrices,
    work::Meter,
};

/// The most starts and cuts that are looked at, over all jobs.
const MAX_VISITS: usize = 1 << 31;

#[derive(Clone, Copy)]
struct Cut {
    begin: Wide,
    end: Wide,
    price: Wide,
}

/// V: what the jobs pay at least, each on its own, less all that the machines are charged.
pub(crate) fn value(
    problem: &Problem,
    proof: &CutPrices,
    meter: &Meter,
) -> Result<Wide, CertificateError> {
    let (mut by_job, mut charge) = (vec![Vec::new(); problem.tasks.len()], Wide::ZERO);
    for (given, number) in proof.cuts().iter().zip(1_usize..) {
        let (begin, end) = (Wide::from(given.window.0), Wide::from(given.window.1));
        let refuse = |cause| Err(InvalidProof(format!("cut {number} {cause}")));
        match problem.tasks.get(given.job) {
            None => return refuse("names no job of the instance"),
            Some(task) if end - begin < task.length => {
                return refuse("has a window that is shorter than its job");
            }
            Some(_) => by_job[given.job].push(Cut { begin, end, price: Wide(given.price) }),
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
    let charges = charge.checked_mul(usable.map(|group| group.1).sum::<usize>());
    let owed = charges.and_then(|charges| charges.checked_add(problem.supply(&steps)?));
    let (mut total, mut visits) = (-owed.ok_or(Overflow)?, 0_usize);
    for (task, mut own) in problem.tasks.iter().zip(by_job) {
        // The cuts that the job's end has not passed, and those that its start has not reached.
        let mut ending = &by_end[by_end.partition_point(|cut| cut.end < task.release)..];
        let mut coming = &by_begin[by_begin.partition_point(|cut| cut.begin <= task.release)..];
        let (mut previous, mut spanned, mut least) = (task.release, Wide::ZERO, Wide::MAX);
        let (ahead, before) = (ending.len() + coming.len(), visits);
        let slid = problem.slide(task, &steps, Wide(proof.time().scale()), |start, _, paid| {
            let end = start + task.length;
            while let Some((cut, rest)) = ending.split_first().filter(|next| next.0.end < end) {
                spanned += if cut.begin > previous { cut.price } else { Wide::ZERO };
                ending = rest;
            }
            while let Some((cut, rest)) = coming.split_first().filter(|next| next.0.begin <= start)
            {
                spanned -= if cut.end < end { cut.price } else { Wide::ZERO };
                coming = rest;
            }
            own.retain(|cut| start < cut.end);
            let met: Wide = own.iter().filter(|cut| end > cut.begin).map(|cut| cut.price).sum();
            least = least.min(paid.checked_add(spanned)?.checked_add(met)?);
            (previous, visits) = (start, visits + 1 + own.len());
            (visits <= MAX_VISITS).then_some(least)
        });
        visits += ahead - ending.len() - coming.len();
        if visits > MAX_VISITS {
            return Err(TooLarge(format!("its jobs pass more than {MAX_VISITS} dates and cuts")));
        }
        meter.count(visits - before)?;
        total = slid.and_then(|()| total.checked_add(least)).ok_or(Overflow)?;
    }
    Ok(total)
}

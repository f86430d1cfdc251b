//! What the jobs cost if each has the machines to itself. `docs/certificates.md` has the proof.

use crate::{
    CertificateError::{self, Overflow},
    classes::{Classes, Source},
    clock::NEVER,
    exact::Wide,
    view::{Starts, View},
    work::Meter,
};

/// Returns the sum or the greatest of the jobs' least costs, or `None` if some job has no start.
pub(crate) fn value(view: &View, meter: &Meter) -> Result<Option<Wide>, CertificateError> {
    let (sources, mut total) = (Classes::new(view).sources(view), Wide::ZERO);
    for job in &view.jobs {
        let least_on = |source: &Source| {
            let Starts { first, last, length } = view.starts(job, source.machine, source.ready)?;
            let clock = view.clock(source.machine);
            let start = Some(clock.first_fit(first, length)).filter(|&start| start <= last)?;
            let end = clock.end_of(start + length);
            let cost = job.cost.least(end, if job.fixed.is_some() { end } else { NEVER });
            Some(cost.and_then(|cost| cost.checked_add(view.machine_cost(job, source.machine))))
        };
        meter.count(sources.len())?;
        // An overflow is `None`, and so the least.
        let Some(least) = sources.iter().filter_map(least_on).min() else { return Ok(None) };
        let least = least.ok_or(Overflow)?;
        total =
            if view.is_sum { total.checked_add(least).ok_or(Overflow)? } else { total.max(least) };
    }
    Ok(Some(total))
}

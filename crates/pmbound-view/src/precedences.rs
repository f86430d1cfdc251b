//! The time windows that precedences imply. `docs/certificates.md` defines them.

use pmbound_model::{Instance, MAX_TIME, Objective, Precedence};

use crate::{
    CertificateError,
    classes::{Classes, Source},
    exact::{Narrow, Wide},
    view::{Job, View},
    work::Meter,
};

impl<'a> View<'a> {
    /// Returns the whole problem, with the time windows that its precedences imply.
    pub fn new(
        instance: &'a Instance,
        objective: Objective,
        limit: Option<i64>,
        meter: &Meter,
    ) -> Result<Self, CertificateError> {
        let mut view =
            Self::of_rows(instance, (objective, limit), 0..instance.jobs().len(), Narrow(1))?;
        tighten(&mut view, &instance.rules().precedences, meter)?;
        Ok(view)
    }
}

/// Raises the release dates and lowers the deadlines of a whole instance's view.
fn tighten(view: &mut View, pairs: &[Precedence], meter: &Meter) -> Result<(), CertificateError> {
    if pairs.is_empty() {
        return Ok(());
    }
    let count = view.jobs.len();
    let (mut later, mut waiting) = (vec![Vec::new(); count], vec![0_usize; count]);
    for pair in pairs {
        later[pair.before].push(pair.after);
        waiting[pair.after] += 1;
    }
    let sources = Classes::new(view).sources(view);
    let in_range = |time: Wide| time.min(MAX_TIME).max(-Wide::from(MAX_TIME)).narrow();
    let (mut free, mut order) =
        (Vec::from_iter((0..count).filter(|&job| waiting[job] == 0)), Vec::new());
    while let Some(job) = free.pop() {
        meter.count(sources.len())?;
        let ends = sources.iter().filter_map(|source| first_end(view, &view.jobs[job], source));
        let end = ends.min().map_or(Narrow::ZERO, in_range);
        for &next in &later[job] {
            view.jobs[next].release = view.jobs[next].release.max(end);
            waiting[next] -= 1;
            free.extend((waiting[next] == 0).then_some(next));
        }
        order.push(job);
    }
    let mut last_starts = vec![None; count];
    for job in order.into_iter().rev() {
        let starts = later[job].iter().filter_map(|&next| last_starts[next]);
        view.jobs[job].deadline = starts.chain(view.jobs[job].deadline).min();
        let own = &view.jobs[job];
        let latest = |deadline: Narrow| {
            let on = |source: &Source| {
                let (clock, length) = (view.clock(source.machine), view.time(own, source.machine)?);
                Some(
                    clock.start_of(clock.last_fit(clock.work_by(deadline) - length, length.wide())),
                )
            };
            sources.iter().filter_map(on).max().map(in_range)
        };
        meter.count(sources.len())?;
        last_starts[job] = own.fixed.map(|fixed| fixed.1).or_else(|| latest(own.deadline?));
    }
    Ok(())
}

/// Returns the job's first end on these machines if it ran alone, whatever its deadline.
fn first_end(view: &View, job: &Job, source: &Source) -> Option<Wide> {
    job.fixed.is_none_or(|fixed| fixed.0 == source.machine).then_some(())?;
    let (clock, length) = (view.clock(source.machine), view.time(job, source.machine)?.wide());
    let from = job.release.max(source.ready).max(job.fixed.map_or(Narrow::ZERO, |fixed| fixed.1));
    Some(clock.end_of(clock.first_fit(clock.work_by(from), length) + length))
}

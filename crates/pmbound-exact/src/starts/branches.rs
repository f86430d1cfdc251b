//! What may come next in a schedule that has the least sum of starts.
//!
//! There, each job starts as early as its place in the order allows, unless it would then pay for
//! earliness. And no job could move to before the job ahead of it at no more cost.

use std::cmp::Reverse;

use pmbound_model::{Feature, Run};

use super::{
    state::{Problem, State, Step},
    windows::Windows,
};

impl State {
    /// Each job's first run on each machine that is worth trying, with the likeliest last.
    pub fn steps(&self, problem: &Problem, windows: &Windows) -> Vec<Step> {
        let instance = &problem.instance;
        // Without these, a job can leave its place for any other, and nothing else changes.
        let may_move =
            !problem.has_setups && !instance.has_feature(problem.objective, Feature::MachineCosts);
        let places: Vec<_> =
            (0..self.tails.len()).filter(|&place| self.stands_for_itself(problem, place)).collect();
        let (mut steps, mut first_end) = (Vec::new(), i64::MAX);
        for &job in &problem.order {
            if !self.is_left(job) || problem.ancestors[job] & self.left != 0 {
                continue;
            }
            for &place in &places {
                let Some(own) = self.own_run(problem, job, place) else { continue };
                if self.is_unhindered(problem, job, own) {
                    first_end = if may_move { first_end.min(own.end) } else { first_end };
                    let is_in_turn =
                        (own.start, job) >= self.last && own.end <= windows.deadline(job);
                    steps.extend(is_in_turn.then_some(Step { job, place, run: own }));
                } else {
                    steps.extend(self.step_from(problem, windows, (job, place), own.start));
                }
            }
        }
        // Some other job could run from its start to its end before these begin.
        steps.retain(|step| step.run.start < first_end);
        steps.sort_by_key(|step| {
            Reverse((
                step.run.start,
                windows.deadline(step.job) - problem.length(step.job),
                step.run.end,
            ))
        });
        steps
    }

    /// The same job's next run on the same machine, if ending later could be cheaper.
    pub fn later(&self, problem: &Problem, windows: &Windows, step: &Step) -> Option<Step> {
        problem.is_early(step.job, step.run.end).then_some(())?;
        self.step_from(problem, windows, (step.job, step.place), step.run.start + 1)
    }

    /// Whether no other machine of its class would do as well. Without set-ups, two that are both
    /// free at a start can trade all that follows, so the one that is free first stands for all.
    fn stands_for_itself(&self, problem: &Problem, place: usize) -> bool {
        let (class, own) = (problem.machines[place].1, self.tails[place]);
        let family = |job: Option<usize>| job.map(|job| problem.instance.job_rules(job).family);
        let replaces = |other: usize| match problem.has_setups {
            true => {
                other < place
                    && self.tails[other].free == own.free
                    && family(self.tails[other].last()) == family(own.last())
            }
            false => (self.tails[other].free, other) < (own.free, place),
        };
        !(0..self.tails.len()).any(|other| problem.machines[other].1 == class && replaces(other))
    }

    /// The job's first run behind the machine's last job and its predecessors, whatever the order
    /// and the resources say.
    fn own_run(&self, problem: &Problem, job: usize, place: usize) -> Option<Run> {
        let (instance, machine, tail) =
            (&problem.instance, problem.machines[place].0, self.tails[place]);
        instance.may_follow(machine, tail.last(), job).then_some(())?;
        let set_up = instance.setup_end(
            machine,
            tail.free,
            instance.setup_before(machine, tail.last(), job),
        );
        let ends = problem.parents[job].iter().map(|&before| self.steps[before].run.end);
        instance.earliest_run(job, machine, ends.fold(set_up, i64::max))
    }

    /// Whether the job could surely take this run in place of any later one, at no more cost.
    fn is_unhindered(&self, problem: &Problem, job: usize, run: Run) -> bool {
        let mut rivals =
            problem.instance.needs(job).iter().flat_map(|need| &problem.holders[need.resource]);
        !problem.is_early(job, run.end)
            && rivals
                .all(|&(other, _)| self.is_left(other) || self.steps[other].run.end <= run.start)
    }

    /// The first run from `from` on that keeps the order, and finds its resources free. No placed
    /// job starts later, so they then stay free.
    fn step_from(
        &self,
        problem: &Problem,
        windows: &Windows,
        (job, place): (usize, usize),
        from: i64,
    ) -> Option<Step> {
        let (instance, mut from) = (&problem.instance, from.max(self.last.0));
        loop {
            let run = instance.earliest_run(job, problem.machines[place].0, from)?;
            (run.end <= windows.deadline(job)).then_some(())?;
            let blocked = instance.needs(job).iter().find_map(|need| {
                let holders = problem.holders[need.resource].iter();
                let running = holders
                    .filter(|own| !self.is_left(own.0) && self.steps[own.0].run.end > run.start);
                let held: i64 = running.clone().map(|own| own.1).sum();
                let is_short =
                    held + need.amount > instance.rules().resources[need.resource].capacity;
                running.map(|own| self.steps[own.0].run.end).min().filter(|_| is_short)
            });
            from = match blocked {
                Some(first_end) => first_end,
                None if (run.start, job) >= self.last => return Some(Step { job, place, run }),
                // It would have come before the job that starts with it.
                None => problem.is_early(job, run.end).then_some(run.start + 1)?,
            };
        }
    }
}

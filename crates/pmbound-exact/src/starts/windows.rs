//! The bounds of the search: each job's time window, and the work that must be done by each deadline.
//!
//! All of them take a job's shortest time and leave out stops and set-ups, which only add time.

use super::state::{Problem, State};

/// The deadline of a job that has none. Lengths can be subtracted from it.
const NEVER: i64 = i64::MAX / 2;

/// The machines, or one resource.
struct Pool {
    capacity: i64,
    /// Each job's amount.
    amounts: Vec<i64>,
    /// Ascending: each time at which a job must have started, and each at which it must have ended.
    events: Vec<(i64, bool, usize)>,
}

pub(super) struct Windows {
    releases: Vec<i64>,
    deadlines: Vec<i64>,
    pools: Vec<Pool>,
    /// The earliest ends in the state at hand.
    ends: Vec<i64>,
}

/// Returns a time before which `machines` cannot have done these jobs, which are given as release
/// dates and lengths. From each date on, at least the work that cannot come earlier is still to do.
fn done_by(jobs: &[(i64, i64)], machines: usize) -> Option<i64> {
    let from = |&(date, _): &(i64, i64)| {
        let work: i128 = jobs
            .iter()
            .map(|&(release, length)| {
                (i128::from(release) + i128::from(length - date)).clamp(0, length.into())
            })
            .sum();
        date + pmbound_model::div_ceil(work, machines as i128) as i64
    };
    jobs.iter().map(from).chain(jobs.iter().map(|job| job.0 + job.1)).max()
}

impl Windows {
    /// The windows of the schedules that cost less than `threshold`.
    pub fn new(problem: &Problem, threshold: i64) -> Self {
        let (instance, count, machines) =
            (&problem.instance, problem.costs.len(), problem.machines.len());
        let deadline = |job: usize| {
            let (cost, is_limit) =
                (problem.costs[job], !problem.objective.is_sum() && threshold < NEVER);
            let limit =
                if is_limit && cost.tardiness > 0 { cost.due + threshold - 1 } else { NEVER };
            instance.job_rules(job).deadline.map_or(limit, |own| own.min(limit))
        };
        let mut releases: Vec<_> = instance.jobs().iter().map(|job| job.release()).collect();
        let mut deadlines: Vec<_> = (0..count).map(deadline).collect();
        let is_before = |before: usize, after: usize| problem.ancestors[after] >> before & 1 == 1;
        for &job in &problem.order {
            let earlier = (0..count).filter(|&other| is_before(other, job));
            let jobs: Vec<_> =
                earlier.map(|other| (releases[other], problem.length(other))).collect();
            releases[job] =
                done_by(&jobs, machines).map_or(releases[job], |time| time.max(releases[job]));
        }
        // The same, with time running backwards.
        for &job in problem.order.iter().rev() {
            let later =
                (0..count).filter(|&other| is_before(job, other) && deadlines[other] < NEVER);
            let jobs: Vec<_> =
                later.map(|other| (-deadlines[other], problem.length(other))).collect();
            deadlines[job] =
                done_by(&jobs, machines).map_or(deadlines[job], |time| deadlines[job].min(-time));
        }
        let pool = |capacity, amounts: Vec<i64>| {
            let bound = (0..count).filter(|&job| amounts[job] > 0 && deadlines[job] < NEVER);
            let mut events: Vec<_> = bound
                .flat_map(|job| {
                    [
                        (deadlines[job] - problem.length(job), false, job),
                        (deadlines[job], true, job),
                    ]
                })
                .collect();
            events.sort_unstable();
            Pool { capacity, amounts, events }
        };
        let mut pools = vec![pool(machines as i64, vec![1; count])];
        for (holders, resource) in problem.holders.iter().zip(&instance.rules().resources) {
            let mut amounts = vec![0; count];
            holders.iter().for_each(|&(job, amount)| amounts[job] = amount);
            pools.push(pool(resource.capacity, amounts));
        }
        pools.retain(|pool| !pool.events.is_empty());
        Self { releases, deadlines, pools, ends: vec![0; count] }
    }

    #[inline]
    pub fn deadline(&self, job: usize) -> i64 {
        self.deadlines[job]
    }

    /// A cost below which the state cannot be completed, or `None` if it cannot be at all.
    pub fn least_cost(&mut self, problem: &Problem, state: &State) -> Option<i64> {
        let now = state.tails.iter().map(|tail| tail.free).min().unwrap_or(0).max(state.last.0);
        let mut cost = state.cost;
        for &job in &problem.order {
            if !state.is_left(job) {
                self.ends[job] = state.steps[job].run.end;
                continue;
            }
            let ends = problem.parents[job].iter().map(|&before| self.ends[before]);
            let start = ends.fold(now.max(self.releases[job]), i64::max);
            let end = start + problem.length(job);
            let is_reached =
                problem.instance.job_rules(job).fixed.is_none_or(|fixed| start <= fixed.1);
            (is_reached && end <= self.deadlines[job]).then_some(())?;
            self.ends[job] = end;
            cost =
                problem.plus(cost, problem.costs[job].least_from(end) + problem.least_extras[job]);
        }
        self.pools.iter().all(|pool| pool.has_room(state, now)).then_some(cost)
    }
}

impl Pool {
    /// Whether, up to each deadline, the pool offers from `now` on what the running jobs still hold
    /// and what the others cannot put off.
    fn has_room(&self, state: &State, now: i64) -> bool {
        let (mut time, mut rate, mut needed) = (now, 0, 0_i128);
        for &(next, is_end, job) in self.events.iter().filter(|event| state.is_left(event.2)) {
            needed += rate * i128::from(next - time);
            time = next;
            rate += i128::from(if is_end { -self.amounts[job] } else { self.amounts[job] });
            if is_end {
                let running = state.tails.iter().filter_map(|tail| Some((tail.last()?, tail.free)));
                let held: i128 = running
                    .map(|(job, end)| {
                        i128::from(self.amounts[job]) * i128::from(end.clamp(now, time) - now)
                    })
                    .sum();
                if needed + held > i128::from(self.capacity) * i128::from(time - now) {
                    return false;
                }
            }
        }
        true
    }
}

//! Resorting Horn's matrix (§4.4.2), alone and combined with job splitting (§4.5).
//!
//! If job j is among the first i to end, those i jobs do at least the i smallest entries of Horn's
//! column j after r_j, which the ready machines cannot finish before a time θ_j. Some i jobs are
//! the first, so the i-th smallest θ_j bounds the i-th completion, as does the i-th smallest r + p.
//! `combo` also takes `split`'s value at each position, and is the best of the fast bounds for
//! total completion time. Both take O(n²) time and O(n) memory: no column is ever stored or sorted.

use pmbound_model::{Budget, Error, Instance, Job, Limits, Objective, Status};

use crate::{
    CompletionTimes,
    capacity::Capacity,
    horn_matrix_sorted,
    split::split_times,
    times::{COVERAGE, Pricing, earliest_end, sorted},
};

/// Computes the bound `resort` (§4.4.2), in which λ\[i\] is the greater of the i-th smallest θ_j,
/// rounded up, and the i-th smallest r + p.
///
/// A step settles one position. At a limit, the others keep the values of `r_plus_p`.
///
/// # Errors
/// Fails only for an objective or a rule that the method does not know to be safe to leave out.
pub fn resort(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<CompletionTimes, Error> {
    COVERAGE.named("resort").require(instance, objective)?;
    Ok(run(instance, objective, &limits.start(), false))
}

/// Computes the bound `combo`, in which λ\[i\] is the greater of the values of [`resort`] and
/// [`split`](crate::split()).
///
/// A step settles one position. At a limit, the others keep the greater of the values of `r_plus_p`
/// and `split`.
///
/// # Errors
/// Fails only for an objective or a rule that the method does not know to be safe to leave out.
pub fn combo(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<CompletionTimes, Error> {
    COVERAGE.named("combo").require(instance, objective)?;
    Ok(run(instance, objective, &limits.start(), true))
}

/// Returns each job's θ_j for the first `count` completions, not rounded, to show as in Table 6.
///
/// # Errors
/// Fails if `count` is above the number of jobs, or Horn's matrix is too large.
pub fn resort_thetas(instance: &Instance, count: usize) -> Result<Vec<f64>, Error> {
    let jobs = instance.jobs_for(Objective::Completion);
    if count > jobs.len() {
        let message = format!("there is no position {count} among {} jobs", jobs.len());
        return Err(Error::InvalidSetting(message));
    }
    let (matrix, capacity) = (horn_matrix_sorted(instance)?, Capacity::new(instance));
    let thetas = jobs.iter().zip(matrix.columns()).map(|(job, column)| {
        let work: i64 = column.iter().take(count).sum();
        let (time, busy, ready) = capacity.slot(capacity.work_by(job.release()) + i128::from(work));
        time as f64 + busy as f64 / ready as f64
    });
    Ok(thetas.collect())
}

fn run(
    instance: &Instance,
    objective: Objective,
    budget: &Budget,
    with_split: bool,
) -> CompletionTimes {
    let jobs = instance.jobs_for(objective);
    let capacity = Capacity::new(instance);
    let mut times = sorted(&jobs, earliest_end);
    if with_split {
        let split = split_times(&jobs, &capacity, |_| ());
        times.iter_mut().zip(split).for_each(|(time, other)| *time = other.max(*time));
    }
    let pricing = Pricing::new(&jobs, objective);
    let mut total = pricing.total(&times);
    let mut columns = Columns::new(&jobs, &capacity);
    let mut status = Status::Complete;
    let mut settled = 0;
    while settled < jobs.len() {
        let value = total.max(0) as i64;
        let target = capacity.work_by(times[settled]);
        let step = match budget.check(settled as u64, value) {
            Some(limit) => Err(limit),
            None => columns.theta_above(settled + 1, target, budget),
        };
        match step {
            Ok(None) => {}
            Ok(Some(work)) => {
                let time = capacity.time_for(work);
                total += pricing.cost(settled, time) - pricing.cost(settled, times[settled]);
                times[settled] = time;
                budget.report(settled as u64 + 1, total.max(0) as i64, None);
            }
            Err(limit) => {
                status = limit;
                break;
            }
        }
        settled += 1;
    }
    // After a limit, a settled value may be above the unsettled ones that follow it.
    for position in 1..times.len() {
        times[position] = times[position].max(times[position - 1]);
    }
    let value = pricing.total(&times).max(0) as i64;
    CompletionTimes::finish(budget, times, value, status, settled as u64)
}

/// How many entries are read between two looks at the clock.
const READS_PER_CHECK: usize = 1 << 18;

/// The columns of Horn's matrix, each read in ascending order as far as it is needed.
///
/// A column is a merge of two lists that all columns share: the jobs released from its date on, by
/// p, and the earlier jobs, by r + p. Equal release dates share a column.
struct Columns {
    /// (p, r), ascending, then an entry that stops every search.
    by_length: Vec<(i64, i64)>,
    /// (r + p, r), likewise.
    by_end: Vec<(i64, i64)>,
    columns: Vec<Column>,
    /// The θ values above the target, one for each job.
    above: Vec<i128>,
}

struct Column {
    release: i64,
    jobs: usize,
    /// How many entries `theta` holds.
    taken: usize,
    /// On the clock that counts work.
    theta: i128,
    next_whole: usize,
    next_partial: usize,
}

impl Columns {
    fn new(jobs: &[Job], capacity: &Capacity) -> Self {
        let list = |key: fn(&Job) -> i64, last_release| {
            let mut list: Vec<_> = jobs.iter().map(|job| (key(job), job.release())).collect();
            list.sort_unstable_by_key(|entry| entry.0);
            list.push((i64::MAX, last_release));
            list
        };
        let (by_length, by_end) = (list(Job::processing, i64::MAX), list(earliest_end, -1));
        let mut zeros = 0;
        let column = |group: &[i64]| {
            let release = group[0];
            zeros += by_end[zeros..].iter().take_while(|entry| entry.0 <= release).count();
            let (jobs, theta) = (group.len(), capacity.work_by(release));
            Column { release, jobs, taken: zeros, theta, next_whole: 0, next_partial: zeros }
        };
        let columns = sorted(jobs, Job::release).chunk_by(|a, b| a == b).map(column).collect();
        Self { by_length, by_end, columns, above: Vec::new() }
    }

    /// The `count`-th smallest θ for `count` jobs, if it is above `target`. Counts must ascend.
    fn theta_above(
        &mut self,
        count: usize,
        target: i128,
        budget: &Budget,
    ) -> Result<Option<i128>, Status> {
        let (mut missing, mut reads) = (count, 0);
        self.above.clear();
        for column in &mut self.columns {
            reads += column.advance(count, &self.by_length, &self.by_end);
            if column.theta > target {
                self.above.extend(std::iter::repeat_n(column.theta, column.jobs));
            } else if column.jobs < missing {
                missing -= column.jobs;
            } else {
                return Ok(None);
            }
            if reads > READS_PER_CHECK {
                reads = 0;
                budget.interrupted().map_or(Ok(()), Err)?;
            }
        }
        Ok(Some(*self.above.select_nth_unstable(missing - 1).1))
    }
}

impl Column {
    /// Adds entries until `theta` holds the `count` smallest. Returns how many were read.
    #[inline]
    fn advance(&mut self, count: usize, by_length: &[(i64, i64)], by_end: &[(i64, i64)]) -> usize {
        let before = self.next_whole + self.next_partial;
        while self.taken < count {
            while by_length[self.next_whole].1 < self.release {
                self.next_whole += 1;
            }
            while by_end[self.next_partial].1 >= self.release {
                self.next_partial += 1;
            }
            let whole = by_length[self.next_whole].0;
            let partial = by_end[self.next_partial].0 - self.release;
            self.theta += i128::from(whole.min(partial));
            self.next_whole += usize::from(whole <= partial);
            self.next_partial += usize::from(whole > partial);
            self.taken += 1;
        }
        self.next_whole + self.next_partial - before
    }
}

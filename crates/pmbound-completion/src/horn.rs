//! Horn's theorem (Theorem 4.1): when jobs that may be preempted can all end by a deadline.
//!
//! Job k must do r(k, j) of its work after the release of job j. The deadline can be met exactly
//! when each job fits on its own and, from each release date on, that work fits on the machines.
//! Here a job counts as released no earlier than the first machine is ready.

use ndarray::Array2;
use pmbound_model::{Error, Instance, Job, Objective};

use crate::{
    capacity::Capacity,
    times::{earliest_end, sorted},
};

/// The most jobs for which Horn's matrix is built: it then takes 200 MB.
pub const MAX_MATRIX_JOBS: usize = 5000;

/// Returns r(k, j) = max(0, min(p_k, r_k + p_k − r_j)), the work that job `k` must do after job
/// `j`'s release. Take both jobs from [`Instance::jobs_for`].
#[inline]
pub fn horn_entry(k: &Job, j: &Job) -> i64 {
    k.processing().min(earliest_end(k) - j.release()).max(0)
}

/// Returns the matrix of Table 6, with [`horn_entry`] of jobs k and j at `[k, j]`.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_MATRIX_JOBS`] jobs.
pub fn horn_matrix(instance: &Instance) -> Result<Array2<i64>, Error> {
    let count = instance.jobs().len();
    if count > MAX_MATRIX_JOBS {
        let reason = format!("it has {count} jobs, but the limit is {MAX_MATRIX_JOBS}");
        return Err(Error::TooLarge { method: "Horn's matrix", reason });
    }
    let jobs = instance.jobs_for(Objective::Completion);
    Ok(Array2::from_shape_fn((count, count), |(k, j)| horn_entry(&jobs[k], &jobs[j])))
}

/// Returns r′ of §4.4.2, which is [`horn_matrix`] with each column in ascending order.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_MATRIX_JOBS`] jobs.
pub fn horn_matrix_sorted(instance: &Instance) -> Result<Array2<i64>, Error> {
    let mut matrix = horn_matrix(instance)?;
    for mut column in matrix.columns_mut() {
        let mut entries = column.to_vec();
        entries.sort_unstable();
        column.assign(&ndarray::aview1(&entries));
    }
    Ok(matrix)
}

/// Returns whether a preemptive schedule can end all jobs by `deadline`, by the test of Theorem
/// 4.1. It takes O(n log n).
///
/// If the machines' ready times differ, `false` is still a proof, but `true` is not.
pub fn horn_test(instance: &Instance, deadline: i64) -> bool {
    instance.jobs().is_empty() || horn_makespan(instance) <= deadline
}

/// Returns the least integer deadline that passes [`horn_test`], or 0 without jobs. It takes O(n
/// log n).
pub fn horn_makespan(instance: &Instance) -> i64 {
    let jobs = instance.jobs_for(Objective::Completion);
    let capacity = Capacity::new(instance);
    let mut ends = sorted(&jobs, earliest_end);
    let mut makespan = ends.last().copied().unwrap_or(0);
    // Going back in time, Σ_k r(k, j) = Σ (r_k + p_k − r_j)⁺ − Σ (r_k − r_j)⁺.
    let (mut sum, mut running) = (0_i128, 0_i128);
    for release in sorted(&jobs, Job::release).into_iter().rev() {
        while let Some(end) = ends.pop_if(|end| *end > release) {
            sum += i128::from(end);
            running += 1;
        }
        let work = sum - running * i128::from(release);
        makespan = makespan.max(capacity.time_for(capacity.work_by(release) + work));
        sum -= i128::from(release);
        running -= 1;
    }
    makespan
}

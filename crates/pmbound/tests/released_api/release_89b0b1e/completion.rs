//! `pmbound-completion` as release 89b0b1e has it.

use std::fmt::Debug;

use ndarray::Array2;
use pmbound_completion::{CompletionTimes, MAX_MATRIX_JOBS, NoRelease, Piece, Split, Subset,
    bound_from_completion_times, combo, horn_entry, horn_makespan, horn_matrix,
    horn_matrix_sorted, horn_test, no_release, no_release_k_subsets, no_release_subsets, r_plus_p,
    resort, resort_thetas, split, spt};
use pmbound_model::{Assignment, Bound, Error, Instance, Job, Limits, Objective, Schedule};
use super::Plain;

const _: usize = MAX_MATRIX_JOBS;
function!(bound_from_completion_times(instance: &Instance, objective: Objective,
    times: &[i64]) -> Result<i64, Error>);
function!(combo(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<CompletionTimes, Error>);
function!(horn_entry(k: &Job, j: &Job) -> i64);
function!(horn_makespan(instance: &Instance) -> i64);
function!(horn_matrix(instance: &Instance) -> Result<Array2<i64>, Error>);
function!(horn_matrix_sorted(instance: &Instance) -> Result<Array2<i64>, Error>);
function!(horn_test(instance: &Instance, deadline: i64) -> bool);
function!(no_release(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<NoRelease, Error>);
function!(no_release_k_subsets(instance: &Instance, objective: Objective, subsets: usize,
    limits: &Limits) -> Result<NoRelease, Error>);
function!(no_release_subsets(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<NoRelease, Error>);
function!(r_plus_p(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<CompletionTimes, Error>);
function!(resort(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<CompletionTimes, Error>);
function!(resort_thetas(instance: &Instance, count: usize) -> Result<Vec<f64>, Error>);
function!(split(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Split,
    Error>);
function!(spt(instance: &Instance, objective: Objective,
    limits: &Limits) -> Result<CompletionTimes, Error>);

traits!(CompletionTimes: Clone, Debug, Plain);
function!(CompletionTimes::bound(this: &CompletionTimes) -> Bound);
function!(CompletionTimes::times(this: &CompletionTimes) -> &[i64]);

traits!(NoRelease: Clone, Debug, Plain);
function!(NoRelease::bound(this: &NoRelease) -> Bound);
function!(NoRelease::subsets(this: &NoRelease) -> &[Subset]);
function!(NoRelease::gamma(this: &NoRelease) -> &[(i64, i64)]);

fields!(Piece { job: usize, offset: i128, work: i64 });
traits!(Piece: Clone, Copy, Debug, PartialEq, Eq, Plain);

traits!(Split: Clone, Debug, Plain);
function!(Split::bound(this: &Split) -> Bound);
function!(Split::times(this: &Split) -> &[i64]);
function!(Split::pieces(this: &Split) -> &[Piece]);
function!(Split::units(this: &Split) -> impl Iterator<Item = Assignment> + '_);

fields!(Subset { release: i64, schedule: Schedule, total_completion: i64 });
traits!(Subset: Clone, Debug, PartialEq, Eq, Plain);

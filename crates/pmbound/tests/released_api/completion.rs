//! `pmbound-completion` as released.

use std::fmt::Debug;

use pmbound_completion::{
    CompletionTimes, MAX_MATRIX_JOBS, NoRelease, Piece, Split, Subset, bound_from_completion_times,
    combo, horn_entry, horn_makespan, horn_matrix, horn_matrix_sorted, horn_test, no_release,
    no_release_k_subsets, no_release_subsets, r_plus_p, resort, resort_thetas, split, spt,
};
use pmbound_model::{Assignment, Bound, Error, Instance, Job, Limits, Objective, Schedule};

use crate::Plain;

const _: usize = MAX_MATRIX_JOBS;

fn functions() {
    let _: fn(&Job, &Job) -> i64 = horn_entry;
    let _: fn(&Instance) -> i64 = horn_makespan;
    let _: fn(&Instance) -> Result<ndarray::Array2<i64>, Error> = horn_matrix;
    let _: fn(&Instance) -> Result<ndarray::Array2<i64>, Error> = horn_matrix_sorted;
    let _: fn(&Instance, i64) -> bool = horn_test;
    let _: fn(&Instance, Objective, &Limits) -> Result<NoRelease, Error> = no_release;
    let _: fn(&Instance, Objective, &Limits) -> Result<CompletionTimes, Error> = combo;
    let _: fn(&Instance, Objective, &Limits) -> Result<CompletionTimes, Error> = resort;
    let _: fn(&Instance, usize) -> Result<Vec<f64>, Error> = resort_thetas;
    let _: fn(&Instance, Objective, &Limits) -> Result<CompletionTimes, Error> = r_plus_p;
    let _: fn(&Instance, Objective, &Limits) -> Result<CompletionTimes, Error> = spt;
    let _: fn(&Instance, Objective, &Limits) -> Result<Split, Error> = split;
    let _: fn(&Instance, Objective, usize, &Limits) -> Result<NoRelease, Error> =
        no_release_k_subsets;
    let _: fn(&Instance, Objective, &Limits) -> Result<NoRelease, Error> = no_release_subsets;
    let _: fn(&Instance, Objective, &[i64]) -> Result<i64, Error> = bound_from_completion_times;
}

fn no_release_type() {
    implements!(NoRelease: Clone, Debug, Plain);
    let _: fn(&NoRelease) -> Bound = NoRelease::bound;
    let _: fn(&NoRelease) -> &[Subset] = NoRelease::subsets;
    let _: fn(&NoRelease) -> &[(i64, i64)] = NoRelease::gamma;
}

fn subset_type() {
    implements!(Subset: Clone, Debug, Eq, Plain);
    let _: fn(Subset) -> i64 = |this| this.release;
    let _: fn(Subset) -> Schedule = |this| this.schedule;
    let _: fn(Subset) -> i64 = |this| this.total_completion;
}

fn piece_type() {
    implements!(Piece: Copy, Debug, Eq, Plain);
    let _: fn(Piece) -> usize = |this| this.job;
    let _: fn(Piece) -> i128 = |this| this.offset;
    let _: fn(Piece) -> i64 = |this| this.work;
}

fn split_type() {
    implements!(Split: Clone, Debug, Plain);
    let _: fn(&Split) -> Bound = Split::bound;
    let _: fn(&Split) -> &[i64] = Split::times;
    let _: fn(&Split) -> &[Piece] = Split::pieces;
    fn units(this: &Split) -> impl Iterator<Item = Assignment> + '_ {
        Split::units(this)
    }
}

fn completion_times_type() {
    implements!(CompletionTimes: Clone, Debug, Plain);
    let _: fn(&CompletionTimes) -> Bound = CompletionTimes::bound;
    let _: fn(&CompletionTimes) -> &[i64] = CompletionTimes::times;
}

//! `pmbound-mip` as released.

use std::{fmt::Debug, io};

use pmbound::mip::{
    HornBound, LpBound, MAX_COST_RANGE, MAX_HORN_JOBS, MAX_HORN_SPAN, MAX_STARTS, MipBound,
    Program, TOLERANCE, horn_lp, horn_mip, horn_program, t_lp, t_mip, t_mip_within,
    time_indexed_program,
};
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Schedule};

use crate::Plain;

const _: f64 = TOLERANCE;
const _: i64 = MAX_HORN_SPAN;
const _: usize = MAX_HORN_JOBS;
const _: usize = MAX_STARTS;
const _: i64 = MAX_COST_RANGE;

fn functions() {
    let _: fn(&Instance, Objective, &Limits) -> Result<HornBound, Error> = horn_lp;
    let _: fn(&Instance, Objective, &Limits) -> Result<HornBound, Error> = horn_mip;
    let _: fn(&Instance, usize) -> Result<Program, Error> = horn_program;
    let _: fn(&Instance, Objective) -> Result<Program, Error> = time_indexed_program;
    let _: fn(&Instance, Objective, &Limits) -> Result<LpBound, Error> = t_lp;
    let _: fn(&Instance, Objective, &Limits) -> Result<MipBound, Error> = t_mip;
    let _: fn(&Instance, Objective, &[Vec<i64>], i64, &Limits) -> Result<MipBound, Error> =
        t_mip_within;
}

fn horn_bound_type() {
    implements!(HornBound: Clone, Debug, Plain);
    let _: fn(&HornBound) -> Bound = HornBound::bound;
    let _: fn(&HornBound) -> &[i64] = HornBound::times;
    let _: fn(&HornBound) -> &[Vec<usize>] = HornBound::subsets;
}

fn program_type() {
    implements!(Program: Clone, Debug, Plain);
    let _: fn(&Program) -> usize = Program::row_count;
    let _: fn(&Program) -> usize = Program::column_count;
    let _: fn(Program) -> Program = Program::relaxed;
    fn write_mps(this: &Program, out: impl io::Write) -> io::Result<()> {
        Program::write_mps(this, out)
    }
}

fn lp_bound_type() {
    implements!(LpBound: Clone, Debug, Plain);
    let _: fn(&LpBound) -> Bound = LpBound::bound;
}

fn mip_bound_type() {
    implements!(MipBound: Clone, Debug, Plain);
    let _: fn(&MipBound) -> Bound = MipBound::bound;
    let _: fn(&MipBound) -> Option<&Schedule> = MipBound::schedule;
    let _: fn(&MipBound) -> Option<i64> = MipBound::cost;
}

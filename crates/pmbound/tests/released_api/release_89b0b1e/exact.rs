//! `pmbound-exact` as release 89b0b1e has it.

use std::fmt::Debug;

use pmbound_dual::{Multipliers, Problem, steps::StepAscent};
use pmbound_exact::{BlockingBound, ListProof, MAX_LIST_JOBS, Reduction, ShopProver, TreeProver};
use pmbound_model::{Assignment, Bound, Error, Instance, Limits, Objective, Proof, Schedule,
    Status, TimePrices};
use super::Plain;

const _: usize = MAX_LIST_JOBS;

traits!(BlockingBound: Clone, Debug, Plain);
function!(BlockingBound::suits(problem: &Problem) -> bool);
function!(BlockingBound::new(problem: Problem, ascent: StepAscent) -> BlockingBound);
function!(BlockingBound::tighten(this: &mut BlockingBound, limits: &Limits) -> Bound);
function!(BlockingBound::proof(this: &BlockingBound) -> Option<(Proof, i64)>);
function!(BlockingBound::doubt(this: &BlockingBound) -> f64);
function!(BlockingBound::long_job_prices(this: &BlockingBound) -> Option<TimePrices>);

traits!(ListProof: Send, Unpin);
function!(ListProof::new(instance: &Instance, objective: Objective,
    prices: &TimePrices) -> Result<ListProof, Error>);
function!(ListProof::with_record(this: ListProof) -> ListProof);
function!(ListProof::proof(this: &ListProof) -> Option<(Proof, i64)>);
function!(ListProof::reprice(this: &mut ListProof, prices: &TimePrices) -> Result<(), Error>);
function!(ListProof::tighten(this: &mut ListProof, known: i64, limits: &Limits) -> Bound);
function!(ListProof::take_order(this: &mut ListProof) -> Option<Vec<usize>>);

traits!(Reduction: Plain);
function!(Reduction::new(instance: &Instance, objective: Objective,
    prices: &Multipliers) -> Result<Reduction, Error>);
function!(Reduction::tighten(this: &mut Reduction, known: i64, limits: &Limits) -> Bound);
function!(Reduction::starts(this: &Reduction) -> Vec<Vec<i64>>);
function!(Reduction::take_order(this: &mut Reduction) -> Option<Vec<usize>>);

traits!(ShopProver: Send, Sync, Unpin);
function!(ShopProver::new(instance: &Instance, objective: Objective) -> ShopProver);
function!(ShopProver::with_record(this: ShopProver) -> ShopProver);
function!(ShopProver::offer_threads(this: &mut ShopProver, threads: usize) -> usize);
function!(ShopProver::advance(this: &mut ShopProver, known: Option<i64>,
    limits: &Limits) -> Status);
function!(ShopProver::advance_prices(this: &mut ShopProver, known: Option<i64>,
    limits: &Limits) -> Status);
function!(ShopProver::lower_bound(this: &ShopProver) -> i64);
function!(ShopProver::is_infeasible(this: &ShopProver) -> bool);
function!(ShopProver::least_work(this: &ShopProver) -> u64);
function!(ShopProver::work(this: &ShopProver) -> u64);
function!(ShopProver::is_pricing(this: &ShopProver) -> bool);
function!(ShopProver::proof(this: &ShopProver) -> (Proof, i64));
function!(ShopProver::full_proof(this: &ShopProver) -> (Proof, i64));
function!(ShopProver::proof_bound(this: &ShopProver) -> i64);
function!(ShopProver::take_schedule(this: &mut ShopProver) -> Option<Schedule>);
function!(ShopProver::wishes(this: &mut ShopProver, limits: &Limits) -> Vec<Assignment>);

traits!(TreeProver: Plain);
function!(TreeProver::new(instance: &Instance, objective: Objective) -> Option<TreeProver>);
function!(TreeProver::with_record(this: TreeProver) -> TreeProver);
function!(TreeProver::wants_prices(this: &TreeProver) -> bool);
function!(TreeProver::reprice(this: &mut TreeProver, prices: &[f64]));
function!(TreeProver::tighten(this: &mut TreeProver, known: Option<i64>, threads: usize,
    limits: &Limits) -> Bound);
function!(TreeProver::lower_bound(this: &TreeProver) -> i64);
function!(TreeProver::work(this: &TreeProver) -> u64);
function!(TreeProver::least_work(this: &TreeProver) -> u64);
function!(TreeProver::busy_threads(this: &TreeProver, threads: usize) -> usize);
function!(TreeProver::take_schedule(this: &mut TreeProver) -> Option<Schedule>);
function!(TreeProver::proof(this: &TreeProver) -> Option<(Proof, i64)>);

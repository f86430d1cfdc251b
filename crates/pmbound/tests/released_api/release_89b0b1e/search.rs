//! `pmbound-search` as release 89b0b1e has it.

use std::{fmt::Debug, hash::Hash};

use pmbound_model::{Assignment, Budget, Error, Instance, Limits, Objective, Proof, Schedule,
    Status, TimePrices};
use pmbound_search::{Rule, Search, ShopSearch, best_dispatch, dispatch, from_prices};
use super::Plain;

function!(best_dispatch(instance: &Instance, objective: Objective) -> Schedule);
function!(dispatch(instance: &Instance, objective: Objective, rule: Rule) -> Schedule);
function!(from_prices(instance: &Instance, objective: Objective, prices: &TimePrices) -> Schedule);

function!(Rule::Atc(field0: u32) -> Rule);
const _: &[Rule] = &[Rule::Fifo, Rule::Spt, Rule::Wspt, Rule::Edd, Rule::Mdd];
traits!(Rule: Clone, Copy, Debug, PartialEq, Eq, Hash, Plain);

traits!(Search: Clone, Debug, Plain);
function!(Search::new(instance: &Instance, objective: Objective, seed: u64) -> Search);
function!(Search::new_within(instance: &Instance, objective: Objective, seed: u64,
    budget: &Budget) -> Search);
function!(Search::fork(this: &Search, seed: u64) -> Option<Search>);
function!(Search::offer(this: &mut Search, schedule: &Schedule) -> Result<(), Error>);
function!(Search::guide(this: &mut Search, proof: &Proof) -> Result<(), Error>);
function!(Search::guide_within(this: &mut Search, proof: &Proof, budget: &Budget) -> Result<(),
    Error>);
function!(Search::run(this: &mut Search, limits: &Limits) -> Status);
function!(Search::run_for(this: &mut Search, micros: u64, limits: &Limits) -> (Status, u64));
function!(Search::best(this: &Search) -> Schedule);
function!(Search::cost(this: &Search) -> i64);

traits!(ShopSearch: Clone, Debug, Plain);
function!(ShopSearch::new(instance: &Instance, objective: Objective, seed: u64) -> ShopSearch);
function!(ShopSearch::cost(this: &ShopSearch) -> Option<i64>);
function!(ShopSearch::best(this: &ShopSearch) -> Option<Schedule>);
function!(ShopSearch::offer(this: &mut ShopSearch, schedule: &Schedule) -> Result<(), Error>);
function!(ShopSearch::suggest(this: &mut ShopSearch, wishes: &[Assignment]));
function!(ShopSearch::run(this: &mut ShopSearch, limits: &Limits) -> Status);

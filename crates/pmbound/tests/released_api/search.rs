//! `pmbound-search` as released.

use std::{fmt::Debug, hash::Hash};

use pmbound_model::{Error, Instance, Limits, Objective, Proof, Schedule, Status, TimePrices};
use pmbound_search::{Rule, Search, best_dispatch, dispatch, from_prices};

use crate::Plain;

fn functions() {
    let _: fn(&Instance, Objective) -> Schedule = best_dispatch;
    let _: fn(&Instance, Objective, Rule) -> Schedule = dispatch;
    let _: fn(&Instance, Objective, &TimePrices) -> Schedule = from_prices;
}

fn rule_type() {
    implements!(Rule: Copy, Debug, Eq, Hash, Plain);
    let _ = [Rule::Fifo, Rule::Spt, Rule::Wspt, Rule::Edd, Rule::Mdd];
    let _: fn(u32) -> Rule = Rule::Atc;
}

fn search_type() {
    implements!(Search: Clone, Debug, Plain);
    let _: fn(&Instance, Objective, u64) -> Search = Search::new;
    let _: fn(&mut Search, &Schedule) -> Result<(), Error> = Search::offer;
    let _: fn(&mut Search, &Proof) -> Result<(), Error> = Search::guide;
    let _: fn(&mut Search, &Limits) -> Status = Search::run;
    let _: fn(&Search) -> Schedule = Search::best;
    let _: fn(&Search) -> i64 = Search::cost;
}

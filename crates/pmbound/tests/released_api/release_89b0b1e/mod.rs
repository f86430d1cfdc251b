//! The public API of release 89b0b1e, as rustdoc listed it. The tests of `pmbound-cli` have that
//! crate's and `pmbound-chart`'s.

#![allow(
    clippy::needless_lifetimes,
    clippy::too_many_arguments,
    reason = "signatures are spelt out as they were released"
)]

use crate::signatures::Plain;

#[rustfmt::skip]
mod certificate;
#[rustfmt::skip]
mod completion;
#[rustfmt::skip]
mod dual;
#[rustfmt::skip]
mod exact;
#[rustfmt::skip]
mod facade;
#[rustfmt::skip]
mod flow;
#[rustfmt::skip]
mod io;
#[rustfmt::skip]
mod lagrangian;
#[cfg(feature = "mip")]
mod mip;
#[rustfmt::skip]
mod model;
#[rustfmt::skip]
mod runs;
#[rustfmt::skip]
mod search;

#[test]
fn lists_grow_only_at_their_end() {
    let objectives: Vec<_> = pmbound::Objective::EVERY.iter().map(|one| one.name()).collect();
    let released = "completion weighted-completion tardiness weighted-tardiness \
        earliness-tardiness late-jobs weighted-late-jobs flow-time weighted-flow-time";
    assert!(objectives.starts_with(&released.split(' ').collect::<Vec<_>>()), "{objectives:?}");
    assert_eq!(pmbound::Method::ALL[20].name(), "horn-lp-raised");
}

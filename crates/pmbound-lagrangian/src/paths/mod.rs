//! The relaxation of §5.3: a job may run any number of times, and earns its price each time.
//!
//! Every machine then takes the cheapest path through time, and the bound is
//! Σλ + Σ_machines Λ(ready time). [`table`] runs the recursion over all start times, [`graph`] over
//! a chosen few, and [`working_set`] keeps choosing those few so that the ascent is quick.
//! [`fractional`] mixes such paths into a fractional solution.

pub(crate) mod fractional;
pub(crate) mod graph;
mod sweep;
pub(crate) mod table;
pub(crate) mod working_set;

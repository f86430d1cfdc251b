//! The relaxation of §5.3: a job may run any number of times, and earns its price each time.
//!
//! Every machine then takes the cheapest path through time, and the bound is
//! Σλ + Σ_machines Λ(ready time). [`table`] runs the recursion over all start times. [`bands`] and
//! [`graph`] run it over a [`choice`] of them, which [`working_set`] keeps renewing so that the
//! ascent is quick. [`fractional`] mixes such paths into a fractional solution.

mod bands;
mod choice;
mod dense;
pub(crate) mod fractional;
mod graph;
mod labels;
pub(crate) mod table;
pub(crate) mod working_set;

//! The tests of the Lagrangian bounds, in one binary.

mod enumeration;
mod limits;
mod own_costs;
mod own_input;
mod reference;

//! The tests of the relaxation over runs, as one program.

mod enumeration;
mod side;

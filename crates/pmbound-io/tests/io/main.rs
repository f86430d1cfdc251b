//! The tests of the readers and the writers, in one binary.

mod columns;
mod common;
mod formats;
mod round_trip;
mod samples;
mod saved;
mod schedules;
mod shifts;
mod shop;
mod sources;
mod tables;
mod units;
mod values;
mod workbooks;

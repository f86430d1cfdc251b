//! The tests of the readers and the writers, in one binary.

mod accounting;
mod books;
mod cases;
mod columns;
mod common;
mod formats;
mod link_tables;
mod linked;
mod mappings;
mod messages;
mod replan;
mod round_trip;
mod samples;
mod saved;
mod schedules;
mod shifts;
mod shop;
mod sources;
mod suspects;
mod tables;
mod units;
mod values;
mod workbooks;
mod zones;

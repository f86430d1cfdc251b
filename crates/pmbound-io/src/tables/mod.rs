//! Reading a file with its tables: each is decoded, its mapping is given or guessed, and it is read.

mod book;
mod jobs;
mod rules;
mod trace;

pub(crate) use self::{book::open_book, jobs::Tables, trace::Trace};

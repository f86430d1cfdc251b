//! This crate's methods as stages of the portfolio. They are public only for `pmbound`, and may
//! change in any release.

mod cuts;
mod life;
mod lists;
mod places;
mod runs;
mod sequences;
#[cfg(test)]
mod tests;
mod tree;

pub use cuts::CutStage;
pub use lists::ListStage;
pub use runs::RunStage;
pub use sequences::SequenceStage;
pub use tree::TreeStage;

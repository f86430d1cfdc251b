//! Shares a time limit among the stages of a solver. `auto`, `solve` and `ShopProver` are each a
//! [`Portfolio`], and differ only in the stages that they hold.
//!
//! This crate is a part of `pmbound` and `pmbound-exact`, which have the stages. Its interface may
//! change in any release, so depend on one of those.
//!
//! A [`Stage`] takes turns of so much [`Work`], and leaves what it has found on the [`Board`]. The
//! table in `policy.rs` says which stage has the next turn, and `rounds.rs` is the loop.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//! use pmbound_portfolio::{Board, Ending, Goal, Lower, Portfolio};
//!
//! let instance = Instance::new(1, vec![Job::new(3)])?;
//! let mut portfolio = Portfolio::new(Board::new(&instance, Objective::Completion));
//! // With no stage, there is nothing to do, and all that is known is that no cost is negative.
//! assert_eq!(portfolio.run(&Goal::default(), &Limits::none().start())?, Ending::Exhausted);
//! assert_eq!(portfolio.board().lower(), Lower::Cost(0));
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod board;
mod crew;
mod lower;
mod policy;
mod portfolio;
mod rounds;
mod searches;
mod stage;
#[cfg(test)]
mod tests;
mod work;

pub use board::{Board, Grid, Incumbent, Priced};
pub use lower::Lower;
pub use policy::{Kind, Outlook, Scope, Standing};
pub use portfolio::{Plan, Portfolio};
pub use rounds::{Ending, Goal};
pub use searches::Searches;
pub use stage::{Effort, Stage, Turn};
pub use work::Work;

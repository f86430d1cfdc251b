//! Oracles and seeded instances for the tests of the other crates. It is not published.

mod enumerate;
mod random;
mod reference;

pub use enumerate::{for_each_schedule, minimal_completion_times, optimum};
pub use random::{Shape, shuffled, small_instance, small_instances};
pub use reference::{Case, paper_example, reference_cases};

//! Oracles and seeded instances for the tests of the other crates. It is not published.

mod enumerate;
mod linked_enumerate;
mod linked_random;
mod random;
mod reference;
mod shop_enumerate;
mod shop_json;
mod shop_random;

pub use enumerate::{for_each_schedule, minimal_completion_times, optimum};
pub use linked_enumerate::{linked_best, linked_optimum};
pub use linked_random::{linked_shop, linked_shops};
pub use random::{Shape, shuffled, small_instance, small_instances};
pub use reference::{Case, paper_example, reference_cases};
pub use shop_enumerate::{shop_best, shop_optimum, walk_to_end};
pub use shop_json::{ShopCase, linked_cases, shop_cases, shop_from_json};
pub use shop_random::{small_shop, small_shops};

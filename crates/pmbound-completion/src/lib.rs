//! Lower bounds from relaxed release dates (§2) and from minimal completion times (§4).
//!
//! The methods of §4 find, for each i, a time λ\[i\] before which no schedule has finished i jobs;
//! [`bound_from_completion_times`] turns those into a bound for any objective. Time depends on the
//! number of jobs, never on the size of the numbers.
//!
//! [`textbook`] solves the problems for which a classical sequencing rule is optimal, with a proof.
//!
//! On an instance with the rules of a shop, the methods of §4 bound its
//! [`relaxation`](pmbound_model::Instance::relaxation). The methods of §2 refuse it.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6), (1, 4), (3, 3), (4, 1), (5, 4)].map(|(r, p)| Job::new(p).with_release(r));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let combo = pmbound_completion::combo(&instance, Objective::Completion, &Limits::none())?;
//! assert_eq!(combo.times(), [5, 5, 6, 7, 10]);
//! assert_eq!(combo.bound().value(), 33);
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod capacity;
mod horn;
mod no_release;
mod resort;
mod simple;
mod split;
mod subsets;
mod textbook;
mod times;

pub use horn::{
    MAX_MATRIX_JOBS, horn_entry, horn_makespan, horn_matrix, horn_matrix_sorted, horn_test,
};
pub use no_release::{NoRelease, Subset, no_release};
pub use resort::{combo, resort, resort_thetas};
pub use simple::{r_plus_p, spt};
pub use split::{Piece, Split, split};
pub use subsets::{no_release_k_subsets, no_release_subsets};
pub use textbook::{Textbook, textbook};
pub use times::{CompletionTimes, bound_from_completion_times};

//! The work of pmbound's commands as typed requests and answers, with no flags and no printing.
//!
//! A *shell*, which is the command line or the Python package, fills in a request and runs it. The
//! request reads its files, calls the solvers, writes its outputs, and returns an answer in the
//! user's names and units. Each answer serialises as its command's `--json`.
//!
//! This crate serves only its siblings, which pin its exact version. To embed pmbound in a program,
//! use `pmbound` and `pmbound-io`.
//!
//! ```
//! use pmbound_request::{Reading, Shell, SolveRequest, Source};
//!
//! struct Printer;
//!
//! impl Shell for Printer {
//!     fn note(&self, note: pmbound_io::Message) {
//!         eprintln!("{note}");
//!     }
//! }
//!
//! let jobs = br#"{"machines": 1, "jobs": [{"processing": 6}, {"processing": 4}]}"#.to_vec();
//! let reading = Reading::default();
//! let planned = SolveRequest::new(Source::Memory("jobs", &jobs), &reading).run(&Printer)?;
//! assert_eq!(planned.answer.status, "optimal");
//! assert_eq!(planned.answer.upper_bound, Some(14.into()));
//! # Ok::<(), anyhow::Error>(())
//! ```

mod answer;
mod handouts;
mod limits;
mod output;
mod plan_text;
mod reading;
mod request;
mod shell;
mod source;
mod text;
mod wording;

pub use answer::{
    bound::{BoundRow, Bounds, MethodChoice, Methods, methods},
    certify::{Certified, certify},
    check::{Verdict, check_certificate, check_schedule},
    common::{NoSchedule, PlanFile, choose_objective, prepare},
    solve::{Answer, Solved, solve},
};
pub use handouts::Handouts;
pub use limits::{Cutoff, duration, seconds, share};
pub use output::Destination;
pub use plan_text::{explanation_text, schedule_text};
pub use pmbound_explain::Explanation;
pub use reading::Reading;
#[cfg(feature = "table")]
pub use request::inspect::{InspectRequest, Inspected};
pub use request::{
    bound::{ASCENTS, BoundRequest, Bounded},
    check::{CheckRequest, Checked, Subject},
    generate::{GenerateRequest, SchemeName, StrayParameter},
    solve::{Planned, SolveRequest},
};
pub use shell::Shell;
pub use source::{Held, Source};
pub use text::{table, with_left_out};
pub use wording::Refusal;

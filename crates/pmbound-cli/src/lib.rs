//! What the `pmbound` commands do between reading their input and printing their answer.
//!
//! Nothing here parses flags or prints. Each answer serialises as its command's `--json`.

mod answer;

pub use answer::{
    bound::{BoundRow, Bounds, Methods, methods},
    certify::{Certified, certify},
    check::{Verdict, check_certificate, check_schedule},
    common::{NoSchedule, PlanFile, choose_objective, prepare},
    solve::{Answer, Solved, solve},
};

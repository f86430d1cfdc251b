//! A schedule as a Gantt chart, and a solution as one page. The chart has no script, and
//! neither loads anything.
//!
//! ```
//! use pmbound::Schedule;
//! use pmbound_io::{ReadOptions, read_bytes};
//!
//! let jobs = br#"{"jobs": [{"id": "saw", "processing": 6}, {"id": "drill", "processing": 4}]}"#;
//! let problem = read_bytes("jobs.json", jobs, &ReadOptions::new().with_machines(1))?;
//! let schedule = Schedule::from_order(problem.instance(), [1, 0]);
//! let svg = pmbound_chart::gantt(&problem, problem.default_objective(), &schedule);
//! assert!(svg.contains("job saw: 4 to 10"));
//! # Ok::<(), pmbound_io::Error>(())
//! ```

mod axis;
mod curve;
mod details;
mod fold;
mod gantt;
mod label;
mod lane;
mod legend;
mod palette;
mod report;
mod scene;

pub use gantt::{gantt, gantt_unfolded};
pub use report::report;

/// The width of every picture.
const WIDTH: f64 = 1200.0;
/// About the width of a character at 12 px.
const LETTER: f64 = 7.5;

/// Text that stays text in SVG and HTML.
fn escape(text: &str) -> String {
    let text = pmbound_io::plain_text(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

//! A schedule as a Gantt chart, and a solution as one page. Neither has a script, or loads anything.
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
mod gantt;
mod lane;
mod report;

pub use gantt::gantt;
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

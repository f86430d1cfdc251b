//! A schedule as a workbook to hand out: a summary, all orders, and a printable sheet for each
//! machine. This crate serves only its siblings, and may change in any release.
//!
//! ```
//! use pmbound_explain::Explanation;
//! use pmbound_io::{ReadOptions, read_bytes};
//! use pmbound_model::{Objective, Schedule};
//! use pmbound_workbook::{Outcome, workbook};
//!
//! let options = ReadOptions::new().with_machines(1).with_own_columns(true);
//! let problem = read_bytes("jobs.csv", b"Job,Duration,Customer\nsaw,6,Ada\ndrill,4,Bo", &options)?;
//! let schedule = Schedule::from_order(problem.instance(), [1, 0]);
//! let plan = Explanation::new(&problem, Objective::Completion, &schedule);
//! let bytes = workbook(&plan, Outcome { cost: 14, lower_bound: 14, status: "optimal" })?;
//! assert_eq!(problem.read_schedule_bytes("plan.xlsx", &bytes)?, schedule);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod columns;
mod names;
mod sheet;
mod summary;

use pmbound_explain::{Explanation, Placed};
use pmbound_io::handout::cell_text;
use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use crate::{
    columns::Columns,
    names::SheetNames,
    sheet::{Medium, Styles, write_table},
};

/// A sheet has 1,048,576 rows, and a machine's has two above its jobs.
const MOST_JOBS: usize = 1_048_574;
/// Beyond this many machines or jobs, nobody prints a sheet for each machine, and those sheets would
/// make the workbook too large to be read back.
const MOST_MACHINE_SHEETS: usize = 500;
const MOST_PRINTED_JOBS: usize = 50_000;

/// What the solver found, in the instance's integers.
#[derive(Clone, Copy, Debug)]
pub struct Outcome<'a> {
    /// The schedule's cost.
    pub cost: i64,
    /// No schedule costs less.
    pub lower_bound: i64,
    /// Why the solver stopped.
    pub status: &'a str,
}

/// Returns the bytes of the xlsx file.
///
/// # Errors
/// If there are more jobs or columns than a sheet can hold.
pub fn workbook(plan: &Explanation, outcome: Outcome) -> Result<Vec<u8>, XlsxError> {
    if plan.placed().len() > MOST_JOBS {
        return Err(XlsxError::CustomError(format!(
            "a sheet holds at most {MOST_JOBS} jobs: write CSV"
        )));
    }
    let (columns, lanes) = (Columns::new(plan), plan.lanes());
    let [screen, paper] = [Medium::Screen, Medium::Paper].map(|medium| Styles::new(plan, medium));
    let is_printable =
        lanes.len() <= MOST_MACHINE_SHEETS && plan.placed().len() <= MOST_PRINTED_JOBS;
    let (mut book, mut names) = (Workbook::new(), SheetNames::default());

    let sheet = book.add_worksheet().set_name(names.unused("Summary"))?;
    summary::write(for_print(sheet), &paper, plan, outcome, is_printable)?;

    let mut jobs: Vec<&Placed> = plan.placed().iter().collect();
    jobs.sort_unstable_by_key(|job| job.run.position);
    let (sheet, all) =
        (book.add_worksheet().set_name(names.unused("Orders"))?, columns.of_orders());
    write_table(for_print(sheet), &screen, 0, &all, &jobs)?;
    // The hidden columns are within the filter, so that sorting takes them along.
    sheet.autofilter(0, 0, jobs.len() as u32, all.len() as u16 - 1)?;

    let own = columns.of_machines();
    for (machine, jobs) in lanes.into_iter().filter(|_| is_printable) {
        let name = plan.problem.machine_name(machine);
        let title = name.map_or_else(|| format!("Machine {}", machine + 1), cell_text);
        let sheet = for_print(book.add_worksheet().set_name(names.unused(&title))?);
        sheet.write_string_with_format(0, 0, title, &paper.title)?.set_row_height(0, 26)?;
        write_table(sheet, &paper, 1, &own, &Vec::from_iter(jobs))?;
    }
    book.save_to_buffer()
}

/// Makes a sheet one landscape page wide, with its name and the page's number at the foot.
fn for_print(sheet: &mut Worksheet) -> &mut Worksheet {
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_footer("&L&A&RPage &P of &N");
    sheet.set_margins(0.5, 0.5, 0.6, 0.7, 0.3, 0.3)
}

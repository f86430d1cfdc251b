//! The workbook as another reader sees it, and read back after a planner's edits.

mod cells;
mod edits;

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, ExcelDateTimeType, Reader, Xlsx};
use pmbound_explain::Explanation;
use pmbound_io::{Problem, ReadOptions, read_bytes};
use pmbound_model::{Objective, Schedule};
use pmbound_workbook::{Outcome, workbook};
use rust_xlsxwriter::{Format, Workbook};

/// 2026-03-02 as a spreadsheet counts days.
const MONDAY: f64 = 46_083.0;
const ORDERS: &str = "Job,Duration (h),Release,Due,Customer,Code,Tons
saw,6,2026-03-02 06:00,2026-03-02 12:00,=1+1,007,1.5
drill,4,2026-03-02 06:00,2026-03-02 09:00,Ada,12,2
mill,2,2026-03-02 06:00,2026-03-03 06:00,<r>Bo</r>,3,";

fn read(name: &str, text: &str, options: ReadOptions) -> Problem {
    read_bytes(name, text.as_bytes(), &options.with_own_columns(true)).unwrap()
}

/// `saw` runs on machine 1 from 06:00. On machine 2, `drill` runs from 06:00 and `mill` from 10:00.
fn orders() -> Problem {
    read("orders.csv", ORDERS, ReadOptions::new().with_machines(2))
}

/// The list schedule in the file's order, and its workbook.
fn written(problem: &Problem) -> (Schedule, Vec<u8>) {
    let schedule = Schedule::from_order(problem.instance(), 0..problem.instance().jobs().len());
    let cost = schedule.cost(problem.instance(), Objective::Makespan).unwrap();
    let plan = Explanation::new(problem, Objective::Makespan, &schedule);
    let bytes = workbook(&plan, Outcome { cost, lower_bound: 0, status: "time-limit" }).unwrap();
    (schedule, bytes)
}

/// The date cell for this hour of Monday.
fn at(hour: f64) -> Data {
    Data::DateTime(ExcelDateTime::new(MONDAY + hour / 24.0, ExcelDateTimeType::DateTime, false))
}

/// A workbook in a spreadsheet program: each sheet's name and rows. One named `Hidden` is hidden.
struct Book(Vec<(String, Vec<Vec<Data>>)>);

impl Book {
    fn open(bytes: &[u8]) -> Self {
        let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
        let sheet = |name: String| {
            assert!(book.worksheet_formula(&name).unwrap().is_empty());
            let rows = book.worksheet_range(&name).unwrap().rows().map(<[_]>::to_vec).collect();
            (name, rows)
        };
        Self(Xlsx::new(Cursor::new(bytes)).unwrap().sheet_names().into_iter().map(sheet).collect())
    }

    fn rows(&mut self, sheet: &str) -> &mut Vec<Vec<Data>> {
        &mut self.0.iter_mut().find(|own| own.0 == sheet).unwrap().1
    }

    fn cell(&mut self, sheet: &str, job: &str, header: &str) -> &mut Data {
        let rows = self.rows(sheet);
        let column = rows.iter().find_map(|row| row.iter().position(|cell| cell == header));
        let column = column.unwrap_or_else(|| panic!("no {header} in {rows:?}"));
        &mut rows.iter_mut().find(|row| row[0] == job).unwrap()[column]
    }

    fn save(&self) -> Vec<u8> {
        let (mut book, date) = (Workbook::new(), Format::new().set_num_format("yyyy-mm-dd hh:mm"));
        for (name, rows) in &self.0 {
            let sheet = book.add_worksheet().set_name(name).unwrap().set_hidden(name == "Hidden");
            for (cells, row) in rows.iter().zip(0..) {
                for (cell, column) in cells.iter().zip(0..) {
                    match cell {
                        Data::Float(number) => sheet.write(row, column, *number),
                        Data::DateTime(at) => {
                            sheet.write_with_format(row, column, at.as_f64(), &date)
                        }
                        other => sheet.write(row, column, other.to_string()),
                    }
                    .unwrap();
                }
            }
        }
        book.save_to_buffer().unwrap()
    }
}

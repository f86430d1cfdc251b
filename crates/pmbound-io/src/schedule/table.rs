//! A schedule as a table.

use std::rc::Rc;

use pmbound_grid::{
    book::{Need, Sheet},
    grid::Grid,
};
use pmbound_guess::{
    guess::Known, jobs::guess_schedule, separator::split_schedule, sheets::take_schedule_sheet,
};
use pmbound_table::table::Table;
use pmbound_values::{Error, error::Result, header::Role, notes::Notes, number::parse_count};

use super::{Matcher, Row, handout::is_handout, names::position};
use crate::{content::Content, tables::open_book};

impl Matcher<'_> {
    /// The rows of a schedule that is a table in any format.
    pub(super) fn tabled(&self, content: &Content, bytes: &[u8]) -> Option<Result<Vec<Row>>> {
        let known = Known { settings: self.problem.locale.clone(), ..Known::default() };
        let grid = match content {
            Content::Json(text) => Grid::from_split(text)?.map(Rc::new),
            Content::Text(text) => split_schedule(text, &known).map(Rc::new),
            Content::Workbook => {
                let need =
                    |sheet: &Sheet| if sheet.is_visible { Need::Required } else { Need::None };
                match open_book(bytes, &need) {
                    // An edit counts on a sheet that was hidden afterwards, too.
                    Ok(sheets) if is_handout(&sheets) => {
                        let is_whole = sheets.iter().all(|sheet| sheet.is_visible);
                        let sheets = if is_whole {
                            Ok(sheets)
                        } else {
                            open_book(bytes, &|_| Need::Required)
                        };
                        return Some(sheets.and_then(|sheets| self.handout(&sheets)));
                    }
                    sheets => {
                        sheets.and_then(|mut sheets| take_schedule_sheet(&mut sheets, &known)).map(
                            |sheet| sheet.grid.expect("a sheet is chosen only once it is decoded"),
                        )
                    }
                }
            }
        };
        Some(grid.and_then(|grid| self.table(&guess_schedule(grid, &known)?)))
    }

    fn table(&self, table: &Table) -> Result<Vec<Row>> {
        let lacks = |role| Error::new(format!("the schedule has no column `{role}`: add it"));
        let machine_name = table.column(Role::MachineName);
        let machine =
            table.column(Role::Machine).or(machine_name).ok_or_else(|| lacks(Role::Machine))?;
        let start = table.column(Role::Start).ok_or_else(|| lacks(Role::Start))?;
        let start =
            table.column(Role::Timestamp).filter(|_| self.prefers_timestamps()).unwrap_or(start);
        let id = table.column(Role::Id);
        let job = table.column(Role::Position).or(table.column(Role::Job)).or(id);
        let job = job.ok_or_else(|| lacks(Role::Job))?;
        let id = id.filter(|id| id.role != job.role);
        let starts = table.values_of(start, &mut Notes::default())?;

        let stamps = table.column(Role::Timestamp).filter(|_| start.role != Role::Timestamp);
        let stamp = |row| Some((stamps?, table.cell(row, stamps?)));

        let labels =
            (0..table.len()).map(|row| table.filled(row, job)).collect::<Result<Vec<_>>>()?;
        let by_name = match job.role {
            Role::Id => true,
            Role::Position => false,
            // Beside the names, as in the files that this crate writes, `job` is the position.
            _ if id.is_some() && labels.iter().all(|label| parse_count(label).is_some()) => false,
            _ => self.names.are_meant(&labels).map_err(|(row, why)| table.refuse(row, job, why))?,
        };
        let read = |(row, label): (usize, &&str)| {
            let at = |column| move |message| table.refuse(row, column, message);
            let blamed = id.filter(|_| !by_name && position(label).is_ok()).unwrap_or(job);
            let name = machine_name.map(|column| table.cell(row, column));
            let begins = self.start(starts.values[row], &starts).map_err(at(start))?;
            if let Some((column, cell)) = stamp(row) {
                self.check_timestamp(begins, cell).map_err(at(column))?;
            }
            Ok(Row {
                job: self
                    .job(label, by_name, id.map(|id| table.cell(row, id)))
                    .map_err(at(blamed))?,
                machine: self.machine(table.filled(row, machine)?, name).map_err(at(machine))?,
                start: begins,
            })
        };
        labels.iter().enumerate().map(read).collect()
    }
}

//! The workbook of `solve --xlsx`, read back as a schedule.
//!
//! Each job stands in it twice: among all orders, and on its machine's sheet. A planner may edit
//! either. Hidden columns keep what was planned, so the place that differs from them is the edit.
//! Whatever leaves the planner's meaning open is refused. The writer takes its headers from here.

use std::collections::{BTreeSet, HashMap};

use pmbound_grid::{
    book::{Need, Sheet},
    grid::Grid,
};
use pmbound_model::Objective;
use pmbound_problem::series::Series;
use pmbound_values::{
    DecimalMark, Error,
    date::WrittenDate,
    error::{Result, quote},
    number::Number,
    plain::plain_text,
};

use super::{Checked, Matcher, Row, Start, names::Names};
use crate::{
    content::{Content, detect},
    problem::Problem,
    tables::open_book,
};

/// The first cell of the first sheet.
pub const TITLE: &str = "Plan by pmbound";
/// The label of the objective on that sheet.
pub const OBJECTIVE: &str = "Objective";
/// The header of a job's position in its file, from 1.
pub const NUMBER: &str = "Job no.";
/// The header of a job's name.
pub const JOB: &str = "Job";
/// The header of a job's machine. A machine's own sheet has its name in the first cell instead.
pub const MACHINE: &str = "Machine";
/// The header of the hidden copy of the machine.
pub const PLANNED_MACHINE: &str = "Machine as planned";
/// The header of the hidden copy of the start.
pub const PLANNED_START: &str = "Start as planned";
/// The header of the hidden [`exact_start`].
pub const EXACT_START: &str = "Exact start";
const START: &str = "Start";
const END: &str = "End";

/// A cell holds 32,767 characters, each of up to two code units.
const LONGEST_TEXT: usize = 16_000;
/// A spreadsheet keeps 15 digits of a number.
const EXACT_NUMBERS: i64 = 10_i64.pow(15);

/// A user's text as a cell can hold it.
pub fn cell_text(text: &str) -> String {
    let mut text = plain_text(text);
    if let Some((end, _)) = text.char_indices().nth(LONGEST_TEXT) {
        text.replace_range(end.., "…");
    }
    text
}

/// A name as the reader finds it in a cell.
fn trimmed(name: &str) -> &str {
    name.trim_matches(|c: char| c.is_whitespace() || "\u{200b}\u{feff}".contains(c))
}

/// Whether the jobs need their numbers, because their names alone would not lead back to them.
pub fn needs_numbers(problem: &Problem) -> bool {
    let names = Names::new(problem);
    let leads_back = |(job, name): (usize, &String)| {
        let text = cell_text(name);
        !trimmed(&text).is_empty() && names.get(trimmed(&text)) == Some(Some(job))
    };
    problem.names.is_empty() || !problem.names.iter().enumerate().all(leads_back)
}

/// The header of a column of times, with their zone or their unit.
pub fn time_header(problem: &Problem, word: &str) -> String {
    let units = problem.units();
    let clock = match units.origin() {
        Some(origin) => units.time_zone().map(|zone| zone.name()).or(origin.zoned.then_some("UTC")),
        None => units.time_unit().map(|unit| unit.name()),
    };
    clock.map_or(word.to_owned(), |clock| format!("{word} ({clock})"))
}

/// The headers of the start and the end.
pub fn start_and_end(problem: &Problem) -> [String; 2] {
    [START, END].map(|word| time_header(problem, word))
}

/// A start in full, where its cell loses digits or an offset.
pub fn exact_start(problem: &Problem, start: i64) -> Option<String> {
    let (units, scale) = (problem.units(), problem.units().time_scale());
    let number = || units.time(start).to_string();
    let Some((moment, unit)) = units.timestamp(start).zip(units.time_unit()) else {
        let is_plain = start % scale == 0 && start / scale < EXACT_NUMBERS;
        return (!is_plain || units.origin().is_some()).then(number);
    };
    if i128::from(start) * i128::from(unit.microseconds()) % i128::from(scale) != 0 {
        return Some(number());
    }
    (moment.zoned || moment.micros % 1_000_000 != 0).then(|| moment.to_string())
}

/// The objective that such a workbook was planned for. `None` for any other file.
pub fn objective(bytes: &[u8]) -> Option<Objective> {
    let is_book = bytes.starts_with(b"PK") || pmbound_values::text::is_xls(bytes);
    let content = is_book.then(|| detect("", bytes, None, &mut Default::default()))?;
    let Ok(Content::Workbook) = content else { return None };
    let sheets =
        open_book(bytes, &|sheet| if sheet.number == 1 { Need::Required } else { Need::None });
    let summary = sheets.ok()?.first()?.filled().filter(|grid| grid.cell(0, 0) == TITLE)?.clone();
    let row = summary.top_rows().find(|&row| summary.cell(row, 0) == OBJECTIVE)?;
    summary.cell(row, 1).parse().ok()
}

/// Whether `solve` wrote these sheets.
pub(super) fn is_handout(sheets: &[Sheet]) -> bool {
    sheets.iter().filter_map(Sheet::filled).any(|grid| {
        grid.cell(0, 0) == TITLE || Listing::find(grid).is_some_and(|list| list.planned.is_some())
    })
}

/// The columns of a sheet that lists jobs.
struct Listing<'a> {
    grid: &'a Grid,
    header: usize,
    number: Option<usize>,
    name: Option<usize>,
    machine: Option<usize>,
    start: Option<usize>,
    end: Option<usize>,
    /// The machine and the start as planned.
    planned: Option<(usize, usize)>,
    exact: Option<usize>,
}

impl<'a> Listing<'a> {
    fn find(grid: &'a Grid) -> Option<Self> {
        let names_jobs = |row: &usize| {
            grid.filled(*row).nth(1).is_some()
                && grid.cells(*row).any(|cell| [NUMBER, JOB].contains(&cell))
        };
        let header = grid.top_rows().find(names_jobs).filter(|_| grid.cell(0, 0) != TITLE)?;
        let column = |name: &str| grid.cells(header).position(|cell| cell == name);
        let time = |word: &str| {
            let rest = |cell: &'a str| cell.strip_prefix(word);
            grid.cells(header).position(|cell| {
                rest(cell).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("))
            })
        };
        Some(Self {
            grid,
            header,
            number: column(NUMBER),
            name: column(JOB),
            machine: column(MACHINE),
            start: time(START),
            end: time(END),
            planned: column(PLANNED_MACHINE).zip(column(PLANNED_START)),
            exact: column(EXACT_START),
        })
    }

    fn cell(&self, row: usize, column: Option<usize>) -> &'a str {
        column.map_or("", |column| self.grid.cell(row, column))
    }

    fn refuse(&self, row: usize, column: Option<usize>) -> impl Fn(String) -> Error + '_ {
        move |cause| Error::at(self.grid.place(row, column.unwrap_or(0)), cause)
    }
}

/// One row of a sheet, with the start still as its cell shows it.
struct Entry<'a> {
    list: &'a Listing<'a>,
    row: usize,
    job: Result<usize, String>,
    machine: usize,
}

impl<'a> Entry<'a> {
    fn start(&self) -> &'a str {
        self.list.cell(self.row, self.list.start)
    }

    fn place(&self) -> (usize, &'a str) {
        (self.machine, self.start())
    }

    fn refuse(&self, cause: String) -> Error {
        Error::at(self.list.grid.row_place(self.row), cause)
    }
}

impl Matcher<'_> {
    /// The schedule in such a workbook, with the planner's edits.
    pub(super) fn handout(&self, sheets: &[Sheet]) -> Result<Vec<Row>> {
        let lists: Vec<_> =
            sheets.iter().filter_map(|sheet| Listing::find(sheet.filled()?)).collect();
        let (all, own): (Vec<_>, Vec<_>) = lists.iter().partition(|list| list.machine.is_some());
        let [all] = all[..] else {
            return Err(Error::new(format!(
                "{} sheets have the columns `{JOB}` and `{MACHINE}`: keep exactly one that lists all orders",
                all.len()
            )));
        };
        let (mut copies, mut machines) = (HashMap::<_, Vec<_>>::new(), BTreeSet::new());
        for list in own {
            let machine = self.machine(list.grid.cell(0, 0), None).map_err(|cause| {
                list.refuse(0, None)(format!("a machine's sheet begins with its name, but {cause}"))
            })?;
            machines.insert(machine);
            for entry in self.entries(list, Some(machine))? {
                copies.entry(entry.job.clone()).or_default().push(entry);
            }
        }
        let merge = |order: Entry| {
            let copies = copies.remove(&order.job).unwrap_or_default();
            self.merged(&order, &copies, &machines)
        };
        let rows = self.entries(all, None)?.into_iter().map(merge).collect::<Result<_>>()?;
        let strays = copies.values().flatten();
        match strays.min_by_key(|entry| (entry.machine, entry.row)) {
            None => Ok(rows),
            Some(stray) => Err(stray.refuse(format!(
                "this job is missing from the sheet {}: add it there, or remove it here",
                quote(all.grid.sheet().unwrap_or_default())
            ))),
        }
    }

    fn entries<'a>(&self, list: &'a Listing, machine: Option<usize>) -> Result<Vec<Entry<'a>>> {
        let [wanted, _] = start_and_end(self.problem);
        if list.cell(list.header, list.start) != wanted {
            return Err(list.refuse(list.header, list.start)(format!(
                "for these jobs the starts must be headed {}: read the jobs with the unit and the zone that the plan was made with",
                quote(&wanted)
            )));
        }
        let entry = |row| {
            let (number, name) = (list.cell(row, list.number), list.cell(row, list.name));
            let job = self
                .listed_job(number, name)
                .map_err(list.refuse(row, list.name.or(list.number)))?;
            let own = || self.machine(list.cell(row, list.machine), None);
            let machine = machine.map_or_else(own, Ok).map_err(list.refuse(row, list.machine))?;
            Ok(Entry { list, row, job, machine })
        };
        (list.header + 1..list.grid.len()).map(entry).collect()
    }

    fn listed_job(&self, number: &str, name: &str) -> Checked<Result<usize, String>> {
        let job = super::names::position(number).ok();
        let own = job.and_then(|job| Some((job, self.problem.names.get(job)?)));
        match (number, name, own) {
            ("", "", _) => Err("this row names no job: fill it in, or remove it".to_owned()),
            (.., Some((job, own))) if trimmed(&cell_text(own)) == name => Ok(Ok(job)),
            ("", ..) => self.job(name, true, None),
            _ => self.job(number, false, Some(name).filter(|name| !name.is_empty())),
        }
    }

    /// The one place that a job's row among all orders and its `copies` on machines' sheets mean.
    fn merged(&self, order: &Entry, copies: &[Entry], sheets: &BTreeSet<usize>) -> Result<Row> {
        let (list, row) = (order.list, order.row);
        let planned = list.planned.and_then(|(machine, start)| {
            let machine = self.machine(list.grid.cell(row, machine), None).ok()?;
            Some((machine, list.grid.cell(row, start)))
        });
        let mut edits =
            [order].into_iter().chain(copies).filter(|entry| Some(entry.place()) != planned);
        let edit = edits.next();
        if let Some((one, other)) =
            edit.and_then(|one| Some((one, edits.find(|other| other.place() != one.place())?)))
        {
            return Err(other.refuse(format!(
                "this job has another machine or start in {}: make the two agree",
                one.list.grid.row_place(one.row)
            )));
        }
        let end = |entry: &Entry<'_>| entry.list.cell(entry.row, entry.list.end).to_owned();
        let has_other_end =
            |copy: &&Entry| copy.list.end.and(list.end).is_some() && end(copy) != end(order);
        if edit.is_none() && copies.is_empty() && sheets.contains(&order.machine) {
            return Err(order.refuse(
                "this job is missing from its machine's sheet: add it there, or remove it here"
                    .to_owned(),
            ));
        } else if let Some(copy) = copies.iter().find(has_other_end).filter(|_| edit.is_none()) {
            return Err(copy.refuse(format!(
                "this job has another end in {}, but an end follows from the start: edit the start instead",
                list.grid.row_place(row)
            )));
        }
        let entry = edit.unwrap_or(order);
        let is_as_planned = planned.is_some_and(|planned| planned.1 == entry.start());
        let start = match list.cell(row, list.exact) {
            exact if is_as_planned && !exact.is_empty() => self.number_or_date(exact),
            _ => self.typed_start(entry),
        };
        let start =
            start.and_then(|start| if self.old { Ok(start) } else { self.problem.on_scale(start) });
        let start = start.map_err(entry.list.refuse(entry.row, entry.list.start))?;
        Ok(Row { job: order.job.clone(), machine: entry.machine, start })
    }

    /// A start as a program writes it, with a point before its decimals.
    fn number_or_date(&self, text: &str) -> Checked<Start> {
        match Number::parse(text, DecimalMark::Point) {
            Ok(number) => self.problem.start(number, &Series::default()),
            Err(_) => self.problem.parse_time(text),
        }
    }

    /// The start that a cell shows.
    fn typed_start(&self, entry: &Entry) -> Checked<Start> {
        let (text, origin) = (entry.start(), self.problem.units().origin());
        let is_number =
            entry.list.start.is_some_and(|column| entry.list.grid.is_typed(entry.row, column));
        match (origin, WrittenDate::split(text)) {
            _ if text.is_empty() => Err("the start is empty: fill it in".to_owned()),
            (None, _) if is_number => self.number_or_date(text),
            (None, _) => self.problem.parse_time(text),
            // A date that has lost its format is a number of days, and no time from the origin.
            (Some(_), None) => {
                Err(format!("{} is no date: write it like 2026-03-02 14:00", quote(text)))
            }
            (Some(origin), Some(date)) => self.problem.parse_time(text).or_else(|cause| {
                let midnight = if date.has_time() { "" } else { " 00:00" };
                let in_utc =
                    origin.zoned.then(|| self.problem.parse_time(&format!("{text}{midnight}Z")));
                in_utc.and_then(Checked::ok).ok_or(cause)
            }),
        }
    }
}

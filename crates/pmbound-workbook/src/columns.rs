//! The columns of the sheet of all orders, and of a machine's sheet.

use std::borrow::Cow;

use jiff::civil::DateTime;
use pmbound_explain::{Explanation, LateJob, Placed};
use pmbound_io::{OwnColumn, handout};

use crate::sheet::{Cell, Column};

/// A machine's sheet has at most this many of the user's columns, so that it prints large enough.
const MOST_PRINTED_COLUMNS: usize = 6;
/// The first words of this crate's headers. A user's header that begins with one could be mistaken.
const RESERVED: [&str; 5] = ["job", "machine", "start", "end", "exact"];

pub struct Columns<'a> {
    plan: &'a Explanation<'a>,
    needs_numbers: bool,
    late: Vec<Option<LateJob>>,
}

impl<'a> Columns<'a> {
    pub fn new(plan: &'a Explanation<'a>) -> Self {
        Self {
            plan,
            needs_numbers: handout::needs_numbers(plan.problem),
            late: plan.late_by_position(),
        }
    }

    pub fn of_orders(&self) -> Vec<Column<'_>> {
        let (problem, units) = (self.plan.problem, self.plan.problem.units());
        let machine = move |job: &Placed| match problem.machine_name(job.run.machine) {
            Some(name) => Cell::Text(name.into()),
            None => Cell::Number((job.run.machine + 1) as f64),
        };
        let why = |job: &Placed| {
            self.late[job.run.position]
                .as_ref()
                .map_or(Cell::Empty, |late| Cell::Text(late.why.as_str().into()))
        };
        let mut columns = self.names();
        columns.push(Column::new(handout::MACHINE, machine));
        columns.extend(self.times());
        self.add_own(&mut columns, problem.own_columns().iter());
        columns.extend(self.late.iter().any(Option::is_some).then(|| Column::new("Why late", why)));
        let exact = move |job: &Placed| {
            handout::exact_start(problem, job.run.start)
                .map_or(Cell::Empty, |start| Cell::Text(start.into()))
        };
        let hidden = [
            Column::new(handout::PLANNED_MACHINE, machine),
            Column::new(handout::PLANNED_START, |job| Cell::time(units, job.run.start)),
            Column::new(handout::EXACT_START, exact),
        ];
        columns.extend(hidden.map(|column| Column { is_hidden: true, ..column }));
        columns
    }

    pub fn of_machines(&self) -> Vec<Column<'_>> {
        let mut columns = self.names();
        columns.extend(self.times());
        let labels = self.plan.problem.own_columns().iter().filter(|own| own.is_label);
        self.add_own(&mut columns, labels.take(MOST_PRINTED_COLUMNS));
        columns
    }

    fn names(&self) -> Vec<Column<'_>> {
        let problem = self.plan.problem;
        let number = |job: &Placed| Cell::Number((job.run.position + 1) as f64);
        let name = move |job: &Placed| Cell::Text(problem.name_at(job.run.position));
        let number = self.needs_numbers.then(|| Column::new(handout::NUMBER, number));
        number.into_iter().chain(problem.names().map(|_| Column::new(handout::JOB, name))).collect()
    }

    fn times(&self) -> Vec<Column<'_>> {
        let (plan, problem, units) = (self.plan, self.plan.problem, self.plan.problem.units());
        let [start, end] = handout::start_and_end(problem);
        let time =
            move |time: Option<i64>| time.map_or(Cell::Empty, |time| Cell::time(units, time));
        let mut columns = vec![
            Column::new(start, move |job| time(Some(job.run.start))),
            Column::new(end, move |job| time(Some(job.run.end))),
        ];
        if plan.is_dated() {
            let late = |job: &Placed| match job.late_by() {
                0 => Cell::Empty,
                late => Cell::Alarm(units.time(late).to_f64()),
            };
            columns
                .push(Column::new(handout::time_header(problem, "Due"), move |job| time(job.due)));
            columns.push(Column::new(plan.with_unit("Late by"), late));
        }
        if plan.has_setups() {
            let length = |job: &Placed| {
                if job.setup > 0 { Cell::length(units, job.setup) } else { Cell::Empty }
            };
            let begins =
                move |job: &Placed| time(job.setup_span(problem.instance()).map(|span| span.0));
            columns.push(Column::new(plan.with_unit("Set-up"), length));
            columns.push(Column::new(handout::time_header(problem, "Set-up from"), begins));
        }
        // A table has the family among its own columns.
        if problem.own_columns().is_empty() && !problem.instance().rules().families.is_empty() {
            let family = move |job: &Placed| {
                plan.family(job).map_or(Cell::Empty, |name| Cell::Text(name.into()))
            };
            columns.push(Column::new("Family", family));
        }
        columns
    }

    fn add_own<'c>(&self, columns: &mut Vec<Column<'c>>, own: impl Iterator<Item = &'c OwnColumn>) {
        let taken: Vec<_> = columns.iter().map(|column| column.header.to_lowercase()).collect();
        for own in own {
            let lower = own.header.to_lowercase();
            let is_reserved = lower.split(' ').next().is_some_and(|word| RESERVED.contains(&word));
            let prefix = if is_reserved || taken.contains(&lower) { "Input: " } else { "" };
            columns.push(Column::new(format!("{prefix}{}", own.header), move |job| {
                own_cell(own, job.run.position)
            }));
        }
    }
}

fn own_cell(column: &OwnColumn, position: usize) -> Cell<'_> {
    let text = column.cells[position].as_str();
    let number = column.numbers[position].then(|| text.parse::<f64>().ok()).flatten();
    // A number that a cell would round stays text.
    let is_kept = |number: &f64| number.is_finite() && number.abs() < 1e15;
    match (number.filter(is_kept), iso_date(text)) {
        _ if text.is_empty() => Cell::Empty,
        (Some(number), _) => Cell::Number(number),
        (_, Some(date)) => Cell::Date(date),
        _ => Cell::Text(Cow::Borrowed(text)),
    }
}

/// A date such as `2026-03-02` or `2026-03-02 14:00:00`, which is how a date cell was read.
fn iso_date(text: &str) -> Option<DateTime> {
    const SHAPE: &[u8] = b"0000-00-00 00:00:00";
    let fits = |(byte, &shape): (u8, &u8)| match shape {
        b'0' => byte.is_ascii_digit(),
        b' ' => [b' ', b'T'].contains(&byte),
        _ => byte == shape,
    };
    ([10, 16, 19].contains(&text.len()) && text.bytes().zip(SHAPE).all(fits))
        .then(|| text.parse().ok())?
}

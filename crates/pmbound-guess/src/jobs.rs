//! Guessing the table of jobs, and that of a schedule.

use std::rc::Rc;

use pmbound_grid::{
    grid::{Grid, Source},
    shape::is_value,
};
use pmbound_model::Field;
use pmbound_table::{
    mapping::{Holds, TableMap, Unused},
    table::{Column, Other, Start, Table},
};
use pmbound_values::{
    Error, MAX_COLUMNS,
    error::{Result, quote},
    header::{JOBS, Role, SCHEDULE, Vocabulary, second_choice},
    number::parse_count,
    words::squash,
};

use crate::{
    guess::{Guess, Guessed, Known},
    layout::Reader,
};

/// Whether a table of jobs with these headers has no names, and a further column `name`, such as a
/// frame's index, would give it some.
pub fn would_take_names(headers: &[&str], known: &Known) -> bool {
    let reader = Reader::for_jobs(known);
    let is_names =
        |header: &&str| reader.classify(header).is_some_and(|(role, _)| role == Role::Id);
    !(reader.is_ordered() || reader.is_taken(Role::Id) || headers.iter().any(is_names))
}

/// The mapping of a table of jobs.
pub fn guess_jobs(grid: Rc<Grid>, known: &Known) -> Result<Guessed> {
    let (mut guess, above) = Guess::find(grid, &JOBS, known)?;
    let outcome = guess.screen(above);
    Ok(guess.finish(Holds::Jobs, outcome))
}

/// The table of a schedule. Its other columns are of no concern.
pub fn guess_schedule(grid: Rc<Grid>, known: &Known) -> Result<Table> {
    let (mut guess, above) = Guess::find(grid, &SCHEDULE, known)?;
    guess.read_preamble(above.into_iter())?;
    Ok(guess.table)
}

/// A mapping for the user to complete, where no guess finds the table. The row with most words is
/// taken for its headers, and each column that they do not explain is undecided.
pub fn outline(grid: Rc<Grid>, holds: Holds, known: &Known) -> Option<TableMap> {
    let rows = grid.top_rows().rev().filter(|&row| !grid.is_comment(row));
    let top = rows.max_by_key(|&row| grid.filled(row).filter(|cell| !is_value(cell)).count())?;
    let is_bare = grid.source != Source::Records
        && grid.filled(top).filter(|cell| is_value(cell)).count() * 2 > grid.filled(top).count();
    let start = if is_bare { Start::Bare(top, grid.width(top)) } else { Start::Row(top) };
    let mut guess = Guess::new(grid, start, known).ok()?;
    for (index, header) in guess.headers.clone().into_iter().enumerate() {
        let found = JOBS.classify(&header).or_else(|| second_choice(&header));
        match found.filter(|&(role, _)| holds == Holds::Jobs && guess.column(role).is_none()) {
            Some((role, unit)) => guess.columns.push(Column::new(role, index, header, unit)),
            None if header.is_empty() && !is_bare => {}
            None => guess.others.push(Other::new(index, header, Unused::Undecided)),
        }
    }
    _ = guess.take_records(holds);
    Some(guess.finish(holds, Ok(())).map)
}

impl<'a> Guess<'a> {
    /// Finds the headers and the records, and returns the rows above them too.
    fn find(
        grid: Rc<Grid>,
        vocabulary: &Vocabulary,
        known: &'a Known,
    ) -> Result<(Self, Vec<usize>)> {
        let reader = &Reader::new(vocabulary, known).fitted(&grid);
        let start = reader.start(&grid)?;
        let mut guess = Self::new(Rc::clone(&grid), start, known)?;
        let mut headers = guess.headers.clone();
        let (top, named) = match start {
            Start::Row(row) => (row, grid.filled_width(row)),
            Start::Bare(row, width) => (row, width),
            Start::Column(_) if !reader.order.is_empty() => {
                return Err(Error::new(
                    "the jobs stand in columns, with labels: leave out ⟦--columns⟧, or name rows by label, as in p=LABEL",
                ));
            }
            Start::Column(labels) => {
                // `Orders` alone on its line is a title, not the jobs' names.
                let rows = headers
                    .iter_mut()
                    .enumerate()
                    .filter(|&(row, _)| grid.filled_width(row) <= labels + 1);
                rows.filter(|(_, label)| matches!(reader.classify(label), Some((Role::Id, _))))
                    .for_each(|(_, label)| label.clear());
                (0, 0)
            }
        };
        if reader.is_ordered() && reader.order.len() != named {
            let given = reader.order.len();
            let cause = format!(
                "there are {named} columns, but ⟦--columns⟧ has {given}: list each, with - to skip one"
            );
            return Err(Error::at(grid.row_place(top), cause));
        }
        guess.assign(&headers, reader)?;
        let above = guess.take_records(Holds::Jobs)?;
        if let Start::Bare(first, width) = start {
            guess.refuse_count_line(first, width)?;
        }
        if !guess.transposed {
            let widest = guess
                .records
                .iter()
                .map(|&row| grid.width(row))
                .max()
                .unwrap_or(0)
                .min(MAX_COLUMNS);
            guess.others.extend(
                (headers.len()..widest)
                    .map(|index| Other::new(index, String::new(), Unused::Unread)),
            );
        }
        Ok((guess, above))
    }

    /// In a narrow table without headers, a count line has the shape of a job.
    fn refuse_count_line(&self, first: usize, width: usize) -> Result<()> {
        let grid = &self.grid;
        let is_padded_count = || {
            grid.filled_width(first) <= 2
                && grid.width(first) > 2
                && self.records[1..].iter().all(|&row| grid.filled_width(row) > 2)
        };
        if self.len() > 1
            && !(0..first).any(|row| grid.cells(row).all(is_value))
            && parse_count(grid.cell(first, 0)) == Some(self.len() - 1)
            && (width <= 2 || is_padded_count())
        {
            let cause = "this could be a job or the count of the jobs below: \
                         put a header line, such as `p w`, right above the first job";
            return Err(Error::at(grid.row_place(first), cause));
        }
        Ok(())
    }

    /// Gives each further column a role, or doubts it if it could change the answer.
    fn screen(&mut self, above: Vec<usize>) -> Result<()> {
        if self.has_unit_row() {
            self.take_unit_row()?;
        }
        self.drop_what_is_no_record(Holds::Jobs, above)?;
        self.find_filled();
        self.others.retain(|other| !other.header.is_empty() || !other.filled.is_empty());
        self.take_second_choices()?;
        self.take_unit_columns()?;
        self.refuse_merged_jobs()?;
        self.doubt_operations();
        self.take_progress()?;
        self.take_needs()?;
        self.take_rule_columns()?;
        self.take_tools()?;
        self.name_cost_columns();
        self.take_clock_columns();
        self.doubt_twins();
        self.doubt_missing_fields();
        self.doubt_rules();
        self.settle_date_numbers();
        self.name_machine_columns();
        for column in &self.table.columns {
            let (header, word) = (quote(&column.header), squash(&column.header));
            if column.role == Role::Data(Field::Due) && word.starts_with("deadline") {
                self.said.guess(format!(
                    "{header} is taken as a due date: a job may end after it, at a cost"
                ));
            } else if column.role == Role::Data(Field::Weight) && word.starts_with("priorit") {
                self.said
                    .guess(format!("{header} is taken as a weight: a higher number matters more"));
            }
        }
        Ok(())
    }
}

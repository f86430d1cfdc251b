//! Tables, with a job in each row or each column.
//!
//! Each source (`split` for text, `workbook`, `frame` for JSON, `memory`, `swf`) only
//! fills a grid. `Table::new` finds the header, the jobs and the columns' roles in it, and [`jobs`]
//! reads the values, so one set of rules holds for all.

mod assign;
mod beside;
mod cells;
mod frame;
mod grid;
mod layout;
mod lexicon;
mod memory;
mod others;
mod preamble;
mod records;
mod rules;
mod serial;
mod shape;
mod sheet_names;
mod split;
mod steps;
mod swf;
mod units;
mod wide;
mod workbook;

use pmbound_model::Field;

pub use self::memory::{Cell, lacks_names};
pub(crate) use self::{
    beside::{Known, read_beside},
    cells::Cells,
    grid::check_room,
    swf::is_swf,
    workbook::{Book, is_xls},
};
use self::{
    grid::{Grid, UNCALCULATED},
    layout::Reader,
};
use crate::{
    Error, Problem, ReadOptions, TimeUnit,
    draft::Draft,
    error::{Result, quote, quote_header},
    header::{DEADLINE, EARLINESS, FIXED_START, Role, Vocabulary},
    series::{FIELDS, Kind},
    words::squash,
};

/// A column that has a role. Where jobs stand in columns, it is a row of the grid.
pub(crate) struct Column {
    pub role: Role,
    index: usize,
    header: String,
    unit: Option<TimeUnit>,
    /// The column that gives each cell's unit.
    unit_column: Option<Other>,
}

/// A column that has no role.
struct Other {
    index: usize,
    header: String,
    /// Whether `--columns` says to ignore it.
    skipped: bool,
    /// The jobs that have a value in it.
    filled: Vec<u32>,
}

/// A grid whose jobs and columns are known.
pub(crate) struct Table {
    grid: Grid,
    transposed: bool,
    options: ReadOptions,
    columns: Vec<Column>,
    /// Those that have a role, but which the objective does not need.
    left_out: Vec<Column>,
    /// In the order of their indices.
    others: Vec<Other>,
    /// Each job's row in the grid, or its column if transposed.
    records: Vec<usize>,
    /// Where the units stand under the headers.
    unit_record: Option<usize>,
    machines: Option<usize>,
    notes: Vec<String>,
    ignored_rules: Vec<Error>,
}

impl Table {
    fn empty(grid: Grid, options: &ReadOptions) -> Self {
        Self {
            grid,
            options: options.clone(),
            transposed: false,
            columns: Vec::new(),
            left_out: Vec::new(),
            others: Vec::new(),
            records: Vec::new(),
            unit_record: None,
            machines: None,
            notes: Vec::new(),
            ignored_rules: Vec::new(),
        }
    }

    pub fn from_text(text: &str, vocabulary: &Vocabulary, options: &ReadOptions) -> Result<Self> {
        let reader = Reader::new(vocabulary, options);
        Self::new(split::split(text, options.format, &reader)?, &reader, options)
    }

    pub fn from_workbook(
        book: Book,
        vocabulary: &Vocabulary,
        options: &ReadOptions,
    ) -> Result<Self> {
        let reader = Reader::new(vocabulary, options);
        let sheet = book.choose(&reader, beside::looks_like_rules)?;
        let mut table = Self::new(sheet.grid, &reader, options)?;
        table.notes.splice(..0, sheet.notes);
        table.ignored_rules.extend(sheet.ignored_rules);
        Ok(table)
    }

    /// The column of processing times, or else the first of times on one machine.
    fn lengths(&self) -> Option<&Column> {
        self.column(Role::Data(Field::Processing)).or(self.column(Role::MachineTime))
    }

    /// The number of jobs.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// The row and column in the grid.
    fn position(&self, job: usize, index: usize) -> (usize, usize) {
        if self.transposed { (index, self.records[job]) } else { (self.records[job], index) }
    }

    fn text(&self, job: usize, index: usize) -> &str {
        let (row, column) = self.position(job, index);
        self.grid.cell(row, column)
    }

    pub fn cell(&self, job: usize, column: &Column) -> &str {
        self.text(job, column.index)
    }

    /// A cell that must not be empty.
    pub fn filled(&self, job: usize, column: &Column) -> Result<&str> {
        Some(self.cell(job, column)).filter(|cell| !cell.is_empty()).ok_or_else(|| {
            let message = format!(
                "the {} is empty: fill it in, or remove what is no {}",
                column.role,
                if self.lengths().is_some() || self.column(Role::Job).is_some() {
                    "job"
                } else {
                    "entry"
                }
            );
            self.refuse(job, column, message)
        })
    }

    fn place(&self, job: usize, column: &Column) -> String {
        let (row, index) = self.position(job, column.index);
        let place = self.grid.place(row, index);
        if column.header.is_empty() {
            place
        } else {
            format!("{place} ({})", quote_header(&column.header))
        }
    }

    pub fn refuse(&self, job: usize, column: &Column, message: impl std::fmt::Display) -> Error {
        Error::at(self.place(job, column), message)
    }
}

/// The problem that a table of jobs holds.
pub(crate) fn jobs(table: &Table, options: &ReadOptions, mut draft: Draft) -> Result<Problem> {
    draft.notes.extend_from_slice(&table.notes);
    draft.machines = table.machines;
    draft.ignored_rules.extend_from_slice(&table.ignored_rules);
    let columns = FIELDS.map(|field| table.column(Role::Data(field)));
    let present: Vec<_> =
        columns
            .into_iter()
            .flatten()
            .chain(table.columns.iter().filter(|c| {
                matches!(c.role, DEADLINE | FIXED_START | EARLINESS | Role::MachineTime)
            }))
            .collect();
    let cells = Cells::survey(table, &present, options)?;
    for (index, field) in FIELDS.into_iter().enumerate() {
        let Some(column) = columns[index] else {
            draft.missing.extend(Some(field).filter(|&field| field != Field::Processing));
            continue;
        };
        let dates = match field {
            Field::Release | Field::Due => {
                table.date_numbers(column, field, cells.mark(), &mut draft.notes)?
            }
            _ => None,
        };
        let series = cells.series(column, dates, &mut draft.notes);
        draft.series[index] = series.map_err(|error| with_way_round(error, column, options))?;
        if draft.series[index].values.is_empty() && table.len() > 0 && field != Field::Processing {
            draft.notes.push(format!("no job has a {field} in {}", quote(&column.header)));
            draft.missing.push(field);
            continue;
        }
        let (header, word) = (quote(&column.header), squash(&column.header));
        if field == Field::Due && word.starts_with("deadline") {
            draft.notes.push(format!(
                "{header} is taken as a due date: a job may end after it, at a cost"
            ));
        }
        if field == Field::Weight && word.starts_with("priorit") {
            draft
                .notes
                .push(format!("{header} is taken as a weight: a higher number matters more"));
        }
    }
    table.read_rules(&cells, &mut draft)?;
    let is_bare = |&index: &usize| {
        let series = &draft.series[index];
        series.kind == Kind::Plain
            && series.unit.is_none()
            && series.values.iter().any(|value| value.digits != 0)
    };
    if let Some(index) = [0, 2].into_iter().find(is_bare) {
        table.check_unit_reach(draft.series[1].unit, FIELDS[index])?;
    }
    let has_names =
        |column: &&Column| (0..table.len()).any(|job| !table.cell(job, column).is_empty());
    if let Some(column) = table.column(Role::Id).filter(has_names) {
        let name = |job| match table.filled(job, column)? {
            name if name.starts_with(UNCALCULATED) => {
                Err(table.refuse(job, column, format!("the name {}", cells::NEVER_CALCULATED)))
            }
            name => Ok(name.to_owned()),
        };
        draft.names = (0..table.len()).map(name).collect::<Result<_>>()?;
    }
    if let [others @ .., last] = &draft.series[1].values[..]
        && let Some(column) = columns[1].filter(|_| others.len() > 2 && draft.names.is_empty())
        && others.iter().map(|other| other.fixed()).sum::<i128>() == last.fixed()
    {
        let place = table.place(others.len(), column);
        draft.notes.push(format!("{place} is the sum of the others: remove it if it is a total"));
    }
    draft.finish(options, &|series, job| {
        columns[series].map_or_else(String::new, |column| table.place(job, column))
    })
}

/// Adds to the refusal of a due date or a weight how to do without it.
fn with_way_round(error: Error, column: &Column, options: &ReadOptions) -> Error {
    match column.role {
        Role::Data(field @ (Field::Due | Field::Weight))
            if options.objective.is_none() && !column.header.is_empty() =>
        {
            error.followed_by(&format!(
                "; or give an --objective without a {field}, or add 'skip={}' to --columns",
                column.header
            ))
        }
        _ => error,
    }
}

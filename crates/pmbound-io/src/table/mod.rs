//! Tables: CSV, TSV, columns between spaces and sheets, with a job in each row or each column.

mod cells;
mod grid;
mod layout;
mod preamble;
mod records;
mod split;
mod workbook;

use pmbound_model::Field;

pub(crate) use self::cells::Cells;
use self::{grid::Grid, layout::Reader};
use crate::{
    Error, Problem, ReadOptions, TimeUnit,
    draft::{Draft, FIELDS},
    error::{Result, quote},
    header::{Role, Vocabulary, squash},
};

/// A column that has a role. Where jobs stand in columns, it is a row of the grid.
pub(crate) struct Column {
    pub role: Role,
    index: usize,
    header: String,
    unit: Option<TimeUnit>,
}

/// A grid whose jobs and columns are known.
pub(crate) struct Table {
    grid: Grid,
    transposed: bool,
    columns: Vec<Column>,
    /// Each job's row in the grid, or its column if transposed.
    records: Vec<usize>,
    machines: Option<usize>,
    notes: Vec<String>,
}

impl Table {
    pub fn from_text(text: &str, vocabulary: &Vocabulary, options: &ReadOptions) -> Result<Self> {
        let reader = Reader::new(vocabulary, options.columns.as_ref());
        Self::new(split::split(text, options.format, &reader)?, &reader, Vec::new())
    }

    pub fn from_workbook(
        bytes: &[u8],
        vocabulary: &Vocabulary,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (reader, mut notes) = (Reader::new(vocabulary, options.columns.as_ref()), Vec::new());
        Self::new(workbook::sheet(bytes, options.index, &reader, &mut notes)?, &reader, notes)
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
            let message =
                format!("the {} is empty: fill it in, or remove what is no job", column.role);
            self.refuse(job, column, message)
        })
    }

    fn place(&self, job: usize, column: &Column) -> String {
        let (row, index) = self.position(job, column.index);
        let place = self.grid.place(row, index);
        if column.header.is_empty() {
            place
        } else {
            format!("{place} ({})", quote(&column.header))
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
    let columns = FIELDS.map(|field| table.column(Role::Data(field)));
    let present: Vec<_> = columns.into_iter().flatten().collect();
    let cells = Cells::survey(table, &present, options)?;
    for (index, field) in FIELDS.into_iter().enumerate() {
        let Some(column) = columns[index] else {
            draft.missing.push(field);
            continue;
        };
        draft.series[index] = cells.series(column, &mut draft.notes)?;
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
    if let Some(column) = table.column(Role::Id) {
        let name = |job| table.filled(job, column).map(str::to_owned);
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

//! A table in a grid: its columns, its records, and their places in messages.

use std::rc::Rc;

use pmbound_grid::grid::{Grid, UNCALCULATED};
use pmbound_model::Field;
use pmbound_values::{
    Error, MAX_COLUMNS, Settings, TimeUnit,
    error::{Result, quote, quote_header},
    header::Role,
    notes::Notes,
    words::{flag, loose_key, squash},
};

use crate::mapping::{Details, Unused};

/// A column that has a role. Where jobs stand in columns, it is a row of the grid.
#[derive(Clone)]
pub struct Column {
    pub role: Role,
    pub index: usize,
    pub header: String,
    pub unit: Option<TimeUnit>,
    pub details: Details,
    /// The columns that give each cell's unit and its time of day.
    pub unit_column: Option<usize>,
    pub clock_column: Option<usize>,
}

impl Column {
    pub fn new(role: Role, index: usize, header: String, unit: Option<TimeUnit>) -> Self {
        Self {
            role,
            index,
            header,
            unit,
            details: Details::default(),
            unit_column: None,
            clock_column: None,
        }
    }

    /// The machine, weekday or product that it is about.
    pub fn subject(&self) -> &str {
        self.details.of.as_deref().unwrap_or(&self.header)
    }

    /// What the mapping says to read in place of a cell.
    pub fn translated(&self, cell: &str) -> Option<&str> {
        let values = &self.details.values;
        (!values.is_empty()).then(|| values.get(&loose_key(cell)))?.map(String::as_str)
    }
}

/// A column that has no role.
pub struct Other {
    pub index: usize,
    pub header: String,
    pub unused: Unused,
    /// The refusal that says what it seems to hold.
    pub doubt: Option<Error>,
    /// The records that have a value in it, once a guess has looked.
    pub filled: Vec<u32>,
}

impl Other {
    pub fn new(index: usize, header: String, unused: Unused) -> Self {
        Self { index, header, unused, doubt: None, filled: Vec::new() }
    }

    /// Whether it is ignored on request, or is in doubt already.
    pub fn is_settled(&self) -> bool {
        self.unused != Unused::Unread
    }
}

/// Where a table starts in its grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// The headers stand in this row, with a record in each row below.
    Row(usize),
    /// The headers stand in this column, with a record in each column to its right.
    Column(usize),
    /// There are no headers. The first record is in this row, and there are so many columns.
    Bare(usize, usize),
}

/// A grid whose records and columns are known.
pub struct Table {
    pub grid: Rc<Grid>,
    pub start: Start,
    pub transposed: bool,
    pub options: Settings,
    pub headers: Vec<String>,
    pub columns: Vec<Column>,
    /// Those that have a role, but which the objective does not need.
    pub left_out: Vec<Column>,
    /// In the order of their indices.
    pub others: Vec<Other>,
    /// Each record's row in the grid, or its column if transposed.
    pub records: Vec<usize>,
    /// The records that a column of the role `Use` takes out.
    pub unused_records: Vec<usize>,
    /// Where the units stand under the headers.
    pub unit_record: Option<usize>,
    pub machines: Option<usize>,
    pub notes: Notes,
    pub ignored_rules: Vec<Error>,
}

impl Table {
    /// The table with its headers, before any column has a role.
    pub fn new(grid: Rc<Grid>, start: Start, options: &Settings) -> Result<Self> {
        let headers: Vec<String> = match start {
            Start::Row(row) => grid.cells(row).take(MAX_COLUMNS + 1).map(String::from).collect(),
            Start::Bare(_, width) => vec![String::new(); width.min(MAX_COLUMNS + 1)],
            Start::Column(labels) => {
                let label = |row| if grid.is_comment(row) { "" } else { grid.cell(row, labels) };
                (0..grid.len().min(MAX_COLUMNS + 1)).map(label).map(String::from).collect()
            }
        };
        let table = Self {
            grid,
            start,
            transposed: matches!(start, Start::Column(_)),
            options: options.clone(),
            headers,
            columns: Vec::new(),
            left_out: Vec::new(),
            others: Vec::new(),
            records: Vec::new(),
            unused_records: Vec::new(),
            unit_record: None,
            machines: None,
            notes: Notes::default(),
            ignored_rules: Vec::new(),
        };
        if table.headers.len() > MAX_COLUMNS {
            let cause = format!("there are more than the limit of {MAX_COLUMNS} columns");
            return Err(Error::at(table.header_place(MAX_COLUMNS), cause));
        }
        Ok(table)
    }

    /// Adds a column, unless the objective leaves its field out.
    pub fn add(&mut self, column: Column) {
        match column.role {
            Role::Data(field) if self.options.leaves_out(field) => self.left_out.push(column),
            _ => self.columns.push(column),
        }
    }

    /// The column of processing times, or else the first that the lengths come from.
    pub fn lengths(&self) -> Option<&Column> {
        let roles =
            [Role::Data(Field::Processing), Role::MachineTime, Role::Quantity, Role::PieceTime];
        roles.into_iter().find_map(|role| self.column(role))
    }

    /// The number of records.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = &Column> + Clone {
        self.columns.iter().filter(move |column| column.role == role)
    }

    /// The one column of a role, if there is one.
    pub fn sole(&self, role: Role) -> Result<Option<&Column>> {
        match self.all(role).collect::<Vec<_>>()[..] {
            [first, second, ..] => Err(self.refuse_whole(format!(
                "two columns could hold the {role}, {} and {}: remove or rename one",
                quote(&first.header),
                quote(&second.header)
            ))),
            _ => Ok(self.column(role)),
        }
    }

    /// The row and column in the grid of a record's own cell.
    #[inline]
    pub fn position(&self, record: usize, index: usize) -> (usize, usize) {
        if self.transposed { (index, self.records[record]) } else { (self.records[record], index) }
    }

    /// The cell whose value a record shows, if that is the first of a merged range. A header that
    /// reaches into the records gives them no value.
    #[inline(never)]
    pub fn merged_into(&self, record: usize, index: usize) -> Option<(usize, usize)> {
        let (row, column) = self.position(record, index);
        self.grid.merged_into(row, column).filter(|&(row, column)| match self.start {
            Start::Row(header) => row > header,
            Start::Column(labels) => column > labels,
            Start::Bare(first, _) => row >= first,
        })
    }

    /// The row and column in the grid of the value that a record shows.
    #[inline(always)]
    pub fn shown(&self, record: usize, index: usize) -> (usize, usize) {
        let merged = if self.grid.has_merges() { self.merged_into(record, index) } else { None };
        merged.unwrap_or_else(|| self.position(record, index))
    }

    /// A cell as the file has it.
    #[inline(always)]
    pub fn text(&self, record: usize, index: usize) -> &str {
        let (row, column) = self.shown(record, index);
        self.grid.cell(row, column)
    }

    /// A cell as the mapping reads it.
    #[inline]
    pub fn cell<'a>(&'a self, record: usize, column: &'a Column) -> &'a str {
        let text = self.text(record, column.index);
        column.translated(text).unwrap_or(text)
    }

    /// Whether a cell is stored as a number, so that its mark is a decimal point.
    #[inline]
    pub fn is_typed(&self, record: usize, column: &Column) -> bool {
        let (row, index) = self.shown(record, column.index);
        self.grid.is_typed(row, index) || column.translated(self.grid.cell(row, index)).is_some()
    }

    /// A cell that must not be empty.
    pub fn filled<'a>(&'a self, record: usize, column: &'a Column) -> Result<&'a str> {
        Some(self.cell(record, column)).filter(|cell| !cell.is_empty()).ok_or_else(|| {
            let is_job = self.lengths().is_some() || self.column(Role::Job).is_some();
            let (role, what) = (column.role, if is_job { "job" } else { "entry" });
            self.refuse(
                record,
                column,
                format!("the {role} is empty: fill it in, or remove what is no {what}"),
            )
        })
    }

    /// A cell that must say yes or no.
    pub fn says_yes(&self, record: usize, column: &Column) -> Result<bool> {
        let cell = self.cell(record, column);
        flag(cell).ok_or_else(|| {
            let cause =
                "is neither yes nor no: say which under the column's `values` in the ⟦--mapping⟧";
            self.refuse(record, column, format!("{} {cause}", quote(cell)))
        })
    }

    pub fn place(&self, record: usize, column: &Column) -> String {
        let (row, index) = self.position(record, column.index);
        let place = self.grid.place(row, index);
        if column.header.is_empty() {
            place
        } else {
            format!("{place} ({})", quote_header(&column.header))
        }
    }

    pub fn header_place(&self, index: usize) -> String {
        match self.start {
            Start::Row(row) | Start::Bare(row, _) => self.grid.place(row, index),
            Start::Column(labels) => self.grid.place(index, labels),
        }
    }

    /// A column's header, which is empty past the last one.
    pub fn header(&self, index: usize) -> &str {
        self.headers.get(index).map_or("", String::as_str)
    }

    /// A column in a message.
    pub fn title_at(&self, index: usize) -> String {
        match self.header(index) {
            "" if self.transposed => self.grid.row_place(index),
            "" => self.grid.column_place(index),
            header => quote_header(header),
        }
    }

    pub fn title(&self, other: &Other) -> String {
        self.title_at(other.index)
    }

    /// A column in `--columns`, which cannot take a comma and overlooks punctuation.
    pub fn key_at(&self, index: usize) -> String {
        let header = self.header(index);
        match squash(header).is_empty() || header.starts_with(UNCALCULATED) {
            true => (index + 1).to_string(),
            false => header.replace(|c: char| c.is_control() || ",='\"⟦⟧".contains(c), " "),
        }
    }

    pub fn skip_advice(&self, index: usize) -> String {
        format!("ignore it by adding ⟦skip={}⟧ to ⟦--columns⟧", self.key_at(index))
    }

    pub fn refuse(&self, record: usize, column: &Column, cause: impl std::fmt::Display) -> Error {
        Error::at(self.place(record, column), cause)
    }

    pub fn refuse_whole(&self, cause: impl std::fmt::Display) -> Error {
        Error::at(
            self.grid.sheet().map(|name| format!("sheet {}", quote(name))).unwrap_or_default(),
            cause,
        )
    }

    /// The refusal of a table without a column that it needs.
    pub fn lacks_column(&self, meanings: &str) -> Error {
        self.refuse_whole(format!("the ⟦--mapping⟧ must give this table the columns {meanings}"))
    }
}

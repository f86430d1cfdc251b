//! A table whose columns are being guessed, and its way to a mapping.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    ops::{Deref, DerefMut},
    rc::Rc,
};

use pmbound_grid::grid::Grid;
use pmbound_problem::shop::Families;
use pmbound_table::{
    mapping::{ColumnMap, Details, Holds, Key, Meaning, TableMap, Unused},
    open::locate,
    reading::Reading,
    table::{Column, Other, Start, Table},
};
use pmbound_values::{
    Error, Settings,
    error::Result,
    header::{Role, is_time},
    notes::Notes,
    words::{is_null, squash, unit_alone, unit_in},
};

/// The user's settings, and what the tables that were read before have named.
#[derive(Default)]
pub struct Known {
    pub settings: Settings,
    /// Each machine's name by its key.
    pub machines: HashMap<String, String>,
    /// The families that have set-ups.
    pub families: Families,
    pub has_setups: bool,
    /// The names of the listed resources.
    pub resources: Families,
    /// Whether the set-ups hold for any family, listed or not.
    pub has_catch_all: bool,
    /// The squashed headers of those tables.
    pub headers: HashSet<String>,
}

impl Known {
    pub fn new(reading: &Reading, tables: &[TableMap]) -> Self {
        let shop = &reading.draft.shop;
        Self {
            settings: reading.settings.clone(),
            machines: shop.labels.names(),
            families: if shop.has_setups() {
                shop.changes.families.clone()
            } else {
                Families::default()
            },
            has_setups: shop.has_setups(),
            resources: shop.links.resources.clone(),
            has_catch_all: shop.changes.has_catch_all(),
            headers: tables.iter().flat_map(TableMap::headers).map(squash).collect(),
        }
    }
}

/// The mapping of one table, with what its guess assumed.
pub struct Guessed {
    pub map: TableMap,
    pub notes: Notes,
    /// Why the guess stopped halfway. The columns that it had not settled are then undecided.
    pub refusal: Option<Error>,
}

/// A table whose columns get their roles one by one.
pub(crate) struct Guess<'a> {
    pub table: Table,
    pub known: &'a Known,
    /// What the guess assumed. The table's own notes are made again when it is read.
    pub said: Notes,
}

impl Deref for Guess<'_> {
    type Target = Table;

    fn deref(&self) -> &Table {
        &self.table
    }
}

impl DerefMut for Guess<'_> {
    fn deref_mut(&mut self) -> &mut Table {
        &mut self.table
    }
}

impl<'a> Guess<'a> {
    pub fn new(grid: Rc<Grid>, start: Start, known: &'a Known) -> Result<Self> {
        Ok(Self { table: Table::new(grid, start, &known.settings)?, known, said: Notes::default() })
    }

    /// Gives a role to a column that had none.
    pub fn promote(&mut self, at: usize, role: Role) -> Result<&mut Column> {
        let Other { index, header, .. } = self.others.remove(at);
        let unit = unit_in(&header).filter(|_| is_time(role));
        let mut column = Column::new(role, index, header, unit);
        if let Some(record) = self.unit_record.filter(|_| is_time(role)) {
            let (row, at) = if self.transposed { (index, record) } else { (record, index) };
            column.unit = self.agree(0, &column, unit_alone(self.grid.cell(row, at)))?;
        }
        self.columns.push(column);
        Ok(self.columns.last_mut().expect("it was just added"))
    }

    /// Takes the role from each column that passes the test.
    pub fn demote(&mut self, test: impl Fn(&Self, &Column) -> bool) {
        while let Some(at) = self.columns.iter().position(|column| test(self, column)) {
            let Column { index, header, .. } = self.columns.remove(at);
            let filled = (0..self.len())
                .filter(|&row| !is_null(self.text(row, index)))
                .map(|row| row as u32)
                .collect();
            let place = self.others.partition_point(|other| other.index < index);
            self.others
                .insert(place, Other { filled, ..Other::new(index, header, Unused::Unread) });
        }
    }

    /// The refusal at a column's first value.
    pub fn refuse_other(&self, other: &Other, cause: String) -> Error {
        let place = other.filled.first().map(|&record| self.position(record as usize, other.index));
        Error::at(
            place.map(|(row, column)| self.grid.place(row, column)).unwrap_or_default(),
            cause,
        )
    }

    /// Marks the column with this index as one that may not be left out unasked.
    pub fn doubt(&mut self, index: usize, unused: Unused, refusal: Error) {
        if let Some(other) = self.others.iter_mut().find(|other| other.index == index) {
            (other.unused, other.doubt) = (unused, Some(refusal));
        }
    }

    /// The mapping that says what has been guessed, once the guess has ended with `outcome`.
    pub fn finish(self, holds: Holds, outcome: Result<()>) -> Guessed {
        let (table, refusal) = (&self.table, outcome.err());
        let keys = Key::for_headers(&table.headers);
        let key = |index: usize| keys.get(index).cloned().unwrap_or(Key::Position(index));
        let mut entries = BTreeMap::new();
        for column in table.columns.iter().chain(&table.left_out) {
            let entry = ColumnMap::new(key(column.index), Meaning::Read(column.role));
            entries.insert(
                column.index,
                ColumnMap { unit: column.unit, details: column.details.clone(), ..entry },
            );
            for (role, index) in
                [(Role::Unit, column.unit_column), (Role::TimeOfDay, column.clock_column)]
            {
                let details =
                    Details { of: Some(key(column.index).to_string()), ..Details::default() };
                entries.extend(index.map(|index| {
                    (
                        index,
                        ColumnMap { details, ..ColumnMap::new(key(index), Meaning::Read(role)) },
                    )
                }));
            }
        }
        let first = entries.keys().next().copied().filter(|_| table.transposed).unwrap_or(0);
        for other in &table.others {
            let unused = if refusal.is_some() && !other.is_settled() {
                Unused::Undecided
            } else {
                other.unused
            };
            entries.insert(
                other.index,
                ColumnMap {
                    doubt: other.doubt.clone(),
                    ..ColumnMap::new(key(other.index), Meaning::Unused(unused))
                },
            );
        }
        let has_cells = table.has_cells();
        for index in first..table.headers.len().max(has_cells.len()) {
            let is_bare = matches!(table.start, Start::Bare(_, width) if index < width);
            if is_bare || !table.header(index).is_empty() || has_cells.get(index) == Some(&true) {
                entries
                    .entry(index)
                    .or_insert_with(|| ColumnMap::new(key(index), Meaning::Unused(Unused::Unread)));
            }
        }
        // A matrix's columns are its data, so one entry stands for all.
        let is_matrix = |entry: &ColumnMap| entry.meaning == Meaning::Read(Role::Setup);
        let (matrix, mut columns): (Vec<_>, Vec<_>) = entries.into_values().partition(is_matrix);
        columns
            .extend(matrix.into_iter().next().map(|entry| ColumnMap { key: Key::Rest, ..entry }));
        let grid = &table.grid;
        let mut map = TableMap {
            own_file: grid.file.is_some(),
            sheet: grid.sheet().map(String::from),
            separator: grid.source.separator().map(|_| grid.source.clone()),
            transposed: table.transposed,
            unit_row: table.unit_record.is_some(),
            pause: (holds == Holds::Downtime && table.options.pause_downtime).then_some(true),
            columns,
            ..TableMap::new(holds)
        };
        match table.start {
            Start::Bare(row, _) => map.first_row = Some(grid.line(row)),
            Start::Row(row) if locate(grid, &map) != Ok(table.start) => {
                map.header_row = Some(grid.line(row))
            }
            _ => {}
        }
        Guessed { map, notes: self.said, refusal }
    }
}

//! The tables beside the jobs: machines, set-ups, downtime and shifts, as sheets or as files.
//!
//! They are read first, since they say what the machines and families are called.

mod downtime;
mod machines;
mod setups;

use std::{collections::HashMap, sync::Arc};

use super::{
    Cells, Column, Other, Table,
    grid::{Grid, Source},
    shape::is_value,
    split,
    wide::stem,
    workbook::Book,
};
use crate::{
    DateNumbers, Error, MAX_COLUMNS, MAX_HEADER_ROWS, ReadOptions, RuleTable,
    draft::Draft,
    error::{Result, quote},
    header::{Role, is_time},
    json,
    read::{Content, detect},
    series::Series,
    shop::{Families, Measure, Sort},
    words::{is_among, unit_alone, unit_in},
};

/// What the tables beside the jobs have named.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Known {
    /// Each machine's name by its key.
    pub machines: HashMap<String, String>,
    /// The families that have set-ups.
    pub families: Families,
}

/// For each role, the words of which a header needs one. The first role that fits counts.
type Headers = &'static [(Role, &'static str)];

const MACHINE_WORDS: &str = "machine machines maschine maschinen resource resources line workcenter workcentre center centre \
    station equipment asset anlage m";

fn role_in(headers: Headers, header: &str) -> Option<Role> {
    let words = stem(header);
    headers
        .iter()
        .find(|(_, known)| words.iter().any(|word| is_among(word, known)))
        .map(|&(role, _)| role)
}

/// The name that a sheet should have, if it is laid out as downtime or set-ups.
pub(super) fn looks_like_rules(grid: &Grid) -> Option<&'static str> {
    let stops = || downtime::looks_like_stops(grid).then_some("Downtime");
    setups::looks_like_setups(grid).then_some("Setups").or_else(stops)
}

/// The first row of words whose roles are `enough`.
fn header_row(grid: &Grid, headers: Headers, enough: fn(&[Role]) -> bool) -> Option<usize> {
    let width = |row: usize| grid.cells(row).filter(|cell| !cell.is_empty()).count();
    (0..grid.len().min(MAX_HEADER_ROWS)).find(|&row| {
        let cells = || grid.cells(row).take(256);
        let is_title = width(row) == 1 && row + 1 < grid.len() && width(row + 1) > 1;
        !is_title
            && !cells().any(is_value)
            && enough(&cells().filter_map(|cell| role_in(headers, cell)).collect::<Vec<_>>())
    })
}

impl Table {
    /// The rows under `top`, with the role that `role` gives each column by its index and header.
    fn beside(
        grid: Grid,
        top: usize,
        options: &ReadOptions,
        role: impl Fn(usize, &str) -> Option<Role>,
    ) -> Result<Self> {
        let mut table = Self::empty(grid, options);
        let grid = &table.grid;
        if grid.width(top) > MAX_COLUMNS {
            return Err(Error::at(
                grid.row_place(top),
                format!("there are more than the limit of {MAX_COLUMNS} columns"),
            ));
        }
        for (index, header) in grid.cells(top).map(String::from).enumerate() {
            match role(index, &header) {
                Some(role) => {
                    let unit = unit_in(&header)
                        .or(unit_alone(&header))
                        .filter(|_| is_time(role) && role != Role::Day);
                    table.columns.push(Column { role, index, header, unit, unit_column: None });
                }
                None => {
                    table.others.push(Other { index, header, skipped: false, filled: Vec::new() })
                }
            }
        }
        let is_rule = |row| {
            row == top + 1 && grid.cells(row).flat_map(str::chars).all(|c| "-=:+".contains(c))
        };
        table.records =
            (top + 1..grid.len()).filter(|&row| !grid.is_comment(row) && !is_rule(row)).collect();
        super::check_room(table.records.len().saturating_mul(grid.width(top)), 0)?;
        let misfits = |&&row: &&usize| match grid.source {
            Source::Sheet(_) => false,
            Source::Spaced => grid.width(row) != grid.width(top),
            _ => grid.filled_width(row) > grid.width(top),
        };
        if let Some(&row) = table.records.iter().find(misfits) {
            let message = format!(
                "this row has {} cells, but the header has {}: put quotes around a cell that holds the separator",
                grid.width(row),
                grid.width(top)
            );
            return Err(Error::at(grid.row_place(row), message));
        }
        table.find_filled();
        table.others.retain(|other| !other.filled.is_empty());
        Ok(table)
    }

    /// The one column of a role, if there is one.
    fn sole(&self, role: Role) -> Result<Option<&Column>> {
        match self.columns.iter().filter(|column| column.role == role).collect::<Vec<_>>()[..] {
            [first, second, ..] => Err(self.refuse_whole(format!(
                "two columns could hold the {role}, {} and {}: remove or rename one",
                quote(&first.header),
                quote(&second.header)
            ))),
            _ => Ok(self.column(role)),
        }
    }

    fn refuse_whole(&self, message: String) -> Error {
        match &self.grid.source {
            Source::Sheet(name) => Error::at(format!("sheet {}", quote(name)), message),
            _ => Error::new(message),
        }
    }

    /// Refuses the first column of no role whose header has one of these words.
    fn refuse_headed(&self, words: &str, what: &str) -> Result<()> {
        let is_headed =
            |other: &&Other| stem(&other.header).iter().any(|word| is_among(word, words));
        self.others.iter().find(is_headed).map_or(Ok(()), |other| {
            Err(self.refuse_other(
                other,
                format!("{} seems to {what}, or remove the column", self.title(other)),
            ))
        })
    }

    /// The values of several columns, with one decimal mark and one date order.
    fn values(&self, columns: &[&Column], notes: &mut Vec<String>) -> Result<Vec<Series>> {
        let cells = Cells::survey(self, columns, &self.options)?;
        let dates = self.options.dates.filter(|&dates| dates != DateNumbers::Plain);
        let read = |column: &&Column| {
            cells.series(
                column,
                dates.filter(|_| !matches!(column.role, Role::Length | Role::Setup)),
                notes,
            )
        };
        columns.iter().map(read).collect()
    }

    fn measure_apart(
        &self,
        column: &Column,
        series: Series,
        sort: Sort,
        name: &'static str,
    ) -> Measure {
        Measure { apart: true, ..self.measure(column, series, sort, name) }
    }

    fn note_ignored(&self, kind: RuleTable, notes: &mut Vec<String>) {
        if !self.others.is_empty() {
            let names: Vec<_> = self.others.iter().map(|other| self.title(other)).collect();
            notes.push(format!("ignored columns of the {kind}: {}", names.join(", ")));
        }
    }
}

/// Reads one table. `false` if the grid has no such layout.
fn read_grid(
    kind: RuleTable,
    grid: Grid,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<bool> {
    match kind {
        RuleTable::Machines => machines::read(grid, options, draft),
        RuleTable::Setups => setups::read(grid, options, draft),
        RuleTable::Downtime => downtime::read(grid, options, draft),
        RuleTable::Shifts => downtime::read_shifts(grid, options, draft),
    }
}

fn layout(kind: RuleTable) -> &'static str {
    match kind {
        RuleTable::Machines => "a column `machine`, and perhaps `ready` and `family`",
        RuleTable::Setups => {
            "a matrix with the families above and to the left, or the columns `from`, `to` and `time`"
        }
        RuleTable::Downtime => "the columns `start` and `end`, and perhaps `machine` and `pause`",
        RuleTable::Shifts => {
            "the columns `days`, `start` and `end`, or the name Downtime if it lists stops"
        }
    }
}

fn read_file(
    kind: RuleTable,
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<()> {
    let (measures, labels) = (draft.shop.measures.len(), draft.shop.labels.count());
    let is_read = match detect(name, bytes, None, &mut draft.notes)? {
        Content::Workbook => read_grid(kind, Book::sheet_of(bytes, kind)?, options, draft)?,
        Content::Text(text) => read_grid(kind, split::split_evenly(&text)?, options, draft)?,
        Content::Json(text) => {
            let source = json::Source { text: &text, round: options.round.is_some() };
            match (Grid::from_split(&text), kind) {
                (Some(grid), _) => read_grid(kind, grid?, options, draft)?,
                (_, RuleTable::Setups) => {
                    source.setups(text.trim(), &mut draft.shop).map(|()| true)?
                }
                (_, RuleTable::Downtime) => {
                    source.downtime(text.trim(), &mut draft.shop).map(|()| true)?
                }
                _ => false,
            }
        }
    };
    draft.shop.labels.blame(labels, name);
    for measure in &mut draft.shop.measures[measures..] {
        (measure.place, measure.apart) = (format!("{name}, {}", measure.place), true);
    }
    if is_read { Ok(()) } else { Err(Error::new(format!("--{kind} needs {}", layout(kind)))) }
}

/// Reads the options' tables of rules and the book's. Returns the options for the jobs' table.
pub(crate) fn read_beside(
    book: Option<&mut Book>,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<ReadOptions> {
    let mut sheets = book.map_or(Vec::new(), |book| book.take_rules(options));
    draft.shop.shifts = options.shifts.clone();
    let mut read = Vec::new();
    for &kind in RuleTable::ALL {
        let files: Vec<_> = options.tables.iter().filter(|table| table.0 == kind).collect();
        let has_flag =
            !files.is_empty() || kind == RuleTable::Shifts && options.shifts != Default::default();
        for (_, name, bytes) in files {
            read_file(kind, name, bytes, options, draft).map_err(|error| error.in_file(name))?;
        }
        for (_, name, grid) in sheets.extract_if(.., |sheet| sheet.0 == kind) {
            let sheet = format!("sheet {}", quote(&name));
            let advice = format!("ignore it with --skip-sheets {}", quote(&name).replace('`', "'"));
            if has_flag && kind != RuleTable::Downtime {
                draft.notes.push(format!("--{kind} replaces {sheet}"));
            } else if read_grid(kind, grid, options, draft)
                .map_err(|error| error.followed_by(&format!("; or {advice}")))?
            {
                read.push(quote(&name));
            } else if super::sheet_names::may_be_settings(&name) {
                draft.notes.push(format!("{sheet} is ignored, as it lacks {}", layout(kind)));
            } else {
                draft.notes.push(format!("{sheet} seems to hold rules, which are ignored: a lower bound holds all the same"));
                draft.ignored_rules.push(Error::new(format!(
                    "{sheet} seems to hold rules, which a plan would not heed: give it {}, or {advice}",
                    layout(kind)
                )));
            }
        }
    }
    draft
        .notes
        .extend((!read.is_empty()).then(|| format!("sheets read as rules: {}", read.join(", "))));
    let shop = &draft.shop;
    let families = if shop.setups.is_empty() { Families::default() } else { shop.families.clone() };
    let known = Arc::new(Known { machines: shop.labels.names(), families });
    Ok(ReadOptions { known, ..options.clone() })
}

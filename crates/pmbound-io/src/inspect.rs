//! How a file is read, as data for people, and the mapping that says so.

use std::rc::Rc;

use pmbound_grid::{grid::Grid, records::Cell};
use pmbound_problem::draft::Loaded;
use pmbound_table::{
    mapping::{Holds, Key, Mapping, Meaning, TableMap, Unused},
    open::locate,
    table::{Start, Table},
};
use pmbound_values::{
    DecimalMark, Error, Settings, TimeUnit,
    error::Result,
    header::is_time,
    notes::{Note, Unread},
    number::fits,
};
use serde::Serialize;

use crate::{
    options::ReadOptions,
    read::read_or_do_without,
    tables::{Tables, Trace},
};

/// How many different cells a column shows, and among how many it looks for them.
const SAMPLE_CELLS: usize = 3;
const SAMPLE_ROWS: usize = 200;
/// A longer cell is cut short in a sample.
const LONGEST_SAMPLE: usize = 30;

/// How each sheet and column of a file is read, even if reading refuses the file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The name under which the file was read.
    pub file: String,
    /// Why the file cannot be read, or cannot be planned, as it is.
    pub refusal: Option<Error>,
    /// What reading assumed, with the riskiest first.
    pub notes: Vec<Note>,
    /// The sheets, columns and rows that are not used.
    pub unread: Vec<Unread>,
    /// The tables, with that of the jobs first. Formats with fields of their own have none.
    pub tables: Vec<TableView>,
    #[serde(skip)]
    mapping_toml: String,
}

/// How one table is read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TableView {
    /// The name of its own file, unless it stands in that of the jobs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Its sheet, in a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// What it holds: `jobs`, `machines`, `setups`, `rates`, `downtime`, `shifts` or `resources`.
    pub holds: String,
    /// How many records it has.
    pub rows: usize,
    /// Its columns, in the file's order.
    pub columns: Vec<ColumnView>,
}

/// How one column is read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnView {
    /// Its header, or its position as in `#3`.
    pub header: String,
    /// Its meaning in a mapping, such as `due`, `unread` or `?`.
    pub meaning: String,
    /// The unit of its plain numbers, if one is known.
    pub unit: Option<TimeUnit>,
    /// Its first few different cells.
    pub sample: Vec<String>,
}

impl Inspection {
    /// The mapping by which the file is read, as commented TOML for [`Mapping::from_toml`].
    pub fn mapping_toml(&self) -> String {
        self.mapping_toml.clone()
    }
}

/// Shows how the jobs in a file's content are read. Messages call it `name`.
///
/// ```
/// use pmbound_io::{Mapping, ReadOptions, inspect_bytes, read_bytes};
///
/// let (table, options) = (b"job,duration,colour\nsaw,6,red", ReadOptions::new().with_machines(2));
/// let inspection = inspect_bytes("jobs.csv", table, &options)?;
/// assert_eq!(inspection.tables[0].columns[2].meaning, "unread");
///
/// let edited = inspection.mapping_toml().replace("colour = \"unread\"", "colour = \"ignore\"");
/// let mapping = Mapping::from_toml("jobs.toml", edited.as_bytes())?;
/// let strict = ReadOptions::new().with_mapping(mapping).with_strict(true);
/// assert_eq!(read_bytes("jobs.csv", table, &strict)?.instance().machines(), 2);
/// # Ok::<(), pmbound_io::Error>(())
/// ```
///
/// # Errors
/// If the file is refused before any table is found in it.
pub fn inspect_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Inspection, Error> {
    inspect(name, options, |tables| tables.read_file(name, bytes))
}

/// Shows how a table in memory is read. Messages call it `name`.
///
/// # Errors
/// As for [`inspect_bytes`].
pub fn inspect_records<'a, R: IntoIterator<Item = Cell<'a>>>(
    name: &str,
    headers: &[&str],
    rows: impl IntoIterator<Item = R>,
    options: &ReadOptions,
) -> Result<Inspection, Error> {
    let grid = Rc::new(Grid::from_records(headers, rows).map_err(|error| error.in_file(name))?);
    inspect(name, options, |tables| tables.read_grid(Rc::clone(&grid)))
}

fn inspect(
    name: &str,
    options: &ReadOptions,
    read: impl Fn(Tables) -> Result<Loaded>,
) -> Result<Inspection> {
    let mut trace = Trace::default();
    let outcome = read_or_do_without(options, |options| {
        trace = Trace::default();
        read(Tables::new(options, Some(&mut trace)))
    });
    let (mut notes, refusal, unit) = match outcome {
        Ok(loaded) => {
            (loaded.notes, loaded.ignored_rules.into_iter().next(), loaded.units.time_unit())
        }
        Err(refusal) if trace.tables.is_empty() => return Err(refusal.in_file(name)),
        Err(refusal) => (trace.notes, Some(refusal), trace.settings.time_unit),
    };
    notes.said.sort_by_key(|note| note.kind);
    trace.tables.sort_by_key(|(map, _)| map.holds != Holds::Jobs);
    let view = |(map, grid): &(TableMap, Option<Rc<Grid>>)| {
        view(grid.as_ref()?, map, &trace.settings, unit)
    };
    let views: Vec<_> = trace.tables.iter().map(view).collect();
    let mut mapping = Mapping::default();
    (mapping.settings, mapping.sheets) = (trace.settings, trace.sheets);
    mapping.tables = trace.tables.into_iter().map(|(map, _)| map).collect();
    let sample = |table: usize, entry: usize| {
        let (view, entries) = views[table].as_ref()?;
        let column = &view.columns[entries.iter().position(|&own| own == Some(entry))?];
        Some(column.sample.join(" | ")).filter(|sample| !sample.is_empty())
    };
    Ok(Inspection {
        file: name.to_owned(),
        refusal: refusal.map(|refusal| refusal.in_file(name)),
        notes: notes.said,
        unread: notes.unread,
        mapping_toml: mapping.to_toml(&sample),
        tables: views.into_iter().flatten().map(|(view, _)| view).collect(),
    })
}

/// A table's view, and for each of its columns the mapping's entry. `unit` is the problem's own.
fn view(
    grid: &Rc<Grid>,
    map: &TableMap,
    settings: &Settings,
    unit: Option<TimeUnit>,
) -> Option<(TableView, Vec<Option<usize>>)> {
    // Where reading refuses the table, every row below its headers is shown.
    let table = Table::open(Rc::clone(grid), map, settings).or_else(|_| {
        let mut table = Table::new(Rc::clone(grid), locate(grid, map)?, settings)?;
        table.records = match table.start {
            Start::Row(row) => (row + 1..grid.len()).collect(),
            Start::Bare(row, _) => (row..grid.len()).collect(),
            Start::Column(labels) => (labels + 1
                ..grid.top_rows().map(|row| grid.width(row)).max().unwrap_or(0))
                .collect(),
        };
        Ok::<_, Error>(table)
    });
    let table = table.ok()?;
    let column = |(index, entry): (usize, Option<usize>)| {
        let mut sample = Vec::new();
        for cell in (0..table.len().min(SAMPLE_ROWS))
            .map(|row| table.text(row, index))
            .filter(|cell| !cell.is_empty())
        {
            let cell: String = cell.chars().take(LONGEST_SAMPLE).collect();
            if sample.len() < SAMPLE_CELLS && !sample.contains(&cell) {
                sample.push(cell);
            }
        }
        let (header, own) = (table.header(index), entry.map(|at| &map.columns[at]));
        let meaning = own.map_or(Meaning::Unused(Unused::Undecided), |own| own.meaning);
        let is_plain = matches!(meaning, Meaning::Read(role) if is_time(role))
            && own.is_some_and(|own| own.details.dates.is_none())
            && sample
                .first()
                .is_some_and(|cell| DecimalMark::ALL.iter().any(|&mark| fits(cell, mark)));
        let read = table.columns.iter().find(|column| column.index == index);
        let shown = read
            .filter(|_| !table.is_empty())
            .and_then(|column| column.unit.or(table.unit_of(0, column).ok()?));
        let view = ColumnView {
            header: if header.is_empty() {
                Key::Position(index).to_string()
            } else {
                header.to_owned()
            },
            meaning: map.holds.word(meaning).to_owned(),
            unit: shown.or(own.and_then(|own| own.unit)).or(unit.filter(|_| is_plain)),
            sample,
        };
        (entry.is_some() || !header.is_empty() && !table.transposed).then_some((view, entry))
    };
    let entries = table.entries(map).unwrap_or_else(|_| vec![None; table.headers.len()]);
    let (columns, entries) = entries.into_iter().enumerate().filter_map(column).unzip();
    let (file, sheet) = (grid.file.clone(), grid.sheet().map(String::from));
    Some((
        TableView { file, sheet, holds: map.holds.name().to_owned(), rows: table.len(), columns },
        entries,
    ))
}

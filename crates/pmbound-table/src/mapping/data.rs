//! What a mapping says.

use std::{
    collections::{BTreeMap, HashMap},
    fmt,
};

use pmbound_grid::grid::Source;
use pmbound_values::{
    DateNumbers, Error, MAX_COLUMNS, Settings, TimeUnit, number::Number, words::squash,
};

use super::meanings::{Holds, Meaning, Unused};

/// What the sheets and columns of a file mean, and what the file itself cannot say.
///
/// [`Mapping::from_toml`] reads one, and `Inspection::mapping_toml` writes the one that pmbound
/// guesses. `docs/mapping.md` in the repository describes the format.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mapping {
    /// The options that the mapping sets, unless the user gives others.
    #[doc(hidden)]
    pub settings: Settings,
    #[doc(hidden)]
    pub tables: Vec<TableMap>,
    /// The sheets that hold none of the tables.
    #[doc(hidden)]
    pub sheets: Vec<SheetMap>,
}

impl Mapping {
    #[doc(hidden)]
    pub fn jobs(&self) -> Option<&TableMap> {
        self.tables.iter().find(|table| table.holds == Holds::Jobs)
    }

    /// The user's settings, with the mapping's own wherever the user gave none.
    #[doc(hidden)]
    pub fn complete(&self, given: &Settings) -> Settings {
        let own = &self.settings;
        Settings {
            machines: given.machines.or(own.machines),
            time_unit: given.time_unit.or(own.time_unit),
            origin: given.origin.or(own.origin),
            decimal: given.decimal.or(own.decimal),
            date_order: given.date_order.or(own.date_order),
            dates: given.dates.or(own.dates),
            round: given.round.or(own.round),
            time_zone: given.time_zone.or(own.time_zone),
            setup_weight: given.setup_weight.clone().or_else(|| own.setup_weight.clone()),
            setups_in_working_time: given.setups_in_working_time || own.setups_in_working_time,
            ..given.clone()
        }
    }
}

/// A sheet that is not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SheetMap {
    pub name: String,
    pub unused: Unused,
    /// The guess's own refusal, which says what the sheet seems to hold.
    pub doubt: Option<Error>,
}

/// Where one table stands, and what its columns mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableMap {
    pub holds: Holds,
    /// Whether it stands in a file of its own, which an option gives.
    pub own_file: bool,
    pub sheet: Option<String>,
    pub separator: Option<Source>,
    /// The line of the headers, where their names do not find it.
    pub header_row: Option<usize>,
    /// The first line of a table without headers.
    pub first_row: Option<usize>,
    /// Whether the headers stand in a column, with a job in each column to its right.
    pub transposed: bool,
    /// Whether a row of units follows the headers.
    pub unit_row: bool,
    /// Whether the user says that titles, comments and totals do not matter.
    pub ignore_other_rows: bool,
    /// The jobs' column by which set-ups or rates are looked up.
    pub by: Option<String>,
    /// The set-up time for any change, or the fixed part of each job's length.
    pub time: Option<String>,
    /// The step to which lengths from quantities are rounded up.
    pub round_up: Option<String>,
    /// A line of shifts in place of a table.
    pub hours: Option<String>,
    /// Whether stops pause, where no column says.
    pub pause: Option<bool>,
    pub columns: Vec<ColumnMap>,
}

impl TableMap {
    pub fn new(holds: Holds) -> Self {
        Self {
            holds,
            own_file: false,
            sheet: None,
            separator: None,
            header_row: None,
            first_row: None,
            transposed: false,
            unit_row: false,
            ignore_other_rows: false,
            by: None,
            time: None,
            round_up: None,
            hours: None,
            pause: None,
            columns: Vec::new(),
        }
    }

    /// Whether the mapping itself holds the values, so that there are no cells to read.
    pub fn is_inline(&self) -> bool {
        self.hours.is_some() || self.holds == Holds::Setups && self.time.is_some()
    }

    /// The headers that it names.
    pub fn headers(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().filter_map(|column| match &column.key {
            Key::Header(header) => Some(header.as_str()),
            _ => None,
        })
    }
}

/// How a mapping names a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    /// By its header, in which case and punctuation do not matter.
    Header(String),
    /// By its position from 0, which is written from 1, as in `#3`.
    Position(usize),
    /// Each other column that has a header, which is written `*`.
    Rest,
}

impl Key {
    pub fn new(text: &str) -> Self {
        let position = text.strip_prefix('#').and_then(|number| number.parse::<usize>().ok());
        match position.filter(|position| (1..=MAX_COLUMNS).contains(position)) {
            Some(position) => Self::Position(position - 1),
            None if text == "*" => Self::Rest,
            None => Self::Header(text.to_owned()),
        }
    }

    /// The plainest key for each of these headers.
    pub fn for_headers(headers: &[String]) -> Vec<Self> {
        let mut counts = HashMap::new();
        headers.iter().for_each(|header| *counts.entry(squash(header)).or_insert(0) += 1);
        let key = |(index, header): (usize, &String)| match (Self::new(header), squash(header)) {
            (key @ Self::Header(_), word) if !word.is_empty() && counts[&word] == 1 => key,
            _ => Self::Position(index),
        };
        headers.iter().enumerate().map(key).collect()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header(header) => f.write_str(header),
            Self::Position(index) => write!(f, "#{}", index + 1),
            Self::Rest => f.write_str("*"),
        }
    }
}

/// What one column means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnMap {
    pub key: Key,
    pub meaning: Meaning,
    pub unit: Option<TimeUnit>,
    pub details: Details,
    /// The guess's own refusal, which says what the column seems to hold.
    pub doubt: Option<Error>,
}

impl ColumnMap {
    pub fn new(key: Key, meaning: Meaning) -> Self {
        Self { key, meaning, unit: None, details: Details::default(), doubt: None }
    }
}

/// How a column's cells are read, beyond its role and its unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details {
    /// The machine, weekday, product, resource or other column that it is about. Its header is the default.
    pub of: Option<String>,
    /// The jobs' column to which a machine's cell refers.
    pub by: Option<String>,
    /// What its numbers mean as dates.
    pub dates: Option<DateNumbers>,
    /// Whether a date without a time of day is the end of that day.
    pub end_of_day: bool,
    /// Whether a release date before the origin means that the job is simply there.
    pub may_be_past: bool,
    /// Whether each family is a tool as well.
    pub is_tool: bool,
    /// How much there is of a resource that no list of resources has.
    pub capacity: Option<Number>,
    /// What to read in place of some cells, by their `loose_key`.
    pub values: BTreeMap<String, String>,
}

//! A mapping from TOML. Every key must be known, and must bear on where it stands.

use std::{collections::HashSet, str::FromStr};

use pmbound_grid::split::sources;
use pmbound_model::Field;
use pmbound_problem::shop::given_cost;
use pmbound_values::{
    Error, MAX_DECIMALS, Settings,
    error::{Result, quote, quote_header},
    header::{Role, is_length, is_time},
    message::verbatim,
    notes::Notes,
    number::Number,
    plain::plain_text,
    text::{decode, place_of},
    words::{loose_key, squash},
};
use toml::Value;

use super::{
    data::{ColumnMap, Key, Mapping, SheetMap, TableMap},
    meanings::{Holds, Meaning, Unused},
};

/// A mapping is a page or two; a longer file is something else.
const LONGEST_MAPPING: usize = 2_000_000;

/// A TOML table, whose keys are taken out as they are read.
struct Section {
    /// Its place in a message, as in `[jobs], column Due`.
    path: String,
    entries: toml::Table,
    /// The keys that were asked for, which are those that it may have.
    known: Vec<&'static str>,
}

/// A string, number, date or truth value as the text that a cell would hold.
fn scalar(value: &Value) -> Option<String> {
    Some(match value {
        Value::String(text) => text.clone(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(truth) => truth.to_string(),
        Value::Datetime(moment) => moment.to_string(),
        Value::Array(_) | Value::Table(_) => return None,
    })
}

impl Section {
    fn new(path: String, value: Value) -> Result<Self> {
        match value {
            Value::Table(entries) => Ok(Self { path, entries, known: Vec::new() }),
            _ => Err(Error::at(path, "this must be one table of keys and values")),
        }
    }

    fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        Error::at(self.path.clone(), cause)
    }

    /// The key's value, if the key `applies` here.
    fn take(&mut self, key: &'static str, applies: bool) -> Option<Value> {
        self.known.extend(applies.then_some(key));
        applies.then(|| self.entries.remove(key))?
    }

    fn text(&mut self, key: &'static str, applies: bool) -> Result<Option<String>> {
        let value = self.take(key, applies);
        let text =
            |value| scalar(&value).ok_or_else(|| self.refuse(format!("`{key}` must be one value")));
        value.map(text).transpose()
    }

    fn parsed<T: FromStr<Err = Error>>(
        &mut self,
        key: &'static str,
        applies: bool,
    ) -> Result<Option<T>> {
        let parsed = self.text(key, applies)?.map(|text| text.parse::<T>()).transpose();
        parsed.map_err(|error| self.refuse(format!("`{key}`: {}", error.markup())))
    }

    fn count(&mut self, key: &'static str) -> Result<Option<usize>> {
        let count = self.text(key, true)?.map(|text| text.parse()).transpose();
        count.map_err(|_| self.refuse(format!("`{key}` must be a whole number from 0")))
    }

    fn amount(&mut self, key: &'static str, applies: bool) -> Result<Option<Number>> {
        let amount = self.text(key, applies)?.map(|text| given_cost(&text)).transpose();
        amount.map_err(|_| self.refuse(format!("`{key}` must be a number from 0")))
    }

    fn truth(&mut self, key: &'static str, applies: bool) -> Result<Option<bool>> {
        let truth = self.text(key, applies)?.map(|text| text.parse()).transpose();
        truth.map_err(|_| self.refuse(format!("`{key}` must be true or false")))
    }

    /// The entries of the table under a key, whose own keys are the user's.
    fn entries(&mut self, key: &'static str, applies: bool) -> Result<toml::Table> {
        let path = format!("{} {key}", self.path).trim_start().to_owned();
        self.take(key, applies)
            .map_or(Ok(toml::Table::new()), |value| Ok(Self::new(path, value)?.entries))
    }

    fn finish(self) -> Result<()> {
        self.entries.keys().next().map_or(Ok(()), |key| {
            Err(self.refuse(format!(
                "unknown key {}: the keys here are {}",
                quote(key),
                self.known.join(", ")
            )))
        })
    }
}

impl Mapping {
    /// Reads a mapping from a file's content. Messages call it `name`.
    ///
    /// # Errors
    /// If the content is not TOML, or has a key or a meaning that is not known.
    pub fn from_toml(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        parse_mapping(bytes).map_err(|error| error.in_file(name))
    }
}

fn parse_mapping(bytes: &[u8]) -> Result<Mapping> {
    if bytes.len() > LONGEST_MAPPING {
        return Err(Error::new(format!(
            "the mapping is past the limit of {LONGEST_MAPPING} bytes"
        )));
    }
    let text = decode(bytes, &mut Notes::default())?;
    let entries = text.parse::<toml::Table>().map_err(|error| {
        let rest = error.span().and_then(|span| text.get(span.start..));
        let place = rest.map(|rest| place_of(&text, rest)).unwrap_or_default();
        Error::at(place, format!("not valid TOML: {}", verbatim(&plain_text(error.message()))))
    })?;
    let mut top = Section { path: String::new(), entries, known: Vec::new() };
    let settings = Settings {
        machines: top.count("machine_count")?,
        time_unit: top.parsed("time_unit", true)?,
        origin: top.parsed("origin", true)?,
        decimal: top.parsed("decimal", true)?,
        date_order: top.parsed("date_order", true)?,
        dates: top.parsed("dates", true)?,
        time_zone: top.parsed("time_zone", true)?,
        setup_weight: top.amount("setup_weight", true)?.map(|weight| weight.to_string()),
        setups_in_working_time: top.truth("setups_in_working_time", true)?.unwrap_or(false),
        round: top.count("round")?.map(|places| places.min(MAX_DECIMALS as usize) as u32),
        ..Settings::default()
    };
    let mut mapping = Mapping { settings, ..Mapping::default() };
    for holds in Holds::RULES.into_iter().chain([Holds::Jobs]) {
        let values = match top.take(holds.name(), true) {
            Some(Value::Array(values)) if holds.repeats() => values,
            Some(Value::Integer(_)) if holds == Holds::Machines => {
                return Err(Error::new(
                    "`machines` describes a table: give their number as `machine_count`",
                ));
            }
            value => value.into_iter().collect(),
        };
        for (value, number) in values.into_iter().zip(1..) {
            let number = if number > 1 { format!(" {number}") } else { String::new() };
            let section = Section::new(format!("[{}]{number}", holds.name()), value)?;
            mapping.tables.push(parse_table(holds, section)?);
        }
    }
    for (name, value) in top.entries("sheets", true)? {
        let unused = Unused::ALL.into_iter().find(|unused| value.as_str() == Some(unused.name()));
        let unused = unused.ok_or_else(|| {
            Error::at(
                "[sheets]".to_owned(),
                format!("{} must be \"unread\", \"ignore\" or \"rule\"", quote(&name)),
            )
        })?;
        mapping.sheets.push(SheetMap { name, unused, doubt: None });
    }
    top.finish().map(|()| mapping)
}

fn parse_table(holds: Holds, mut section: Section) -> Result<TableMap> {
    let is_jobs = holds == Holds::Jobs;
    let separator = section.text("separator", true)?.map(|text| {
        let source =
            sources().find(|source| source.separator().is_some_and(|c| text == c.to_string()));
        source.ok_or_else(|| {
            section.refuse("`separator` must be \",\", \";\", \"|\", \"\\t\" or \" \"")
        })
    });
    let mut table = TableMap {
        separator: separator.transpose()?,
        sheet: section.text("sheet", true)?,
        header_row: section.count("header_row")?,
        first_row: section.count("first_row")?,
        transposed: section.truth("transposed", is_jobs)?.unwrap_or(false),
        unit_row: section.truth("unit_row", is_jobs)?.unwrap_or(false),
        ignore_other_rows: section.truth("ignore_other_rows", true)?.unwrap_or(false),
        by: section.text("by", matches!(holds, Holds::Setups | Holds::Rates))?,
        time: section
            .text(if is_jobs { "fixed_time" } else { "time" }, is_jobs || holds == Holds::Setups)?,
        round_up: section.text("round_up", is_jobs)?,
        hours: section.text("hours", holds == Holds::Shifts)?,
        pause: section.truth("pause", matches!(holds, Holds::Downtime | Holds::Shifts))?,
        ..TableMap::new(holds)
    };
    let own_file = section.truth("own_file", !is_jobs)?;
    table.own_file = own_file.unwrap_or(!is_jobs && table.sheet.is_none()) && !table.is_inline();
    let mut seen = HashSet::new();
    for (header, value) in section.entries("columns", true)? {
        let path = format!("{}, column {}", section.path, quote_header(&header));
        if matches!(Key::new(&header), Key::Header(_)) && !seen.insert(squash(&header)) {
            return Err(Error::at(
                path,
                "this is named twice, as case and punctuation do not count: use a position, such as \"#3\"",
            ));
        }
        let value = match value {
            Value::String(_) => Value::Table([("is".to_owned(), value)].into_iter().collect()),
            value => value,
        };
        table.columns.push(parse_column(holds, Key::new(&header), Section::new(path, value)?)?);
    }
    let cause = match (table.is_inline(), table.columns.is_empty()) {
        (true, _) if table.sheet.is_some() || !table.columns.is_empty() => {
            Some("give either a table with columns, or the value itself")
        }
        (false, true) => Some("`columns` is missing: say what each column means"),
        _ if holds == Holds::Rates && table.by.is_none() => {
            Some("`by` is missing: name the jobs' column that holds the product")
        }
        _ if table.header_row.is_some() && table.first_row.is_some() => {
            Some("`first_row` is for a table without headers: leave out `header_row`")
        }
        _ => None,
    };
    let refusal = cause.map(|cause| section.refuse(cause));
    section.finish().and(refusal.map_or(Ok(table), Err))
}

fn parse_column(holds: Holds, key: Key, mut section: Section) -> Result<ColumnMap> {
    let word = section.text("is", true)?.unwrap_or_default();
    let found =
        holds.meanings().find(|known| known.0 == word.to_lowercase().replace(['_', '-'], " "));
    let (_, meaning) = found.ok_or_else(|| {
        let words: Vec<_> = holds.meanings().map(|known| known.0).collect();
        section.refuse(format!(
            "{} is no meaning here: choose from {}",
            quote(&word),
            words.join(", ")
        ))
    })?;
    let mut column = ColumnMap::new(key, meaning);
    if let Meaning::Read(role) = meaning {
        let is_date = is_time(role) && !is_length(role);
        let is_link = matches!(role, Role::CanRun | Role::CannotRun | Role::Limit);
        let is_part = matches!(role, Role::Unit | Role::TimeOfDay);
        let has_subject = is_part
            || matches!(role, Role::MachineTime | Role::MachineMark | Role::Weekday | Role::CanRun)
            || matches!(role, Role::Need | Role::MachineCost)
            || holds == Holds::Rates && matches!(role, Role::Rate | Role::PieceTime);
        column.unit = match role {
            Role::Rate => section.parsed("per", true)?,
            _ => section.parsed("unit", is_time(role))?,
        };
        let details = &mut column.details;
        details.of = section.text("of", has_subject)?;
        details.by =
            section.text("by", is_link || (holds, role) == (Holds::Machines, Role::Family))?;
        details.dates = section.parsed("dates", is_date)?;
        details.end_of_day =
            section.truth("end_of_day", is_date && role != Role::Day)?.unwrap_or(false);
        details.may_be_past =
            section.truth("may_be_past", role == Role::Data(Field::Release))?.unwrap_or(false);
        let is_job = holds == Holds::Jobs;
        details.is_tool = section.truth("tool", is_job && role == Role::Family)?.unwrap_or(false);
        let has_capacity = details.is_tool || is_job && matches!(role, Role::Tool | Role::Need);
        details.capacity = section.amount("capacity", has_capacity)?;
        for (cell, value) in section.entries("values", !is_part)? {
            let text = scalar(&value).ok_or_else(|| {
                section.refuse(format!("{} must stand for one value", quote(&cell)))
            })?;
            details.values.insert(loose_key(&cell), text);
        }
        if is_link && details.by.is_none() {
            return Err(section.refuse("`by` is missing: name the jobs' column that it refers to"));
        } else if is_part && details.of.is_none() {
            return Err(section.refuse("`of` is missing: name the column that it belongs to"));
        }
    }
    section.finish().map(|()| column)
}

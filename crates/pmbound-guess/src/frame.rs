//! The shapes in which programs write a table as JSON.

use std::{borrow::Cow, collections::HashMap};

use pmbound_grid::{
    grid::Grid,
    shape::{Count, count_named, is_value},
};
use pmbound_table::mapping::{ColumnMap, Key, Meaning, TableMap};
use pmbound_values::{
    Error, MAX_COLUMNS,
    error::{Result, check_room, quote},
    header::{JOBS, Role, is_length, second_choice},
    message,
    node::{Members, Node, values},
    notes::{Unread, UnreadKind},
    number::parse_count,
    words::is_among,
};

use crate::{guess::Known, layout::Reader};

/// Objects within a record are flattened to this depth, so that no field hides in one.
const DEPTH: usize = 3;
/// Keys beside the jobs that describe the file, not the problem.
const DESCRIPTIONS: &str = "schema meta metadata info comment comments description notes tags";
/// A longer value beside the jobs is prose.
const LONGEST_SHARED: usize = 40;

/// The headers for a file of names and lengths, such as a test runner keeps.
const NAMED_LENGTHS: [&str; 2] = ["name", "duration"];

/// Cells in any order, under their keys.
#[derive(Default)]
struct Frame<'a> {
    headers: Vec<String>,
    indices: HashMap<String, usize>,
    rows: Vec<Vec<(u32, Node<'a>)>>,
    cells: usize,
    /// What the keys beside the jobs say.
    counts: Vec<(Count, usize)>,
    /// Whether the file has only names and numbers, which are taken for lengths.
    are_named_lengths: bool,
    /// The keys beside the jobs that are not used.
    ignored: Vec<String>,
}

impl<'a> Frame<'a> {
    fn set(&mut self, row: usize, key: &str, value: Node<'a>, depth: usize) -> Result<()> {
        if let Some(members) = value.members().filter(|_| depth < DEPTH) {
            return members?.into_iter().try_for_each(|(inner, value)| {
                self.set(row, &format!("{:.200}.{inner}", key), value, depth + 1)
            });
        }
        let index = match self.indices.get(key) {
            Some(&index) => index,
            None if self.headers.len() == MAX_COLUMNS => {
                return Err(Error::new(format!(
                    "there are more keys than the limit of {MAX_COLUMNS} columns"
                )));
            }
            None => {
                self.headers.push(key.to_owned());
                *self.indices.entry(key.to_owned()).or_insert(self.headers.len() - 1)
            }
        };
        self.cells += 1;
        check_room(self.cells, 0)?;
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        self.rows[row].push((index as u32, value));
        Ok(())
    }

    /// `[{"p": 3}, ...]`, or `[["p", "w"], [3, 1], ...]` with or without its first row.
    fn records(&mut self, records: &[Node<'a>], reader: &Reader) -> Result<()> {
        let first = records.first().and_then(|first| first.items()).transpose()?;
        if let Some(first) = first {
            let headers: Vec<_> = first.iter().map(|cell| cell.text().into_owned()).collect();
            return match first.iter().all(|cell| cell.is_string())
                && headers.iter().any(|header| is_anchor(header, reader))
            {
                true => self.lists(&headers, &records[1..]),
                false
                    if reader.order.is_empty()
                        && reader.named.is_empty()
                        && reader.placed.is_empty()
                        && records.iter().all(is_named_length) =>
                {
                    self.are_named_lengths = true;
                    self.lists(&NAMED_LENGTHS.map(String::from), records)
                }
                false => self.lists(
                    &(1..=first.len()).map(|k| format!("column {k}")).collect::<Vec<_>>(),
                    records,
                ),
            };
        }
        for (row, record) in records.iter().enumerate() {
            let members = record
                .members()
                .ok_or_else(|| misfit(row, "an object, as in {\"duration\": 3}"))??;
            members.into_iter().try_for_each(|(key, value)| self.set(row, &key, value, 1))?;
        }
        Ok(())
    }

    fn lists(&mut self, headers: &[String], rows: &[Node<'a>]) -> Result<()> {
        for (row, list) in rows.iter().enumerate() {
            let cells = list.items().transpose()?.filter(|cells| cells.len() == headers.len());
            let cells =
                cells.ok_or_else(|| misfit(row, &format!("a list of {} values", headers.len())))?;
            headers.iter().zip(cells).try_for_each(|(key, value)| self.set(row, key, value, 1))?;
        }
        Ok(())
    }

    /// `{"p": [3, 4], ...}`, or pandas' `{"p": {"0": 3, "1": 4}, ...}`.
    fn columns(&mut self, columns: Members<'a>) -> Result<()> {
        let (mut rows, mut names, mut first) = (HashMap::new(), Vec::new(), None);
        for (key, column) in columns {
            let cells = match column.keyed().transpose()? {
                Some(cells) => cells
                    .into_iter()
                    .map(|(name, value)| {
                        let row = *rows.entry(name.text()).or_insert(names.len());
                        names.extend((row == names.len()).then_some(name));
                        (row, value)
                    })
                    .collect(),
                None => column
                    .items()
                    .transpose()?
                    .unwrap_or_default()
                    .into_iter()
                    .enumerate()
                    .collect::<Vec<_>>(),
            };
            // Lists have only their order to line them up.
            let shape = (!column.is_object()).then_some(cells.len());
            let (other, expected) = first.get_or_insert((key.clone(), shape));
            if *expected != shape {
                let (key, other) = (quote(&key), quote(other));
                return Err(Error::new(format!(
                    "{key} and {other} differ in length: give each a value for every job, or remove what is not the jobs'"
                )));
            }
            cells.into_iter().try_for_each(|(row, value)| self.set(row, &key, value, 1))?;
        }
        self.name_rows(&names)
    }

    /// `{"test_add": 3, "test_drop": 11}`. `false` unless each value is a number and no key a field.
    fn named_lengths(&mut self, members: &[(Node<'a>, Node<'a>)]) -> Result<bool> {
        let is_field = |key: &str| {
            key.len() > 1 && JOBS.classify(key).is_some()
                || key.len() > 1 && count_named(key).is_some()
        };
        self.are_named_lengths = !members.is_empty()
            && members.iter().all(|(key, value)| is_value(value.raw()) && !is_field(&key.text()));
        for (row, &(name, length)) in
            members.iter().enumerate().take(if self.are_named_lengths { usize::MAX } else { 0 })
        {
            NAMED_LENGTHS
                .into_iter()
                .zip([name, length])
                .try_for_each(|(key, value)| self.set(row, key, value, DEPTH))?;
        }
        Ok(self.are_named_lengths)
    }

    /// Adds an index as the jobs' names, unless it only counts from 0 or they have names.
    fn name_rows(&mut self, names: &[Node<'a>]) -> Result<()> {
        let is_count =
            names.iter().enumerate().all(|(row, name)| parse_count(&name.text()) == Some(row));
        if is_count
            || self
                .headers
                .iter()
                .any(|header| JOBS.classify(header).is_some_and(|(role, _)| role == Role::Id))
        {
            return Ok(());
        }
        names.iter().enumerate().try_for_each(|(row, &name)| self.set(row, "name", name, DEPTH))
    }

    /// An object of any shape. `false` if it is pmbound's own format, or holds no table.
    fn object(&mut self, object: Node<'a>, reader: &Reader, depth: usize) -> Result<bool> {
        let Some(keyed) = object.keyed().transpose()? else { return Ok(false) };
        let members: Members = keyed.iter().map(|&(key, value)| (key.text(), value)).collect();
        let anchored = |members: &Members| {
            members.iter().take(MAX_COLUMNS).any(|(key, _)| is_anchor(key, reader))
        };
        let is_record = |node: Node| {
            node.members().is_some_and(|members| {
                members.is_ok_and(|members| {
                    members
                        .iter()
                        .take(MAX_COLUMNS)
                        .any(|(key, value)| is_anchor(key, reader) && !value.is_nested())
                })
            })
        };
        if members.iter().all(|(_, value)| !value.is_nested()) {
            return if anchored(&members) {
                self.records(&[object], reader).map(|()| true)
            } else {
                self.named_lengths(&keyed)
            };
        }
        if members.iter().any(|(key, value)| is_own(key, *value, reader)) {
            return Ok(false);
        }
        let is_jobs =
            |key: &str| is_among(&key.to_lowercase(), "jobs tasks orders data records rows items");
        if members.iter().all(|(key, value)| value.is_object() && !is_jobs(key))
            && !anchored(&members)
            || members.iter().all(|&(_, value)| is_record(value))
        {
            self.records(&members.iter().map(|&(_, value)| value).collect::<Vec<_>>(), reader)?;
            return self
                .name_rows(&keyed.iter().map(|&(name, _)| name).collect::<Vec<_>>())
                .map(|()| true);
        }

        let (mut nested, mut shared) = (Vec::new(), Vec::new());
        for (key, value) in members {
            match count_named(&key) {
                Some(Count::Machines) if value.is_nested() => {
                    let names = value
                        .items()
                        .transpose()?
                        .filter(|names| names.iter().all(|name| name.is_string()));
                    let names = names.ok_or_else(|| {
                        Error::new(format!(
                            "{} must be the number of machines, which are identical",
                            quote(&key)
                        ))
                    })?;
                    self.counts.push((Count::Machines, names.len()));
                }
                Some(count) if !value.is_nested() => {
                    let number = parse_count(&value.text()).ok_or_else(|| {
                        Error::new(format!("{} must be a whole number", quote(&key)))
                    })?;
                    self.counts.push((count, number));
                }
                _ if is_among(&key, DESCRIPTIONS) && value.is_object() => {
                    self.ignored.push(key.into_owned())
                }
                _ if value.is_nested() => nested.push((key, value)),
                _ => shared.push((key, value)),
            }
        }
        let list = |key: &str| {
            nested
                .iter()
                .find(|(name, _)| name == key)
                .and_then(|(_, value)| value.items())
                .transpose()
        };
        if let (Some(headers), Some(rows)) = (list("columns")?, list("data")?) {
            only(&nested, "columns data index")?;
            self.lists(
                &headers.iter().map(|header| header.text().into_owned()).collect::<Vec<_>>(),
                &rows,
            )?;
            self.name_rows(
                &list("index")?.filter(|index| index.len() == rows.len()).unwrap_or_default(),
            )?;
        } else if anchored(&nested)
            || nested.len() > 1
                && !nested.iter().any(|(key, value)| is_jobs(key) && value.holds_nested())
        {
            self.columns(nested)?;
        } else {
            let jobs = nested.iter().find(|(key, _)| is_jobs(key)).or(nested.first());
            let Some((key, jobs)) = jobs.filter(|_| depth < DEPTH) else { return Ok(false) };
            let is_table = match jobs.items().transpose()? {
                Some(records) => self.records(&records, reader).map(|()| true)?,
                None => self.object(*jobs, reader, depth + 1)?,
            };
            if !is_table {
                return Ok(false);
            }
            only(&nested, key)?;
        }
        // A value beside the jobs holds for each of them, as a common due date does.
        for (key, value) in shared {
            let is_name = JOBS.classify(&key).is_some_and(|(role, _)| role == Role::Id);
            if is_name || value.text().len() > LONGEST_SHARED {
                self.ignored.push(key.into_owned());
                continue;
            }
            (0..self.rows.len()).try_for_each(|row| self.set(row, &key, value, DEPTH))?;
        }
        Ok(true)
    }

    fn grid(&mut self) -> Result<Grid> {
        let mut grid = Grid::with_keys(self.headers.iter().map(String::as_str))?;
        for (mut cells, number) in std::mem::take(&mut self.rows).into_iter().zip(1..) {
            cells.sort_by_key(|&(index, _)| index);
            if let Some(pair) = cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let message = format!(
                    "the key {} stands twice: keep one",
                    quote(&self.headers[pair[0].0 as usize])
                );
                return Err(Error::at(message::record(number), message));
            }
            let mut cells = cells.into_iter().peekable();
            for index in 0..self.headers.len() as u32 {
                let value = cells.next_if(|cell| cell.0 == index).map(|(_, value)| value);
                grid.push(
                    &value.map_or(Cow::from(""), Node::text),
                    value.is_some_and(|value| !value.is_string()),
                )?;
            }
            grid.end_row(number, false)?;
        }
        Ok(grid)
    }
}

fn misfit(row: usize, shape: &str) -> Error {
    Error::at(message::record(row + 1), format!("each job must be {shape}"))
}

/// Refuses lists and objects beside the jobs, which could hold rules for them.
fn only(nested: &Members, known: &str) -> Result<()> {
    let unknown = nested.iter().find(|(key, _)| key != known && !is_among(key, known));
    unknown.map_or(Ok(()), |(key, _)| {
        Err(Error::new(format!("unknown key {} beside the jobs: remove it", quote(key))))
    })
}

fn is_anchor(key: &str, reader: &Reader) -> bool {
    reader
        .classify(key)
        .or_else(|| second_choice(key))
        .is_some_and(|(role, _)| role == JOBS.anchor || role == Role::MachineTime)
        || reader.machine_time(key).is_some_and(|is_timed| is_timed)
}

/// Whether this is the list of jobs of pmbound's own format, in which every key must be right, so
/// that it must never pass for a table. Its own key may be the one that is wrong.
fn is_own(key: &str, list: Node, reader: &Reader) -> bool {
    let is_near = key.len() < 8 && strsim::damerau_levenshtein(key, "jobs") <= 1;
    let Some(Ok(records)) = is_near.then(|| list.items()).flatten() else { return false };
    let Some(first) = records.first() else { return key == "jobs" };
    first.members().is_some_and(|members| {
        let members = members.unwrap_or_default();
        members.iter().any(|(key, _)| key == "processing")
            || key == "jobs" && !members.iter().any(|(key, _)| is_anchor(key, reader))
    })
}

/// Whether a record is a pair such as `["test_add", 3]`.
fn is_named_length(record: &Node) -> bool {
    let pair = record.items().and_then(Result::ok).unwrap_or_default();
    matches!(pair[..], [name, length] if name.is_string() && is_value(length.raw()))
}

/// The table of jobs in a JSON text, or `None` if that is meant as pmbound's own format. A mapping
/// tells the jobs from what stands beside them by their keys.
pub fn jobs_in_json(text: &str, known: &Known, map: Option<&TableMap>) -> Result<Option<Grid>> {
    let (mut reader, mut frame) = (Reader::for_jobs(known), Frame::default());
    let gives_length = |column: &&ColumnMap| matches!(column.meaning, Meaning::Read(role) if is_length(role) || role == Role::Quantity);
    for column in map.iter().flat_map(|map| &map.columns).filter(gives_length) {
        if let Key::Header(header) = &column.key
            && JOBS.classify(header).is_none()
        {
            reader.named.push((Some(JOBS.anchor), header));
        }
    }
    let documents = values(text)?;
    let has_jobs = |node: &Node| {
        node.members()
            .is_some_and(|members| members.is_ok_and(|m| m.iter().any(|(key, _)| key == "jobs")))
    };
    match documents[..] {
        [only] => match only.items().transpose()? {
            Some(records) => frame.records(&records, &reader)?,
            None if frame.object(only, &reader, 1)? => {}
            None => return Ok(None),
        },
        _ if documents.first().is_none_or(has_jobs) => return Ok(None),
        _ => frame.records(&documents, &reader)?,
    }
    let mut grid = frame.grid()?;
    grid.counts = frame.counts;
    if frame.are_named_lengths {
        grid.asides.guess("each name is taken as a job, and the number beside it as its length");
    }
    for key in frame.ignored {
        grid.asides.push(format!("ignored key: {}", quote(&key)));
        let mut unread = Unread::new(UnreadKind::Key, &key, "it describes the file");
        unread.ignored = map.is_some_and(|map| map.ignore_other_rows);
        grid.asides.unread.push(unread);
    }
    Ok(Some(grid))
}

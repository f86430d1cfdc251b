//! Finding a table in its grid by a mapping, and accounting for each of its columns.

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

use pmbound_grid::grid::Grid;
use pmbound_values::{
    Error, MAX_COLUMNS, Settings,
    error::{Result, list, quote, quote_header},
    header::{Role, is_length, is_time},
    message::{Message, verbatim},
    notes::{Unread, UnreadKind},
    plain::plain_text,
    words::squash,
};

use crate::{
    mapping::{ColumnMap, Holds, Key, Meaning, TableMap, Unused},
    table::{Column, Other, Start, Table},
};

/// The headers that a mapping names, as they are compared.
fn named_headers(map: &TableMap) -> HashSet<String> {
    map.headers().map(squash).collect()
}

fn count_named_cells<'a>(named: &HashSet<String>, cells: impl Iterator<Item = &'a str>) -> usize {
    let words = cells.take(MAX_COLUMNS).filter(|cell| !cell.is_empty()).map(squash);
    words.filter(|word| named.contains(word)).collect::<HashSet<_>>().len()
}

/// The row that has most of the mapping's headers, and how many it has. Of equal rows, that is the
/// first that is no comment.
pub fn best_header_row(grid: &Grid, map: &TableMap) -> Option<(usize, usize)> {
    let (named, mut best) = (named_headers(map), None);
    for row in grid.top_rows() {
        let rank = (
            count_named_cells(&named, grid.cells(row)),
            !grid.is_comment(row),
            grid.filled(row).nth(1).is_some(),
        );
        best = best.filter(|&(_, best)| best >= rank).or(Some((row, rank)));
        if rank == (named.len(), true, true) {
            break;
        }
    }
    best.map(|(row, rank)| (row, rank.0))
}

/// Where the mapping's table starts.
pub fn locate(grid: &Grid, map: &TableMap) -> Result<Start> {
    let row_at = |line: usize| {
        let row = (0..grid.len()).find(|&row| grid.line(row) >= line);
        row.ok_or_else(|| {
            Error::new(format!("the ⟦--mapping⟧ names row {line}, but the table ends before it"))
        })
    };
    if let Some(line) = map.first_row {
        let position =
            |column: &ColumnMap| if let Key::Position(at) = column.key { at + 1 } else { 0 };
        return Ok(Start::Bare(row_at(line)?, map.columns.iter().map(position).max().unwrap_or(0)));
    } else if map.transposed {
        let named = named_headers(map);
        let firsts =
            grid.top_rows().filter_map(|row| grid.cells(row).position(|cell| !cell.is_empty()));
        let count =
            |&at: &usize| count_named_cells(&named, grid.top_rows().map(|row| grid.cell(row, at)));
        return Ok(Start::Column(firsts.rev().max_by_key(count).unwrap_or(0)));
    } else if let Some(line) = map.header_row {
        return row_at(line).map(Start::Row);
    }
    let (row, _) = best_header_row(grid, map).ok_or_else(|| Error::new("the table is empty"))?;
    Ok(Start::Row(row))
}

impl Table {
    /// The table that a mapping describes, with every row and column accounted for.
    pub fn open(grid: Rc<Grid>, map: &TableMap, options: &Settings) -> Result<Self> {
        let start = locate(&grid, map)?;
        let mut table = Self::new(grid, start, options)?;
        let unnamed = table.assign_by(map)?;
        let above = table.take_records(map.holds)?;
        if map.unit_row {
            table.take_unit_row()?;
        }
        table.drop_unused_records()?;
        table.drop_what_is_no_record(map.holds, above)?;
        let is_rows = |unread: &&mut Unread| unread.kind == UnreadKind::Row;
        table
            .notes
            .unread
            .iter_mut()
            .filter(is_rows)
            .for_each(|rows| rows.ignored |= map.ignore_other_rows);
        table.account_for_columns(map.holds, &unnamed)?;
        Ok(table)
    }

    /// The index of the column that a key names.
    pub fn find(&self, key: &Key) -> Result<Option<usize>> {
        let Key::Header(name) = key else {
            return Ok(if let Key::Position(index) = key { Some(*index) } else { None });
        };
        let word = squash(name);
        let is_named = |&index: &usize| {
            !self.headers[index].is_empty() && squash(&self.headers[index]) == word
        };
        let mut found = (0..self.headers.len()).filter(is_named);
        match (found.next(), found.next()) {
            (Some(_), Some(second)) => Err(self.headed_twice(second)),
            (first, _) => Ok(first),
        }
    }

    fn headed_twice(&self, index: usize) -> Error {
        let (name, key) = (self.title_at(index), Key::Position(index));
        let cause = format!(
            "two columns are headed {name}: name each by its position in the ⟦--mapping⟧, as in \"{key}\""
        );
        Error::at(self.header_place(index), cause)
    }

    pub(crate) fn absent(&self, key: &Key) -> Error {
        let all = list(
            self.headers.iter().filter(|header| !header.is_empty()).map(|header| quote(header)),
        );
        self.refuse_whole(format!(
            "the ⟦--mapping⟧ names {}, but the headers are {all}",
            quote_header(&key.to_string())
        ))
    }

    /// For each column, the index of the mapping's entry that names it.
    pub fn entries(&self, map: &TableMap) -> Result<Vec<Option<usize>>> {
        let (mut entries, mut by_header, mut rest) =
            (vec![None; self.headers.len()], HashMap::new(), None);
        for (at, column) in map.columns.iter().enumerate() {
            match &column.key {
                Key::Header(header) => _ = by_header.insert(squash(header), (at, false)),
                Key::Rest => rest = Some(at),
                Key::Position(index) if self.transposed && *index >= self.headers.len() => {}
                Key::Position(index) => {
                    entries.resize(entries.len().max(index + 1), None);
                    entries[*index] = Some(at);
                }
            }
        }
        for (index, header) in
            self.headers.iter().enumerate().filter(|(_, header)| !header.is_empty())
        {
            if entries[index].is_none() {
                entries[index] = match by_header.get_mut(&squash(header)) {
                    Some((_, true)) => return Err(self.headed_twice(index)),
                    Some((at, is_taken)) => {
                        *is_taken = true;
                        Some(*at)
                    }
                    None => rest,
                };
            }
        }
        Ok(entries)
    }

    /// Gives each column its meaning, and returns those that the mapping does not name.
    fn assign_by(&mut self, map: &TableMap) -> Result<HashSet<usize>> {
        let (entries, mut parts) = (self.entries(map)?, Vec::new());
        let used: HashSet<_> = entries.iter().flatten().collect();
        let is_absent = |(at, column): &(usize, &ColumnMap)| {
            !used.contains(at) && matches!(column.meaning, Meaning::Read(_))
        };
        if let Some((_, column)) = map.columns.iter().enumerate().find(is_absent) {
            return Err(self.absent(&column.key));
        }
        for (index, entry) in entries.iter().enumerate() {
            let header = self.header(index).to_owned();
            let Some(entry) = entry.map(|at| &map.columns[at]) else {
                self.others.push(Other::new(index, header, Unused::Unread));
                continue;
            };
            match entry.meaning {
                Meaning::Unused(unused) => {
                    self.others.push(Other {
                        doubt: entry.doubt.clone(),
                        ..Other::new(index, header, unused)
                    });
                }
                Meaning::Read(role @ (Role::Unit | Role::TimeOfDay)) => {
                    parts.push((role, index, entry))
                }
                Meaning::Read(role) => {
                    self.add(Column {
                        details: entry.details.clone(),
                        ..Column::new(role, index, header, entry.unit)
                    });
                    if !map.holds.shares(role) {
                        self.sole(role)?;
                    }
                }
            }
        }
        for (role, index, entry) in parts {
            let key = Key::new(entry.details.of.as_deref().unwrap_or_default());
            let at = self.find(&key)?.ok_or_else(|| self.absent(&key))?;
            let fits = |column: &Column| {
                is_time(column.role) && (role == Role::Unit || !is_length(column.role))
            };
            let whole = self
                .columns
                .iter_mut()
                .chain(&mut self.left_out)
                .find(|c| c.index == at && fits(c));
            let slot = whole
                .map(|c| if role == Role::Unit { &mut c.unit_column } else { &mut c.clock_column });
            if slot.is_none_or(|slot| slot.replace(index).is_some()) {
                let cause = format!(
                    "{} cannot take its {role} from this column: correct `of` in the ⟦--mapping⟧",
                    quote(&key.to_string())
                );
                return Err(Error::at(self.header_place(index), cause));
            }
        }
        Ok((0..entries.len()).filter(|&index| entries[index].is_none()).collect())
    }

    /// For each column, whether some record has a cell in it. The time is linear in the cells.
    pub fn has_cells(&self) -> Vec<bool> {
        let grid = &self.grid;
        if self.transposed {
            let has = |row| {
                self.records
                    .iter()
                    .take_while(|&&at| at < grid.width(row))
                    .any(|&at| !grid.cell(row, at).is_empty())
            };
            return (0..grid.len()).map(has).collect();
        }
        let (mut has, mut first_open) = (Vec::new(), 0);
        for &row in &self.records {
            has.resize(has.len().max(grid.width(row)), false);
            (first_open..grid.width(row)).for_each(|at| has[at] |= !grid.cell(row, at).is_empty());
            first_open += has[first_open..].iter().take_while(|&&has| has).count();
        }
        has
    }

    /// Lists the columns without a role, and refuses those that are undecided or not named.
    fn account_for_columns(&mut self, holds: Holds, unnamed: &HashSet<usize>) -> Result<()> {
        let has_cells = self.has_cells();
        let has = |index: usize| has_cells.get(index) == Some(&true);
        self.others.retain(|other| !other.header.is_empty() || has(other.index));
        let known = self.columns.iter().chain(&self.left_out);
        let known = known.flat_map(|c| [Some(c.index), c.unit_column, c.clock_column]).flatten();
        let known: HashSet<_> = known.chain(self.others.iter().map(|other| other.index)).collect();
        let is_stray = |&index: &usize| !self.transposed && has(index) && !known.contains(&index);
        let stray =
            self.others.iter().map(|other| other.index).find(|index| unnamed.contains(index));
        if let Some(index) = stray.or_else(|| (0..has_cells.len()).find(is_stray)) {
            let key = Key::for_headers(&self.headers)
                .into_iter()
                .nth(index)
                .unwrap_or(Key::Position(index));
            return Err(Error::at(
                self.header_place(index),
                format!(
                    "the ⟦--mapping⟧ does not name {}: add \"{}\" to [{}.columns] with its meaning, or with \"ignore\"",
                    self.title_at(index),
                    verbatim(&plain_text(&key.to_string())),
                    holds.name()
                ),
            ));
        }
        for other in &self.others {
            let refusal = |cause: &str| {
                let cause = format!("{} {cause}", self.title(other));
                other
                    .doubt
                    .clone()
                    .unwrap_or_else(|| Error::at(self.header_place(other.index), cause))
            };
            match other.unused {
                Unused::Undecided => return Err(refusal(UNDECIDED)),
                Unused::Rule => self.ignored_rules.push(refusal(UNHEEDED)),
                Unused::Unread | Unused::Ignore => {}
            }
        }
        let others = self
            .others
            .iter()
            .map(|other| (other.index, other.unused.reason(), other.unused == Unused::Ignore));
        let left_out = self
            .left_out
            .iter()
            .flat_map(|c| [Some(c.index), c.unit_column, c.clock_column])
            .flatten();
        let left_out = left_out.map(|index| (index, "the objective does not need it", true));
        let describe = |(index, reason, ignored)| {
            let place = || Message::new(self.title_at(index)).to_string();
            let name = Some(self.header(index).to_owned()).filter(|name| !name.is_empty());
            let mut unread =
                self.grid.unread(UnreadKind::Column, &name.unwrap_or_else(place), reason);
            unread.ignored = ignored;
            unread
        };
        let unread: Vec<_> = others.chain(left_out).map(describe).collect();
        self.notes.unread.extend(unread);
        if !self.others.is_empty() {
            let names: Vec<_> = self.others.iter().map(|other| self.title(other)).collect();
            let kind = if self.transposed { "rows" } else { "columns" };
            let table = holds.flag().map(|table| format!(" of the {table}")).unwrap_or_default();
            self.notes.push(format!("ignored {kind}{table}: {}", names.join(", ")));
        }
        Ok(())
    }
}

/// What follows the name of a sheet or column that a mapping marks `?`.
pub(crate) const UNDECIDED: &str =
    "is marked \"?\" in the ⟦--mapping⟧: give it a meaning, or \"ignore\"";
/// What follows the name of a sheet or column that a mapping marks `rule`.
pub(crate) const UNHEEDED: &str = "is marked \"rule\" in the ⟦--mapping⟧, and a plan would not heed it: \
    use ⟦pmbound bound⟧, whose value still holds, or mark it \"unread\"";

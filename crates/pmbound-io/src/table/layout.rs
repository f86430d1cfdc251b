//! Finding a table in a grid: its header, its direction, and what each column holds.

use super::{Column, grid::Grid, preamble::count_named};
use crate::{
    Columns, Error, MAX_COLUMNS, MAX_HEADER_ROWS, TimeUnit,
    error::{Result, list, quote},
    header::{Role, Vocabulary, split_unit, squash},
};

/// Where the headers stand.
#[derive(Clone, Copy)]
pub(super) enum Header {
    /// In this row, with a job in each row below.
    Row(usize),
    /// In this column, with a job in each column to its right.
    Column(usize),
}

/// Knows the headers: the usual ones, and those of `--columns`.
pub(super) struct Reader<'a> {
    pub vocabulary: &'a Vocabulary,
    pub order: &'a [Option<Role>],
    pub named: &'a [(Option<Role>, String)],
}

/// Whether a cell starts like a number or a date.
pub(super) fn is_value(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.', ',', '\u{2212}'])
        .starts_with(|c: char| c.is_ascii_digit())
}

fn top_rows(grid: &Grid) -> std::ops::Range<usize> {
    0..grid.len().min(MAX_HEADER_ROWS)
}

impl<'a> Reader<'a> {
    pub fn new(vocabulary: &'a Vocabulary, columns: Option<&'a Columns>) -> Self {
        let (order, named) = columns.map_or((&[][..], &[][..]), |c| (&c.order, &c.named));
        Self { vocabulary, order, named }
    }

    pub fn classify(&self, header: &str) -> Option<(Role, Option<TimeUnit>)> {
        if !self.named.is_empty() && header.len() <= 1000 {
            let word = squash(header);
            if let Some((role, _)) = self.named.iter().find(|(_, name)| squash(name) == word) {
                return role.map(|role| (role, split_unit(header).map(|(_, unit)| unit)));
            }
        }
        let taken = |role| self.named.iter().any(|&(named, _)| named == Some(role));
        self.vocabulary.classify(header).filter(|&(role, _)| !taken(role))
    }

    /// How many roles the cells name; 0 unless the anchor is one of them.
    fn roles<'c>(&self, cells: impl Iterator<Item = &'c str>) -> usize {
        let mut roles = Vec::new();
        for (role, _) in cells.take(256).filter_map(|cell| self.classify(cell)) {
            if !roles.contains(&role) {
                roles.push(role);
            }
        }
        if roles.contains(&self.vocabulary.anchor) { roles.len() } else { 0 }
    }

    /// The row or column that names most roles, and how many.
    pub fn header(&self, grid: &Grid) -> Option<(Header, usize)> {
        // Of equal rows, a comment is more often prose and a later row more often data.
        let rows = top_rows(grid).rev().map(|row| (row, self.roles(grid.cells(row))));
        let fits = |row: usize| row + 1 == grid.len() || grid.width(row) == grid.width(row + 1);
        let (row, across) = rows.max_by_key(|&(row, n)| (n, !grid.is_comment(row), fits(row)))?;
        let labelled = top_rows(grid).filter(|&row| !grid.is_comment(row)).find_map(|row| {
            let column = grid.cells(row).position(|cell| !cell.is_empty())?;
            let anchored = self.roles([grid.cell(row, column)].into_iter()) > 0;
            (anchored && grid.cells(row).skip(column + 1).any(is_value)).then_some(column)
        });
        if let Some(column) = labelled {
            // Under a header row, `P` and `D` are the names of jobs.
            let labels = top_rows(grid).map(|row| grid.cell(row, column));
            let down = self.roles(labels.filter(|label| across < 2 || label.len() > 1));
            if down >= across.max(1) {
                return Some((Header::Column(column), down));
            }
        }
        (across > 0).then_some((Header::Row(row), across))
    }

    /// Higher for the separator that gives the better header, or else the expected width.
    pub fn score(&self, grid: &Grid) -> (bool, usize, bool, bool) {
        let last = top_rows(grid).rfind(|&row| !grid.is_comment(row));
        let width = last.map_or(0, |row| grid.filled_width(row));
        let (roles, fits, is_split) = match self.header(grid) {
            Some((Header::Row(row), roles)) => (roles, width == grid.filled_width(row), false),
            Some((Header::Column(_), roles)) => (roles, true, false),
            None => (0, width == self.order.len(), width > 1),
        };
        // Split at spaces, `p j` names two roles, but no longer fits the rows.
        (roles > 1 && fits, roles, fits, is_split)
    }

    /// The order of `--columns`, after the empty columns to the left of the table.
    pub fn order_with_margin(&self, grid: &Grid) -> Vec<Option<Role>> {
        let last = top_rows(grid).rfind(|&row| !grid.is_comment(row) && !self.order.is_empty());
        let margin = last.map_or(0, |row| {
            let spare = grid.filled_width(row).saturating_sub(self.order.len());
            if grid.cells(row).take(spare).all(str::is_empty) { spare } else { 0 }
        });
        [&vec![None; margin], self.order].concat()
    }

    /// Without a header: the first row that has a value where `--columns` expects one.
    pub fn first_data_row(&self, grid: &Grid) -> Option<usize> {
        let valued = |row: usize| {
            let mut cells = grid.cells(row).zip(self.order);
            cells.any(|(cell, role)| matches!(role, Some(Role::Data(_))) && is_value(cell))
        };
        // A shorter row is a count line, unless it starts with a job's name.
        let width = self.order.iter().rposition(Option::is_some)? + 1;
        let is_name = |cell| {
            !matches!(self.order[0], Some(Role::Data(_)))
                && !is_value(cell)
                && count_named(cell).is_none()
        };
        let is_job = |row| grid.filled_width(row) >= width.min(3) || is_name(grid.cell(row, 0));
        top_rows(grid).find(|&row| !grid.is_comment(row) && valued(row) && is_job(row))
    }

    pub fn could_read(&self, grid: &Grid) -> bool {
        let order = self.order_with_margin(grid);
        self.header(grid).is_some()
            || Reader { order: &order, ..*self }.first_data_row(grid).is_some()
    }

    /// The columns that have a role. `place` tells where a header stands.
    pub fn assign(&self, headers: &[&str], place: impl Fn(usize) -> String) -> Result<Vec<Column>> {
        if headers.len() > MAX_COLUMNS {
            let message = format!("there are more than the limit of {MAX_COLUMNS} columns");
            return Err(Error::at(place(MAX_COLUMNS), message));
        }
        self.check_named(headers)?;
        let mut columns: Vec<Column> = Vec::new();
        for (index, &header) in headers.iter().enumerate() {
            let found = self.classify(header);
            let role = match (self.order.get(index), found) {
                (Some(&Some(given)), Some((role, _))) if given != role => {
                    let message = format!(
                        "the header {} means the {role}, but --columns puts the {given} here: \
                         leave out --columns, or name columns by header, as in p=HEADER",
                        quote(header)
                    );
                    return Err(Error::at(place(index), message));
                }
                (Some(&given), _) => given,
                (None, found) => found.map(|(role, _)| role).filter(|_| self.order.is_empty()),
            };
            let Some(role) = role else { continue };
            match columns.iter().find(|column| column.role == role) {
                Some(_) if role == Role::Id => {}
                Some(first) => {
                    let message = format!(
                        "two columns hold the {role}, {} and {}: remove or rename one{}",
                        quote(&first.header),
                        quote(header),
                        mend_by_name(role, ", or choose with")
                    );
                    return Err(Error::at(place(index), message));
                }
                None => {
                    let unit = found.map_or_else(|| split_unit(header).map(|u| u.1), |f| f.1);
                    columns.push(Column { role, index, header: header.to_owned(), unit });
                }
            }
        }
        Ok(columns)
    }

    fn check_named(&self, headers: &[&str]) -> Result<()> {
        let absent = |name: &str| !headers.iter().any(|header| squash(header) == squash(name));
        match self.named.iter().find(|(_, name)| absent(name)) {
            None => Ok(()),
            Some((_, name)) => Err(Error::new(format!(
                "--columns names {}, but the headers are {}",
                quote(name),
                list(headers.iter().map(|header| quote(header)))
            ))),
        }
    }

    /// The refusal for a grid with no header that names the anchor.
    pub fn no_header(&self, grid: &Grid) -> Error {
        let anchor = self.vocabulary.anchor;
        let none = if grid.len() > MAX_HEADER_ROWS {
            format!("no header in the first {MAX_HEADER_ROWS} rows")
        } else {
            "no header".to_owned()
        };
        if anchor == Role::Start {
            let mend = "put `job,machine,start` above the rows";
            return Error::new(format!("{none} names the start: {mend}"));
        }
        let words = |row: usize| grid.cells(row).filter(|c| !c.is_empty() && !is_value(c)).count();
        let rows = top_rows(grid).rev().filter(|&row| !grid.is_comment(row));
        let likely = rows.max_by_key(|&row| words(row));
        match likely.filter(|&row| words(row) * 2 > grid.filled_width(row)) {
            Some(row) => Error::at(
                grid.row_place(row),
                format!(
                    "{none} names the {anchor} among {}: call it `processing`{}",
                    list(grid.cells(row).filter(|cell| !cell.is_empty()).map(quote)),
                    mend_by_name(anchor, ", or name it with")
                ),
            ),
            None => Error::new(format!(
                "{none} names the columns: give their order, such as --columns p,r,d,w, \
                 or a benchmark layout with --format orlib or --format kramer",
            )),
        }
    }
}

fn mend_by_name(role: Role, lead: &str) -> String {
    match role {
        Role::Data(field) => format!("{lead} --columns {}=HEADER", crate::header::letter(field)),
        _ => String::new(),
    }
}

//! Finding a table in a grid: its header, its direction, and what each column holds.

use pmbound_grid::{
    grid::{Grid, Source},
    shape::{count_named, is_value},
};
use pmbound_table::table::Start;
use pmbound_values::{
    Error, MAX_COLUMNS, MAX_HEADER_ROWS, TimeUnit,
    error::{Result, list, quote},
    header::{JOBS, Role, Vocabulary, is_time, letter, second_choice},
    number::{all_digits, parse_count},
    words::{squash, unit_in},
};

use crate::{guess::Known, rule_headers::machine_of};

/// Knows the headers: the usual ones, and those of `--columns`.
#[derive(Clone)]
pub struct Reader<'a> {
    pub vocabulary: &'a Vocabulary,
    /// Every column's role, if `--columns` gives an order or positions.
    pub order: Vec<Option<Role>>,
    pub named: Vec<(Option<Role>, &'a str)>,
    /// The columns given by position, from 0. The others then go by their headers.
    pub placed: Vec<(Option<Role>, usize)>,
    /// The machines' names, if columns of times on each can stand for the processing time.
    machines: Option<&'a Known>,
}

impl<'a> Reader<'a> {
    pub fn new(vocabulary: &'a Vocabulary, known: &'a Known) -> Self {
        let columns = known.settings.columns.as_ref();
        let order = columns.map_or(Vec::new(), |columns| columns.order.clone());
        let named =
            columns.iter().flat_map(|c| &c.named).map(|(role, name)| (*role, name.as_str()));
        let machines = (vocabulary.anchor == JOBS.anchor).then_some(known);
        Self { vocabulary, order, named: named.collect(), placed: Vec::new(), machines }
    }

    pub fn for_jobs(known: &'a Known) -> Self {
        Self::new(&JOBS, known)
    }

    pub fn without_machine_times(&self) -> Self {
        Self { machines: None, ..self.clone() }
    }

    /// If a header names a machine, whether it alone shows that the column holds times on it.
    pub fn machine_time(&self, header: &str) -> Option<bool> {
        let known =
            self.machines.filter(|_| self.order.is_empty() && self.given(header).is_none())?;
        machine_of(header, known).map(|(_, is_timed)| is_timed)
    }

    /// This reader for one grid: an order starts after the empty columns to the left of the table,
    /// and a number that is no header is a position.
    pub fn fitted(&self, grid: &Grid) -> Self {
        let last = grid.top_rows().rfind(|&row| !grid.is_comment(row));
        let width = last.map_or(0, |row| grid.filled_width(row));
        let mut fitted = self.clone();
        if let Some(row) = last.filter(|_| !self.order.is_empty()) {
            let spare = width.saturating_sub(self.order.len());
            let margin = if grid.cells(row).take(spare).all(str::is_empty) { spare } else { 0 };
            fitted.order.splice(..0, vec![None; margin]);
        }
        fitted.named.retain(|&(role, name)| {
            let position = name.parse::<usize>().ok().filter(|at| (1..=MAX_COLUMNS).contains(at));
            let position = position.filter(|_| !self.is_header(grid, name));
            fitted.placed.extend(position.map(|position| (role, position - 1)));
            position.is_none()
        });
        if let Some(farthest) = fitted.placed.iter().map(|&(_, index)| index).max() {
            fitted.order = vec![None; width.min(MAX_COLUMNS).max(farthest + 1)];
            for &(role, index) in &fitted.placed {
                fitted.order[index] = role;
            }
        }
        fitted
    }

    /// Whether a number stands among known headers, or among the 0, 1, 2 that pandas writes.
    fn is_header(&self, grid: &Grid, number: &str) -> bool {
        let cells = |row| grid.cells(row).take(256).filter(|cell| !cell.is_empty());
        let is_known = |cell: &str| cell.len() > 1 && self.vocabulary.classify(cell).is_some();
        let is_counted = |row| {
            row == 0
                && cells(row)
                    .enumerate()
                    .all(|(k, cell)| all_digits(cell) && parse_count(cell) == Some(k))
        };
        let is_headers = |row| cells(row).any(is_known) && !grid.is_comment(row) || is_counted(row);
        grid.top_rows().any(|row| cells(row).any(|cell| cell == number) && is_headers(row))
    }

    pub fn reads_jobs(&self) -> bool {
        self.vocabulary.anchor == JOBS.anchor
    }

    /// Whether `--columns` lists every column.
    pub fn is_ordered(&self) -> bool {
        !self.order.is_empty() && self.placed.is_empty()
    }

    /// What `--columns` says of this header: a role, or to skip it.
    pub fn given(&self, header: &str) -> Option<Option<Role>> {
        let word = (!self.named.is_empty() && header.len() <= 1000).then(|| squash(header))?;
        self.named.iter().find(|(_, name)| squash(name) == word).map(|&(role, _)| role)
    }

    /// Whether `--columns` names or places the column of this role.
    pub fn is_taken(&self, role: Role) -> bool {
        self.named.iter().any(|named| named.0 == Some(role))
            || self.placed.iter().any(|placed| placed.0 == Some(role))
    }

    pub fn classify(&self, header: &str) -> Option<(Role, Option<TimeUnit>)> {
        match self.given(header) {
            Some(role) => role.map(|role| (role, unit_in(header).filter(|_| is_time(role)))),
            None => self.vocabulary.classify(header).filter(|&(role, _)| !self.is_taken(role)),
        }
    }

    /// How many roles the cells name; 0 unless the anchor is one of them.
    fn roles<'c>(&self, cells: impl Iterator<Item = &'c str>) -> usize {
        let anchor = self.vocabulary.anchor;
        let is_placed = self.placed.iter().any(|&(role, _)| role == Some(anchor));
        let second = |cell| {
            let is_open = self.reads_jobs() && self.given(cell).is_none();
            second_choice(cell).filter(|&(role, _)| is_open && !self.is_taken(role))
        };
        let (mut roles, mut has_values, mut unknown) = (Vec::new(), false, Vec::new());
        for cell in cells.take(256) {
            has_values |= is_value(cell);
            let placed = || self.vocabulary.classify(cell).filter(|_| is_placed);
            let found = self.classify(cell).or_else(placed).or_else(|| second(cell));
            unknown.extend(found.is_none().then_some(cell));
            roles.extend(found.map(|(role, _)| role).filter(|role| !roles.contains(role)));
        }
        if !has_values && !roles.contains(&anchor) && !roles.contains(&Role::MachineTime) {
            let timed = unknown.into_iter().filter_map(|cell| self.machine_time(cell));
            let evidence: usize = timed.map(|is_timed| 1 + usize::from(is_timed)).sum();
            roles.extend((evidence > 1).then_some(Role::MachineTime));
        }
        let has_lengths = roles.contains(&anchor) || roles.contains(&Role::MachineTime);
        let is_anchored = if is_placed { !has_values } else { has_lengths };
        if is_anchored { roles.len() } else { 0 }
    }

    /// The row or column that names most roles, and how many.
    pub fn header(&self, grid: &Grid) -> Option<(Start, usize)> {
        if grid.source == Source::Records && !grid.is_empty() {
            let roles = self.roles(grid.cells(0));
            return (roles > 0 || !self.order.is_empty()).then_some((Start::Row(0), roles));
        }
        // Of equal rows, a comment is more often prose and a later row more often data.
        let rows = grid.top_rows().rev().map(|row| (row, self.roles(grid.cells(row))));
        let fits = |row: usize| row + 1 == grid.len() || grid.width(row) == grid.width(row + 1);
        // Where the anchor goes by position, a title such as `Orders` would pass for a header.
        let farthest = self.placed.iter().map(|&(_, index)| index).max().unwrap_or(0);
        let rows =
            rows.map(|(row, roles)| (row, if grid.width(row) > farthest { roles } else { 0 }));
        let (row, across) = rows.max_by_key(|&(row, n)| (n, !grid.is_comment(row), fits(row)))?;
        let labelled = grid.top_rows().filter(|&row| !grid.is_comment(row)).find_map(|row| {
            let column = grid.cells(row).position(|cell| !cell.is_empty())?;
            let anchored = self.roles([grid.cell(row, column)].into_iter()) > 0;
            (anchored && grid.cells(row).skip(column + 1).any(is_value)).then_some(column)
        });
        if let Some(column) = labelled.filter(|_| self.placed.is_empty()) {
            // Under a header row, `P` and `D` are the names of jobs.
            let labels = grid.top_rows().map(|row| grid.cell(row, column));
            let down = self.roles(labels.filter(|label| across < 2 || label.len() > 1));
            if down >= across.max(1) {
                return Some((Start::Column(column), down));
            }
        }
        (across > 0).then_some((Start::Row(row), across))
    }

    /// Higher for the separator that gives the better header, or else the expected width.
    pub fn score(&self, grid: &Grid) -> (bool, usize, bool, bool) {
        let last = grid.top_rows().rfind(|&row| !grid.is_comment(row));
        let width = last.map_or(0, |row| grid.filled_width(row));
        let fitted = self.fitted(grid);
        let expected = if fitted.is_ordered() { self.order.len() } else { fitted.order.len() };
        let (roles, fits, is_split) = match fitted.header(grid) {
            Some((Start::Row(row), roles)) => (roles, width == grid.filled_width(row), false),
            Some((_, roles)) => (roles, true, false),
            None => (0, width == expected, width > 1),
        };
        // Split at spaces, `p j` names two roles, but no longer fits the rows.
        (roles > 1 && fits, roles, fits, is_split)
    }

    /// Without a header: the first row that has a value where `--columns` expects one.
    pub fn first_data_row(&self, grid: &Grid) -> Option<usize> {
        let valued = |row: usize| {
            let mut cells = grid.cells(row).zip(&self.order);
            cells.any(|(cell, role)| {
                matches!(role, Some(Role::Data(_) | Role::MachineTime)) && is_value(cell)
            })
        };
        // A shorter row is a count line, unless it starts with a job's name.
        let width = self.order.iter().rposition(Option::is_some)? + 1;
        let is_name = |cell| {
            !matches!(self.order[0], Some(Role::Data(_)))
                && !is_value(cell)
                && count_named(cell).is_none()
        };
        // Where the last columns are skipped, a count line is as wide as those that are read.
        let is_count = |row: usize| {
            let below = || (row + 1..grid.len()).filter(|&row| !grid.is_comment(row)).count();
            grid.width(row) < self.order.len().min(3)
                && grid.cells(row).all(|cell| parse_count(cell).is_some())
                && (grid.source == Source::Spaced
                    || parse_count(grid.cell(row, 0)) == Some(below()))
        };
        let is_job = |row| {
            grid.filled_width(row) >= width.min(3) && !is_count(row) || is_name(grid.cell(row, 0))
        };
        grid.top_rows().find(|&row| !grid.is_comment(row) && valued(row) && is_job(row))
    }

    /// Where the table starts: at the best header, or else at the first row that `--columns` fits.
    pub fn start(&self, grid: &Grid) -> Result<Start> {
        let first = match (self.header(grid), self.first_data_row(grid)) {
            (Some((start, _)), _) => return Ok(start),
            (None, first) => first.ok_or_else(|| self.no_header(grid))?,
        };
        let is_header = |&row: &usize| {
            let width = grid.filled_width(row);
            let fits = width == self.order.len()
                || !self.is_ordered() && width >= grid.filled_width(first);
            fits && !grid.is_comment(row) && !grid.cells(row).any(is_value)
        };
        let width = if self.is_ordered() { self.order.len() } else { grid.width(first) };
        Ok(first.checked_sub(1).filter(is_header).map_or(Start::Bare(first, width), Start::Row))
    }

    pub fn could_read(&self, grid: &Grid) -> bool {
        let fitted = self.fitted(grid);
        fitted.header(grid).is_some() || fitted.first_data_row(grid).is_some()
    }

    /// The refusal for a grid with no header that names the anchor.
    pub fn no_header(&self, grid: &Grid) -> Error {
        let anchor = self.vocabulary.anchor;
        let widest = grid.top_rows().map(|row| grid.width(row)).max().unwrap_or(0);
        if let Some((_, index)) = self.placed.iter().find(|&&(_, index)| index >= widest) {
            return Error::new(format!(
                "⟦--columns⟧ names column {}, but there are {widest}: count from 1",
                index + 1
            ));
        }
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
        let rows = grid.top_rows().rev().filter(|&row| !grid.is_comment(row));
        let likely = rows.max_by_key(|&row| words(row));
        match likely.filter(|&row| words(row) * 2 > grid.filled_width(row)) {
            Some(row) => Error::at(
                grid.row_place(row),
                format!(
                    "{none} names the {anchor} among {}: call it `processing`{}; for a length from a quantity and a rate, start a ⟦--mapping⟧ with ⟦pmbound inspect⟧",
                    list(grid.cells(row).filter(|cell| !cell.is_empty()).map(quote)),
                    mend_by_name(anchor, ", or name it with")
                ),
            ),
            None => Error::new(format!(
                "{none} names the columns: give their order, such as ⟦--columns p,r,d,w⟧, \
                 or a benchmark layout with ⟦--format orlib⟧ or ⟦--format kramer⟧",
            )),
        }
    }
}

pub fn mend_by_name(role: Role, lead: &str) -> String {
    match role {
        Role::Data(field) => format!("{lead} ⟦--columns {}=HEADER⟧", letter(field)),
        _ => String::new(),
    }
}

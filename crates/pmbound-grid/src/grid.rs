//! The cells of a text file or a sheet, before any has a meaning.

use std::collections::HashMap;

use pmbound_values::{
    Error, MAX_DENSE_CELLS, MAX_HEADER_ROWS, MAX_JOBS, MAX_ROWS, TimeUnit,
    error::{Result, check_room},
    message::{Part, reference},
    notes::{Notes, Unread, UnreadKind},
};

use crate::shape::Count;

/// What separates the cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Delimited(u8),
    Spaced,
    /// The sheet with this name.
    Sheet(String),
    /// Records of JSON or of a program, under a first row of their keys.
    Records,
}

impl Source {
    /// The character between the cells, if a text was split at one.
    pub fn separator(&self) -> Option<char> {
        match self {
            Self::Delimited(byte) if *byte != b' ' => Some(char::from(*byte)),
            Self::Spaced => Some(' '),
            _ => None,
        }
    }
}

/// Stands for the value of a formula that was never calculated.
pub const UNCALCULATED: &str = "#UNCALCULATED";
/// Likewise, for one that sums or averages other cells.
pub const UNCALCULATED_SUM: &str = "#UNCALCULATED SUM";

#[derive(Clone)]
struct Row {
    first: u32,
    line: u32,
    comment: bool,
}

/// Trimmed cells in one buffer, in rows of any length. Blank rows are left out.
#[derive(Clone)]
pub struct Grid {
    pub source: Source,
    /// The name of the table of rules, unless the grid comes from the jobs' own file.
    pub file: Option<String>,
    /// What decoding assumed, and what it left out of the grid.
    pub asides: Notes,
    /// The counts that the file states outside its cells.
    pub counts: Vec<(Count, usize)>,
    /// Whether some cell's format shows a currency.
    pub shows_money: bool,
    /// For each empty cell of a merged range, the cell whose value it shows.
    merged: HashMap<(usize, usize), (usize, usize)>,
    text: String,
    /// Where each cell starts, and then where the last one ends.
    bounds: Vec<u32>,
    /// Whether a cell was stored as a number, so that its mark is a decimal point.
    typed: Vec<bool>,
    /// The units that a sheet's cell formats show after their numbers, by cell.
    units: HashMap<usize, TimeUnit>,
    /// The finished rows, and then the open one.
    rows: Vec<Row>,
}

impl Grid {
    pub fn new(source: Source) -> Self {
        let rows = vec![Row { first: 0, line: 0, comment: false }];
        Self {
            source,
            file: None,
            asides: Notes::default(),
            counts: Vec::new(),
            shows_money: false,
            merged: HashMap::new(),
            text: String::new(),
            bounds: vec![0],
            typed: Vec::new(),
            units: HashMap::new(),
            rows,
        }
    }

    /// A grid of records, with its first row.
    pub fn with_keys<'a>(mut headers: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut grid = Self::new(Source::Records);
        headers.try_for_each(|header| grid.push(header, false))?;
        grid.end_row(0, false)?;
        match grid.len() {
            0 => Err(Error::new(
                "there are no records with keys: give each job at least its `processing`",
            )),
            _ => Ok(grid),
        }
    }

    /// Adds a cell to the open row.
    #[inline]
    pub fn push(&mut self, cell: &str, typed: bool) -> Result<()> {
        let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        let trimmed = plain(cell.as_bytes().first()) && plain(cell.as_bytes().last());
        let cell = if trimmed { cell } else { cell.trim_matches(invisible) };
        check_room(self.typed.len() + 1, self.text.len() + cell.len())?;
        self.text.push_str(cell);
        self.bounds.push(self.text.len() as u32);
        self.typed.push(typed);
        Ok(())
    }

    /// Gives the last cell, which is not empty, a unit.
    pub fn set_unit(&mut self, unit: TimeUnit) {
        self.units.insert(self.typed.len() - 1, unit);
    }

    /// Whether any cell's format shows a unit.
    #[inline]
    pub fn has_units(&self) -> bool {
        !self.units.is_empty()
    }

    pub fn unit(&self, row: usize, column: usize) -> Option<TimeUnit> {
        self.units.get(&self.index(row, column)?).copied()
    }

    /// Closes the open row, which stood on this line.
    pub fn end_row(&mut self, line: usize, comment: bool) -> Result<()> {
        let open = self.len();
        let first = self.rows[open].first;
        if self.bounds[first as usize] as usize == self.text.len() {
            self.bounds.truncate(first as usize + 1);
            self.typed.truncate(first as usize);
            return Ok(());
        }
        if open == MAX_ROWS {
            let message = format!("there are more rows than the limit of {MAX_JOBS} jobs allows");
            return Err(Error::new(message));
        }
        self.rows[open] = Row { first, line: line as u32, comment };
        self.rows.push(Row { first: self.typed.len() as u32, line: 0, comment: false });
        Ok(())
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.rows.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Records the merged ranges of a finished sheet, each by its first and its last cell, from 0.
    pub fn merge(&mut self, ranges: impl IntoIterator<Item = [(u32, u32); 2]>) -> Result<()> {
        let widest = (0..self.len()).map(|row| self.width(row)).max().unwrap_or(0);
        let (rows, mut cells) = (&self.rows[..self.rows.len() - 1], 0);
        for [(top, left), (bottom, right)] in ranges {
            let first = rows.partition_point(|row| row.line <= top);
            let end = rows.partition_point(|row| row.line <= bottom.saturating_add(1));
            let columns = left as usize..widest.min(right as usize + 1);
            if first >= end
                || rows[first].line - 1 != top
                || self.cell(first, columns.start).is_empty()
            {
                continue;
            }
            cells += (end - first) * columns.len();
            if cells > MAX_DENSE_CELLS {
                let cause = format!(
                    "more cells are merged than the limit of {MAX_DENSE_CELLS}: unmerge them"
                );
                return Err(Error::new(cause));
            }
            let covered =
                (first..end).flat_map(|row| columns.clone().map(move |column| (row, column)));
            self.merged.extend(covered.skip(1).map(|at| (at, (first, columns.start))));
        }
        Ok(())
    }

    #[inline]
    pub fn has_merges(&self) -> bool {
        !self.merged.is_empty()
    }

    /// The first cell of the merged range that covers this one.
    #[inline]
    pub fn merged_into(&self, row: usize, column: usize) -> Option<(usize, usize)> {
        self.has_merges().then(|| self.merged.get(&(row, column)).copied())?
    }

    /// The row's number from 1, as an editor or a spreadsheet shows it.
    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    pub fn sheet(&self) -> Option<&str> {
        if let Source::Sheet(name) = &self.source { Some(name) } else { None }
    }

    /// The first rows, among which a header is looked for.
    pub fn top_rows(&self) -> std::ops::Range<usize> {
        0..self.len().min(MAX_HEADER_ROWS)
    }

    /// The row's cells that are not empty.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        self.cells(row).filter(|cell| !cell.is_empty())
    }

    /// Something in this grid that is not used.
    pub fn unread(&self, kind: UnreadKind, name: &str, reason: &str) -> Unread {
        let mut unread = Unread::new(kind, name, reason);
        (unread.file, unread.sheet) = (self.file.clone(), self.sheet().map(String::from));
        unread
    }

    /// Records lines of the file that decoding leaves out, with the text of the first.
    pub fn leave_out(&mut self, lines: Vec<usize>, first: &str, reason: &str) {
        let mut unread = Unread::new(UnreadKind::Row, first, reason);
        unread.rows = lines;
        self.asides.unread.extend(Some(unread).filter(|unread| !unread.rows.is_empty()));
    }

    /// The cells and the bytes held.
    pub fn size(&self) -> (usize, usize) {
        (self.typed.len(), self.text.len())
    }

    #[inline]
    pub fn width(&self, row: usize) -> usize {
        (self.rows[row + 1].first - self.rows[row].first) as usize
    }

    /// The width without the empty cells at the end.
    pub fn filled_width(&self, row: usize) -> usize {
        (0..self.width(row))
            .rfind(|&column| !self.cell(row, column).is_empty())
            .map_or(0, |c| c + 1)
    }

    #[inline]
    fn index(&self, row: usize, column: usize) -> Option<usize> {
        (column < self.width(row)).then(|| self.rows[row].first as usize + column)
    }

    /// Empty past the row's end.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let text = |at: usize| &self.text[self.bounds[at] as usize..self.bounds[at + 1] as usize];
        self.index(row, column).map_or("", text)
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    #[inline]
    pub fn is_typed(&self, row: usize, column: usize) -> bool {
        self.index(row, column).is_some_and(|at| self.typed[at])
    }

    pub fn is_comment(&self, row: usize) -> bool {
        self.rows[row].comment
    }

    pub fn row_place(&self, row: usize) -> String {
        let number = self.line(row);
        match &self.source {
            Source::Records if number == 0 => "the keys".to_owned(),
            Source::Records => reference(&Part::Record { file: self.file.clone(), number }),
            _ => reference(&Part::Row { sheet: self.sheet().map(String::from), number }),
        }
    }

    /// As the user's program shows it: letters in a sheet, else a number from 1.
    pub fn column_place(&self, column: usize) -> String {
        if !matches!(self.source, Source::Sheet(_)) {
            return format!("column {}", column + 1);
        }
        let (mut letters, mut rest) = (String::new(), column + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("column {letters}")
    }

    pub fn place(&self, row: usize, column: usize) -> String {
        format!("{}, {}", self.row_place(row), self.column_place(column))
    }
}

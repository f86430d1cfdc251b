//! Tables: CSV, TSV, columns between spaces and sheets, with a job in each row or each column.

mod cells;
mod grid;
mod layout;
mod preamble;
mod split;
mod workbook;

use pmbound_model::Field;

pub(crate) use self::cells::Cells;
use self::{
    grid::{Grid, Source},
    layout::{Header, Reader, is_value},
};
use crate::{
    DecimalMark, Error, MAX_JOBS, Problem, ReadOptions, TimeUnit,
    draft::{Draft, FIELDS, too_many_jobs},
    error::{Result, list, quote},
    header::{Role, Vocabulary, squash},
    number::{Number, parse_count},
};

/// A column that has a role. Where jobs stand in columns, it is a row of the grid.
pub(crate) struct Column {
    pub role: Role,
    index: usize,
    header: String,
    unit: Option<TimeUnit>,
}

/// A grid whose jobs and columns are known.
pub(crate) struct Table {
    grid: Grid,
    transposed: bool,
    columns: Vec<Column>,
    /// Each job's row in the grid, or its column if transposed.
    records: Vec<usize>,
    machines: Option<usize>,
    notes: Vec<String>,
}

impl Table {
    pub fn from_text(text: &str, vocabulary: &Vocabulary, options: &ReadOptions) -> Result<Self> {
        let reader = Reader::new(vocabulary, options.columns.as_ref());
        Self::new(split::split(text, options.format, &reader)?, &reader, Vec::new())
    }

    pub fn from_workbook(
        bytes: &[u8],
        vocabulary: &Vocabulary,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (reader, mut notes) = (Reader::new(vocabulary, options.columns.as_ref()), Vec::new());
        Self::new(workbook::sheet(bytes, options.index, &reader, &mut notes)?, &reader, notes)
    }

    fn new(grid: Grid, reader: &Reader, notes: Vec<String>) -> Result<Self> {
        let header = reader.header(&grid);
        let (columns, records) = (Vec::new(), Vec::new());
        let mut table = Self { grid, transposed: false, columns, records, machines: None, notes };
        let above = match (header, reader.first_data_row(&table.grid)) {
            (Some((Header::Column(column), _)), _) => table.take_columns(column, reader)?,
            (Some((Header::Row(row), _)), _) => table.take_rows(Some(row), row + 1, reader)?,
            (None, Some(first)) => {
                let is_header = |&row: &usize| {
                    let fits = table.grid.filled_width(row) == reader.order.len();
                    fits && !table.grid.is_comment(row) && !table.grid.cells(row).any(is_value)
                };
                table.take_rows(first.checked_sub(1).filter(is_header), first, reader)?
            }
            (None, None) => return Err(reader.no_header(&table.grid)),
        };
        if table.len() > MAX_JOBS {
            return Err(too_many_jobs());
        }
        table.drop_totals(reader.vocabulary.anchor)?;
        table.read_preamble(above.into_iter())?;
        Ok(table)
    }

    /// Takes a job from each row from `first` on, and returns the rows above the table.
    fn take_rows(
        &mut self,
        header: Option<usize>,
        first: usize,
        reader: &Reader,
    ) -> Result<Vec<usize>> {
        let grid = &self.grid;
        let headers: Vec<_> = match header {
            Some(row) => grid.cells(row).take(crate::MAX_COLUMNS + 1).collect(),
            None => vec![""; reader.order.len()],
        };
        let top = header.unwrap_or(first);
        let named = header.map_or(headers.len(), |row| grid.filled_width(row));
        if !reader.order.is_empty() && reader.order.len() != named {
            let given = reader.order.len();
            let message = format!(
                "there are {named} columns, but --columns has {given}: list each, with - to skip one"
            );
            return Err(Error::at(grid.row_place(top), message));
        }
        self.columns = reader.assign(&headers, |column| grid.place(top, column))?;
        // A Markdown table has a rule under its header.
        let is_rule =
            |row| row == first && grid.cells(row).flat_map(str::chars).all(|c| "-=:+".contains(c));
        let (mut comments, mut widest) = (Vec::new(), 0);
        self.records =
            (first..grid.len()).filter(|&row| !grid.is_comment(row) && !is_rule(row)).collect();
        comments.extend(
            (first..grid.len())
                .filter(|&row| grid.is_comment(row) && grid.cells(row).any(is_value)),
        );

        // In a sheet a cell cannot slip into its neighbour's place; in text it can.
        let is_sheet = matches!(grid.source, Source::Sheet(_));
        let source = if header.is_some() { "the header" } else { "--columns" };
        let misfit = |row: usize, width: usize| {
            let message = format!(
                "this row has {width} cells, but {source} has {named}: give every row one cell \
                 for each column, with quotes around a cell that holds the separator"
            );
            Err(Error::at(grid.row_place(row), message))
        };
        for &row in &self.records {
            let width = grid.filled_width(row);
            widest = widest.max(if is_sheet { width } else { grid.width(row) });
            let long = width > headers.len() && !(is_sheet && header.is_some());
            if long
                || width < named && grid.source == Source::Spaced && !is_total(grid.cell(row, 0))
            {
                return misfit(row, width);
            }
        }
        if let Some(&row) = self.records.first().filter(|_| widest < named && !is_sheet) {
            return misfit(row, grid.width(row));
        }
        // In so narrow a table, a count line has the shape of a job.
        if header.is_none()
            && named <= 2
            && first == 0
            && self.len() > 1
            && parse_count(grid.cell(first, 0)) == Some(self.len() - 1)
        {
            let message = "this could be a job or the count of the jobs below: \
                           put a header line, such as `p w`, right above the first job";
            return Err(Error::at(grid.row_place(first), message));
        }

        let mut filled = vec![false; widest.min(crate::MAX_COLUMNS)];
        for &row in &self.records {
            grid.cells(row).zip(&mut filled).for_each(|(cell, any)| *any |= !cell.is_empty());
        }
        let ignored = (0..filled.len().max(named)).filter_map(|index| match headers.get(index) {
            _ if self.columns.iter().any(|column| column.index == index) => None,
            Some(header) if !header.is_empty() => Some(quote(header)),
            _ => (filled.get(index) == Some(&true)).then(|| grid.column_place(index)),
        });
        let ignored = list(ignored);
        self.notes.extend((!ignored.is_empty()).then(|| format!("ignored columns: {ignored}")));
        self.note_rows("skipped as comments", &comments);
        Ok((0..top).collect())
    }

    /// Takes a job from each column to the right of the labels, and returns the rows that are
    /// too short to be a field of the jobs.
    fn take_columns(&mut self, labels: usize, reader: &Reader) -> Result<Vec<usize>> {
        let grid = &self.grid;
        if !reader.order.is_empty() {
            let message = "the jobs stand in columns, with labels: leave out --columns, \
                           or name rows by label, as in p=LABEL";
            return Err(Error::new(message));
        }
        let label = |row| if grid.is_comment(row) { "" } else { grid.cell(row, labels) };
        let headers: Vec<_> = (0..grid.len()).map(label).collect();
        self.transposed = true;
        self.columns = reader.assign(&headers, |row| grid.place(row, labels))?;
        let used = || self.columns.iter().map(|column| column.index);
        let width = used().map(|row| grid.filled_width(row)).max().unwrap_or(0);
        let is_job = |&column: &usize| used().any(|row| !grid.cell(row, column).is_empty());
        self.records = (labels + 1..width).filter(is_job).collect();
        let (top, others) =
            (used().min().unwrap_or(0), (0..grid.len()).filter(|&row| used().all(|u| u != row)));
        let (above, ignored): (Vec<_>, Vec<_>) = others
            .partition(|&row| grid.is_comment(row) || row < top && grid.filled_width(row) < width);
        self.note_rows("ignored", &ignored);
        Ok(above)
    }

    fn note_rows(&mut self, what: &str, rows: &[usize]) {
        let grid = &self.grid;
        let describe = |&row: &usize| {
            let first = grid.cells(row).find(|cell| !cell.is_empty()).unwrap_or("");
            format!("{} ({})", grid.row_place(row), quote(first))
        };
        if !rows.is_empty() {
            self.notes.push(format!("{what}: {}", list(rows.iter().map(describe))));
        }
    }

    /// Leaves out a last row that is labelled as a total, unless it looks like a job so named.
    fn drop_totals(&mut self, anchor: Role) -> Result<()> {
        let Some(anchor) = self.column(anchor).filter(|_| anchor != Role::Start) else {
            return Ok(());
        };
        let label = self.column(Role::Id).map_or(0, |column| column.index);
        let labelled =
            |&job: &usize| is_total(self.text(job, label)) || is_total(self.text(job, 0));
        let Some(job) = (0..self.len()).find(labelled) else { return Ok(()) };
        let adds_up = |&mark: &DecimalMark| {
            let value = |job| {
                let number = Number::parse(self.cell(job, anchor), mark).ok()?;
                Some(i128::from(number.digits) * 10_i128.pow(crate::MAX_DECIMALS - number.places))
            };
            (0..job).map(value).sum::<Option<i128>>().is_some_and(|sum| Some(sum) == value(job))
        };
        let partial =
            self.columns.iter().any(|c| c.role != Role::Id && !is_value(self.cell(job, c)));
        if job + 1 < self.len() || !(partial || DecimalMark::ALL.iter().any(adds_up)) {
            let message = "this is labelled as a total, but is not a last row that sums the \
                           jobs: remove it, or rename the job";
            return Err(self.refuse(job, anchor, message));
        }
        self.notes.push(format!("the totals at {} are no job", self.place(job, anchor)));
        self.records.pop();
        Ok(())
    }

    /// The number of jobs.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// The row and column in the grid.
    fn position(&self, job: usize, index: usize) -> (usize, usize) {
        if self.transposed { (index, self.records[job]) } else { (self.records[job], index) }
    }

    fn text(&self, job: usize, index: usize) -> &str {
        let (row, column) = self.position(job, index);
        self.grid.cell(row, column)
    }

    pub fn cell(&self, job: usize, column: &Column) -> &str {
        self.text(job, column.index)
    }

    /// A cell that must not be empty.
    pub fn filled(&self, job: usize, column: &Column) -> Result<&str> {
        Some(self.cell(job, column)).filter(|cell| !cell.is_empty()).ok_or_else(|| {
            let message =
                format!("the {} is empty: fill it in, or remove what is no job", column.role);
            self.refuse(job, column, message)
        })
    }

    fn place(&self, job: usize, column: &Column) -> String {
        let (row, index) = self.position(job, column.index);
        let place = self.grid.place(row, index);
        if column.header.is_empty() {
            place
        } else {
            format!("{place} ({})", quote(&column.header))
        }
    }

    pub fn refuse(&self, job: usize, column: &Column, message: impl std::fmt::Display) -> Error {
        Error::at(self.place(job, column), message)
    }
}

fn is_total(cell: &str) -> bool {
    const LABELS: [&str; 12] = [
        "total",
        "totals",
        "grandtotal",
        "subtotal",
        "sum",
        "summe",
        "gesamt",
        "somme",
        "totale",
        "totaal",
        "average",
        "mean",
    ];
    // Most cells are numbers or numbered names, and are told apart without a copy.
    let is_word = (3..16).contains(&cell.len()) && !cell.bytes().any(|byte| byte.is_ascii_digit());
    is_word && LABELS.contains(&squash(cell).as_str())
}

/// The problem that a table of jobs holds.
pub(crate) fn jobs(table: &Table, options: &ReadOptions, mut draft: Draft) -> Result<Problem> {
    draft.notes.extend_from_slice(&table.notes);
    draft.machines = table.machines;
    let columns = FIELDS.map(|field| table.column(Role::Data(field)));
    let present: Vec<_> = columns.into_iter().flatten().collect();
    let cells = Cells::survey(table, &present, options)?;
    for (index, field) in FIELDS.into_iter().enumerate() {
        let Some(column) = columns[index] else {
            draft.missing.push(field);
            continue;
        };
        draft.series[index] = cells.series(column, &mut draft.notes)?;
        let (header, word) = (quote(&column.header), squash(&column.header));
        if field == Field::Due && word.starts_with("deadline") {
            draft.notes.push(format!(
                "{header} is taken as a due date: a job may end after it, at a cost"
            ));
        }
        if field == Field::Weight && word.starts_with("priorit") {
            draft
                .notes
                .push(format!("{header} is taken as a weight: a higher number matters more"));
        }
    }
    if let Some(column) = table.column(Role::Id) {
        let name = |job| table.filled(job, column).map(str::to_owned);
        draft.names = (0..table.len()).map(name).collect::<Result<_>>()?;
    }
    if let [others @ .., last] = &draft.series[1].values[..]
        && let Some(column) = columns[1].filter(|_| others.len() > 2 && draft.names.is_empty())
    {
        let size = |n: &Number| i128::from(n.digits) * 10_i128.pow(crate::MAX_DECIMALS - n.places);
        if others.iter().map(size).sum::<i128>() == size(last) {
            let place = table.place(others.len(), column);
            draft
                .notes
                .push(format!("{place} is the sum of the others: remove it if it is a total"));
        }
    }
    draft.finish(options, &|series, job| {
        columns[series].map_or_else(String::new, |column| table.place(job, column))
    })
}

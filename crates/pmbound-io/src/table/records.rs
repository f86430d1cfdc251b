//! Which rows or columns of a grid are jobs.

use super::{
    Other, Table,
    grid::{Grid, Source, UNCALCULATED, UNCALCULATED_SUM},
    layout::{Header, Reader},
    shape::is_value,
};
use crate::{
    DecimalMark, Error, MAX_COLUMNS, MAX_JOBS, ReadOptions,
    draft::too_many_jobs,
    error::{Result, list, quote},
    header::Role,
    number::{Mended, Number, parse_count},
    words::squash,
};

impl Table {
    /// Every table, whatever its source, is read from here on by the same rules.
    pub(super) fn new(grid: Grid, reader: &Reader, options: &ReadOptions) -> Result<Self> {
        let reader = &reader.fitted(&grid);
        let header = reader.header(&grid);
        let mut table = Self::empty(grid, options);
        let above = match (header, reader.first_data_row(&table.grid)) {
            (Some((Header::Column(column), _)), _) => table.take_columns(column, reader)?,
            (Some((Header::Row(row), _)), _) => table.take_rows(Some(row), row + 1, reader)?,
            (None, Some(first)) => {
                let is_header = |&row: &usize| {
                    let width = table.grid.filled_width(row);
                    let fits = width == reader.order.len()
                        || !reader.is_ordered() && width >= table.grid.filled_width(first);
                    fits && !table.grid.is_comment(row) && !table.grid.cells(row).any(is_value)
                };
                table.take_rows(first.checked_sub(1).filter(is_header), first, reader)?
            }
            (None, None) => return Err(reader.no_header(&table.grid)),
        };
        if reader.reads_jobs() {
            table.take_unit_row()?;
            table.drop_steps()?;
            table.drop_blank_formula_rows();
        }
        if table.len() > MAX_JOBS {
            return Err(too_many_jobs());
        }
        table.drop_totals(reader.vocabulary.anchor)?;
        table.read_preamble(above.into_iter())?;
        if reader.reads_jobs() {
            table.screen_others()?;
        }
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
            Some(row) => grid.cells(row).take(MAX_COLUMNS + 1).map(String::from).collect(),
            None if reader.is_ordered() => vec![String::new(); reader.order.len()],
            None => vec![String::new(); grid.width(first).min(MAX_COLUMNS + 1)],
        };
        let top = header.unwrap_or(first);
        let named = header.map_or(headers.len(), |row| grid.filled_width(row));
        if reader.is_ordered() && reader.order.len() != named {
            let given = reader.order.len();
            let message = format!(
                "there are {named} columns, but --columns has {given}: \
                 list each, with - to skip one"
            );
            return Err(Error::at(grid.row_place(top), message));
        }
        self.assign(&headers, top, reader)?;
        let grid = &self.grid;
        // A Markdown table has a rule under its header.
        let is_rule =
            |row| row == first && grid.cells(row).flat_map(str::chars).all(|c| "-=:+".contains(c));
        self.records =
            (first..grid.len()).filter(|&row| !grid.is_comment(row) && !is_rule(row)).collect();
        self.check_widths(header.is_some(), named, headers.len())?;
        // In so narrow a table, a count line has the shape of a job.
        let counts_the_rest = || parse_count(grid.cell(first, 0)) == Some(self.len() - 1);
        let is_padded_count = || {
            grid.filled_width(first) <= 2
                && grid.width(first) > 2
                && self.records[1..].iter().all(|&row| grid.filled_width(row) > 2)
        };
        if header.is_none()
            && self.len() > 1
            && !(0..first).any(|row| grid.cells(row).all(is_value))
            && counts_the_rest()
            && (named <= 2 || is_padded_count())
        {
            let message = "this could be a job or the count of the jobs below: \
                           put a header line, such as `p w`, right above the first job";
            return Err(Error::at(grid.row_place(first), message));
        }

        let widest = self.records.iter().map(|&row| grid.filled_width(row)).max().unwrap_or(0);
        let unnamed =
            |index| Other { index, header: String::new(), skipped: false, filled: Vec::new() };
        self.others.extend((headers.len()..widest).map(unnamed));
        let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
        let could_be_job = |&row: &usize| grid.is_comment(row) && grid.cells(row).any(has_digit);
        let comments: Vec<_> = (first..grid.len()).filter(could_be_job).collect();
        self.note_rows("skipped as comments", &comments);
        Ok((0..top).collect())
    }

    /// Refuses a row whose cells may have slipped into their neighbours' places, which cannot
    /// happen under a sheet's header. Of the `width` headers, the first `named` are not padding.
    fn check_widths(&self, has_header: bool, named: usize, width: usize) -> Result<()> {
        let grid = &self.grid;
        let is_sheet = matches!(grid.source, Source::Sheet(_));
        if is_sheet && has_header {
            return Ok(());
        }
        // A row may leave out remarks at its end, if some other row shows that they are remarks.
        let is_remark = |column: &usize| {
            let mut cells = self.records.iter().map(|&row| grid.cell(row, *column));
            self.records.iter().any(|&row| grid.width(row) > *column) && !cells.any(is_value)
        };
        let least = match grid.source {
            Source::Sheet(_) => 0,
            Source::Spaced | Source::Records => named,
            Source::Delimited(_) => named - (0..named).rev().take(8).take_while(is_remark).count(),
        };
        let misfits = |&&row: &&usize| {
            grid.filled_width(row) > width
                || grid.width(row) < least && !is_total(grid.cell(row, 0))
        };
        let Some(&row) = self.records.iter().find(misfits) else { return Ok(()) };
        let source = if has_header { "the header" } else { "--columns" };
        let message = format!(
            "this row has {} cells, but {source} has {named}: give every row one cell for each \
             column, put quotes around a cell that holds the separator, \
             and start a remark with `# `",
            grid.width(row)
        );
        Err(Error::at(grid.row_place(row), message))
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
        // `Orders` alone on its line is a title, not the jobs' names.
        let is_title = |row| {
            grid.filled_width(row) <= labels + 1
                && matches!(reader.classify(grid.cell(row, labels)), Some((Role::Id, _)))
        };
        let label =
            |row| if grid.is_comment(row) || is_title(row) { "" } else { grid.cell(row, labels) };
        let headers: Vec<_> =
            (0..grid.len().min(MAX_COLUMNS + 1)).map(label).map(String::from).collect();
        self.transposed = true;
        self.assign(&headers, labels, reader)?;
        let grid = &self.grid;
        let used = || self.columns.iter().map(|column| column.index);
        let width = used().map(|row| grid.filled_width(row)).max().unwrap_or(0);
        let is_job = |&column: &usize| used().any(|row| !grid.cell(row, column).is_empty());
        self.records = (labels + 1..width).filter(is_job).collect();
        let top = used().min().unwrap_or(0);
        let is_above = |row| grid.is_comment(row) || row < top && grid.filled_width(row) < width;
        Ok(self
            .others
            .extract_if(.., |other| is_above(other.index))
            .map(|other| other.index)
            .collect())
    }

    pub(super) fn note_rows(&mut self, what: &str, rows: &[usize]) {
        let grid = &self.grid;
        let describe = |&row: &usize| {
            let first = grid.cells(row).find(|cell| !cell.is_empty()).unwrap_or("");
            format!("{} ({})", grid.row_place(row), quote(first))
        };
        if !rows.is_empty() {
            self.notes.push(format!("{what}: {}", list(rows.iter().map(describe))));
        }
    }

    /// Leaves out the rows that hold only formulas without values, none of which could give a job:
    /// those in columns that are not read, and a last row of sums.
    fn drop_blank_formula_rows(&mut self) {
        if self.transposed || !matches!(self.grid.source, Source::Sheet(_)) {
            return;
        }
        let (grid, columns, last) = (&self.grid, &self.columns, self.records.last().copied());
        let is_job = |&row: &usize| {
            let gives_no_job =
                |cell: &str| cell.is_empty() || cell == UNCALCULATED_SUM && Some(row) == last;
            grid.cells(row).any(|cell| !cell.is_empty() && !cell.starts_with(UNCALCULATED))
                || !columns.iter().all(|column| gives_no_job(grid.cell(row, column.index)))
        };
        let dropped: Vec<_> = self.records.extract_if(.., |row| !is_job(row)).collect();
        self.note_rows("skipped as formulas that give no job", &dropped);
    }

    /// Leaves out a last row that is labelled as a total, unless it looks like a job so named.
    fn drop_totals(&mut self, anchor: Role) -> Result<()> {
        let Some(anchor) = self.lengths().filter(|_| anchor != Role::Start) else {
            return Ok(());
        };
        let label = self.column(Role::Id).map_or(0, |column| column.index);
        let labelled =
            |&job: &usize| is_total(self.text(job, label)) || is_total(self.text(job, 0));
        let Some(job) = (0..self.len()).find(labelled) else { return Ok(()) };
        let adds_up = |&mark: &DecimalMark| {
            let read =
                |job| Number::read(self.cell(job, anchor), mark, false, &mut Mended::default());
            let value = |job| read(job).ok().map(Number::fixed);
            (0..job).map(value).sum::<Option<i128>>().is_some_and(|sum| Some(sum) == value(job))
        };
        let is_blank =
            |cell: &str| cell.is_empty() || is_total(cell) || cell.starts_with(UNCALCULATED);
        let partial =
            self.columns.iter().any(|c| c.role != Role::Id && is_blank(self.cell(job, c)));
        if job + 1 < self.len() || !(partial || DecimalMark::ALL.iter().any(adds_up)) {
            let message = "this is labelled as a total, but is not a last row that sums the \
                           jobs: remove it, or rename the job";
            return Err(self.refuse(job, anchor, message));
        }
        self.notes.push(format!("the totals at {} are no job", self.place(job, anchor)));
        self.records.pop();
        Ok(())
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

//! Which rows of a table are records. Each other row is listed as unread, with the reason.

use std::{collections::BTreeMap, rc::Rc};

use pmbound_grid::{
    grid::{Source, UNCALCULATED, UNCALCULATED_SUM},
    shape::is_value,
};
use pmbound_values::{
    DecimalMark, Error, MAX_JOBS,
    error::{Result, check_room, list, quote, too_many_jobs},
    header::Role,
    notes::UnreadKind,
    number::{Mended, Number},
    words::squash,
};

use crate::{
    mapping::Holds,
    table::{Start, Table},
};

impl Table {
    /// Takes the records, once the columns have their roles. Returns the rows above the table.
    pub fn take_records(&mut self, holds: Holds) -> Result<Vec<usize>> {
        let grid = Rc::clone(&self.grid);
        let (top, first) = match self.start {
            Start::Column(labels) => return Ok(self.take_columns(labels)),
            Start::Row(row) => (row, row + 1),
            Start::Bare(row, _) => (row, row),
        };
        // A Markdown table has a rule under its header.
        let is_rule =
            |row| row == first && grid.cells(row).flat_map(str::chars).all(|c| "-=:+".contains(c));
        // In a list of names, `#1 Press` is one of them.
        let is_name = |row| {
            let rest = grid.cell(row, 0).strip_prefix('#');
            holds != Holds::Jobs
                && rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        let (records, comments): (Vec<_>, Vec<_>) = (first..grid.len())
            .filter(|&row| !is_rule(row))
            .partition(|&row| !grid.is_comment(row) || is_name(row));
        self.records = records;
        if holds == Holds::Jobs {
            let named = if top < first { grid.filled_width(top) } else { self.headers.len() };
            self.check_widths(top < first, named, self.headers.len())?;
        } else {
            self.check_rule_widths(top)?;
        }
        let could_count = |&row: &usize| {
            holds != Holds::Jobs
                || grid.cells(row).any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
        };
        let (doubtful, prose): (Vec<_>, Vec<_>) = comments.into_iter().partition(could_count);
        let note = self.leave_rows("skipped as comments", &doubtful);
        note.into_iter().for_each(|note| self.notes.guess(note));
        self.leave_rows("skipped as comments", &prose);
        Ok((0..top).collect())
    }

    /// Takes out the records that only look like one, and reads the rows above the table.
    pub fn drop_what_is_no_record(&mut self, holds: Holds, above: Vec<usize>) -> Result<()> {
        self.drop_merged_rows();
        if holds != Holds::Jobs {
            self.leave_rows("skipped above the table", &above);
            let is_totals = |&last: &usize| {
                last > 0 && self.grid.filled(self.records[last]).next().is_some_and(is_total)
            };
            let totals: Vec<_> = self.len().checked_sub(1).filter(is_totals).into_iter().collect();
            let note = self.leave_records("skipped as totals", &totals);
            self.notes.extend(note);
            return Ok(());
        }
        self.drop_steps()?;
        self.drop_blank_formula_rows();
        if self.len() > MAX_JOBS {
            return Err(too_many_jobs());
        }
        self.drop_totals()?;
        self.read_preamble(above.into_iter())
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
        let source = if has_header {
            "the header"
        } else if self.options.columns.is_some() {
            "⟦--columns⟧"
        } else {
            "the ⟦--mapping⟧"
        };
        let message = format!(
            "this row has {} cells, but {source} has {named}: give every row one cell for each \
             column, put quotes around a cell that holds the separator, \
             and start a remark with `# `",
            grid.width(row)
        );
        Err(Error::at(grid.row_place(row), message))
    }

    fn check_rule_widths(&self, top: usize) -> Result<()> {
        let (grid, width) = (&self.grid, self.grid.width(top));
        check_room(self.len().saturating_mul(width), 0)?;
        let misfits = |&&row: &&usize| match grid.source {
            Source::Sheet(_) => false,
            Source::Spaced => grid.width(row) != width,
            _ => grid.filled_width(row) > width,
        };
        self.records.iter().find(misfits).map_or(Ok(()), |&row| {
            Err(Error::at(grid.row_place(row), format!(
                "this row has {} cells, but the header has {width}: put quotes around a cell that holds the separator",
                grid.width(row)
            )))
        })
    }

    /// Takes a job from each column to the right of the labels, and returns the rows that are
    /// too short to be a field of the jobs.
    fn take_columns(&mut self, labels: usize) -> Vec<usize> {
        let grid = Rc::clone(&self.grid);
        let used: Vec<_> = self.columns.iter().map(|column| column.index).collect();
        let width = used.iter().map(|&row| grid.filled_width(row)).max().unwrap_or(0);
        let is_job = |&column: &usize| used.iter().any(|&row| !grid.cell(row, column).is_empty());
        self.records = (labels + 1..width).filter(is_job).collect();
        let top = used.iter().copied().min().unwrap_or(0);
        let is_above = |row| grid.is_comment(row) || row < top && grid.filled_width(row) < width;
        let above: Vec<_> = self
            .others
            .extract_if(.., |other| is_above(other.index))
            .map(|other| other.index)
            .collect();
        let mut stray = BTreeMap::new();
        for row in (0..grid.len()).filter(|row| above.binary_search(row).is_err()) {
            let cells =
                grid.cells(row).enumerate().filter(|(at, cell)| *at != labels && !cell.is_empty());
            stray.extend(cells.filter(|(at, _)| self.records.binary_search(at).is_err()));
        }
        for column in stray.into_keys() {
            self.notes.unread.push(grid.unread(
                UnreadKind::Column,
                &grid.column_place(column),
                "it holds no job",
            ));
        }
        above
    }

    /// Lists rows of the grid as unread, and returns a note that names them.
    pub fn leave_rows(&mut self, reason: &str, rows: &[usize]) -> Option<String> {
        let grid = &self.grid;
        let first_cell = |row| grid.filled(row).next().unwrap_or("");
        let mut unread = grid.unread(UnreadKind::Row, first_cell(*rows.first()?), reason);
        unread.rows = rows.iter().map(|&row| grid.line(row)).collect();
        self.notes.unread.push(unread);
        let describe =
            |&row: &usize| format!("{} ({})", grid.row_place(row), quote(first_cell(row)));
        Some(format!("{reason}: {}", list(rows.iter().map(describe))))
    }

    /// Takes out the records with these indices, which are in order, and lists them as unread.
    pub fn leave_records(&mut self, reason: &str, indices: &[usize]) -> Option<String> {
        let left: Vec<_> = indices.iter().map(|&record| self.records[record]).collect();
        if !left.is_empty() {
            self.records.retain(|record| left.binary_search(record).is_err());
        }
        if !self.transposed {
            return self.leave_rows(reason, &left);
        }
        let grid = &self.grid;
        self.notes.unread.extend(
            left.iter().map(|&at| grid.unread(UnreadKind::Column, &grid.column_place(at), reason)),
        );
        (!left.is_empty())
            .then(|| format!("{reason}: {}", list(left.iter().map(|&at| grid.column_place(at)))))
    }

    /// Takes out the records for which a column of the role `Use` says no.
    pub(crate) fn drop_unused_records(&mut self) -> Result<()> {
        let (uses, mut unused): (Vec<_>, _) = (self.all(Role::Use).collect(), Vec::new());
        for record in 0..if uses.is_empty() { 0 } else { self.len() } {
            let says = uses
                .iter()
                .map(|column| self.says_yes(record, column))
                .collect::<Result<Vec<_>>>()?;
            unused.extend(says.contains(&false).then_some(record));
        }
        self.unused_records = unused.iter().map(|&record| self.records[record]).collect();
        let listed = self.notes.unread.len();
        let note = self.leave_records("marked as not in use", &unused);
        self.notes.extend(note);
        self.notes.unread[listed..].iter_mut().for_each(|unread| unread.ignored = true);
        Ok(())
    }

    /// Leaves out a row that only continues the merged cells above it, with a remark of its own.
    fn drop_merged_rows(&mut self) {
        if !self.grid.has_merges() {
            return;
        }
        let continues = |&record: &usize| {
            let own = || self.columns.iter().map(|column| self.position(record, column.index));
            own().all(|(row, at)| self.grid.cell(row, at).is_empty())
                && own().any(|(row, at)| self.grid.merged_into(row, at).is_some())
        };
        let rows: Vec<_> = (0..self.len()).filter(continues).collect();
        let note = self.leave_records("skipped as the rest of merged cells", &rows);
        self.notes.extend(note);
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
        let dropped: Vec<_> = (0..self.len()).filter(|&job| !is_job(&self.records[job])).collect();
        let note = self.leave_records("skipped as formulas that give no job", &dropped);
        self.notes.extend(note);
    }

    /// Leaves out a last row that is labelled as a total, unless it looks like a job so named.
    fn drop_totals(&mut self) -> Result<()> {
        let Some(anchor) = self.lengths() else {
            return Ok(());
        };
        let label = self.column(Role::Id).map_or(0, |column| column.index);
        let labelled = |&job: &usize| {
            is_total(self.text(job, label)) || label > 0 && is_total(self.text(job, 0))
        };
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
        let note = format!("the totals at {} are no job", self.place(job, anchor));
        self.notes.push(note);
        self.leave_records("skipped as totals", &[job]);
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

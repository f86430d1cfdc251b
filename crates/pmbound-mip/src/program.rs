//! A linear or integer program in the form that both CBC and MPS want, and its MPS text.

use std::{
    fmt,
    io::{self, BufWriter, Write},
};

/// A stem and a number, kept apart so that a million columns need no strings.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Name {
    Plain(&'static str),
    Numbered(&'static str, i64),
    /// A job, counted from 1, and its start.
    Start(usize, i64),
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(name) => f.write_str(name),
            Self::Numbered(stem, number) => write!(f, "{stem}_{number}"),
            Self::Start(job, start) => write!(f, "x_{job}_{start}"),
        }
    }
}

/// A variable from 0 to `upper`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) name: Name,
    pub(crate) cost: f64,
    pub(crate) upper: f64,
    pub(crate) integer: bool,
}

impl Column {
    pub(crate) fn binary(name: Name, cost: f64) -> Self {
        Self { name, cost, upper: 1.0, integer: true }
    }

    /// The slack of an inequality. Its reduced cost is the row's dual, which the binding hides.
    pub(crate) fn slack(name: Name) -> Self {
        Self { name, cost: 0.0, upper: f64::INFINITY, integer: false }
    }
}

/// A model to minimise, for [`write_mps`](Self::write_mps). Every row is an equation.
#[derive(Clone, Debug)]
pub struct Program {
    name: &'static str,
    /// Each row's name and right-hand side.
    pub(crate) rows: Vec<(Name, f64)>,
    pub(crate) columns: Vec<Column>,
    /// Column k has the entries from `starts[k]` to `starts[k + 1]`.
    pub(crate) starts: Vec<i32>,
    pub(crate) entry_rows: Vec<i32>,
    pub(crate) entry_values: Vec<f64>,
}

impl Program {
    pub(crate) fn new(name: &'static str, rows: Vec<(Name, f64)>) -> Self {
        let (entry_rows, entry_values) = (Vec::new(), Vec::new());
        Self { name, rows, columns: Vec::new(), starts: vec![0], entry_rows, entry_values }
    }

    /// Adds a column with its (row, value) entries, by ascending row.
    pub(crate) fn push(&mut self, column: Column, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (row, value) in entries.into_iter().filter(|entry| entry.1 != 0.0) {
            self.entry_rows.push(row as i32);
            self.entry_values.push(value);
        }
        self.starts.push(self.entry_rows.len() as i32);
        self.columns.push(column);
    }

    /// Returns the number of constraints.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Returns the number of variables, slacks included.
    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// Returns the linear relaxation: the same program with no integer variable.
    #[must_use]
    pub fn relaxed(mut self) -> Self {
        self.columns.iter_mut().for_each(|column| column.integer = false);
        self
    }

    /// Writes the program as free-format MPS. Numbers are exact up to 2⁵³.
    ///
    /// # Errors
    /// Fails if writing fails.
    pub fn write_mps(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "NAME {} FREE\nROWS\n N cost", self.name)?;
        for (name, _) in &self.rows {
            writeln!(out, " E {name}")?;
        }
        writeln!(out, "COLUMNS")?;
        let mut integer = false;
        for (column, ends) in self.columns.iter().zip(self.starts.windows(2)) {
            if std::mem::replace(&mut integer, column.integer) != column.integer {
                writeln!(out, " MARKER 'MARKER' '{}'", if integer { "INTORG" } else { "INTEND" })?;
            }
            writeln!(out, " {} cost {}", column.name, column.cost)?;
            for entry in ends[0] as usize..ends[1] as usize {
                let (row, _) = self.rows[self.entry_rows[entry] as usize];
                writeln!(out, " {} {row} {}", column.name, self.entry_values[entry])?;
            }
        }
        if integer {
            writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
        }
        writeln!(out, "RHS")?;
        for (name, value) in self.rows.iter().filter(|row| row.1 != 0.0) {
            writeln!(out, " RHS {name} {value}")?;
        }
        writeln!(out, "BOUNDS")?;
        for column in self.columns.iter().filter(|column| column.upper.is_finite()) {
            writeln!(out, " UP BOUND {} {}", column.name, column.upper)?;
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }
}

//! Markdown tables, and the numbers in them.

use std::fmt;

/// The cells of a row, from values of any types.
#[macro_export]
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub use cells;

/// A Markdown table, padded so that it also reads as plain text. A column of figures is set right.
pub struct Table(Vec<Vec<String>>);

impl Table {
    /// Takes the headings, with a bar between them.
    pub fn new(headings: &str) -> Self {
        Self(vec![headings.split('|').map(|heading| heading.trim().to_owned()).collect()])
    }

    pub fn is_empty(&self) -> bool {
        self.0.len() == 1
    }

    pub fn row(&mut self, cells: Vec<String>) {
        assert_eq!(cells.len(), self.0[0].len(), "a row has a cell for each heading");
        self.0.push(cells);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = |column: usize| {
            let cells = || self.0.iter().map(|row| &row[column]);
            let width = cells().map(|cell| cell.chars().count()).fold(3, usize::max);
            let is_word = |part: &[u8]| part.iter().all(u8::is_ascii_alphabetic);
            let is_text = |cell: &String| cell == "NO" || cell.as_bytes().windows(3).any(is_word);
            (width, !cells().skip(1).any(is_text))
        };
        let columns: Vec<_> = (0..self.0[0].len()).map(layout).collect();
        for (index, row) in self.0.iter().enumerate() {
            for (cell, &(width, right)) in row.iter().zip(&columns) {
                if right { write!(f, "| {cell:>width$} ") } else { write!(f, "| {cell:width$} ") }?;
            }
            writeln!(f, "|")?;
            if index == 0 {
                for &(width, right) in &columns {
                    write!(f, "| {:->width$} ", if right { ":" } else { "-" })?;
                }
                writeln!(f, "|")?;
            }
        }
        Ok(())
    }
}

/// Prints each target beside its figure. One that no instance of this run bears on is left out.
pub struct Targets(Table);

impl Default for Targets {
    fn default() -> Self {
        Self(Table::new("target | measured | met"))
    }
}

impl Targets {
    pub fn add(
        &mut self,
        target: &str,
        figure: f64,
        show: fn(f64) -> String,
        met: impl Fn(f64) -> bool,
    ) {
        if !figure.is_nan() {
            self.0.row(cells![target, show(figure), if met(figure) { "yes" } else { "NO" }]);
        }
    }

    /// A target that every instance must meet.
    pub fn all(&mut self, target: &str, met: impl IntoIterator<Item = bool>) {
        let met: Vec<_> = met.into_iter().collect();
        let count = met.iter().filter(|&&met| met).count();
        if !met.is_empty() {
            let verdict = if count == met.len() { "yes" } else { "NO" };
            self.0.row(cells![target, format!("{count} of {}", met.len()), verdict]);
        }
    }

    pub fn print(&self) {
        if !self.0.is_empty() {
            println!("{}", self.0);
        }
    }
}

/// Three significant digits, or a dash for the NaN of an empty sample.
pub fn figure(value: f64) -> String {
    with_unit(value, "")
}

pub fn or_dash(value: Option<i64>) -> String {
    value.map_or("–".to_owned(), |value| value.to_string())
}

pub fn percent(share: f64) -> String {
    with_unit(100.0 * share, "%")
}

pub fn ratio(value: f64) -> String {
    with_unit(value, "×")
}

pub fn megabytes(value: f64) -> String {
    with_unit(value, " MB")
}

pub fn time(seconds: f64) -> String {
    match seconds.abs() {
        size if size < 1e-3 => with_unit(seconds * 1e6, " µs"),
        size if size < 1.0 => with_unit(seconds * 1e3, " ms"),
        _ => with_unit(seconds, " s"),
    }
}

fn with_unit(value: f64, unit: &str) -> String {
    if value.is_nan() {
        return "–".to_owned();
    }
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{:.*}{unit}", decimals.clamp(0.0, 5.0) as usize, value + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_set_left_and_figures_right() {
        let mut table = Table::new("method | time");
        table.row(cells!["spt", time(12e-6)]);
        table.row(cells!["flow", time(f64::NAN)]);
        let lines = [
            "| method |    time |",
            "| ------ | ------: |",
            "| spt    | 12.0 µs |",
            "| flow   |       – |",
        ];
        assert_eq!(table.to_string().lines().collect::<Vec<_>>(), lines);
        assert_eq!([percent(0.0), percent(0.001234), ratio(123.4)], ["0%", "0.123%", "123×"]);
    }
}

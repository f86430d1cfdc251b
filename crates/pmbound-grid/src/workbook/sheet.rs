//! A sheet's cells, in order, as a grid. Formulas give the values that were last saved.

use calamine::{Data, ExcelDateTime, Range};
use pmbound_values::{
    Error, MAX_COLUMNS, MAX_DENSE_CELLS, TimeUnit,
    error::Result,
    words::{CURRENCY_SIGNS, unit_alone},
};

use super::archive::broken;
use crate::grid::{Grid, Source, UNCALCULATED, UNCALCULATED_SUM};

/// A cell format that shows a number with a word or a currency, as `0.0 h` does.
#[derive(Clone, Copy)]
pub(super) struct Labelled {
    pub unit: Option<TimeUnit>,
    pub is_money: bool,
}

impl Labelled {
    /// `None` for a date's format, and for one without letters. The library takes any `h`, `d` or
    /// `min` outside quotes for part of a date.
    pub fn from_format(code: &str) -> Option<Self> {
        let first = code.split(';').next()?;
        let shown: String =
            first
                .split('[')
                .enumerate()
                .map(|(k, part)| {
                    if k == 0 { part } else { part.split_once(']').map_or("", |(_, after)| after) }
                })
                .collect();
        // A locale stands as `[$-407]`, and a currency as `[$€-407]` or by its sign.
        let is_money = first.replace("[$-", "").contains(CURRENCY_SIGNS);
        let shown = shown.to_lowercase().replace("general", "0");
        let unquoted: String = shown.split('"').step_by(2).collect();
        // Zeros after seconds are their decimals.
        let is_clock = unquoted.contains(':')
            || unquoted.contains("s.0")
            || first.to_lowercase().contains("s]");
        let label: String = shown.chars().filter(|c| c.is_alphabetic() || *c == '/').collect();
        // `0 m` may be metres.
        let unit = unit_alone(&label).filter(|_| label != "m" && !label.contains('/'));
        (unquoted.contains(['0', '#', '?']) && !is_clock && (is_money || !label.is_empty()))
            .then_some(Self { unit, is_money })
    }
}

/// Takes cells row by row.
pub(super) struct Filler {
    grid: Grid,
    line: usize,
    width: usize,
    comment: bool,
}

impl Filler {
    pub fn new(name: &str) -> Self {
        Self { grid: Grid::new(Source::Sheet(name.to_owned())), line: 0, width: 0, comment: false }
    }

    pub fn value(&mut self, at: (u32, u32), value: &Data, format: Option<Labelled>) -> Result<()> {
        let (text, typed) = match (value, format) {
            (Data::DateTime(number), Some(_)) => text_of(&Data::Float(number.as_f64())),
            _ => text_of(value),
        };
        self.put(at, &text, typed)?;
        self.grid.shows_money |= typed && format.is_some_and(|format| format.is_money);
        if let Some(unit) = format.and_then(|format| format.unit).filter(|_| typed) {
            self.grid.set_unit(unit);
        }
        Ok(())
    }

    /// A formula without a value. Left empty, its row could vanish, or its job never be late.
    pub fn uncalculated(&mut self, at: (u32, u32), formula: &str) -> Result<()> {
        let formula = formula.trim_start_matches("of:").trim_start_matches('=').to_uppercase();
        let sums = ["SUM(", "SUBTOTAL(", "AVERAGE("].iter().any(|sum| formula.starts_with(sum));
        self.put(at, if sums { UNCALCULATED_SUM } else { UNCALCULATED }, false)
    }

    fn put(&mut self, (row, column): (u32, u32), text: &str, typed: bool) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        let (row, column) = (row as usize + 1, column as usize);
        if column >= MAX_COLUMNS {
            return Err(broken(format!("it is wider than the limit of {MAX_COLUMNS} columns")));
        }
        if (row, column) < (self.line, self.width) {
            return Err(broken("its cells are out of order"));
        }
        if row > self.line {
            self.grid.end_row(self.line, self.comment)?;
            (self.line, self.width, self.comment) = (row, 0, text.starts_with("# "));
        }
        for _ in self.width..column {
            self.grid.push("", false)?;
        }
        self.width = column + 1;
        self.grid.push(text, typed)
    }

    pub fn finish(mut self) -> Result<Grid> {
        self.grid.end_row(self.line, self.comment)?;
        Ok(self.grid)
    }
}

/// A merged range as the grid takes it.
pub(super) fn corners(range: calamine::Dimensions) -> [(u32, u32); 2] {
    [range.start, range.end]
}

pub(super) fn check_dense(cells: usize) -> Result<()> {
    if cells > MAX_DENSE_CELLS {
        return Err(Error::new(format!(
            "the workbook is past the limit of {MAX_DENSE_CELLS} cells for xls and ods: save it as xlsx or CSV"
        )));
    }
    Ok(())
}

/// The grid of a sheet that is held whole, as those of xls and ods are.
pub(super) fn whole(
    name: &str,
    values: &Range<Data>,
    formulas: &Range<String>,
    format: impl Fn((u32, u32)) -> Option<Labelled>,
) -> Result<Grid> {
    let corners = [values.end(), formulas.end()].into_iter().flatten();
    let (bottom, right) = corners.fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
    check_dense((bottom as usize + 1).saturating_mul(right as usize + 1))?;
    let cells = || {
        let positions = (0..=bottom).flat_map(|row| (0..=right).map(move |column| (row, column)));
        positions.map(|at| {
            (
                at,
                values.get_value(at).unwrap_or(&Data::Empty),
                formulas.get_value(at).filter(|text| !text.is_empty()),
            )
        })
    };
    // These formats save an empty text like no value at all. A program that calculates leaves a
    // value in some formula.
    let is_blank = |value: &Data| matches!(value, Data::Empty) || value == "";
    let is_calculated = cells().any(|(_, value, formula)| formula.is_some() && !is_blank(value));
    let mut sheet = Filler::new(name);
    for (at, value, formula) in cells() {
        match formula {
            Some(formula) if !is_calculated => sheet.uncalculated(at, formula)?,
            _ => sheet.value(at, value, format(at))?,
        }
    }
    sheet.finish()
}

/// The cell's text, and whether it is a stored number.
fn text_of(value: &Data) -> (String, bool) {
    let text = match value {
        Data::Int(integer) => return (integer.to_string(), true),
        Data::Float(float) => return (as_typed(*float).to_string(), true),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.clone(),
        Data::Bool(truth) => truth.to_string(),
        Data::DateTime(days) => date_text(days),
        Data::Error(error) => error.to_string(),
        Data::Empty => String::new(),
    };
    (text, false)
}

/// The number that the user sees: a spreadsheet shows 15 digits, and the binary noise that a
/// subtraction leaves (5.1 − 5 = 0.0999999999999996) is no part of the data.
fn as_typed(float: f64) -> f64 {
    if float.fract() == 0.0 {
        return float;
    }
    let rounded = |text: String| text.parse().unwrap_or(float);
    let short = rounded(format!("{float:.6}"));
    if (short - float).abs() < 1e-11 { short } else { rounded(format!("{float:.14e}")) }
}

/// A date cell counts days in a float that is good to about a microsecond, and a spreadsheet shows
/// milliseconds. One within the calendar's first year is a length of time or a time of day.
fn date_text(cell: &ExcelDateTime) -> String {
    const DAY: i64 = 86_400_000;
    const YEAR_10000: f64 = 2_958_466.0;
    let days = cell.as_f64();
    if !(0.0..YEAR_10000).contains(&days) {
        return "#DATE!".to_owned();
    }
    let millis = (days * DAY as f64).round() as i64;
    let clock = |ms: i64| {
        let text = format!("{:02}:{:02}:{:02}", ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60);
        if ms % 1000 == 0 { text } else { format!("{text}.{:03}", ms % 1000) }
    };
    if cell.is_duration() || days < 366.0 {
        return clock(millis);
    }
    // The library knows the workbook's calendar; it must not round into the next day differently.
    let (year, month, day, hour, ..) = cell.to_ymd_hms_milli();
    let Ok(mut date) = jiff::civil::Date::new(year as i16, month as i8, day as i8) else {
        return "#DATE!".to_owned();
    };
    match (hour, millis % DAY / 3_600_000) {
        (23.., 0) => date = date.tomorrow().unwrap_or(date),
        (0, 23) => date = date.yesterday().unwrap_or(date),
        _ => {}
    }
    if millis % DAY == 0 { date.to_string() } else { format!("{date} {}", clock(millis % DAY)) }
}

//! Cells, their formats, and a table of jobs on a sheet.

use std::borrow::Cow;

use jiff::civil::{DateTime, Time};
use pmbound_explain::{Explanation, Placed, wall_clock};
use pmbound_io::{Units, handout::cell_text};
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, FormatBorder, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

/// A column is as wide as its header and this many of its first cells.
const SAMPLED_ROWS: usize = 1000;
/// The widest column, in characters.
const WIDEST: usize = 90;

/// What a cell holds. Text is always stored as text, so no spreadsheet runs it as a formula.
pub enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    /// A number that calls for attention.
    Alarm(f64),
    /// A share of 1.
    Share(f64),
    /// A time of the plan.
    Moment(DateTime),
    /// A date of the user's own, which has a time of day only if it needs one.
    Date(DateTime),
}

impl Cell<'_> {
    /// A time of the plan, as a date if the problem has dates.
    pub fn time(units: &Units, time: i64) -> Self {
        wall_clock(units, time).map_or_else(|| Self::length(units, time), Self::Moment)
    }

    pub fn length(units: &Units, length: i64) -> Self {
        Self::Number(units.time(length).to_f64())
    }

    fn width(&self) -> usize {
        match self {
            Self::Empty | Self::Share(_) => 0,
            Self::Text(text) => text.width(),
            Self::Number(number) | Self::Alarm(number) => number.to_string().len().min(16),
            Self::Date(date) if date.time() == Time::midnight() => 10,
            Self::Moment(_) | Self::Date(_) => 20,
        }
    }
}

/// The formats of one workbook.
pub struct Styles {
    pub title: Format,
    pub bold: Format,
    pub left: Format,
    header: Format,
    number_header: Format,
    /// Text that a planner retypes stays text, so that `007` does not become 7.
    text: Format,
    alarm: Format,
    share: Format,
    moment: Format,
    date: Format,
}

impl Styles {
    pub fn new(plan: &Explanation) -> Self {
        let has_seconds = |job: &Placed| {
            let clock = |time| wall_clock(plan.problem.units(), time);
            [job.run.start, job.run.end].into_iter().filter_map(clock).any(|at| at.second() != 0)
        };
        let seconds = if plan.placed().iter().any(has_seconds) { ":ss" } else { "" };
        let header = Format::new()
            .set_bold()
            .set_background_color(0xE1E5EA)
            .set_border_bottom(FormatBorder::Thin);
        Self {
            title: Format::new().set_bold().set_font_size(16),
            bold: Format::new().set_bold(),
            left: Format::new().set_align(FormatAlign::Left),
            number_header: header.clone().set_align(FormatAlign::Right).set_indent(2),
            header: header.set_indent(1),
            text: Format::new().set_num_format("@").set_indent(1),
            alarm: Format::new().set_bold().set_font_color(0xC81E1E),
            share: Format::new().set_num_format("0%"),
            moment: Format::new().set_num_format(format!("ddd yyyy-mm-dd hh:mm{seconds}")),
            date: Format::new().set_num_format("yyyy-mm-dd"),
        }
    }

    pub fn write(
        &self,
        sheet: &mut Worksheet,
        row: u32,
        column: u16,
        cell: Cell,
    ) -> Result<(), XlsxError> {
        match cell {
            Cell::Empty => return Ok(()),
            Cell::Text(text) => {
                sheet.write_string_with_format(row, column, cell_text(&text), &self.text)
            }
            Cell::Number(number) => sheet.write_number(row, column, number),
            Cell::Alarm(number) => sheet.write_number_with_format(row, column, number, &self.alarm),
            Cell::Share(share) => sheet.write_number_with_format(row, column, share, &self.share),
            Cell::Moment(at) | Cell::Date(at) => {
                let is_day = matches!(cell, Cell::Date(_)) && at.time() == Time::midnight();
                match date_cell(at) {
                    Some(date) => sheet.write_datetime_with_format(
                        row,
                        column,
                        date,
                        if is_day { &self.date } else { &self.moment },
                    ),
                    None => sheet.write_string(row, column, at.to_string()),
                }
            }
        }
        .map(drop)
    }

    /// Writes a header, to the right if it stands over numbers or dates.
    pub fn write_header(
        &self,
        sheet: &mut Worksheet,
        row: u32,
        column: u16,
        text: &str,
        is_text: bool,
    ) -> Result<(), XlsxError> {
        let format = if is_text { &self.header } else { &self.number_header };
        sheet.write_string_with_format(row, column, cell_text(text), format).map(drop)
    }
}

/// The date as a spreadsheet counts it. Spreadsheets disagree about 1900, and have no earlier year.
fn date_cell(at: DateTime) -> Option<ExcelDateTime> {
    let year = u16::try_from(at.year()).ok().filter(|&year| year > 1900)?;
    let day = ExcelDateTime::from_ymd(year, at.month() as u8, at.day() as u8).ok()?;
    day.and_hms_milli(
        at.hour() as u16,
        at.minute() as u8,
        at.second() as u8,
        at.millisecond() as u16,
    )
    .ok()
}

/// One column of a table of jobs.
pub struct Column<'a> {
    pub header: String,
    pub is_hidden: bool,
    pub cell: Box<dyn Fn(&Placed) -> Cell<'a> + 'a>,
}

impl<'a> Column<'a> {
    pub fn new(header: impl Into<String>, cell: impl Fn(&Placed) -> Cell<'a> + 'a) -> Self {
        Self { header: header.into(), is_hidden: false, cell: Box::new(cell) }
    }
}

/// Writes a table with its headers in the row `top`, which stay in view and head each printed page.
pub fn write_table(
    sheet: &mut Worksheet,
    styles: &Styles,
    top: u32,
    columns: &[Column],
    jobs: &[&Placed],
) -> Result<(), XlsxError> {
    for (column, index) in columns.iter().zip(0..) {
        let sample: Vec<_> = jobs.iter().take(SAMPLED_ROWS).map(|job| (column.cell)(job)).collect();
        let is_text = sample.iter().any(|cell| matches!(cell, Cell::Text(_)));
        styles.write_header(sheet, top, index, &column.header, is_text)?;
        // A header needs room for the button of its filter.
        let width = sample.iter().map(Cell::width).fold(column.header.width() + 2, usize::max);
        sheet.set_column_width(index, (width.min(WIDEST) + 3) as f64)?;
        if column.is_hidden {
            sheet.set_column_hidden(index)?;
        }
    }
    for (job, row) in jobs.iter().zip(top + 1..) {
        for (column, index) in columns.iter().zip(0..) {
            styles.write(sheet, row, index, (column.cell)(job))?;
        }
    }
    sheet.set_freeze_panes(top + 1, 1)?.set_repeat_rows(0, top)?.set_print_gridlines(true);
    Ok(())
}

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
/// This many characters across a landscape page print at about 7 points.
const PAGE_WIDTH: usize = 200;
const LAST_ROW: u32 = 1_048_575;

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
}

/// What a sheet is made for.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// Its headers leave room for the buttons of a filter.
    Screen,
    /// Its times are short, and have no year.
    Paper,
}

/// The formats of the sheets for one medium.
pub struct Styles {
    /// The characters that a time takes, and those that a header leaves free.
    moment_width: usize,
    button_width: usize,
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
    pub fn new(plan: &Explanation, medium: Medium) -> Self {
        let has_seconds = |job: &Placed| {
            let clock = |time| wall_clock(plan.problem.units(), time);
            [job.run.start, job.run.end].into_iter().filter_map(clock).any(|at| at.second() != 0)
        };
        let seconds = if plan.placed().iter().any(has_seconds) { ":ss" } else { "" };
        let (day, button) =
            if medium == Medium::Screen { ("yyyy-mm-dd", 2) } else { ("dd mmm", 0) };
        let moment = format!("ddd {day} hh:mm{seconds}");
        let header = Format::new()
            .set_text_wrap()
            .set_bold()
            .set_background_color(0xE1E5EA)
            .set_border_bottom(FormatBorder::Thin);
        Self {
            moment_width: moment.len(),
            button_width: button.into(),
            title: Format::new().set_bold().set_font_size(16),
            bold: Format::new().set_bold(),
            left: Format::new().set_align(FormatAlign::Left),
            number_header: header.clone().set_align(FormatAlign::Right).set_indent(button),
            header: header.set_indent(1),
            text: Format::new().set_num_format("@").set_indent(1),
            alarm: Format::new().set_bold().set_font_color(0xC81E1E),
            share: Format::new().set_num_format("0%"),
            moment: Format::new().set_num_format(moment),
            date: Format::new().set_num_format("yyyy-mm-dd"),
        }
    }

    fn width(&self, cell: &Cell) -> usize {
        match cell {
            Cell::Empty | Cell::Share(_) => 0,
            Cell::Text(text) => text.width() + 1,
            Cell::Number(number) | Cell::Alarm(number) => number.to_string().len().min(16),
            Cell::Date(date) if date.time() == Time::midnight() => 10,
            Cell::Moment(_) | Cell::Date(_) => self.moment_width,
        }
    }

    /// The width at which a header fits on two lines.
    fn header_width(&self, header: &str) -> usize {
        let halves = header
            .match_indices(' ')
            .map(|(at, _)| header[..at].width().max(header[at + 1..].width()));
        halves.fold(header.width(), usize::min) + 1 + self.button_width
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
/// The columns that would make the print too small are left off the page.
pub fn write_table(
    sheet: &mut Worksheet,
    styles: &Styles,
    top: u32,
    columns: &[Column],
    jobs: &[&Placed],
) -> Result<(), XlsxError> {
    let (mut used, mut last_printed) = (0, 0);
    for (column, index) in columns.iter().zip(0..) {
        let sample: Vec<_> = jobs.iter().take(SAMPLED_ROWS).map(|job| (column.cell)(job)).collect();
        let is_text = sample.iter().any(|cell| matches!(cell, Cell::Text(_)));
        styles.write_header(sheet, top, index, &column.header, is_text)?;
        let width = sample
            .iter()
            .map(|cell| styles.width(cell))
            .fold(styles.header_width(&column.header), usize::max);
        let width = width.min(WIDEST) + 2;
        sheet.set_column_width(index, width as f64)?;
        used += width;
        if column.is_hidden {
            sheet.set_column_hidden(index)?;
        } else if used <= PAGE_WIDTH {
            last_printed = index;
        }
    }
    for (job, row) in jobs.iter().zip(top + 1..) {
        for (column, index) in columns.iter().zip(0..) {
            styles.write(sheet, row, index, (column.cell)(job))?;
        }
    }
    if usize::from(last_printed) + 1 < columns.len() {
        // Whole columns, so that a row that the planner adds is printed too.
        sheet.set_print_area(0, 0, LAST_ROW, last_printed)?;
    }
    sheet.set_row_height(top, 32)?.set_freeze_panes(top + 1, 1)?;
    sheet.set_repeat_rows(0, top)?.set_print_gridlines(true);
    Ok(())
}

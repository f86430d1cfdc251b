//! The sheets of an xlsx workbook as grids. Formulas give the values that were last saved.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader as _, SheetType, SheetVisible, Xlsx};

use super::{
    grid::{Grid, Source, check_room},
    layout::Reader,
};
use crate::{
    Error, MAX_COLUMNS, MAX_STYLE_BYTES, MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS,
    error::{Result, list, quote},
};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn broken(error: impl std::fmt::Display) -> Error {
    Error::new(format!("this is no readable xlsx workbook ({error}): save it again as xlsx or CSV"))
}

/// The sheet with this index from 1, or else the only visible one that holds such a table.
pub(super) fn sheet(
    bytes: &[u8],
    index: Option<usize>,
    reader: &Reader,
    notes: &mut Vec<String>,
) -> Result<Grid> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    let sheets = workbook.sheets_metadata().to_vec();
    if sheets.len() > MAX_WORKBOOK_PARTS {
        return Err(too_many_parts());
    }
    let label = |index: usize| format!("{} {}", index + 1, quote(&sheets[index].name));
    if let Some(index) = index {
        let sheet = index.checked_sub(1).and_then(|index| sheets.get(index)).ok_or_else(|| {
            let all = list((0..sheets.len()).map(label));
            Error::new(format!("there is no sheet {index}: choose --index from {all}"))
        })?;
        return cells(&mut workbook, &sheet.name);
    }
    let (mut filled, mut size) = (Vec::new(), (0, 0));
    for (index, sheet) in sheets.iter().enumerate() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let grid = cells(&mut workbook, &sheet.name)?;
            size = (size.0 + grid.size().0, size.1 + grid.size().1);
            check_room(size.0, size.1)?;
            filled.extend((grid.len() > 0).then_some((index, grid)));
        }
    }
    let (mut tables, others): (Vec<_>, Vec<_>) =
        filled.into_iter().partition(|(_, grid)| reader.could_read(grid));
    if tables.len() > 1 {
        let all = list(tables.iter().map(|&(index, _)| label(index)));
        return Err(Error::new(format!(
            "several sheets hold such a table ({all}): keep one, or choose the jobs with --index"
        )));
    }
    let (index, grid) = tables.pop().or(others.into_iter().next()).ok_or_else(|| {
        Error::new("every visible sheet is empty: choose a hidden one with --index")
    })?;
    if sheets.len() > 1 {
        notes.push(format!("only sheet {} is read", label(index)));
    }
    Ok(grid)
}

fn too_many_parts() -> Error {
    Error::new(format!(
        "the workbook has more than the limit of {MAX_WORKBOOK_PARTS} parts: save the sheet as CSV"
    ))
}

/// Unpacks every part to nowhere, because the sizes that an archive declares can be wrong.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let too_large = || {
        Error::new(format!(
            "the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES} bytes: \
             save the sheet as CSV"
        ))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    if archive.len() > MAX_WORKBOOK_PARTS {
        return Err(too_many_parts());
    }
    let mut room = MAX_UNPACKED_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(broken)?;
        if part.size() > room {
            return Err(too_large());
        }
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(broken)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if is_styles && size > MAX_STYLE_BYTES as u64 {
            return Err(Error::new(format!(
                "the workbook's cell styles are past the limit of {MAX_STYLE_BYTES} bytes: \
                 save the sheet as CSV"
            )));
        }
    }
    Ok(())
}

/// Cell by cell: a whole range would take memory for every empty cell up to the farthest one.
fn cells(workbook: &mut Workbook, name: &str) -> Result<Grid> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(broken)?;
    let mut grid = Grid::new(Source::Sheet(name.to_owned()));
    let (mut line, mut width, mut comment) = (0, 0, false);
    while let Some(cell) = reader.next_cell().map_err(broken)? {
        let (text, typed) = text_of(cell.get_value());
        if text.trim().is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize + 1, column as usize);
        if column >= MAX_COLUMNS {
            return Err(broken(format!("it is wider than the limit of {MAX_COLUMNS} columns")));
        }
        if (row, column) < (line, width) {
            return Err(broken("its cells are out of order"));
        }
        if row > line {
            grid.end_row(line, comment)?;
            (line, width, comment) = (row, 0, text.starts_with("# "));
        }
        for _ in width..column {
            grid.push("", false)?;
        }
        grid.push(&text, typed)?;
        width = column + 1;
    }
    grid.end_row(line, comment)?;
    Ok(grid)
}

/// The cell's text, and whether it is a stored number.
fn text_of(value: &DataRef) -> (String, bool) {
    let text = match value {
        DataRef::Int(integer) => return (integer.to_string(), true),
        DataRef::Float(float) => return (as_typed(*float).to_string(), true),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(days) => date_text(days),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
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

//! OpenDocument spreadsheets. The library writes out every repeated row and cell, so the size that
//! they come to is checked first.

use std::io::Cursor;

use calamine::{Ods, Reader as _};
use pmbound_values::{
    MAX_COLUMNS,
    error::{Result, check_room},
};
use quick_xml::events::Event;

use super::{
    archive::{broken, part, repeats},
    ods_layout::{Layout, read_layouts},
    sheet::{check_dense, whole},
};
use crate::grid::Grid;

pub(super) struct Workbook<'a> {
    book: Ods<Cursor<&'a [u8]>>,
    layouts: Vec<Layout>,
}

/// The cells and bytes of a sheet so far, with all repeats written out.
#[derive(Default)]
struct Extent {
    rows: usize,
    /// How often the open row repeats.
    row_repeats: usize,
    column: usize,
    /// How often the open cell repeats.
    cell_repeats: usize,
    /// The empty cells before the open one.
    pending: usize,
    /// The corner of the rectangle round the filled cells.
    corner: (usize, usize),
}

impl Extent {
    fn cells(&self) -> usize {
        self.corner.0.saturating_mul(self.corner.1)
    }

    /// Counts this many bytes in the open cell, and returns what they come to.
    fn fill(&mut self, bytes: usize) -> usize {
        self.corner = (self.rows, self.corner.1.max(self.column));
        bytes.saturating_mul(self.cell_repeats).saturating_mul(self.row_repeats)
    }
}

fn check_size(content: &str) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut sheet, mut earlier, mut bytes) = (Extent::default(), 0_usize, 0_usize);
    let mut padding = 0_usize;
    // Depth within the open cell. A table inside a cell is only that cell's text.
    let mut depth = 0_usize;
    loop {
        let added = match reader.read_event().map_err(broken)? {
            Event::Start(start) if depth > 0 => {
                depth += 1;
                sheet.fill(if start.name().0 == "text:s" { repeats(&start, "text:c") } else { 1 })
            }
            Event::Start(start) => match start.name().0 {
                "table:table-row" => {
                    sheet.row_repeats = repeats(&start, "table:number-rows-repeated");
                    (sheet.rows, sheet.column, sheet.pending) =
                        (sheet.rows.saturating_add(sheet.row_repeats), 0, 0);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    sheet.cell_repeats = repeats(&start, "table:number-columns-repeated");
                    (sheet.column, depth) = (sheet.column.saturating_add(sheet.cell_repeats), 1);
                    let is_content = |key: &str| key.contains("value") || key.ends_with("formula");
                    let mut attributes = start.attributes();
                    let content = attributes
                        .with_checks(false)
                        .flatten()
                        .filter(|found| is_content(found.key.0));
                    let size: usize = content.map(|found| found.value.len() + 1).sum();
                    // Empty cells are written out once another cell follows them in their row.
                    padding = padding.saturating_add(std::mem::take(&mut sheet.pending));
                    sheet.pending = if size > 0 { 0 } else { sheet.cell_repeats.min(MAX_COLUMNS) };
                    if size > 0 { sheet.fill(size) } else { 0 }
                }
                _ => 0,
            },
            Event::End(_) if depth > 0 => {
                depth -= 1;
                0
            }
            Event::End(end) if end.name().0 == "table:table" => {
                earlier = earlier.saturating_add(std::mem::take(&mut sheet).cells());
                0
            }
            Event::Text(text) if depth > 0 && !text.trim().is_empty() => sheet.fill(text.len()),
            Event::GeneralRef(_) if depth > 0 => sheet.fill(4),
            Event::Eof => return Ok(()),
            _ => 0,
        };
        bytes = bytes.saturating_add(added);
        check_dense(earlier.saturating_add(sheet.cells()).max(padding))?;
        check_room(0, bytes)?;
    }
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8], content: String) -> Result<Self> {
        check_size(&content)?;
        let layouts = read_layouts(&part(bytes, "styles.xml").unwrap_or_default(), &content);
        drop(content);
        Ods::new(Cursor::new(bytes)).map(|book| Self { book, layouts }).map_err(broken)
    }

    pub fn sheets(&self) -> Vec<calamine::Sheet> {
        self.book.sheets_metadata().to_vec()
    }

    pub fn grid(&mut self, index: usize) -> Result<Grid> {
        let name = self.book.sheets_metadata()[index].name.clone();
        let values = self.book.worksheet_range(&name).map_err(broken)?;
        let formulas = self.book.worksheet_formula(&name).map_err(broken)?;
        let layout = self.layouts.get(index);
        let mut grid = whole(&name, &values, &formulas, |at| layout?.labelled.get(&at).copied())?;
        grid.merge(layout.iter().flat_map(|layout| layout.merged.iter().copied()))?;
        Ok(grid)
    }
}

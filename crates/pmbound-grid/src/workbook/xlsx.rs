//! xlsx, cell by cell: a whole range would take memory for every empty cell up to the farthest one.

use std::{
    collections::{HashMap, HashSet},
    io::Cursor,
};

use calamine::{Data, DataRef, Reader as _, Xlsx, XlsxFormulaMetadata};
use pmbound_values::error::{Result, check_room};
use quick_xml::events::Event;

use super::{
    archive::{attribute, broken, part},
    sheet::{Filler, Labelled, corners},
};
use crate::grid::Grid;

pub(super) struct Workbook<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    /// The format of each cell style.
    formats: Vec<Option<Labelled>>,
    /// Whether its writer asks for every formula to be calculated on opening, as those do that
    /// cannot calculate. XlsxWriter then saves 0 for each value that it was not given.
    awaits_calculation: bool,
    /// Whether any sheet may have merged ranges, which take a pass of their own to find.
    has_merges: bool,
}

/// Gives each element that opens to `visit`, with whether it is among the cell styles.
fn elements(xml: &str, mut visit: impl FnMut(&quick_xml::events::BytesStart, bool)) {
    let (mut reader, mut in_cell_styles) = (quick_xml::Reader::from_str(xml), false);
    loop {
        match reader.read_event() {
            Ok(Event::Start(start)) if start.local_name().as_ref() == "cellXfs" => {
                in_cell_styles = true
            }
            Ok(Event::End(end)) if end.local_name().as_ref() == "cellXfs" => in_cell_styles = false,
            Ok(Event::Start(start) | Event::Empty(start)) => visit(&start, in_cell_styles),
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8], has_merges: bool) -> Result<Self> {
        let book = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
        let (mut codes, mut formats, mut awaits_calculation) = (HashMap::new(), Vec::new(), false);
        elements(&part(bytes, "styles.xml").unwrap_or_default(), |element, in_cell_styles| {
            let id = || attribute(element, "numFmtId");
            match element.local_name().as_ref() {
                "numFmt" if formats.is_empty() => {
                    codes.insert(
                        id(),
                        attribute(element, "formatCode")
                            .and_then(|code| Labelled::from_format(&code)),
                    );
                }
                "xf" if in_cell_styles => formats.push(codes.get(&id()).copied().flatten()),
                _ => {}
            }
        });
        elements(&part(bytes, "workbook.xml").unwrap_or_default(), |element, _| {
            awaits_calculation |= element.local_name().as_ref() == "calcPr"
                && attribute(element, "fullCalcOnLoad")
                    .is_some_and(|flag| flag == "1" || flag == "true");
        });
        Ok(Self { book, formats, awaits_calculation, has_merges })
    }

    pub fn sheets(&self) -> Vec<calamine::Sheet> {
        self.book.sheets_metadata().to_vec()
    }

    pub fn grid(&mut self, index: usize) -> Result<Grid> {
        let name = self.book.sheets_metadata()[index].name.clone();
        let labelled = self.labelled_cells(&name)?;
        let (mut grid, unsaved) = self.read(&name, &labelled, &HashSet::new())?;
        if !unsaved.is_empty() {
            drop(grid);
            grid = self.read(&name, &labelled, &unsaved)?.0;
        }
        if self.has_merges {
            grid.merge(
                self.book
                    .merge_cells_by_sheet_name(&name)
                    .map_err(broken)?
                    .into_iter()
                    .map(corners),
            )?;
        }
        Ok(grid)
    }

    /// The library gives a cell's style or its formula, not both, so this is a pass of its own.
    fn labelled_cells(&mut self, name: &str) -> Result<HashMap<(u32, u32), Labelled>> {
        let mut labelled = HashMap::new();
        if self.formats.iter().any(Option::is_some) {
            let mut reader = self.book.worksheet_cells_reader(name).map_err(broken)?;
            while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(broken)? {
                let format = self.formats.get(style).copied().flatten();
                labelled.extend(
                    format
                        .filter(|_| *cell.get_value() != DataRef::Empty)
                        .map(|format| (cell.get_position(), format)),
                );
                check_room(labelled.len(), 0)?;
            }
        }
        Ok(labelled)
    }

    /// The grid, in which formulas in the `unsaved` columns have no value, and the columns whose
    /// formulas all hold a 0 that no program calculated.
    fn read(
        &mut self,
        name: &str,
        labelled: &HashMap<(u32, u32), Labelled>,
        unsaved: &HashSet<u32>,
    ) -> Result<(Grid, HashSet<u32>)> {
        let mut reader = self.book.worksheet_cells_reader(name).map_err(broken)?;
        let (mut sheet, mut all_zero) = (Filler::new(name), HashMap::new());
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(broken)? {
            let (at, value) = (cell.pos, Data::from(cell.value));
            let formula = cell.formula.as_ref().map(|formula| match formula {
                XlsxFormulaMetadata::Normal { formula }
                | XlsxFormulaMetadata::Shared { formula, .. } => formula.as_str(),
                _ => "",
            });
            if formula.is_some() && self.awaits_calculation && value != Data::Empty {
                let is_zero = match &value {
                    Data::Float(number) => *number == 0.0,
                    Data::DateTime(days) => days.as_f64() == 0.0,
                    Data::String(text) => text.is_empty() || text == "0",
                    _ => false,
                };
                *all_zero.entry(at.1).or_insert(true) &= is_zero;
            }
            match formula {
                Some(formula) if value == Data::Empty || unsaved.contains(&at.1) => {
                    sheet.uncalculated(at, formula)?
                }
                _ => sheet.value(at, &value, labelled.get(&at).copied())?,
            }
        }
        let zeros = all_zero.into_iter().filter_map(|(column, zero)| zero.then_some(column));
        Ok((sheet.finish()?, zeros.collect()))
    }
}

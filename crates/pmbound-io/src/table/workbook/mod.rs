//! The sheets of an xlsx, xls or ods workbook, and the choice of one.

mod archive;
mod ods;
mod sheet;
mod xls;
mod xlsx;

use calamine::{SheetType, SheetVisible};

use self::archive::{check_unpacked_size, too_many_parts};
pub(crate) use self::xls::is_xls;
use super::{
    grid::{Grid, check_room},
    layout::Reader,
    lexicon,
};
use crate::{
    Error, MAX_WORKBOOK_PARTS,
    error::{Result, list, quote},
};

/// The sheet that is read, and what there is to say of the others.
pub(super) struct Chosen {
    pub grid: Grid,
    pub notes: Vec<String>,
    pub ignored_rules: Vec<Error>,
}

/// The sheet with this index from 1, or else the only visible one that holds such a table.
pub(super) fn sheet(bytes: &[u8], index: Option<usize>, reader: &Reader) -> Result<Chosen> {
    if is_xls(bytes) {
        let mut workbook = xls::Workbook::open(bytes)?;
        return choose(&workbook.sheets(), |index| workbook.grid(index), index, reader);
    }
    check_unpacked_size(bytes)?;
    if let Some(content) = archive::part(bytes, "content.xml")
        .filter(|_| archive::part(bytes, "workbook.xml").is_none())
    {
        let mut workbook = ods::Workbook::open(bytes, content)?;
        return choose(&workbook.sheets(), |index| workbook.grid(index), index, reader);
    }
    let mut workbook = xlsx::Workbook::open(bytes)?;
    choose(&workbook.sheets(), |index| workbook.grid(index), index, reader)
}

fn choose(
    sheets: &[calamine::Sheet],
    mut grid: impl FnMut(usize) -> Result<Grid>,
    index: Option<usize>,
    reader: &Reader,
) -> Result<Chosen> {
    if sheets.len() > MAX_WORKBOOK_PARTS {
        return Err(too_many_parts());
    }
    let label = |index: usize| format!("{} {}", index + 1, quote(&sheets[index].name));
    let (mut notes, mut ignored_rules) = (Vec::new(), Vec::new());
    if let Some(index) = index {
        let index =
            index.checked_sub(1).filter(|&index| index < sheets.len()).ok_or_else(|| {
                let all = list((0..sheets.len()).map(label));
                Error::new(format!("there is no sheet {index}: choose --index from {all}"))
            })?;
        return Ok(Chosen { grid: grid(index)?, notes, ignored_rules });
    }
    let (mut filled, mut size) = (Vec::new(), (0, 0));
    for (index, sheet) in sheets.iter().enumerate() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let grid = grid(index)?;
            size = (size.0 + grid.size().0, size.1 + grid.size().1);
            check_room(size.0, size.1)?;
            filled.extend((grid.len() > 0).then_some((index, grid)));
        }
    }
    let of_rules =
        |&(index, _): &(usize, Grid)| lexicon::RULES.fits(&sheets[index].name).then_some(index);
    let rules: Vec<_> = filled.iter().filter_map(of_rules).collect();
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
    for other in rules.into_iter().filter(|&other| other != index) {
        let seems = format!("sheet {} seems to hold rules for the jobs", label(other));
        notes.push(format!("{seems}, which are ignored: a lower bound holds all the same"));
        ignored_rules.push(Error::new(format!(
            "{seems}, which a plan would not heed: use `pmbound bound`, whose value still holds, or ignore it with --index {}",
            index + 1
        )));
    }
    Ok(Chosen { grid, notes, ignored_rules })
}

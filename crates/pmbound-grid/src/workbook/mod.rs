//! The sheets of an xlsx, xls or ods workbook.

mod archive;
mod ods;
mod ods_layout;
mod sheet;
mod xls;
mod xlsx;

use std::rc::Rc;

use calamine::{SheetType, SheetVisible};
use pmbound_values::{
    MAX_WORKBOOK_PARTS,
    error::{Result, check_room},
    text::is_xls,
};

use self::archive::{survey_parts, too_many_parts};
use crate::{
    book::{Need, Sheet},
    grid::Grid,
};

/// Every sheet of a workbook, decoded as far as `need` asks for it.
pub fn open_workbook(bytes: &[u8], need: &dyn Fn(&Sheet) -> Need) -> Result<Vec<Sheet>> {
    if is_xls(bytes) {
        let mut workbook = xls::Workbook::open(bytes)?;
        return load(&workbook.sheets(), |index| workbook.grid(index), need);
    }
    let has_merges = survey_parts(bytes)?;
    if let Some(content) = archive::part(bytes, "content.xml")
        .filter(|_| archive::part(bytes, "workbook.xml").is_none())
    {
        let mut workbook = ods::Workbook::open(bytes, content)?;
        return load(&workbook.sheets(), |index| workbook.grid(index), need);
    }
    let mut workbook = xlsx::Workbook::open(bytes, has_merges)?;
    load(&workbook.sheets(), |index| workbook.grid(index), need)
}

fn load(
    all: &[calamine::Sheet],
    mut decode: impl FnMut(usize) -> Result<Grid>,
    need: &dyn Fn(&Sheet) -> Need,
) -> Result<Vec<Sheet>> {
    if all.len() > MAX_WORKBOOK_PARTS {
        return Err(too_many_parts());
    }
    let describe = |(sheet, number): (&calamine::Sheet, usize)| Sheet {
        number,
        name: sheet.name.clone(),
        is_visible: sheet.visible == SheetVisible::Visible,
        grid: None,
    };
    let (mut sheets, mut size): (Vec<_>, _) = (all.iter().zip(1..).map(describe).collect(), (0, 0));
    for wanted in [Need::Required, Need::Optional] {
        for (index, sheet) in sheets.iter_mut().enumerate() {
            if all[index].typ != SheetType::WorkSheet || need(sheet) != wanted {
                continue;
            }
            let grid = decode(index).and_then(|grid| {
                size = (size.0 + grid.size().0, size.1 + grid.size().1);
                check_room(size.0, size.1).map(|()| grid)
            });
            match grid {
                Ok(grid) => sheet.grid = Some(Rc::new(grid)),
                Err(error) if wanted == Need::Required => return Err(error),
                Err(_) => break,
            }
        }
    }
    Ok(sheets)
}

//! The sheets of a workbook: which is read as what, and which are left.

use std::rc::Rc;

use pmbound_grid::{
    book::{Need, Sheet},
    grid::Grid,
};
use pmbound_guess::{
    sheet_doubts::guess_other_sheets,
    sheets::{sheet_need, take_jobs_sheet},
};
use pmbound_problem::draft::Loaded;
use pmbound_table::mapping::{Holds, Mapping, SheetMap, TableMap, Unused};
use pmbound_values::{
    Error,
    error::{Result, list, quote},
    words::squash,
};

use super::jobs::Tables;

#[cfg(feature = "workbook")]
pub(crate) fn open_book(bytes: &[u8], need: &dyn Fn(&Sheet) -> Need) -> Result<Vec<Sheet>> {
    pmbound_grid::open_workbook(bytes, need)
}

#[cfg(not(feature = "workbook"))]
pub(crate) fn open_book(_: &[u8], _: &dyn Fn(&Sheet) -> Need) -> Result<Vec<Sheet>> {
    Err(Error::new(
        "a workbook needs the feature `workbook` of pmbound-io: turn it on, or give CSV",
    ))
}

/// Whether a mapping's name is a sheet's. Case and punctuation do not matter.
pub(super) fn names_sheet(name: &str, sheet: &Sheet) -> bool {
    name == sheet.name || !squash(name).is_empty() && squash(name) == squash(&sheet.name)
}

/// The cells of the sheet that a mapping names.
pub(super) fn named_grid(sheets: &[Sheet], name: &str) -> Result<Rc<Grid>> {
    let found = sheets
        .iter()
        .find(|sheet| sheet.name == name)
        .or_else(|| sheets.iter().find(|sheet| names_sheet(name, sheet)));
    found.and_then(|sheet| sheet.grid.clone()).ok_or_else(|| {
        let all = list(sheets.iter().map(|sheet| quote(&sheet.name)));
        let has = if all.is_empty() {
            "the file is no workbook".to_owned()
        } else {
            format!("the sheets are {all}")
        };
        Error::new(format!("the ⟦--mapping⟧ names the sheet {}, but {has}", quote(name)))
    })
}

impl Tables<'_> {
    pub(super) fn read_book(mut self, bytes: &[u8]) -> Result<Loaded> {
        let (mapping, settings) = (self.options.mapping.as_ref(), self.reading.settings.clone());
        let is_read = |sheet: &Sheet| {
            let mut names = mapping
                .into_iter()
                .flat_map(|mapping| &mapping.tables)
                .filter_map(|map| map.sheet.as_ref());
            names.any(|name| names_sheet(name, sheet))
        };
        let is_left = |sheet: &Sheet| {
            mapping.is_some_and(|m| m.sheets.iter().any(|left| names_sheet(&left.name, sheet)))
        };
        self.sheets = open_book(bytes, &|sheet| match sheet {
            _ if is_read(sheet) => Need::Required,
            _ if is_left(sheet) => Need::None,
            _ => sheet_need(sheet, &settings),
        })?;
        let count = self.sheets.len();
        if let Some(index) = settings.index.filter(|index| !(1..=count).contains(index)) {
            let all = list(self.sheets.iter().map(Sheet::label));
            return Err(Error::new(format!(
                "there is no sheet {index}: choose ⟦--index⟧ from {all}"
            )));
        }
        self.read_rules()?;
        let has_rules = self.sheets.len() < count;
        let sheet = match mapping.and_then(Mapping::jobs).map(|map| map.sheet.as_deref()) {
            Some(Some(name)) => {
                let grid = named_grid(&self.sheets, name)?;
                let sheet =
                    self.sheets.iter().find(|sheet| Some(sheet.name.as_str()) == grid.sheet());
                sheet.expect("the grid is a sheet's").clone()
            }
            Some(None) => {
                let is_open = |sheet: &&Sheet| {
                    sheet.filled().is_some()
                        && !is_read(sheet)
                        && settings.index.is_none_or(|index| index == sheet.number)
                };
                match self.sheets.iter().filter(is_open).collect::<Vec<_>>()[..] {
                    [only] => only.clone(),
                    _ => {
                        return Err(Error::new(
                            "the ⟦--mapping⟧ does not say where the jobs are: add `sheet` to [jobs]",
                        ));
                    }
                }
            }
            None => {
                let known = self.known();
                take_jobs_sheet(&mut self.sheets, &known)?
            }
        };
        if count > 1 && settings.index.is_none() && mapping.is_none() {
            let only = if has_rules { "of the other sheets, only" } else { "only" };
            self.guesses.push(format!("{only} sheet {} is read", sheet.label()));
        }
        self.sheets.retain(|other| other.number != sheet.number && !is_read(other));
        let grid = sheet.grid.clone().expect("a sheet is chosen only once it is decoded");
        self.read_jobs(grid, Some(&sheet))
    }

    /// Lists a sheet that is not read, and refuses it if it is undecided.
    pub(super) fn leave_sheet(&mut self, sheet: SheetMap) -> Result<()> {
        let outcome = self.reading.leave_sheet(&sheet);
        self.trace.iter_mut().for_each(|trace| trace.sheets.push(sheet.clone()));
        outcome
    }

    /// Accounts for the sheets that are left once those of the rules and the `jobs` are read.
    pub(super) fn leave_sheets(&mut self, jobs: &Sheet) -> Result<()> {
        let sheets = std::mem::take(&mut self.sheets);
        let left = match &self.options.mapping {
            Some(mapping) => {
                let entry = |sheet: &Sheet| {
                    let named = mapping
                        .sheets
                        .iter()
                        .find(|left| names_sheet(&left.name, sheet))
                        .map(|left| left.unused);
                    let unused = self
                        .reading
                        .settings
                        .skips_sheet(&sheet.name)
                        .then_some(Unused::Ignore)
                        .or(named);
                    let cause = format!(
                        "the ⟦--mapping⟧ does not name sheet {}: add it to [sheets] with \"ignore\", or describe its table",
                        sheet.label()
                    );
                    SheetMap {
                        name: sheet.name.clone(),
                        unused: unused.unwrap_or(Unused::Undecided),
                        doubt: unused.is_none().then(|| Error::new(cause)),
                    }
                };
                sheets.iter().filter(|sheet| !sheet.is_blank()).map(entry).collect()
            }
            None => {
                let map = self
                    .maps
                    .last()
                    .filter(|map| map.holds == Holds::Jobs)
                    .cloned()
                    .unwrap_or(TableMap::new(Holds::Jobs));
                guess_other_sheets(&sheets, (jobs, &map), &self.reading.draft.names, &self.known())
            }
        };
        let outcomes: Vec<_> = left.into_iter().map(|sheet| self.leave_sheet(sheet)).collect();
        outcomes.into_iter().collect()
    }
}

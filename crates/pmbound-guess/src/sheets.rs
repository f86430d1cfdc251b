//! Which sheet of a workbook holds the jobs, and which hold their rules.

use std::rc::Rc;

use pmbound_grid::{
    book::{Need, Sheet},
    grid::Grid,
};
use pmbound_table::mapping::Holds;
use pmbound_values::{
    Error, Settings,
    error::{Result, list},
    header::{JOBS, Role, SCHEDULE},
};

use crate::{
    beside::lists_resources,
    guess::Known,
    layout::Reader,
    lexicon,
    sheet_names::{kind_of, may_list_resources},
};

/// How much a guess needs a sheet. A hidden one matters only if it is named like rules.
pub fn sheet_need(sheet: &Sheet, settings: &Settings) -> Need {
    let is_named = kind_of(&sheet.name).is_some() || lexicon::RULES.fits(&sheet.name);
    match settings.index {
        Some(index) if index == sheet.number => Need::Required,
        _ if settings.skips_sheet(&sheet.name) => Need::None,
        None if sheet.is_visible => Need::Required,
        _ if is_named => Need::Required,
        _ => Need::Optional,
    }
}

/// The cells of a sheet that could hold the jobs: it is chosen, or else visible.
fn candidate<'a>(sheet: &'a Sheet, settings: &Settings) -> Option<&'a Rc<Grid>> {
    match settings.index {
        Some(index) => sheet.grid.as_ref().filter(|_| index == sheet.number),
        None => sheet.filled().filter(|_| sheet.is_visible),
    }
}

/// Takes out the sheets that are named as tables of rules, but for one that holds the only jobs.
pub fn take_rule_sheets(sheets: &mut Vec<Sheet>, known: &Known) -> Vec<(Holds, Sheet)> {
    let (reader, settings) = (Reader::for_jobs(known), &known.settings);
    let lists_machines = |sheet: &Sheet| kind_of(&sheet.name) == Some(Holds::Machines);
    let has_machines =
        sheets.iter().any(|sheet| lists_machines(sheet) && !may_list_resources(&sheet.name));
    let kind = |sheet: &Sheet| {
        let grid = sheet.filled().filter(|_| settings.index != Some(sheet.number))?;
        let is_resources = may_list_resources(&sheet.name)
            && !has_header(grid, |role| role == JOBS.anchor)
            && lists_resources(grid, has_machines || !lists_machines(sheet));
        if is_resources { Some(Holds::Resources) } else { kind_of(&sheet.name) }
    };
    let candidates = sheets.iter().filter_map(|sheet| Some((sheet, candidate(sheet, settings)?)));
    let (named, rest): (Vec<_>, Vec<_>) = candidates.partition(|(sheet, _)| kind(sheet).is_some());
    let roles = |grid: &Grid| reader.header(grid).map_or(0, |(_, roles)| roles);
    let is_elsewhere =
        settings.index.is_some() || rest.iter().any(|(_, grid)| reader.could_read(grid));
    let best = named.iter().rev().max_by_key(|(_, grid)| roles(grid));
    let jobs = best
        .filter(|(_, grid)| !is_elsewhere && (rest.is_empty() || roles(grid) > 1))
        .map(|(sheet, _)| sheet.number);
    let taken = sheets.extract_if(.., |sheet| kind(sheet).is_some() && Some(sheet.number) != jobs);
    taken.filter_map(|sheet| Some((kind(&sheet)?, sheet))).collect()
}

/// Takes out the sheet that `--index` picks, or else the only visible one that holds the jobs.
pub fn take_jobs_sheet(sheets: &mut Vec<Sheet>, known: &Known) -> Result<Sheet> {
    take_sheet(sheets, &Reader::for_jobs(known), &known.settings)
}

/// Takes out the only visible sheet that holds a schedule.
pub fn take_schedule_sheet(sheets: &mut Vec<Sheet>, known: &Known) -> Result<Sheet> {
    take_sheet(sheets, &Reader::new(&SCHEDULE, known), &known.settings)
}

fn take_sheet(sheets: &mut Vec<Sheet>, reader: &Reader, settings: &Settings) -> Result<Sheet> {
    let grid = |at: usize| candidate(&sheets[at], settings);
    let holding = |reader: &Reader| -> Vec<_> {
        (0..sheets.len())
            .filter(|&at| grid(at).is_some_and(|grid| reader.could_read(grid)))
            .collect()
    };
    let tables = Some(holding(&reader.without_machine_times())).filter(|plain| !plain.is_empty());
    let mut tables = tables.unwrap_or_else(|| holding(reader));
    // Rates have a column for each machine too, but beside the orders they name no jobs.
    let names_jobs =
        |at: usize| grid(at).is_some_and(|grid| has_header(grid, |role| role == Role::Id));
    let orders = (0..sheets.len()).find(|&at| {
        names_jobs(at) && grid(at).is_some_and(|grid| has_header(grid, |role| role != Role::Id))
    });
    if orders.is_some() && holding(&reader.without_machine_times()).is_empty() {
        tables.retain(|&at| names_jobs(at));
    }
    if tables.len() > 1 {
        let all = list(tables.iter().map(|&at| sheets[at].label()));
        return Err(Error::new(format!(
            "several sheets hold such a table ({all}): keep one, or choose the jobs with ⟦--index⟧"
        )));
    }
    let at =
        tables.first().copied().or(orders).or((0..sheets.len()).find(|&at| grid(at).is_some()));
    let at = at.ok_or_else(|| {
        Error::new("every visible sheet is empty: choose a hidden one with ⟦--index⟧")
    })?;
    Ok(sheets.remove(at))
}

/// Whether some cell near the top is the header of such a field of the jobs.
pub(crate) fn has_header(grid: &Grid, test: fn(Role) -> bool) -> bool {
    let mut cells = grid.top_rows().flat_map(|row| grid.cells(row).take(256));
    cells.any(|cell| cell.len() > 1 && JOBS.classify(cell).is_some_and(|(role, _)| test(role)))
}

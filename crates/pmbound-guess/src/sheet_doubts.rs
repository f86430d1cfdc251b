//! Whether a sheet that is not read seems to hold rules, by its name or by its cells.

use std::collections::HashSet;

use pmbound_grid::{book::Sheet, grid::Grid, shape::is_value};
use pmbound_table::mapping::{Meaning, SheetMap, TableMap, Unused};
use pmbound_values::{
    Error,
    header::{JOBS, Role},
    message::skip_sheet,
    number::parse_count,
    words::is_null,
};

use crate::{
    beside::looks_like_rules,
    guess::Known,
    layout::Reader,
    lexicon,
    looks::{is_clock, is_date, is_weekday, number_in},
    sheets::has_header,
};

/// A table of rules has its meaning within so many columns.
const WIDEST_RULES: usize = 64;
/// A wider table with two columns of dates is a log or a report, and no list of stops.
const WIDEST_STOPS: usize = 4;

/// How many of a sheet's columns hold each kind of cell.
#[derive(Default)]
struct Census {
    columns: usize,
    jobs: usize,
    machines: usize,
    families: usize,
    dates: usize,
    clocks: usize,
    weekdays: usize,
    numbers: usize,
}

impl Census {
    fn new(grid: &Grid, known: &Known, jobs: &HashSet<&str>) -> Self {
        let mut census = Self::default();
        let width = grid.top_rows().map(|row| grid.width(row)).max().unwrap_or(0);
        let top = grid.top_rows().rev().max_by_key(|&row| grid.filled(row).count()).unwrap_or(0);
        for column in 0..width.min(WIDEST_RULES) {
            let cells: Vec<_> = grid
                .top_rows()
                .skip(top + 1)
                .map(|row| grid.cell(row, column))
                .filter(|cell| !is_null(cell))
                .collect();
            let most = |test: &dyn Fn(&str) -> bool| {
                usize::from(cells.iter().filter(|cell| test(cell)).count() * 2 > cells.len())
            };
            census.columns += most(&|_| true);
            census.jobs += most(&|cell| jobs.contains(cell));
            census.machines += most(&|cell| known.names_machines(cell));
            census.families += most(&|cell| !is_value(cell) && known.families.find(cell).is_some());
            census.dates += most(&is_date);
            census.clocks += most(&is_clock);
            census.weekdays += most(&is_weekday);
            census.numbers += most(&|cell| number_in(cell).is_some());
        }
        let heads = |test: &dyn Fn(&str) -> bool| {
            usize::from(grid.filled(top).take(WIDEST_RULES).filter(|cell| test(cell)).count() > 1)
        };
        census.machines += heads(&|cell| known.names_machines(cell));
        census.weekdays += heads(&is_weekday);
        census
    }

    /// What the sheet seems to hold.
    fn shows(&self) -> Option<&'static str> {
        let times = self.dates + self.clocks;
        Some(match self {
            // A job with a machine and a time is an earlier plan.
            Self { jobs: 1, machines: 1.., .. } if times + self.numbers > 0 => return None,
            Self { jobs: 2.., .. } => "links between the jobs",
            Self { jobs: 1, machines: 1.., .. } => "the jobs' machines",
            Self { jobs: 1, dates: 1, columns: ..=WIDEST_STOPS, .. } => "dates of the jobs",
            Self { jobs: 1.., .. } => return None,
            Self { weekdays: 1.., clocks: 1.., .. } => "shifts",
            Self { machines: 1.., .. } if times > 0 => "times of the machines",
            Self { machines: 1.., .. } if self.numbers + self.families > 0 => {
                "rates or other rules of the machines"
            }
            Self { columns: ..=WIDEST_STOPS, numbers: 0, .. }
                if times > 1 || self.dates == 1 && self.columns <= 2 =>
            {
                "stops or holidays"
            }
            Self { families: 2.., numbers: 1.., .. } => "set-ups",
            _ => return None,
        })
    }
}

/// What to do with the sheets that are not read, beside that of the `jobs` with these `names`.
pub fn guess_other_sheets(
    sheets: &[Sheet],
    jobs: (&Sheet, &TableMap),
    names: &[String],
    known: &Known,
) -> Vec<SheetMap> {
    let sheets = || sheets.iter().filter(|sheet| !sheet.is_blank());
    let names = sheets().next().map(|_| {
        names
            .iter()
            .map(String::as_str)
            .filter(|name| parse_count(name).is_none_or(|number| number > 999))
            .collect()
    });
    let judge = |sheet: &Sheet| {
        let (unused, cause) = match sheet.filled() {
            _ if known.settings.skips_sheet(&sheet.name) => (Unused::Ignore, None),
            Some(grid) => {
                doubt(sheet, grid, jobs, names.as_ref().unwrap_or(&HashSet::new()), known)
                    .map_or((Unused::Unread, None), |(unused, cause)| (unused, Some(cause)))
            }
            None => (Unused::Unread, None),
        };
        let doubt = cause.map(|cause| {
            Error::new(format!("sheet {} {cause}, or {}", sheet.label(), skip_sheet(&sheet.name)))
        });
        SheetMap { name: sheet.name.clone(), unused, doubt }
    };
    sheets().map(judge).collect()
}

fn doubt(
    sheet: &Sheet,
    grid: &Grid,
    (jobs, map): (&Sheet, &TableMap),
    names: &HashSet<&str>,
    known: &Known,
) -> Option<(Unused, String)> {
    let is_candidate = sheet.is_visible && known.settings.index.is_none();
    let has_general = map.columns.iter().any(|column| column.meaning == Meaning::Read(JOBS.anchor));
    // Not even a bound holds if some jobs are faster there, and no answer does without their dates.
    if is_candidate
        && has_header(grid, |role| role == Role::Id)
        && (Reader::for_jobs(known).could_read(grid)
            || !has_general && has_header(grid, |role| role != Role::Id))
    {
        let cause = format!(
            "seems to say more about the jobs of sheet {}: put all their columns in one sheet",
            jobs.label()
        );
        return Some((Unused::Undecided, cause));
    }
    // Beside a chosen sheet, one that holds other jobs is just another instance.
    let holds_jobs = known.settings.index.is_some()
        && Reader::for_jobs(known)
            .without_machine_times()
            .header(grid)
            .is_some_and(|(_, roles)| roles > 1);
    let (what, remedy) = match looks_like_rules(grid).filter(|_| !holds_jobs) {
        Some(name) => ("rules for the jobs", format!("name it {name}")),
        None if lexicon::RULES.fits(&sheet.name) => {
            ("rules for the jobs", "use ⟦pmbound bound⟧, whose value still holds".to_owned())
        }
        None => (
            Census::new(grid, known, names).shows().filter(|_| !holds_jobs)?,
            "say what it means in a ⟦--mapping⟧".to_owned(),
        ),
    };
    Some((Unused::Rule, format!("seems to hold {what}, which a plan would not heed: {remedy}")))
}

//! The sheets of an xlsx, xls or ods workbook, and the choice of the jobs' among them.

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
    sheet_names::kind_of,
};
use crate::{
    Error, MAX_HEADER_ROWS, MAX_WORKBOOK_PARTS, ReadOptions, RuleTable,
    error::{Result, list, quote},
    header::{JOBS, Role},
    words::squash,
};

/// The sheet that is read, and what there is to say of the others.
pub(super) struct Chosen {
    pub grid: Grid,
    pub notes: Vec<String>,
    pub ignored_rules: Vec<Error>,
}

struct Sheet {
    /// From 1.
    number: usize,
    name: String,
    /// Whether it could hold the jobs: it is visible, or chosen.
    is_candidate: bool,
    grid: Grid,
}

impl Sheet {
    fn label(&self) -> String {
        format!("{} {}", self.number, quote(&self.name))
    }
}

/// The sheets that could matter and are not empty.
pub(crate) struct Book {
    sheets: Vec<Sheet>,
    /// How many the workbook has.
    count: usize,
    index: Option<usize>,
    has_rules: bool,
}

impl Book {
    pub fn open(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        if is_xls(bytes) {
            let mut workbook = xls::Workbook::open(bytes)?;
            return Self::load(&workbook.sheets(), |index| workbook.grid(index), options);
        }
        check_unpacked_size(bytes)?;
        if let Some(content) = archive::part(bytes, "content.xml")
            .filter(|_| archive::part(bytes, "workbook.xml").is_none())
        {
            let mut workbook = ods::Workbook::open(bytes, content)?;
            return Self::load(&workbook.sheets(), |index| workbook.grid(index), options);
        }
        let mut workbook = xlsx::Workbook::open(bytes)?;
        Self::load(&workbook.sheets(), |index| workbook.grid(index), options)
    }

    fn load(
        all: &[calamine::Sheet],
        mut grid: impl FnMut(usize) -> Result<Grid>,
        options: &ReadOptions,
    ) -> Result<Self> {
        if all.len() > MAX_WORKBOOK_PARTS {
            return Err(too_many_parts());
        }
        let labels =
            || list(all.iter().zip(1..).map(|(sheet, k)| format!("{k} {}", quote(&sheet.name))));
        if let Some(index) = options.index.filter(|index| !(1..=all.len()).contains(index)) {
            return Err(Error::new(format!(
                "there is no sheet {index}: choose --index from {}",
                labels()
            )));
        }
        let (mut sheets, mut size) = (Vec::new(), (0, 0));
        for (sheet, number) in all.iter().zip(1..) {
            let is_chosen = options.index == Some(number);
            let is_open = sheet.typ == SheetType::WorkSheet
                && !options.skipped_sheets.iter().any(|name| squash(name) == squash(&sheet.name));
            let is_candidate = is_chosen
                || is_open && options.index.is_none() && sheet.visible == SheetVisible::Visible;
            let is_named = kind_of(&sheet.name).is_some() || lexicon::RULES.fits(&sheet.name);
            if is_candidate || is_open && is_named {
                let grid = grid(number - 1)?;
                size = (size.0 + grid.size().0, size.1 + grid.size().1);
                check_room(size.0, size.1)?;
                let name = sheet.name.clone();
                sheets.extend((grid.len() > 0 || is_chosen).then_some(Sheet {
                    number,
                    name,
                    is_candidate,
                    grid,
                }));
            }
        }
        Ok(Self { sheets, count: all.len(), index: options.index, has_rules: false })
    }

    /// The sheet of this kind in a workbook of rules, or else its first.
    pub(super) fn sheet_of(bytes: &[u8], kind: RuleTable) -> Result<Grid> {
        let mut sheets = Self::open(bytes, &ReadOptions::new())?.sheets;
        sheets.sort_by_key(|sheet| kind_of(&sheet.name) != Some(kind));
        sheets
            .into_iter()
            .next()
            .map(|sheet| sheet.grid)
            .ok_or_else(|| Error::new("every visible sheet is empty"))
    }

    /// Takes out the sheets that are named as tables of rules, but for one that holds the only jobs.
    pub(super) fn take_rules(&mut self, options: &ReadOptions) -> Vec<(RuleTable, String, Grid)> {
        let reader = Reader::for_jobs(options);
        let kind =
            |sheet: &Sheet| kind_of(&sheet.name).filter(|_| self.index != Some(sheet.number));
        let (named, rest): (Vec<_>, Vec<_>) = self
            .sheets
            .iter()
            .filter(|sheet| sheet.is_candidate)
            .partition(|sheet| kind(sheet).is_some());
        let jobs =
            match self.index.is_some() || rest.iter().any(|sheet| reader.could_read(&sheet.grid)) {
                true => None,
                false => {
                    let roles =
                        |sheet: &&&Sheet| reader.header(&sheet.grid).map_or(0, |(_, roles)| roles);
                    named
                        .iter()
                        .rev()
                        .max_by_key(roles)
                        .filter(|sheet| rest.is_empty() || roles(sheet) > 1)
                        .map(|sheet| sheet.number)
                }
            };
        let taken =
            self.sheets.extract_if(.., |sheet| kind(sheet).is_some() && Some(sheet.number) != jobs);
        let taken: Vec<_> = taken
            .filter_map(|sheet| Some((kind_of(&sheet.name)?, sheet.name, sheet.grid)))
            .collect();
        self.has_rules = !taken.is_empty();
        taken
    }

    /// The sheet that `--index` picks, or else the only visible one that holds such a table.
    pub(super) fn choose(
        mut self,
        reader: &Reader,
        looks_like_rules: fn(&Grid) -> Option<&'static str>,
    ) -> Result<Chosen> {
        let holding = |reader: &Reader| -> Vec<_> {
            let holds = |sheet: &Sheet| sheet.is_candidate && reader.could_read(&sheet.grid);
            (0..self.sheets.len()).filter(|&at| holds(&self.sheets[at])).collect()
        };
        let (plain, all) = (holding(&reader.without_machine_times()), holding(reader));
        let tables = if plain.is_empty() { &all } else { &plain };
        if tables.len() > 1 {
            let all = list(tables.iter().map(|&at| self.sheets[at].label()));
            return Err(Error::new(format!(
                "several sheets hold such a table ({all}): keep one, or choose the jobs with --index"
            )));
        }
        let at =
            tables.first().copied().or(self.sheets.iter().position(|sheet| sheet.is_candidate));
        let at = at.ok_or_else(|| {
            Error::new("every visible sheet is empty: choose a hidden one with --index")
        })?;
        let (mut notes, mut ignored_rules) = (Vec::new(), Vec::new());
        if self.count > 1 && self.index.is_none() {
            let only = if self.has_rules { "of the other sheets, only" } else { "only" };
            notes.push(format!("{only} sheet {} is read", self.sheets[at].label()));
        }
        for (other, sheet) in
            self.sheets.iter().enumerate().filter(|&(other, _)| other != at && reader.reads_jobs())
        {
            let (label, name) = (sheet.label(), quote(&sheet.name).replace('`', "'"));
            let advice = format!("ignore it with --skip-sheets {name}");
            let has = |test: fn(Role) -> bool| {
                let mut cells = (0..sheet.grid.len().min(MAX_HEADER_ROWS))
                    .flat_map(|row| sheet.grid.cells(row).take(256));
                cells.any(|cell| {
                    cell.len() > 1 && JOBS.classify(cell).is_some_and(|(role, _)| test(role))
                })
            };
            // Not even a bound holds if some jobs are faster there, and no answer does without their dates.
            if all.contains(&other) && has(|role| role == Role::Id)
                || plain.is_empty()
                    && !all.is_empty()
                    && has(|role| role == Role::Id)
                    && has(|role| role != Role::Id)
            {
                return Err(Error::new(format!(
                    "sheet {label} seems to say more about the jobs of sheet {}: put all their columns in one sheet, or {advice}",
                    self.sheets[at].label()
                )));
            }
            let mend = match looks_like_rules(&sheet.grid) {
                Some(name) => format!("name it {name}"),
                None if lexicon::RULES.fits(&sheet.name) => {
                    "use `pmbound bound`, whose value still holds".to_owned()
                }
                None => continue,
            };
            let seems = format!("sheet {label} seems to hold rules for the jobs");
            notes.push(format!("{seems}, which are ignored: a lower bound holds all the same"));
            ignored_rules.push(Error::new(format!(
                "{seems}, which a plan would not heed: {mend}, or {advice}"
            )));
        }
        Ok(Chosen { grid: self.sheets.swap_remove(at).grid, notes, ignored_rules })
    }
}

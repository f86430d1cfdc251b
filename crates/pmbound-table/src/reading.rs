//! Reading the tables of one problem in turn, each by its mapping.

use std::rc::Rc;

use pmbound_grid::grid::Grid;
use pmbound_problem::{
    draft::{Draft, Loaded},
    series::FIELDS,
    shop::Changes,
};
use pmbound_values::{
    Error, Settings,
    error::{Result, quote},
    header::Role,
    message::verbatim,
    notes::{Unread, UnreadKind},
};

use crate::{
    jobs::read_jobs,
    machines::Abilities,
    mapping::{Holds, SheetMap, TableMap, Unused},
    open::{UNDECIDED, UNHEEDED},
    quantities::Speeds,
    setups::fixed_setups,
    shifts::shift_line,
    table::Table,
};

/// What has been read so far. The tables of rules come first, in the order of [`Holds::RULES`].
pub struct Reading {
    pub draft: Draft,
    pub settings: Settings,
    /// For each table of set-ups, the jobs' column that holds its families.
    setup_keys: Vec<Option<String>>,
    abilities: Abilities,
    speeds: Vec<Speeds>,
    /// The tables of set-ups that name machines, each with the index of its first set of them.
    setups_by_machine: Vec<(Table, usize)>,
}

impl Reading {
    pub fn new(settings: Settings) -> Self {
        let mut draft = Draft::default();
        draft.shop.shifts = settings.shifts.clone();
        draft.shop.stops_pause = settings.pause_downtime;
        Self {
            draft,
            settings,
            setup_keys: Vec::new(),
            abilities: Abilities::default(),
            speeds: Vec::new(),
            setups_by_machine: Vec::new(),
        }
    }

    fn open(&mut self, grid: Rc<Grid>, map: &TableMap) -> Result<Table> {
        self.draft.notes.append(grid.asides.clone());
        let mut table = Table::open(grid, map, &self.settings)?;
        self.draft.notes.append(std::mem::take(&mut table.notes));
        for other in table
            .others
            .iter()
            .filter(|other| other.unused == Unused::Rule && other.doubt.is_none())
        {
            self.draft.notes.warn(format!(
                "{} holds a rule that is ignored: a lower bound holds all the same",
                table.title(other)
            ));
        }
        let in_file = |error: Error| table.grid.file.iter().fold(error, Error::in_file);
        self.draft
            .ignored_rules
            .extend(std::mem::take(&mut table.ignored_rules).into_iter().map(in_file));
        Ok(table)
    }

    fn add_changes(&mut self, changes: Changes, map: &TableMap) -> Result<()> {
        let shop = &mut self.draft.shop;
        if changes.tables.is_empty() {
            return Ok(());
        } else if !shop.has_setups() {
            shop.changes = changes;
        } else if map.by.is_some() && !self.setup_keys.is_empty() {
            shop.added_changes.push(changes);
        } else {
            return Err(Error::new(
                "there are several tables of set-ups, but one holds for all machines: keep one, \
                 or add them up with `by` in a ⟦--mapping⟧",
            ));
        }
        self.setup_keys.push(map.by.clone());
        Ok(())
    }

    /// Reads a table of rules whose values stand in the mapping itself.
    pub fn inline(&mut self, map: &TableMap) -> Result<()> {
        let shop = &mut self.draft.shop;
        if let Some(line) = &map.hours {
            let shifts = shift_line(line, map.pause).map_err(|error| {
                Error::at("`hours` in the ⟦--mapping⟧".to_owned(), error.markup())
            })?;
            shop.shifts = std::mem::take(&mut shop.shifts).and(shifts);
        }
        let changes = map.time.as_ref().map(|time| fixed_setups(time, shop)).transpose()?;
        changes.map_or(Ok(()), |changes| self.add_changes(changes, map))
    }

    /// Reads a table of rules.
    pub fn rules(&mut self, grid: Rc<Grid>, map: &TableMap) -> Result<()> {
        let mut table = self.open(grid, map)?;
        match map.holds {
            Holds::Setups => {
                let changes = table.read_setups(&mut self.draft)?;
                self.add_changes(changes, map)?;
                if table.column(Role::Machine).is_some() {
                    let sets = &mut self.draft.shop.machine_sets;
                    let first = sets.len();
                    sets.resize(first + table.len(), None);
                    self.setups_by_machine.push((table, first));
                }
            }
            Holds::Machines => {
                self.abilities = table.read_machines(&self.setup_keys, &mut self.draft)?;
                self.speeds.extend(self.abilities.speeds.take());
            }
            Holds::Rates => self.speeds.push(table.read_rates(map, &mut self.draft.shop.labels)?),
            Holds::Resources => table.read_resources(&mut self.draft.shop.links)?,
            Holds::Downtime => table.read_downtime(map, &mut self.draft)?,
            Holds::Shifts => table.read_shifts(map, &mut self.draft)?,
            Holds::Jobs => unreachable!("the jobs are no table of rules"),
        }
        Ok(())
    }

    /// The set-ups are read before the machines, so only now can their machines be looked up.
    fn read_setup_machines(&mut self) -> Result<()> {
        let shop = &mut self.draft.shop;
        for (table, first) in std::mem::take(&mut self.setups_by_machine) {
            let (labels, file) = (shop.labels.count(), table.grid.file.as_deref());
            let outcome = table.read_setup_machines(first, shop);
            outcome.map_err(|error| file.into_iter().fold(error, Error::in_file))?;
            file.into_iter().for_each(|file| shop.labels.blame(labels, &verbatim(file)));
        }
        Ok(())
    }

    /// Lists a sheet that is not read.
    pub fn leave_sheet(&mut self, sheet: &SheetMap) -> Result<()> {
        let mut unread = Unread::new(UnreadKind::Sheet, &sheet.name, sheet.unused.reason());
        unread.ignored = sheet.unused == Unused::Ignore;
        self.draft.notes.unread.push(unread);
        let name = format!("sheet {}", quote(&sheet.name));
        let refusal =
            |cause| sheet.doubt.clone().unwrap_or_else(|| Error::new(format!("{name} {cause}")));
        match sheet.unused {
            Unused::Undecided => return Err(refusal(UNDECIDED)),
            Unused::Rule => {
                self.draft.notes.warn(format!("{name} seems to hold rules, which are ignored: a lower bound holds all the same"));
                self.draft.ignored_rules.push(refusal(UNHEEDED));
            }
            Unused::Unread | Unused::Ignore => {}
        }
        Ok(())
    }

    /// The jobs' columns that the other tables refer to.
    fn keys(&self) -> impl Iterator<Item = &String> {
        let products = self.speeds.iter().filter_map(|speeds| {
            if let Speeds::ByProduct(by, _) = speeds { Some(by) } else { None }
        });
        self.setup_keys.iter().flatten().chain(self.abilities.keys()).chain(products)
    }

    /// Reads the table of jobs, which comes last.
    pub fn jobs(&mut self, grid: Rc<Grid>, map: &TableMap) -> Result<Table> {
        let listed = self.draft.notes.unread.len();
        let table = self.open(grid, map)?;
        let keys = self.keys().map(|by| table.looked_up(by)).collect::<Result<Vec<_>>>()?;
        if let Some(idle) =
            table.all(Role::Key).find(|column| keys.iter().all(|key| key.index != column.index))
        {
            let cause = "this is a `key`, but nothing in the ⟦--mapping⟧ is looked up `by` it: mark it \"unread\"";
            return Err(Error::at(table.header_place(idle.index), cause));
        }
        for unread in self.draft.notes.unread[listed..]
            .iter_mut()
            .filter(|unread| unread.kind == UnreadKind::Column)
        {
            if keys.iter().any(|key| key.header == unread.name) {
                unread.reason = "only rates, set-ups or machines are looked up by it".to_owned();
            }
        }
        read_jobs(&table, &mut self.draft)?;
        table.read_quantities(map, &self.speeds, &mut self.draft)?;
        table.read_families(&self.setup_keys, &mut self.draft)?;
        self.abilities.restrict(&table, &mut self.draft.shop)?;
        table.read_links(&mut self.draft)?;
        table.read_machine_costs(&mut self.draft)?;
        self.read_setup_machines()?;
        Ok(table)
    }

    /// The problem, once `jobs` has been read.
    pub fn finish(self, jobs: &Table) -> Result<Loaded> {
        self.draft.finish(&self.settings, &|series, job| {
            let column = FIELDS.get(series).and_then(|&field| jobs.column(Role::Data(field)));
            column.or(jobs.lengths()).map_or_else(String::new, |column| jobs.place(job, column))
        })
    }

    /// What has been read, for jobs that come in a format with fields of its own.
    pub fn into_draft(mut self) -> Result<Draft> {
        if self.keys().next().is_some() || !self.speeds.is_empty() {
            return Err(Error::new(
                "the ⟦--mapping⟧ looks things up by the jobs' columns, but this format has none: give the jobs as a table",
            ));
        }
        self.read_setup_machines()?;
        Ok(self.draft)
    }
}

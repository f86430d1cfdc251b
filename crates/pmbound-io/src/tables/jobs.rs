//! One reading from start to end, and the table of jobs in it.

use std::rc::Rc;

use pmbound_grid::{book::Sheet, grid::Grid, swf::is_swf};
use pmbound_guess::{
    frame::jobs_in_json,
    guess::{Guessed, Known},
    jobs::{guess_jobs, outline},
    separator::{split_jobs, split_mapped},
};
use pmbound_problem::draft::Loaded;
use pmbound_table::{
    mapping::{Holds, Mapping, Meaning, TableMap, Unused},
    reading::Reading,
};
use pmbound_values::{Error, error::Result, notes::Notes};

use super::trace::Trace;
use crate::{
    content::{Content, OwnReader, check_index, detect},
    foreign,
    options::ReadOptions,
};

/// One reading of a file and of the tables beside it.
pub(crate) struct Tables<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) reading: Reading,
    /// The tables that have been read.
    pub(super) maps: Vec<TableMap>,
    /// What the guesses assumed.
    pub(super) guesses: Notes,
    /// The sheets of the workbook that are not yet read.
    pub(super) sheets: Vec<Sheet>,
    /// Where an inspection records each table. It goes on past a refusal, to show all of them.
    pub(super) trace: Option<&'a mut Trace>,
}

impl<'a> Tables<'a> {
    pub fn new(options: &'a ReadOptions, trace: Option<&'a mut Trace>) -> Self {
        let completed = options.mapping.as_ref().map(|mapping| mapping.complete(&options.settings));
        let reading = Reading::new(completed.unwrap_or_else(|| options.settings.clone()));
        Self {
            options,
            reading,
            maps: Vec::new(),
            guesses: Notes::default(),
            sheets: Vec::new(),
            trace,
        }
    }

    pub(super) fn known(&self) -> Known {
        Known::new(&self.reading, &self.maps)
    }

    /// Passes a refusal on, unless an inspection keeps it for later.
    pub(super) fn tolerate(&mut self, outcome: Result<()>) -> Result<()> {
        match (&mut self.trace, outcome) {
            (Some(trace), Err(refusal)) => {
                trace.refusal.get_or_insert(refusal);
                Ok(())
            }
            (_, outcome) => outcome,
        }
    }

    /// Records how a table is about to be read.
    pub(super) fn record(&mut self, grid: Option<&Rc<Grid>>, map: &TableMap) {
        self.maps.push(map.clone());
        self.trace.iter_mut().for_each(|trace| trace.tables.push((map.clone(), grid.cloned())));
    }

    /// Records a guess and returns its mapping. If it failed, an inspection gets an outline.
    pub(super) fn accept(
        &mut self,
        grid: &Rc<Grid>,
        holds: Holds,
        guessed: Result<Guessed>,
    ) -> Result<TableMap> {
        if guessed.is_err() && self.trace.is_some() {
            outline(Rc::clone(grid), holds, &self.known())
                .inspect(|map| self.record(Some(grid), map));
        }
        let Guessed { map, notes, refusal } = guessed?;
        self.guesses.append(notes);
        self.record(Some(grid), &map);
        // A column in doubt says more than what stopped the guess after it.
        let doubt = map.columns.iter().find(|column| {
            column.meaning == Meaning::Unused(Unused::Undecided) && column.doubt.is_some()
        });
        match refusal {
            Some(refusal) => Err(doubt.and_then(|column| column.doubt.clone()).unwrap_or(refusal)),
            None => Ok(map),
        }
    }

    pub fn read_file(mut self, name: &str, bytes: &[u8]) -> Result<Loaded> {
        let (options, settings) = (self.options, self.reading.settings.clone());
        let content = detect(name, bytes, settings.format, &mut self.reading.draft.notes)?;
        check_index(&content, &settings)?;
        let map = options.mapping.as_ref().and_then(Mapping::jobs);
        if let Some((text, read)) = content.own_format(&settings) {
            let notes = self.reading.draft.notes.clone();
            let mut own = Tables::new(options, self.trace.as_deref_mut());
            own.reading.draft.notes = notes;
            let refusal = match own.read_own(text, read) {
                Err(refusal) if matches!(content, Content::Json(_)) => refusal,
                outcome => return outcome,
            };
            let kept = self.trace.as_deref_mut().map(std::mem::take);
            self.read_rules()?;
            let Some(grid) = jobs_in_json(text, &self.known(), map)? else {
                self.trace.into_iter().zip(kept).for_each(|(trace, kept)| *trace = kept);
                return Err(refusal);
            };
            return self.read_jobs(Rc::new(grid), None);
        }
        let Content::Text(text) = content else { return self.read_book(bytes) };
        self.read_rules()?;
        let is_log =
            map.is_none_or(|map| map.separator.is_none()) && is_swf(name, &text, &settings);
        let grid = match map {
            _ if is_log => Grid::from_swf(&text),
            Some(map) => split_mapped(&text, map),
            None => split_jobs(&text, &self.known()),
        };
        // A line such as `param p := ...` passes for a header without jobs.
        match grid.and_then(|grid| self.read_jobs(Rc::new(grid), None)) {
            Ok(loaded)
                if !loaded.instance.jobs().is_empty() || !loaded.instants.jobs.is_empty() =>
            {
                Ok(loaded)
            }
            outcome => foreign::refusal(name, &text).map_or(outcome, Err),
        }
    }

    /// Reads jobs that are a grid already.
    pub fn read_grid(mut self, grid: Rc<Grid>) -> Result<Loaded> {
        self.read_rules()?;
        self.read_jobs(grid, None)
    }

    pub(super) fn read_own(mut self, text: &str, read: OwnReader) -> Result<Loaded> {
        let is_mapped =
            self.options.mapping.as_ref().is_some_and(|mapping| mapping.jobs().is_some());
        if is_mapped {
            return Err(Error::new(
                "this format has fields of its own: leave [jobs] out of the ⟦--mapping⟧",
            ));
        }
        self.read_rules()?;
        if self.reading.settings.columns.is_some() {
            self.guesses.warn("⟦--columns⟧ is ignored: this format has its own fields");
        }
        self.finish(|reading| {
            let settings = reading.settings.clone();
            read(text, &settings, reading.into_draft()?)
        })
    }

    /// Reads the jobs, and judges the sheets that are left beside theirs.
    pub(super) fn read_jobs(mut self, grid: Rc<Grid>, sheet: Option<&Sheet>) -> Result<Loaded> {
        let map = match &self.options.mapping {
            Some(_) if self.reading.settings.columns.is_some() => {
                Err(Error::new("⟦--columns⟧ and ⟦--mapping⟧ both say what the columns mean: keep one"))
            }
            Some(mapping) => mapping.jobs().inspect(|map| self.record(Some(&grid), map)).cloned().ok_or_else(|| {
                Error::new("the ⟦--mapping⟧ has no [jobs]: start from the one that ⟦pmbound inspect⟧ writes")
            }),
            None => self.accept(&grid, Holds::Jobs, guess_jobs(Rc::clone(&grid), &self.known())),
        };
        let table = map.and_then(|map| self.reading.jobs(grid, &map));
        let sheets = sheet.map_or(Ok(()), |sheet| self.leave_sheets(sheet));
        let keeps_columns = self.options.keeps_columns;
        self.finish(|reading| {
            let table = table?;
            let own_columns =
                if keeps_columns { crate::own_columns::of(&table) } else { Vec::new() };
            Ok(Loaded { own_columns, ..sheets.and_then(|()| reading.finish(&table))? })
        })
    }

    /// Builds the problem, and gathers the notes of the guesses and of the reading.
    pub(super) fn finish(self, build: impl FnOnce(Reading) -> Result<Loaded>) -> Result<Loaded> {
        let Self { options, reading, guesses, trace, .. } = self;
        let gather = |mut read: Notes| {
            if options.mapping.is_some() {
                read.confirm();
            }
            let mut notes = guesses.clone();
            notes.append(read);
            notes
        };
        let refusal = trace.and_then(|trace| {
            (trace.notes, trace.settings) =
                (gather(reading.draft.notes.clone()), reading.settings.clone());
            trace.refusal.clone()
        });
        let loaded = refusal.map_or_else(|| build(reading), Err)?;
        Ok(Loaded { notes: gather(loaded.notes), ..loaded })
    }
}

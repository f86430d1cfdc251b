//! The tables beside the jobs, as files of their own, as sheets, or within the mapping.
//!
//! They are read first, since they say what the machines and the families are called.

use std::rc::Rc;

use pmbound_grid::{
    book::{Need, Sheet},
    grid::Grid,
};
use pmbound_guess::{
    beside::{guess_rules, needed_layout},
    separator::{split_evenly, split_mapped},
    sheet_names::{kind_of, may_be_settings},
    sheets::take_rule_sheets,
};
use pmbound_problem::json;
use pmbound_table::mapping::{Holds, SheetMap, TableMap, Unused};
use pmbound_values::{
    Error, RuleTable, Shifts,
    error::{Result, quote, quote_header},
    message::{skip_sheet, verbatim},
    notes::{Unread, UnreadKind},
};

use super::{
    book::{named_grid, names_sheet, open_book},
    jobs::Tables,
};
use crate::content::{Content, detect};

impl Tables<'_> {
    pub(super) fn read_rules(&mut self) -> Result<()> {
        let (options, known) = (self.options, self.known());
        let mut named = if options.mapping.is_some() {
            Vec::new()
        } else {
            take_rule_sheets(&mut self.sheets, &known)
        };
        let mut read = Vec::new();
        for holds in Holds::RULES {
            let flag = holds.flag().expect("each table of rules has an option");
            let mut files = options.tables.iter().filter(|table| table.0 == flag).peekable();
            let has_line = holds == Holds::Shifts && options.settings.shifts != Shifts::default();
            let is_replaced = holds != Holds::Downtime && (has_line || files.peek().is_some());
            for map in options
                .mapping
                .iter()
                .flat_map(|mapping| &mapping.tables)
                .filter(|map| map.holds == holds)
            {
                let outcome = match &map.sheet {
                    _ if map.own_file => match files.next() {
                        Some((_, name, bytes)) => {
                            self.read_rule_file(holds, name, bytes, Some(map))
                        }
                        None => Err(Error::new(format!(
                            "the ⟦--mapping⟧ has [{}] in a file of its own: give it with ⟦--{flag}⟧, or name its `sheet`",
                            holds.name()
                        ))),
                    },
                    sheet if has_line => self.replace(flag, sheet.as_deref()),
                    Some(name) => named_grid(&self.sheets, name).and_then(|grid| {
                        self.record(Some(&grid), map);
                        self.reading.rules(grid, map)
                    }),
                    None => {
                        self.record(None, map);
                        self.reading.inline(map)
                    }
                };
                self.tolerate(outcome)?;
            }
            for (_, name, bytes) in files {
                if options.mapping.is_some() {
                    self.guesses.guess(format!(
                        "the ⟦--mapping⟧ does not describe {}, so its columns are guessed",
                        quote_header(name)
                    ));
                }
                let outcome = self.read_rule_file(holds, name, bytes, None);
                self.tolerate(outcome)?;
            }
            for (_, sheet) in named.extract_if(.., |(kind, _)| *kind == holds) {
                let outcome = match is_replaced {
                    true => self.replace(flag, Some(&sheet.name)),
                    false => self.read_rule_sheet(holds, &sheet, &mut read),
                };
                self.tolerate(outcome)?;
            }
        }
        self.guesses.extend(
            (!read.is_empty()).then(|| format!("sheets read as rules: {}", read.join(", "))),
        );
        Ok(())
    }

    /// Leaves out a table, on this sheet or within the mapping, that an option replaces.
    fn replace(&mut self, flag: RuleTable, sheet: Option<&str>) -> Result<()> {
        let table =
            sheet.map_or("that of the mapping".to_owned(), |name| format!("sheet {}", quote(name)));
        self.guesses.push(format!("⟦--{flag}⟧ replaces {table}"));
        sheet.map_or(Ok(()), |name| {
            self.leave_sheet(SheetMap {
                name: name.to_owned(),
                unused: Unused::Ignore,
                doubt: None,
            })
        })
    }

    /// Guesses and reads a table. `false` if the grid has no such layout.
    fn read_guessed(&mut self, holds: Holds, grid: &Rc<Grid>) -> Result<bool> {
        let Some(guessed) = guess_rules(holds, grid, &self.known()).transpose() else {
            return Ok(false);
        };
        let map = self.accept(grid, holds, guessed)?;
        self.reading.rules(Rc::clone(grid), &map).map(|()| true)
    }

    /// Reads a sheet that is named as a table of rules, and adds its name to those `read`.
    fn read_rule_sheet(
        &mut self,
        holds: Holds,
        sheet: &Sheet,
        read: &mut Vec<String>,
    ) -> Result<()> {
        let (name, advice, layout) =
            (quote(&sheet.name), skip_sheet(&sheet.name), needed_layout(holds));
        let Some(grid) = sheet.filled() else { return Ok(()) };
        if self
            .read_guessed(holds, grid)
            .map_err(|error| error.followed_by(&format!("; or {advice}")))?
        {
            read.push(name);
            return Ok(());
        }
        let doubt = Error::new(format!(
            "sheet {name} seems to hold rules, which a plan would not heed: give it {layout}, or {advice}"
        ));
        let left = SheetMap { name: sheet.name.clone(), unused: Unused::Rule, doubt: Some(doubt) };
        if !may_be_settings(&sheet.name) {
            return self.leave_sheet(left);
        }
        self.guesses.guess(format!("sheet {name} is ignored, as it lacks {layout}"));
        self.leave_sheet(SheetMap { unused: Unused::Unread, doubt: None, ..left })
    }

    /// Reads a file of rules, so that later messages about its values name it.
    fn read_rule_file(
        &mut self,
        holds: Holds,
        name: &str,
        bytes: &[u8],
        map: Option<&TableMap>,
    ) -> Result<()> {
        let shop = &self.reading.draft.shop;
        let (measures, labels) = (shop.measures.len(), shop.labels.count());
        let outcome = self.decode_rules(holds, name, bytes, map).and_then(|grid| {
            let Some(grid) = grid else { return Ok(()) };
            let mut grid = Rc::unwrap_or_clone(grid);
            grid.file = Some(name.to_owned());
            let grid = Rc::new(grid);
            if let Some(map) = map {
                self.record(Some(&grid), map);
                return self.reading.rules(grid, map);
            } else if self.read_guessed(holds, &grid)? {
                return Ok(());
            }
            self.accept(&grid, holds, Err(lacks_layout(holds))).map(drop)
        });
        let (shop, file) = (&mut self.reading.draft.shop, verbatim(name));
        shop.labels.blame(labels, &file);
        for measure in &mut shop.measures[measures..] {
            (measure.place, measure.apart) = (format!("{file}, {}", measure.place), true);
        }
        outcome.map_err(|error| error.in_file(name))
    }

    /// The cells of a file of rules, or `None` if it is the JSON of their key, which is read here.
    fn decode_rules(
        &mut self,
        holds: Holds,
        name: &str,
        bytes: &[u8],
        map: Option<&TableMap>,
    ) -> Result<Option<Rc<Grid>>> {
        let draft = &mut self.reading.draft;
        let text = match detect(name, bytes, None, &mut draft.notes)? {
            Content::Text(text) => {
                return map
                    .map_or_else(|| split_evenly(&text), |map| split_mapped(&text, map))
                    .map(|grid| Some(Rc::new(grid)));
            }
            Content::Json(text) => text,
            Content::Workbook => {
                let named = map.and_then(|map| map.sheet.as_deref());
                let is_named = |sheet: &Sheet| {
                    named.map_or(kind_of(&sheet.name) == Some(holds), |name| {
                        names_sheet(name, sheet)
                    })
                };
                let sheets = open_book(bytes, &|sheet| {
                    if sheet.is_visible || is_named(sheet) { Need::Required } else { Need::None }
                })?;
                let first = || {
                    sheets
                        .iter()
                        .filter(|sheet| is_named(sheet))
                        .chain(&sheets)
                        .find_map(Sheet::filled)
                        .cloned()
                };
                let grid = match named {
                    Some(name) => named_grid(&sheets, name)?,
                    None => first().ok_or_else(|| Error::new("every visible sheet is empty"))?,
                };
                for other in sheets
                    .iter()
                    .filter(|sheet| !sheet.is_blank() && Some(sheet.name.as_str()) != grid.sheet())
                {
                    let mut unread = Unread::new(
                        UnreadKind::Sheet,
                        &other.name,
                        "a file of rules gives one table",
                    );
                    (unread.file, unread.ignored) = (Some(name.to_owned()), named.is_some());
                    draft.notes.unread.push(unread);
                }
                return Ok(Some(grid));
            }
        };
        let source = json::Document { text: &text, round: self.reading.settings.round.is_some() };
        match (Grid::from_split(&text), holds) {
            (Some(grid), _) => grid.map(|grid| Some(Rc::new(grid))),
            (_, Holds::Setups) if map.is_none() => {
                source.setups(text.trim(), &mut draft.shop).map(|()| None)
            }
            (_, Holds::Resources) if map.is_none() => {
                source.resources(text.trim(), &mut draft.shop).map(|()| None)
            }
            (_, Holds::Downtime) if map.is_none() => {
                source.downtime(text.trim(), &mut draft.shop).map(|()| None)
            }
            _ => Err(lacks_layout(holds)),
        }
    }
}

fn lacks_layout(holds: Holds) -> Error {
    let flag = holds.flag().expect("each table of rules has an option");
    Error::new(format!("⟦--{flag}⟧ needs {}", needed_layout(holds)))
}

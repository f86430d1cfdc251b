//! From the cells of the columns of rules to a draft of the shop.

use pmbound_model::{Field, MAX_SHOP_MACHINES};

use super::{
    super::{
        Cells, Column, Table,
        cells::NEVER_CALCULATED,
        grid::{UNCALCULATED, check_room},
    },
    flag,
};
use crate::{
    draft::Draft,
    error::{Result, quote},
    header::{DEADLINE, EARLINESS, FIXED_START, JOBS, Role},
    series::Series,
    shop::{Label, Labels, Measure, Sort, machine_number},
    words::{is_among, is_missing, is_null},
};

/// Whether a cell stands for each machine.
fn is_any(cell: &str) -> bool {
    const ANY: &str = "any all * both either every each alle beide allmachines anymachine plant";
    is_null(cell)
        || cell.len() < 16 && is_among(&cell.to_lowercase().replace(['(', ')', ' '], ""), ANY)
}

/// The machines in `1, 3`, `M1 M2`, `1-3`, `Lathe or Mill` and `["a", "b"]`.
fn machines_in(cell: &str, labels: &Labels) -> Vec<String> {
    let is_list = |c: char| ",;|+&/\n[]{}".contains(c);
    if cell.contains(is_list) && labels.knows_name(cell) {
        return vec![cell.to_owned()];
    }
    let (mut found, cell) = (Vec::new(), cell.replace(" or ", ",").replace(" and ", ","));
    let items = cell
        .split(is_list)
        .map(|item| item.trim_matches(|c: char| c.is_whitespace() || "'\"".contains(c)));
    for item in items.filter(|item| !item.is_empty()) {
        let is_machine = |part: &str| machine_number(part).is_some() || labels.knows(part);
        let range = item
            .split_once(['-', '\u{2013}'])
            .and_then(|(a, b)| Some(machine_number(a.trim())?..=machine_number(b.trim())?));
        match range {
            _ if labels.knows(item) => found.push(item.to_owned()),
            Some(range) if !range.is_empty() => {
                found.extend(range.take(MAX_SHOP_MACHINES + 1).map(|k| k.to_string()))
            }
            _ if item.split_whitespace().all(is_machine) => {
                found.extend(item.split_whitespace().map(String::from))
            }
            _ => found.push(item.to_owned()),
        }
        if found.len() > MAX_SHOP_MACHINES {
            break;
        }
    }
    found
}

impl Table {
    /// Whether a cell says that there is no value, in a column where there need be none.
    pub(in crate::table) fn lacks(&self, job: usize, column: &Column) -> bool {
        let cell = self.cell(job, column);
        let is_marked = |marks| cell.len() < 8 && is_among(&cell.to_lowercase(), marks);
        match column.role {
            FIXED_START => is_null(cell) || self.is_unfrozen(job),
            DEADLINE => is_missing(cell, Field::Due),
            Role::MachineTime => is_missing(cell, Field::Due) || is_marked("x no n \u{d7} / nein"),
            Role::Setup => is_null(cell) || is_marked("x"),
            EARLINESS | Role::Ready => is_null(cell),
            Role::Data(Field::Processing) => {
                cell.starts_with('[') || is_null(cell) && self.column(Role::MachineTime).is_some()
            }
            Role::Data(field) => is_missing(cell, field),
            _ => false,
        }
    }

    fn is_unfrozen(&self, job: usize) -> bool {
        self.column(Role::Frozen).is_some_and(|frozen| flag(self.cell(job, frozen)) != Some(true))
    }

    /// The job in a message.
    pub(super) fn owner(&self, job: usize) -> String {
        let name =
            self.column(Role::Id).map(|id| self.cell(job, id)).filter(|name| !name.is_empty());
        name.map_or_else(
            || format!("job {}", job + 1),
            |name| format!("job {:.80}", name.replace(char::is_control, " ")),
        )
    }

    pub(in crate::table) fn measure(
        &self,
        column: &Column,
        series: Series,
        sort: Sort,
        name: &'static str,
    ) -> Measure {
        let place = if self.len() > 0 { self.place(0, column) } else { String::new() };
        Measure { series, sort, name, place, apart: false }
    }

    /// A cell that holds a name, if it is not empty.
    pub(in crate::table) fn label(&self, row: usize, column: &Column) -> Result<Option<&str>> {
        match self.cell(row, column) {
            cell if cell.starts_with(UNCALCULATED) => {
                Err(self.refuse(row, column, format!("this {NEVER_CALCULATED}")))
            }
            cell if cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A") => {
                Err(self.refuse(
                    row,
                    column,
                    format!("{} is a spreadsheet's error: mend the formula", quote(cell)),
                ))
            }
            cell => Ok(Some(cell).filter(|cell| !cell.is_empty())),
        }
    }

    /// The machines that a cell lists; none if it stands for each.
    pub(in crate::table) fn machines_at(
        &self,
        row: usize,
        column: &Column,
        labels: &mut Labels,
    ) -> Result<Vec<Label>> {
        let Some(cell) = self.label(row, column)? else { return Ok(Vec::new()) };
        if column.role == Role::Allowed && is_among(&cell.to_lowercase(), "none []") {
            let why = "no machine can run it: list its machines, or leave the cell empty for all";
            return Err(self.refuse(row, column, format!("{}: {why}", self.owner(row))));
        } else if is_any(cell) && !labels.knows(cell) {
            return Ok(Vec::new());
        }
        let names = machines_in(cell, labels);
        let mention = |name: &String| match column.role {
            Role::Machine => labels.mention(name, || self.place(row, column)),
            _ => labels.mention_for_job(name, || {
                format!("{}: {}", self.place(row, column), self.owner(row))
            }),
        };
        names.iter().map(mention).collect()
    }

    pub(in crate::table) fn read_rules(&self, cells: &Cells, draft: &mut Draft) -> Result<()> {
        self.read_machine_times(cells, draft)?;
        self.read_time_lists(draft)?;
        let (shop, notes, jobs) = (&mut draft.shop, &mut draft.notes, 0..self.len());
        if let Some(general) =
            self.column(JOBS.anchor).filter(|_| shop.only_machine_times.is_empty())
            && let Some(job) = jobs.clone().find(|&job| self.lacks(job, general))
        {
            return Err(self.refuse(job, general, "the processing time is missing: fill it in"));
        }
        let mut read = |field, sort, name| -> Result<_> {
            let Some(column) = self.column(Role::Data(field)) else { return Ok(None) };
            let dates = if sort == Sort::Date {
                self.date_numbers(column, field, cells.mark(), notes)?
            } else {
                None
            };
            let series = cells.series(column, dates, notes)?;
            Ok(Some(shop.add(self.measure(column, series, sort, name))))
        };
        let deadlines = read(Field::Deadline, Sort::Date, "deadline")?;
        let fixed_starts = read(Field::FixedStart, Sort::Date, "fixed start")?;
        shop.earliness = read(Field::EarlinessWeight, Sort::Weight, "earliness weight")?;
        (shop.deadlines, shop.fixed_starts) = (deadlines, fixed_starts);
        if let Some(column) = self.column(Role::Allowed) {
            let mut listed = 0;
            for job in jobs.clone() {
                shop.allowed.push(self.machines_at(job, column, &mut shop.labels)?);
                listed += shop.allowed[job].len();
                check_room(listed, 0)?;
            }
        }
        if let Some(column) = self.column(Role::FixedMachine) {
            for job in jobs.clone() {
                let machines = if self.is_unfrozen(job) {
                    Vec::new()
                } else {
                    self.machines_at(job, column, &mut shop.labels)?
                };
                let lacks_start =
                    self.column(FIXED_START).is_none_or(|start| self.lacks(job, start));
                if machines.len() > 1 {
                    return Err(self.refuse(
                        job,
                        column,
                        format!("{}: it is fixed on several machines: keep one", self.owner(job)),
                    ));
                } else if lacks_start
                    && self.column(Role::Frozen).is_some()
                    && !self.is_unfrozen(job)
                {
                    return Err(self.refuse(
                        job,
                        column,
                        format!("{}: it is fixed, but has no start: give it one", self.owner(job)),
                    ));
                }
                shop.fixed_machines.push(machines.first().copied());
            }
        }
        if let Some(column) = self.column(Role::Family) {
            for job in jobs {
                let name = self.label(job, column)?.filter(|name| {
                    !is_null(name) || shop.families.find(name).is_some() && *name != "-"
                });
                shop.job_families.push(name.map(|name| shop.families.loose(name)));
            }
        }
        Ok(())
    }
}

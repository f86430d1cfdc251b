//! Cells that name machines or families, and cells that say that there is no value.

use pmbound_grid::grid::UNCALCULATED;
use pmbound_model::{Field, MAX_SHOP_MACHINES};
use pmbound_problem::{
    series::Series,
    shop::{Families, Label, Labels, Measure, Sort, is_forbidden, machine_number},
};
use pmbound_values::{
    error::{Result, check_room, quote},
    header::{DEADLINE, EARLINESS, FIXED_START, Role},
    message,
    words::{flag, is_among, is_missing, is_null},
};

use crate::{
    cells::NEVER_CALCULATED,
    mapping::Key,
    table::{Column, Table},
};

/// Whether a cell stands for each machine.
pub(crate) fn is_any(cell: &str) -> bool {
    const ANY: &str = "any all * both either every each alle beide allmachines anymachine plant";
    is_null(cell)
        || cell.len() < 16 && is_among(&cell.to_lowercase().replace(['(', ')', ' '], ""), ANY)
}

/// The machines in `1, 3`, `M1 M2`, `1-3`, `Lathe or Mill` and `["a", "b"]`.
pub fn machines_in(cell: &str, labels: &Labels) -> Vec<String> {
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
    pub fn lacks(&self, job: usize, column: &Column) -> bool {
        self.is_lacking(self.cell(job, column), job, column)
    }

    /// As [`lacks`](Self::lacks), with the cell at hand.
    #[inline]
    pub(crate) fn is_lacking(&self, cell: &str, job: usize, column: &Column) -> bool {
        let is_marked = |marks| cell.len() < 8 && is_among(&cell.to_lowercase(), marks);
        match column.role {
            FIXED_START => is_null(cell) || self.is_unfrozen(job),
            DEADLINE => is_missing(cell, Field::Due),
            Role::MachineTime => is_missing(cell, Field::Due) || is_marked("x no n \u{d7} / nein"),
            Role::Setup => is_null(cell) || is_forbidden(cell),
            Role::Length => is_forbidden(cell) && self.column(Role::From).is_some(),
            EARLINESS | Role::Ready | Role::Limit | Role::Need | Role::MachineCost => is_null(cell),
            Role::Remaining | Role::QuantityLeft => is_null(cell),
            Role::Rate | Role::PieceTime => is_null(cell) || is_marked("x"),
            Role::Data(Field::Processing) => {
                cell.starts_with('[')
                    || is_null(cell)
                        && self.column(Role::MachineTime).or(self.column(Role::Quantity)).is_some()
            }
            Role::Data(field) => is_missing(cell, field),
            _ => false,
        }
    }

    pub(crate) fn is_unfrozen(&self, job: usize) -> bool {
        self.column(Role::Frozen).is_some_and(|frozen| flag(self.cell(job, frozen)) != Some(true))
    }

    pub fn measure(
        &self,
        column: &Column,
        series: Series,
        sort: Sort,
        name: &'static str,
    ) -> Measure {
        let place = if !self.is_empty() { self.place(0, column) } else { String::new() };
        Measure { series, sort, name, place, apart: false }
    }

    /// A cell that holds a name, if it is not empty.
    pub fn label<'a>(&'a self, row: usize, column: &'a Column) -> Result<Option<&'a str>> {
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

    pub(crate) fn measure_apart(
        &self,
        column: &Column,
        series: Series,
        sort: Sort,
        name: &'static str,
    ) -> Measure {
        Measure { apart: true, ..self.measure(column, series, sort, name) }
    }

    /// The job in a message.
    pub(crate) fn owner(&self, job: usize) -> String {
        message::job(
            job,
            self.column(Role::Id).map(|id| self.cell(job, id)).filter(|name| !name.is_empty()),
        )
    }

    /// The machines in use that a cell lists, or `None` if it stands for each.
    pub(crate) fn machines_at(
        &self,
        row: usize,
        column: &Column,
        labels: &mut Labels,
    ) -> Result<Option<Vec<Label>>> {
        let Some(cell) = self.label(row, column)? else { return Ok(None) };
        if column.role == Role::Allowed && is_among(&cell.to_lowercase(), "none []") {
            return Ok(Some(Vec::new()));
        } else if is_any(cell) && !labels.knows(cell) {
            return Ok(None);
        }
        let (of_job, mut machines) = (column.role != Role::Machine, Vec::new());
        let by = || match of_job {
            true => format!("{}: {}", self.place(row, column), self.owner(row)),
            false => self.place(row, column),
        };
        let names = machines_in(cell, labels);
        for name in &names {
            machines.extend(labels.members(name, of_job, by)?);
            check_room(machines.len(), 0)?;
        }
        Ok((!names.is_empty()).then_some(machines))
    }

    /// The machines of a row of stops, shifts or rates, with `None` for each machine.
    pub(crate) fn row_machines(
        &self,
        row: usize,
        labels: &mut Labels,
    ) -> Result<Vec<Option<Label>>> {
        let listed = self.column(Role::Machine).map(|column| self.machines_at(row, column, labels));
        Ok(listed
            .transpose()?
            .flatten()
            .map_or(vec![None], |listed| listed.into_iter().map(Some).collect()))
    }

    /// The machines that a job's cell lists, with none for each machine.
    pub(crate) fn job_machines(
        &self,
        job: usize,
        column: &Column,
        labels: &mut Labels,
    ) -> Result<Vec<Label>> {
        match self.machines_at(job, column, labels)? {
            Some(machines) if machines.is_empty() => {
                let why = "no machine can run it: list machines that are in use, or leave the cell empty for all";
                Err(self.refuse(job, column, format!("{}: {why}", self.owner(job))))
            }
            machines => Ok(machines.unwrap_or_default()),
        }
    }

    /// The family that a job's or a machine's cell names, if any.
    pub(crate) fn family(
        &self,
        row: usize,
        column: &Column,
        families: &mut Families,
    ) -> Result<Option<usize>> {
        let name = self
            .label(row, column)?
            .filter(|name| !is_null(name) || families.find(name).is_some() && *name != "-");
        Ok(name.map(|name| families.loose(name)))
    }

    /// The column that a mapping's `by` names, whatever else it means.
    pub(crate) fn looked_up(&self, by: &str) -> Result<Column> {
        let key = Key::new(by);
        let index = self
            .find(&key)?
            .filter(|&index| index < self.headers.len())
            .ok_or_else(|| self.absent(&key))?;
        let own = self.columns.iter().find(|column| column.index == index).cloned();
        Ok(own
            .unwrap_or_else(|| Column::new(Role::Key, index, self.header(index).to_owned(), None)))
    }
}

//! From the cells of the columns of rules to a draft of the shop.

use pmbound_model::Field;
use pmbound_problem::{
    draft::Draft,
    shop::{Label, Shop, Sort},
};
use pmbound_values::{
    Error,
    error::{Result, check_room},
    header::{FIXED_START, JOBS, Role},
};

use crate::{cells::Cells, table::Table};

impl Table {
    /// Keeps, of the machines that a job may use so far, those in a list. An empty list has all.
    pub(crate) fn restrict(&self, job: usize, machines: Vec<Label>, shop: &mut Shop) -> Result<()> {
        shop.allowed.resize(self.len(), Vec::new());
        let allowed = &mut shop.allowed[job];
        if allowed.is_empty() {
            *allowed = machines;
        } else if !machines.is_empty() {
            allowed.retain(|machine| machines.contains(machine));
            if allowed.is_empty() {
                return Err(self.no_machine(job));
            }
        }
        Ok(())
    }

    pub(crate) fn no_machine(&self, job: usize) -> Error {
        let place = self.columns.first().map(|column| self.place(job, column)).unwrap_or_default();
        Error::at(place, format!("{}: no machine can run it", self.owner(job)))
    }

    pub fn read_rules(&self, cells: &Cells, draft: &mut Draft) -> Result<()> {
        self.read_machine_marks(draft)?;
        self.read_machine_times(cells, draft)?;
        self.read_time_lists(draft)?;
        let (shop, notes, jobs) = (&mut draft.shop, &mut draft.notes, 0..self.len());
        if let Some(general) = self
            .column(JOBS.anchor)
            .filter(|_| shop.only_machine_times.is_empty() && self.column(Role::Quantity).is_none())
            && let Some(job) = jobs.clone().find(|&job| self.lacks(job, general))
        {
            return Err(self.refuse(job, general, "the processing time is missing: fill it in"));
        }
        let mut read = |field, sort, name| -> Result<_> {
            let Some(column) = self.column(Role::Data(field)) else { return Ok(None) };
            let series = cells.series(column, notes)?;
            Ok(Some(shop.add(self.measure(column, series, sort, name))))
        };
        let deadlines = read(Field::Deadline, Sort::Date, "deadline")?;
        let fixed_starts = read(Field::FixedStart, Sort::Date, "fixed start")?;
        shop.earliness = read(Field::EarlinessWeight, Sort::Weight, "earliness weight")?;
        (shop.deadlines, shop.fixed_starts) = (deadlines, fixed_starts);
        if let Some(column) = self.column(Role::Allowed) {
            let mut listed = 0;
            for job in jobs.clone() {
                let machines = self.job_machines(job, column, &mut shop.labels)?;
                self.restrict(job, machines, shop)?;
                listed += shop.allowed[job].len();
                check_room(listed, 0)?;
            }
        }
        if let Some(column) = self.column(Role::FixedMachine) {
            for job in jobs.clone() {
                let machines = if self.is_unfrozen(job) {
                    Vec::new()
                } else {
                    self.job_machines(job, column, &mut shop.labels)?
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
        Ok(())
    }
}

//! A job's time or cost on each machine: a column for each, or a list of times in one cell.

use std::collections::HashSet;

use pmbound_problem::{
    draft::Draft,
    series::Series,
    shop::{Label, Machine, MachineTimes, Measure, Shop, Sort},
};
use pmbound_values::{
    DecimalMark, Error,
    error::{Result, check_room, list, quote, quote_header},
    header::{JOBS, Role},
    number::Number,
    words::is_null,
};

use crate::{
    cells::Cells,
    table::{Column, Table},
};

impl Table {
    /// The machines of each column of a role. They are all that there are, if nothing says otherwise.
    fn column_machines(&self, role: Role, shop: &mut Shop) -> Result<Vec<(&Column, Vec<Label>)>> {
        let (mut found, mut seen, mut all) = (Vec::new(), HashSet::new(), Vec::new());
        for (column, number) in self.all(role).zip(1..) {
            let by = || format!("the column {}", quote_header(&column.header));
            let name = if column.subject().is_empty() {
                format!("{number}")
            } else {
                column.subject().to_owned()
            };
            let labels = shop.labels.members(&name, true, by)?;
            if !labels.iter().all(|&label| seen.insert(label)) {
                return Err(Error::at(
                    by(),
                    format!("machine {} has two columns: keep one", quote(&name)),
                ));
            }
            all.extend_from_slice(&labels);
            found.push((column, labels));
        }
        check_room(all.len() * self.len(), 0)?;
        let is_whole = self.column(JOBS.anchor).is_none() && role == Role::MachineTime
            || role != Role::MachineCost
                && all.len() > 1
                && self.options.machines.or(self.machines).is_none_or(|m| m == all.len());
        if is_whole && shop.labels.listed.is_empty() {
            shop.labels.listed = all;
        }
        Ok(found)
    }

    fn headers_of(&self, role: Role) -> String {
        list(self.all(role).map(|column| quote_header(&column.header)))
    }

    /// Reads the columns that only mark where a job may run.
    pub(crate) fn read_machine_marks(&self, draft: &mut Draft) -> Result<()> {
        let columns = self.column_machines(Role::MachineMark, &mut draft.shop)?;
        if columns.is_empty() {
            return Ok(());
        }
        draft.notes.guess(format!(
            "{} mark the machines that each job may use",
            self.headers_of(Role::MachineMark)
        ));
        for job in 0..self.len() {
            let (mut allowed, mut is_marked) = (Vec::new(), false);
            for (column, labels) in
                columns.iter().filter(|(column, _)| !is_null(self.cell(job, column)))
            {
                is_marked = true;
                allowed.extend_from_slice(if self.says_yes(job, column)? { labels } else { &[] });
            }
            if allowed.is_empty() && is_marked {
                return Err(self.no_machine(job));
            }
            self.restrict(job, allowed, &mut draft.shop)?;
        }
        Ok(())
    }

    /// Reads the columns of times on one machine.
    pub(crate) fn read_machine_times(&self, cells: &Cells, draft: &mut Draft) -> Result<()> {
        let (shop, jobs, general) = (&mut draft.shop, 0..self.len(), self.column(JOBS.anchor));
        let columns = self.column_machines(Role::MachineTime, shop)?;
        if columns.is_empty() {
            return Ok(());
        }
        let headers = self.headers_of(Role::MachineTime);
        draft.notes.push(format!(
            "{headers} give each job's time on each machine, and it runs on one of them"
        ));
        shop.only_machine_times =
            jobs.clone().map(|job| general.is_none_or(|c| self.lacks(job, c))).collect();
        let is_filled: Vec<_> = jobs
            .clone()
            .map(|job| columns.iter().any(|(c, _)| !self.cell(job, c).is_empty()))
            .collect();
        let mut zeros = 0;
        for (column, labels) in columns {
            let series = cells.series(column, &mut draft.notes)?;
            let (mut values, mut places) = (Vec::new(), Vec::new());
            for job in jobs.clone() {
                if self.cell(job, column).is_empty() && !shop.only_machine_times[job] {
                    if is_filled[job] && self.column(Role::Allowed).is_none() {
                        let why = "an empty cell could mean the job's general time, or that it cannot run here: write the time, or -";
                        return Err(self.refuse(job, column, why));
                    }
                    continue;
                }
                let value = (!self.lacks(job, column)).then(|| series.values[job]);
                zeros += usize::from(value.is_some_and(|value| value.digits == 0));
                places.extend(labels.iter().map(|&label| (job as u32, label as u32)));
                values.resize(places.len(), value.filter(|value| value.digits != 0));
            }
            let mut series = Series { values: Vec::new(), blanks: Vec::new(), ..series };
            series.fill(values);
            let times = shop.add(self.measure(column, series, Sort::Length, "processing time"));
            shop.machine_times.push(MachineTimes { times, cells: places, by_position: false });
        }
        if zeros > 0 {
            draft.notes.guess(format!(
                "a time of 0 on a machine means that the job cannot run there: {zeros} in all"
            ));
        }
        Ok(())
    }

    /// Reads the columns of costs on one machine. An empty cell costs nothing.
    pub(crate) fn read_machine_costs(&self, draft: &mut Draft) -> Result<()> {
        for (column, labels) in self.column_machines(Role::MachineCost, &mut draft.shop)? {
            let costs = self.amounts(column)?.0.into_iter().enumerate();
            for (job, cost) in
                costs.filter_map(|(job, cost)| Some((job, cost.filter(|cost| cost.digits > 0)?)))
            {
                draft
                    .shop
                    .costs
                    .of_machines
                    .extend(labels.iter().map(|&label| (job, Machine::Called(label), cost)));
            }
        }
        Ok(())
    }

    /// Reads the processing times that are lists, such as `[60, null]`.
    pub fn read_time_lists(&self, draft: &mut Draft) -> Result<()> {
        let Some(column) = self.column(JOBS.anchor) else { return Ok(()) };
        let (mut series, mut values, mut cells) =
            (Series { unit: column.unit, ..Series::default() }, Vec::new(), Vec::new());
        for job in 0..self.len() {
            let Some(items) = self.cell(job, column).strip_prefix('[') else { continue };
            let before = values.len();
            let items =
                items.trim_end_matches(']').split(|c: char| c.is_whitespace() || ",;".contains(c));
            for item in items.filter(|item| !item.is_empty()) {
                let mut read = || {
                    Number::read(
                        item,
                        DecimalMark::Point,
                        self.options.round.is_some(),
                        &mut series.mended,
                    )
                };
                let value = (!is_null(item)).then(&mut read).transpose();
                values.push(value.map_err(|flaw| {
                    self.refuse(job, column, format!("{} {}", quote(item), flaw.explain()))
                })?);
                check_room(values.len(), 0)?;
            }
            draft.shop.add_list(job, values.len() - before, self.len(), &mut cells);
        }
        if !draft.shop.lists.is_empty() {
            series.fill(values);
            let measure: Measure = self.measure(column, series, Sort::Length, "processing time");
            let times = draft.shop.add(measure);
            draft.shop.machine_times.push(MachineTimes { times, cells, by_position: true });
        }
        Ok(())
    }
}

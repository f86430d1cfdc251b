//! A job's time on each machine: a column for each, or a list in one cell.

use std::collections::HashSet;

use super::{
    super::{Cells, Column, Table, grid::check_room},
    flag, machine_of, stem,
};
use crate::{
    DecimalMark,
    draft::Draft,
    error::{Result, list, quote, quote_header},
    header::{JOBS, Role},
    number::Number,
    series::Series,
    shop::{MachineTimes, Measure, Sort, machine_key, machine_number},
    words::{is_among, is_null},
};

impl Table {
    /// Takes the columns that are headed by machines. One alone must say that it holds times, as
    /// `m2` is an area, and beside a general time `m2` and `m3` still are.
    pub(in crate::table) fn take_machine_times(&mut self) -> Result<()> {
        let known = self.options.known.clone();
        let has_general = self.column(JOBS.anchor).is_some();
        let found: Vec<_> = (self.others.iter().enumerate())
            .filter(|(_, other)| !other.skipped)
            .filter_map(|(at, other)| Some((at, machine_of(&other.header, &known)?)))
            .collect();
        // Beside a general time, `Time on hold` and `Time on site` need not be machines.
        let is_known = |label: &str| {
            machine_number(label).is_some() || known.machines.contains_key(&machine_key(label))
        };
        let (found, unsure): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|(_, (label, _))| !has_general || is_known(label));
        let timed: Vec<_> = unsure
            .iter()
            .map(|&(at, _)| &self.others[at])
            .filter(|other| self.holds_values(other))
            .collect();
        if let [first, _, ..] = timed[..] {
            return Err(self.refuse_machine_time(first));
        }
        let is_volume = |label: &str| is_among(label, "M2 M3") && known.machines.is_empty();
        let is_clear = found.iter().any(|(_, (_, is_timed))| *is_timed)
            || found.len() > 1
                && !(has_general && found.iter().all(|(_, (label, _))| is_volume(label)))
            || !has_general && !known.machines.is_empty();
        for (at, _) in found.into_iter().rev().filter(|_| is_clear) {
            self.promote(at, Role::MachineTime)?;
        }
        Ok(())
    }

    /// Reads the columns of times on one machine, and those that only mark where a job may run.
    pub(super) fn read_machine_times(&self, cells: &Cells, draft: &mut Draft) -> Result<()> {
        let mut columns: Vec<_> =
            self.columns.iter().filter(|c| c.role == Role::MachineTime).collect();
        if columns.is_empty() {
            return Ok(());
        }
        columns.sort_by_key(|column| column.index);
        check_room(columns.len() * self.len(), 0)?;
        let (shop, jobs, general) = (&mut draft.shop, 0..self.len(), self.column(JOBS.anchor));
        let (mut labels, mut seen) = (Vec::new(), HashSet::new());
        for (column, number) in columns.iter().zip(1..) {
            let written = || Some(stem(&column.header).join(" ")).filter(|name| !name.is_empty());
            let name = machine_of(&column.header, &self.options.known).map(|(name, _)| name);
            let whole = Some(column.header.clone())
                .filter(|header| column.unit.is_none() && !header.is_empty());
            let name = name.or(whole).or_else(written).unwrap_or_else(|| number.to_string());
            let by = || format!("the column {}", quote_header(&column.header));
            labels.push(shop.labels.mention_for_job(&name, by)?);
            if !seen.insert(labels[number - 1]) {
                return Err(crate::Error::at(
                    by(),
                    format!("machine {} has two columns: keep one", quote(&name)),
                ));
            }
        }
        let is_whole = general.is_none()
            || labels.len() > 1
                && self.options.machines.or(self.machines).is_none_or(|m| m == labels.len());
        if is_whole && shop.labels.listed.is_empty() {
            shop.labels.listed.clone_from(&labels);
        }
        let headers = list(columns.iter().map(|column| quote_header(&column.header)));
        let is_mark = |cell: &str| is_null(cell) || flag(cell).is_some();
        let marks = |column: &&Column| jobs.clone().all(|job| is_mark(self.cell(job, column)));
        if general.is_some() && columns.iter().all(marks) && self.column(Role::Allowed).is_none() {
            draft.notes.push(format!("{headers} mark the machines that each job may use"));
            for job in jobs {
                let marked = columns
                    .iter()
                    .zip(&labels)
                    .filter(|(c, _)| flag(self.cell(job, c)) == Some(true));
                let allowed: Vec<_> = marked.map(|(_, &label)| label).collect();
                if allowed.is_empty() && columns.iter().any(|c| flag(self.cell(job, c)).is_some()) {
                    return Err(self.refuse(
                        job,
                        columns[0],
                        format!("{}: no machine can run it", self.owner(job)),
                    ));
                }
                shop.allowed.push(allowed);
            }
            return Ok(());
        }
        draft.notes.push(format!(
            "{headers} give each job's time on each machine, and it runs on one of them"
        ));
        shop.only_machine_times =
            jobs.clone().map(|job| general.is_none_or(|c| self.lacks(job, c))).collect();
        let is_filled: Vec<_> =
            jobs.clone().map(|job| columns.iter().any(|c| !self.cell(job, c).is_empty())).collect();
        let mut zeros = 0;
        for (column, label) in columns.into_iter().zip(labels) {
            let series = cells.series(column, None, &mut draft.notes)?;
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
                values.push(value.filter(|value| value.digits != 0));
                places.push((job as u32, label as u32));
            }
            let mut series = Series { values: Vec::new(), blanks: Vec::new(), ..series };
            series.fill(values);
            let times = shop.add(self.measure(column, series, Sort::Length, "processing time"));
            shop.machine_times.push(MachineTimes { times, cells: places, by_position: false });
        }
        if zeros > 0 {
            draft.notes.push(format!(
                "a time of 0 on a machine means that the job cannot run there: {zeros} in all"
            ));
        }
        Ok(())
    }

    /// Reads the processing times that are lists, such as `[60, null]`.
    pub(super) fn read_time_lists(&self, draft: &mut Draft) -> Result<()> {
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

//! The list of machines: each one's name, count, ready time, first family, shifts, speed, and what
//! it can run.

use std::collections::{BTreeMap, HashSet};

use pmbound_problem::{
    draft::Draft,
    series::Series,
    shop::{Label, Labels, Shop, Sort},
};
use pmbound_values::{
    Error, Shifts,
    error::{Result, check_room, quote},
    header::Role,
    number::{Number, parse_count},
    words::{is_null, loose_key, squash},
};

use crate::{
    labels::is_any,
    quantities::Speeds,
    table::{Column, Table},
};

/// What one machine can run, by a column of the jobs.
enum Test {
    Only(HashSet<String>),
    Except(HashSet<String>),
    AtMost(Number),
}

/// What the list says about the jobs, which are read later.
#[derive(Default)]
pub(crate) struct Abilities {
    /// By the jobs' column, the tests that each machine sets.
    tests: BTreeMap<String, Vec<(Label, Test)>>,
    pub speeds: Option<Speeds>,
}

/// The products in a cell such as `oak, ash`. The whole cell may be one too.
fn products(cell: &str) -> HashSet<String> {
    let items = cell.split([',', ';', '|', '/', '\n']).chain([cell]);
    let items =
        items.map(|item| item.trim_matches(|c: char| c.is_whitespace() || "[]'\"".contains(c)));
    items.map(loose_key).collect()
}

impl Table {
    /// Names the machines, and returns the row of each.
    fn list_machines(&self, labels: &mut Labels) -> Result<Vec<usize>> {
        // A number may stand beside a name. Both then mean the machine.
        let mut names: Vec<_> = self.all(Role::Machine).collect();
        names.sort_by_key(|column| !self.is_empty() && parse_count(self.cell(0, column)).is_some());
        let (&column, aliases) = names.split_first().ok_or_else(|| self.lacks_column("`name`"))?;
        let (mut rows, mut members) = (Vec::new(), Vec::new());
        for row in 0..self.len() {
            self.filled(row, column)?;
            let name = self.label(row, column)?.unwrap_or_default();
            let count = self.column(Role::Count).map_or(Ok(1), |counts| {
                let cell = self.filled(row, counts)?;
                parse_count(cell).ok_or_else(|| {
                    self.refuse(
                        row,
                        counts,
                        format!("{} is no count: write a whole number", quote(cell)),
                    )
                })
            })?;
            let twice = |name: &str| {
                self.refuse(row, column, format!("machine {} stands twice: keep one", quote(name)))
            };
            let first = labels.listed.len();
            for number in 1..=count {
                let own = if count == 1 { name.to_owned() } else { format!("{name} #{number}") };
                if let Some(known) = [name, &own].into_iter().find(|name| labels.knows(name)) {
                    return Err(twice(known));
                }
                let label = labels.mention(&own, || self.place(row, column))?;
                labels.listed.push(label);
                rows.push(row);
            }
            members.push(labels.listed[first..].to_vec());
            if count != 1 {
                labels.group(name, members[row].clone());
            }
        }
        for (alias, (row, members)) in
            aliases.iter().flat_map(|alias| members.iter().enumerate().map(move |row| (alias, row)))
        {
            match (self.cell(row, alias), &members[..]) {
                (name, &[label]) => labels.alias(name, label),
                (name, _) if !name.is_empty() && !labels.knows(name) => {
                    labels.group(name, members.clone())
                }
                _ => {}
            }
        }
        // Jobs and stops may still name a machine that is out of use.
        for name in self
            .unused_records
            .iter()
            .flat_map(|&row| names.iter().map(move |c| self.grid.cell(row, c.index)))
        {
            if !name.is_empty() && !labels.knows(name) {
                labels.group(name, Vec::new());
            }
        }
        if rows.is_empty() {
            return Err(self.refuse_whole("the list has no machine that is in use: add one"));
        }
        Ok(rows)
    }

    /// Reads the list. `keys` has the jobs' column for each table of set-ups.
    pub(crate) fn read_machines(
        &self,
        keys: &[Option<String>],
        draft: &mut Draft,
    ) -> Result<Abilities> {
        let shop = &mut draft.shop;
        if !shop.labels.listed.is_empty() {
            return Err(self.refuse_whole("this is a second list of machines: keep one"));
        }
        let rows = self.list_machines(&mut shop.labels)?;
        let machines: Vec<_> = shop.labels.listed.iter().copied().zip(rows).collect();
        for column in self.all(Role::Family) {
            let by = column.details.by.as_deref().map(squash);
            let is_meant = |at: usize| {
                keys.len() <= 1 && by.is_none()
                    || keys.get(at).is_some_and(|key| key.as_deref().map(squash) == by)
            };
            let mut meant =
                shop.all_changes_mut().enumerate().filter(|&(at, _)| is_meant(at)).peekable();
            if meant.peek().is_none_or(|(_, changes)| !changes.of_listed.is_empty()) {
                let cause = "this family needs the `by` of one table of set-ups in the ⟦--mapping⟧, and no other column may have it";
                return Err(Error::at(self.header_place(column.index), cause));
            }
            for (_, changes) in meant {
                let family =
                    |&(_, row): &(Label, usize)| self.family(row, column, &mut changes.families);
                changes.of_listed = machines.iter().map(family).collect::<Result<_>>()?;
            }
        }
        if let Some(column) = self.sole(Role::Shifts)? {
            for &(label, row) in
                machines.iter().filter(|&&(_, row)| !is_null(self.cell(row, column)))
            {
                let own: Shifts = self
                    .cell(row, column)
                    .parse()
                    .map_err(|error: Error| self.refuse(row, column, error.markup()))?;
                shop.shifts = std::mem::take(&mut shop.shifts)
                    .and(own.for_machine(Some(shop.labels.text(label))));
            }
        }
        if let Some(column) = self.sole(Role::Ready)? {
            let by_row = self.values_of(column, &mut draft.notes)?;
            let ready = |&(_, row): &(Label, usize)| {
                by_row
                    .values
                    .get(row)
                    .copied()
                    .filter(|_| by_row.blanks.binary_search(&row).is_err())
            };
            let values = machines.iter().map(ready).collect();
            let mut ready = Series { values: Vec::new(), blanks: Vec::new(), ..by_row };
            ready.fill(values);
            shop.listed_ready =
                Some(shop.add(self.measure_apart(column, ready, Sort::Date, "ready time")));
        }
        self.abilities(&machines)
    }

    fn abilities(&self, machines: &[(Label, usize)]) -> Result<Abilities> {
        let mut abilities = Abilities::default();
        match self.pace_columns()[..] {
            [] => {}
            [column] => {
                let paces = self.paces(column)?;
                let own =
                    machines.iter().filter_map(|&(label, row)| Some((Some(label), paces[row]?)));
                abilities.speeds = Some(Speeds::ByMachine(own.collect()));
            }
            _ => {
                return Err(self
                    .refuse_whole("the machines have both a rate and a time per piece: keep one"));
            }
        }
        for column in &self.columns {
            let Some(by) = column.details.by.as_ref().filter(|_| column.role != Role::Family)
            else {
                continue;
            };
            let limits = (column.role == Role::Limit).then(|| self.amounts(column)).transpose()?;
            for &(label, row) in machines {
                let cell = self.cell(row, column);
                let test = match (&limits, &column.details.of) {
                    (Some((limits, _)), _) => limits[row].map(Test::AtMost),
                    (_, Some(product)) => {
                        let can = !is_null(cell) && self.says_yes(row, column)?;
                        (!can).then(|| Test::Except([loose_key(product)].into()))
                    }
                    _ if column.role == Role::CannotRun => {
                        (!is_null(cell)).then(|| Test::Except(products(cell)))
                    }
                    _ => (!is_any(cell)).then(|| Test::Only(products(cell))),
                };
                abilities
                    .tests
                    .entry(by.clone())
                    .or_default()
                    .extend(test.map(|test| (label, test)));
            }
        }
        Ok(abilities)
    }
}

impl Abilities {
    /// The jobs' columns that the machines refer to.
    pub fn keys(&self) -> impl Iterator<Item = &String> {
        self.tests.keys()
    }

    /// Takes from each job the machines that cannot run it. An empty cell asks for nothing.
    pub fn restrict(&self, jobs: &Table, shop: &mut Shop) -> Result<()> {
        for (by, tests) in &self.tests {
            check_room(jobs.len().saturating_mul(shop.labels.listed.len()), 0)?;
            let column = jobs.looked_up(by)?;
            let has_limits = tests.iter().any(|(_, test)| matches!(test, Test::AtMost(_)));
            let sizes = has_limits
                .then(|| jobs.amounts(&Column { role: Role::Limit, ..column.clone() }))
                .transpose()?;
            for job in (0..jobs.len()).filter(|&job| !is_null(jobs.cell(job, &column))) {
                let (product, size) = (
                    loose_key(jobs.cell(job, &column)),
                    sizes.as_ref().and_then(|sizes| sizes.0[job]),
                );
                let fails = |(_, test): &&(Label, Test)| match test {
                    Test::Only(products) => !products.contains(&product),
                    Test::Except(products) => products.contains(&product),
                    Test::AtMost(limit) => size.is_some_and(|size| size.fixed() > limit.fixed()),
                };
                let unable: HashSet<_> =
                    tests.iter().filter(fails).map(|&(label, _)| label).collect();
                let able: Vec<_> = shop
                    .labels
                    .listed
                    .iter()
                    .copied()
                    .filter(|label| !unable.contains(label))
                    .collect();
                if able.is_empty() {
                    return Err(jobs.no_machine(job));
                }
                jobs.restrict(job, able, shop)?;
            }
        }
        Ok(())
    }
}

//! Set-up times: a matrix, a list of from, to and time, or one time for any change.

use std::collections::HashSet;

use pmbound_grid::shape::is_zero;
use pmbound_problem::{
    draft::Draft,
    series::Series,
    shop::{ANY_FAMILY, Changes, Families, Machine, Measure, Setups, Shop, Sort, is_forbidden},
};
use pmbound_values::{
    Error,
    error::{Result, check_room, list, quote, quote_header},
    header::Role,
    words::{is_among, is_null, words},
};

use crate::{
    quantities::given_length,
    table::{Column, Table},
};

/// What a row of the set-ups before a machine's first job is called.
const INITIAL: &str = "initial initialstate start idle empty none cold";

/// The family that a label names. A `*` stands for all others.
fn family_named(name: &str, changes: &mut Changes) -> usize {
    if name == "*" { ANY_FAMILY } else { changes.families.loose(name) }
}

/// The set-ups that take one time for any change of family.
pub(crate) fn fixed_setups(time: &str, shop: &mut Shop) -> Result<Changes> {
    let (value, kind) = given_length(time, "time")?;
    let series = Series { values: vec![value], kind, ..Series::default() };
    let place = "`time` in the ⟦--mapping⟧".to_owned();
    let times =
        shop.add(Measure { series, sort: Sort::Length, name: "set-up time", place, apart: true });
    Ok(Changes {
        tables: vec![Setups::new(times, vec![(ANY_FAMILY, ANY_FAMILY)])],
        ..Changes::default()
    })
}

impl Table {
    pub(crate) fn read_setups(&self, draft: &mut Draft) -> Result<Changes> {
        let mut changes = Changes::default();
        let matrix: Vec<_> = self.all(Role::Setup).collect();
        match (
            self.column(Role::From),
            self.column(Role::To),
            self.column(Role::Length),
            matrix.len(),
        ) {
            (Some(from), Some(to), Some(time), 0) => {
                self.read_list([from, to, time], &mut changes, draft)?
            }
            (Some(labels), None, None, 1..) | (None, Some(labels), None, 1..) => {
                self.read_matrix(labels, &matrix, &mut changes, draft)?;
            }
            _ => {
                return Err(self.lacks_column(
                    "`from`, `to` and `time`, or one of `from` and `to` beside a `matrix`",
                ));
            }
        }
        let pairs = || changes.tables.iter().flat_map(|setups| &setups.pairs);
        let (afters, names): (HashSet<_>, _) =
            (pairs().map(|pair| pair.1).collect(), &changes.families.names);
        let befores: std::collections::BTreeSet<_> =
            pairs().map(|pair| pair.0).filter(|f| !afters.contains(f)).collect();
        let is_initial = |&family: &usize| {
            names.get(family).is_some_and(|name| is_among(&words(name).concat(), INITIAL))
        };
        changes.first_family = befores.into_iter().find(is_initial);
        if let Some(first) = changes.first_family {
            draft
                .notes
                .guess(format!("a machine without a family starts as {}", quote(&names[first])));
        }
        Ok(changes)
    }

    fn family_at(&self, row: usize, column: &Column, changes: &mut Changes) -> Result<usize> {
        self.filled(row, column)?;
        Ok(family_named(self.label(row, column)?.unwrap_or_default(), changes))
    }

    /// Gives each row its machines, once those have been listed. `first` is the index of the first
    /// row among the shop's sets of machines.
    pub(crate) fn read_setup_machines(&self, first: usize, shop: &mut Shop) -> Result<()> {
        let Some(column) = self.column(Role::Machine) else { return Ok(()) };
        let mut cells = 0;
        for row in 0..self.len() {
            let labels = self.machines_at(row, column, &mut shop.labels)?;
            cells += labels.as_ref().map_or(0, Vec::len) * self.all(Role::Setup).count().max(1);
            check_room(cells, 0)?;
            shop.machine_sets[first + row] =
                labels.map(|all| all.into_iter().map(Machine::Called).collect());
        }
        Ok(())
    }

    /// One column of set-ups, given each row's time and pair of families.
    fn add_setups(
        &self,
        column: &Column,
        series: Series,
        pairs: Vec<(usize, usize)>,
        shop: &mut Shop,
    ) -> Setups {
        // Within one family, a cross or an infinity only says that there is no change.
        let is_never = |&row: &usize| match (self.cell(row, column), pairs[row]) {
            (cell, (before, after)) if before == after && before != ANY_FAMILY => {
                is_among(&cell.to_lowercase(), "never forbidden")
            }
            (cell, _) => is_forbidden(cell),
        };
        let sets = shop.machine_sets.len()..shop.machine_sets.len() + self.len();
        Setups {
            times: shop.add(self.measure_apart(column, series, Sort::Length, "set-up time")),
            machines: self.column(Role::Machine).map(|_| sets.collect()).unwrap_or_default(),
            forbidden: (0..self.len()).filter(is_never).collect(),
            pairs,
        }
    }

    fn read_list(
        &self,
        [from, to, time]: [&Column; 3],
        changes: &mut Changes,
        draft: &mut Draft,
    ) -> Result<()> {
        let pair =
            |row| Ok((self.family_at(row, from, changes)?, self.family_at(row, to, changes)?));
        let pairs = (0..self.len()).map(pair).collect::<Result<Vec<_>>>()?;
        let given: HashSet<_> = pairs.iter().copied().collect();
        let one_way = pairs.iter().find(|&&(before, after)| !given.contains(&(after, before)));
        if let Some(&(before, after)) =
            one_way.filter(|_| pairs.iter().all(|pair| pair.0.max(pair.1) != ANY_FAMILY))
        {
            let [before, after] =
                [before, after].map(|family| quote(&changes.families.names[family]));
            draft.notes.guess(format!(
                "a set-up that is not listed takes no time, such as that from {after} to {before}"
            ));
        }
        if !pairs.is_empty() {
            let series = self.values_of(time, &mut draft.notes)?;
            changes.tables.push(self.add_setups(time, series, pairs, &mut draft.shop));
        }
        Ok(())
    }

    fn read_matrix(
        &self,
        labels: &Column,
        columns: &[&Column],
        changes: &mut Changes,
        draft: &mut Draft,
    ) -> Result<()> {
        let rows = (0..self.len())
            .map(|row| self.family_at(row, labels, changes))
            .collect::<Result<Vec<_>>>()?;
        let head = |column: &&Column| {
            family_named(labels.translated(&column.header).unwrap_or(&column.header), changes)
        };
        let heads: Vec<_> = columns.iter().map(head).collect();
        let is_turned = labels.role == Role::To;
        // Beside times of 0, a dash or `n/a` must mean something else.
        let is_written_zero = |cell: &str| !cell.is_empty() && is_zero(cell);
        let has_zeros =
            columns.iter().any(|c| (0..self.len()).any(|row| is_written_zero(self.cell(row, c))));
        let (mut above, mut below) = (0, 0);
        for (at, (column, &family)) in columns.iter().zip(&heads).enumerate() {
            for row in (0..self.len()).filter(|&row| rows[row] != family) {
                let cell = self.cell(row, column);
                let is_mark = has_zeros
                    && !cell.is_empty()
                    && is_null(cell)
                    && !is_among(&cell.to_lowercase(), "nan null none <na>");
                if is_mark {
                    let (own, head) = (self.cell(row, labels), column.header.as_str());
                    let (before, after) = if is_turned { (head, own) } else { (own, head) };
                    let [cell, before, after] = [cell, before, after].map(quote);
                    return Err(self.refuse(row, column, format!(
                        "{cell} seems to forbid the change from {before} to {after}: write `never` if it does, or 0 if the change takes no time"
                    )));
                }
            }
            let is_given = |&row: &usize| !is_null(self.cell(row, column));
            above += (0..self.len().min(at)).filter(is_given).count();
            below += (at + 1..self.len()).filter(is_given).count();
        }

        for ((column, series), &family) in
            columns.iter().zip(self.values(columns, &mut draft.notes)?).zip(&heads)
        {
            let pairs =
                rows.iter().map(|&row| if is_turned { (family, row) } else { (row, family) });
            changes.tables.push(self.add_setups(column, series, pairs.collect(), &mut draft.shop));
        }
        let half = columns.len() * columns.len().saturating_sub(1) / 2;
        if self.len() == columns.len()
            && half > 1
            && above.min(below) == 0
            && above.max(below) == half
        {
            return Err(self.refuse_whole("half of the matrix is empty, which could mean the same time both ways, or none: fill it in"));
        }
        let stray = |own: &[usize], others: &[usize]| {
            let others: HashSet<_> = others.iter().chain([&ANY_FAMILY]).collect();
            own.iter().position(|family| !others.contains(family))
        };
        if let Some((row, at)) = stray(&rows, &heads).zip(stray(&heads, &rows)) {
            let (own, head) = (quote(self.cell(row, labels)), quote(&columns[at].header));
            return Err(self.refuse(
                row,
                labels,
                format!("{own} has no column, and {head} no row: spell each family alike"),
            ));
        }
        changes.has_matrix = true;
        Ok(())
    }

    /// Reads each job's family for each table of set-ups. `keys` has the column for each, or `None`
    /// for that of the families, which the jobs' names stand in for if the set-ups list them all.
    pub(crate) fn read_families(&self, keys: &[Option<String>], draft: &mut Draft) -> Result<()> {
        for (at, changes) in draft.shop.all_changes_mut().enumerate() {
            let is_listed = |id: &&Column| {
                !changes.tables.is_empty()
                    && (0..self.len())
                        .all(|job| changes.families.find(self.cell(job, id)).is_some())
            };
            let column = match (keys.get(at).and_then(Option::as_ref), self.column(Role::Family)) {
                (Some(by), _) => self.looked_up(by)?,
                (None, Some(column)) => column.clone(),
                (None, None) if changes.tables.is_empty() || self.is_empty() => continue,
                (None, None) => {
                    let id = self
                        .column(Role::Id)
                        .filter(is_listed)
                        .ok_or_else(|| no_family_column(&changes.families))?;
                    draft.notes.guess(format!(
                        "the set-ups are between the jobs of {}",
                        quote_header(&id.header)
                    ));
                    id.clone()
                }
            };
            let family = |job| self.family(job, &column, &mut changes.families);
            changes.of_jobs = (0..self.len()).map(family).collect::<Result<_>>()?;
        }
        Ok(())
    }
}

/// The refusal of set-ups beside jobs that have no families.
pub fn no_family_column(families: &Families) -> Error {
    let names = list(families.names.iter().map(|name| quote(name)));
    let between = if names.is_empty() { String::new() } else { format!(" between {names}") };
    Error::new(format!(
        "there are set-ups{between}, but no one column gives each job its family: head it `family`, \
         or add ⟦family=HEADER⟧ to ⟦--columns⟧"
    ))
}

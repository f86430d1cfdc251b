//! The jobs' own numbers and names.

use pmbound_grid::grid::UNCALCULATED;
use pmbound_model::Field;
use pmbound_problem::{
    draft::Draft,
    series::{FIELDS, Kind},
};
use pmbound_values::{
    Error,
    error::{Result, quote},
    header::{DEADLINE, EARLINESS, FIXED_START, Role},
};

use crate::{
    cells::{Cells, NEVER_CALCULATED},
    table::{Column, Table},
};

/// Reads each job's dates, length, weight, name and rules.
pub(crate) fn read_jobs(table: &Table, draft: &mut Draft) -> Result<()> {
    draft.machines = table.machines;
    draft.takes_past_releases =
        table.column(Role::Data(Field::Release)).is_some_and(|column| column.details.may_be_past);
    let columns = FIELDS.map(|field| table.column(Role::Data(field)));
    let present: Vec<_> = columns
        .into_iter()
        .flatten()
        .chain(table.columns.iter().filter(|c| {
            matches!(
                c.role,
                DEADLINE | FIXED_START | EARLINESS | Role::MachineTime | Role::Remaining
            )
        }))
        .collect();
    let cells = Cells::survey(table, &present)?;
    for (index, field) in FIELDS.into_iter().enumerate() {
        let Some(column) = columns[index] else {
            draft.missing.extend(Some(field).filter(|&field| field != Field::Processing));
            continue;
        };
        let series = cells.series(column, &mut draft.notes);
        draft.series[index] = series.map_err(|error| with_way_round(error, column, table))?;
        if draft.series[index].values.is_empty() && !table.is_empty() && field != Field::Processing
        {
            draft.notes.push(format!("no job has a {field} in {}", quote(&column.header)));
            draft.missing.push(field);
        }
    }
    table.read_rules(&cells, draft)?;
    table.read_progress(&cells, draft)?;
    let is_bare = |&index: &usize| {
        let series = &draft.series[index];
        series.kind == Kind::Plain
            && series.unit.is_none()
            && series.values.iter().any(|value| value.digits != 0)
    };
    if let Some(index) = [0, 2].into_iter().find(is_bare) {
        table.check_unit_reach(draft.series[1].unit, FIELDS[index])?;
    }
    let has_names =
        |column: &&Column| (0..table.len()).any(|job| !table.cell(job, column).is_empty());
    if let Some(column) = table.column(Role::Id).filter(has_names) {
        let name = |job| match table.filled(job, column)? {
            name if name.starts_with(UNCALCULATED) => {
                Err(table.refuse(job, column, format!("the name {}", NEVER_CALCULATED)))
            }
            name => Ok(name.to_owned()),
        };
        draft.names = (0..table.len()).map(name).collect::<Result<_>>()?;
    }
    if let Some(column) = columns[1] {
        note_rows_of_no_job(table, column, draft);
    }
    Ok(())
}

/// Notes the rows that may be no job, in any language: those whose length is the sum of the rows
/// above, unless they are named like those, and a last row that counts the machines.
fn note_rows_of_no_job(table: &Table, lengths: &Column, draft: &mut Draft) {
    let (values, names) = (&draft.series[1].values, &draft.names);
    let shape = |job: usize| (names[job].chars().count(), names[job].contains(char::is_numeric));
    // Most names differ from those of a few rows above, so a sum by chance needs a far longer name,
    // or one of another kind.
    let stands_out = |job: usize, from: usize| {
        let (length, is_numbered) = shape(job);
        (from..job).map(shape).all(|other| 2 * other.0 <= length || other.1 != is_numbered)
    };
    let (mut from, mut sum, mut found) = (0, 0, None);
    for (job, value) in values.iter().map(|value| value.fixed()).enumerate() {
        let is_long_sum = job + 1 == values.len() && job - from > 2;
        let is_sum = value == sum && value > 0 && job - from > 1;
        if is_sum && (is_long_sum || names.len() == values.len() && stands_out(job, from)) {
            (from, sum, found) = (job + 1, 0, found.or(Some(job)));
        } else {
            sum += value;
        }
    }
    if let Some(place) = found.map(|job| table.place(job, lengths)) {
        draft.notes.guess(format!("{place} is the sum of the others: remove it if it is a total"));
    }
    if draft.names.last().is_some_and(|name| name.eq_ignore_ascii_case("machines")) {
        let place = table.place(draft.names.len() - 1, lengths);
        draft
            .notes
            .guess(format!("{place} is taken as a job: remove it if it counts the machines"));
    }
}

/// Adds to the refusal of a due date or a weight how to do without it.
fn with_way_round(error: Error, column: &Column, table: &Table) -> Error {
    match column.role {
        Role::Data(field @ (Field::Due | Field::Weight))
            if table.options.objective.is_none() && !column.header.is_empty() =>
        {
            error.followed_by(&format!(
                "; or give an ⟦--objective⟧ without a {field}, or add ⟦skip={}⟧ to ⟦--columns⟧",
                table.key_at(column.index)
            ))
        }
        _ => error,
    }
}

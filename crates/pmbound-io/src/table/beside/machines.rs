//! The list of machines: each one's name, ready time, first family and shifts.

use super::{Headers, MACHINE_WORDS, header_row, role_in};
use crate::{
    Error, ReadOptions, RuleTable, Shifts,
    draft::Draft,
    error::{Result, quote},
    header::Role,
    number::parse_count,
    shop::Sort,
    table::{
        Table,
        grid::Grid,
        others::is_date,
        wide::{flag, stem},
    },
    words::{is_among, is_null},
};

/// Words that give a column a meaning which the model lacks, with what to do instead.
const UNSUPPORTED: [(&str, &str); 4] = [
    (
        "speed factor efficiency performance throughput oee geschwindigkeit",
        "make machines differ in speed: give the jobs a column of times for each machine",
    ),
    ("count quantity qty units copies capacity anzahl", "count machines: give each its own row"),
    (
        "until to till end down downtime maintenance unavailable bis",
        "say when a machine is down: list that as downtime",
    ),
    (
        "allowed eligible can families products capabilities skills",
        "say what a machine can run: give the jobs a column of allowed machines",
    ),
];
const HEADERS: Headers = &[
    (Role::Shifts, "shift shifts calendar schicht schichten"),
    (Role::Family, "family familie setup set initial current last state"),
    (
        Role::Ready,
        "ready available availability free from start starts release busy bereit verfugbar frei ab",
    ),
    (Role::Machine, MACHINE_WORDS),
    (Role::Machine, "name id no nr number"),
];

fn role(header: &str) -> Option<Role> {
    let words = stem(header);
    let has = |list| words.iter().any(|word| is_among(word, list));
    let is_ready = has("busy ready initial current");
    let is_other = UNSUPPORTED.iter().any(|(list, _)| has(list))
        || has("type group cost rate operator serial location description");
    // `Start family` and `Set up for` are families, but `Initial ready time` and `Setup time` are not.
    let role = role_in(HEADERS, header).filter(|_| !is_other || is_ready);
    match role {
        Some(Role::Family) if has("time date ready available") => role_in(&HEADERS[2..3], header),
        role => role,
    }
}

pub(super) fn read(grid: Grid, options: &ReadOptions, draft: &mut Draft) -> Result<bool> {
    let Some(top) = header_row(&grid, HEADERS, |roles| !roles.is_empty()) else { return Ok(false) };
    let has_names = grid.cells(top).any(|header| role(header) == Some(Role::Machine));
    let first = grid.cells(top).position(|header| !header.is_empty());
    let role = |index, header: &str| {
        role(header).or((!has_names && Some(index) == first).then_some(Role::Machine))
    };
    let mut table = Table::beside(grid, top, options, role)?;
    let is_count = table.len() == 1
        && table.columns.len() == 1
        && parse_count(table.cell(0, &table.columns[0])).is_some();
    if table.column(Role::Machine).is_none() || table.len() == 0 || is_count {
        return Ok(false);
    }
    let shop = &mut draft.shop;
    if !shop.labels.listed.is_empty() {
        return Err(table.refuse_whole("this is a second list of machines: keep one".to_owned()));
    }
    // A column of ones, or of yeses, changes nothing.
    let others = std::mem::take(&mut table.others);
    table.others = others
        .into_iter()
        .filter(|other| !table.is_all(other, |cell| flag(cell) == Some(true)))
        .collect();
    UNSUPPORTED.iter().try_for_each(|(words, what)| table.refuse_headed(words, what))?;
    table
        .refuse_headed("active enabled use used", "take machines out of use: remove their rows")?;
    let is_timed = |other: &&_| table.sample(other).all(is_date);
    if let Some(other) =
        table.others.iter().find(is_timed).filter(|_| table.column(Role::Ready).is_none())
    {
        let message = format!(
            "{} could be the ready time: head it `ready`, or remove it",
            table.title(other)
        );
        return Err(table.refuse_other(other, message));
    }
    let is_family = |other: &_| {
        !shop.setups.is_empty()
            && table
                .sample(other)
                .any(|cell| parse_count(cell).is_none() && shop.families.find(cell).is_some())
    };
    if let Some(at) =
        table.others.iter().position(is_family).filter(|_| table.column(Role::Family).is_none())
    {
        table.promote(at, Role::Family)?;
    }

    // A number may stand beside a name. Both then mean the machine.
    let mut names: Vec<_> =
        table.columns.iter().filter(|column| column.role == Role::Machine).collect();
    names.sort_by_key(|column| parse_count(table.cell(0, column)).is_some());
    let (family, shifts) = (table.sole(Role::Family)?, table.sole(Role::Shifts)?);
    for row in 0..table.len() {
        table.filled(row, names[0])?;
        let name = table.label(row, names[0])?.unwrap_or_default();
        if shop.labels.knows(name) {
            return Err(table.refuse(
                row,
                names[0],
                format!("machine {} stands twice: keep one", quote(name)),
            ));
        }
        let label = shop.labels.mention(name, || table.place(row, names[0]))?;
        shop.labels.listed.push(label);
        if let Some(column) = family {
            let first = table
                .label(row, column)?
                .filter(|name| !is_null(name) || shop.families.find(name).is_some());
            shop.listed_families.push(first.map(|name| shop.families.loose(name)));
        }
        if let Some(column) = shifts.filter(|column| !is_null(table.cell(row, column))) {
            let own: Shifts = table
                .cell(row, column)
                .parse()
                .map_err(|error: Error| table.refuse(row, column, error))?;
            shop.shifts = std::mem::take(&mut shop.shifts).and(own.for_machine(Some(name)));
        }
    }
    for (row, column) in
        names[1..].iter().flat_map(|column| (0..table.len()).map(move |row| (row, column)))
    {
        shop.labels.alias(table.cell(row, column), shop.labels.listed[row]);
    }
    if let Some(column) = table.sole(Role::Ready)? {
        let ready = table.values(&[column], &mut draft.notes)?.remove(0);
        shop.listed_ready =
            Some(shop.add(table.measure_apart(column, ready, Sort::Date, "ready time")));
    }
    table.note_ignored(RuleTable::Machines, &mut draft.notes);
    Ok(true)
}

//! Set-up times, as a matrix or as a list of from, to and time.

use std::collections::HashSet;

use super::{Headers, header_row, role_in};
use crate::{
    MAX_HEADER_ROWS, ReadOptions, RuleTable, TimeUnit,
    draft::Draft,
    error::{Result, quote},
    header::Role,
    shop::{Families, Setups, Shop, Sort},
    table::{
        Column, Table,
        grid::{Grid, Source},
        shape::is_value,
    },
    words::{is_among, unit_in, words},
};

const HEADERS: Headers = &[
    (Role::From, "from before previous prev predecessor preceding old von vorher vorganger"),
    (Role::To, "to after next successor following new nach nachher nachfolger"),
    (Role::Length, "time duration length dauer zeit rustzeit minutes min mins hours seconds"),
    (Role::Length, "setup set changeover value"),
];
/// What a row of the set-ups before a machine's first job is called.
const INITIAL: &str = "initial initialstate start idle empty none cold";

fn is_list(roles: &[Role]) -> bool {
    [Role::From, Role::To, Role::Length].iter().all(|role| roles.contains(role))
}

/// The row of a matrix's column labels, and the column of its row labels.
fn corner(grid: &Grid) -> Option<(usize, usize)> {
    (0..grid.len().min(MAX_HEADER_ROWS)).filter(|&top| top + 1 < grid.len()).find_map(|top| {
        let rows = top + 1..grid.len().min(top + 1 + 256);
        (0..4).find_map(|left| {
            let mut labels = Families::default();
            rows.clone()
                .map(|row| grid.cell(row, left))
                .filter(|cell| !cell.is_empty())
                .for_each(|cell| _ = labels.loose(cell));
            let right = || grid.cells(top).take(256).skip(left + 1).filter(|cell| !cell.is_empty());
            let shared = right().filter(|cell| labels.find(cell).is_some()).count();
            let has_values =
                rows.clone().any(|row| grid.cells(row).take(256).skip(left + 1).any(is_value));
            (shared > 0 && shared * 2 >= right().count() && has_values).then_some((top, left))
        })
    })
}

pub(super) fn looks_like_setups(grid: &Grid) -> bool {
    let is_worded = |&(top, left): &(usize, usize)| {
        grid.filled_width(top) > left + 2
            && !grid.cells(top).any(is_value)
            && grid.len() - top + left + 1 >= grid.filled_width(top)
    };
    let has_names = |&row: &usize| {
        row + 1 < grid.len() && grid.cells(row + 1).filter(|cell| is_value(cell)).count() == 1
    };
    header_row(grid, HEADERS, is_list).as_ref().is_some_and(has_names)
        || corner(grid).as_ref().is_some_and(is_worded)
}

/// The unit in a title above `top`, in `corner`, or in the sheet's name.
fn unit_around(grid: &Grid, top: usize, corner: &str) -> Option<TimeUnit> {
    let name = if let Source::Sheet(name) = &grid.source { name.as_str() } else { "" };
    let titles = (0..top).flat_map(|row| grid.cells(row).take(256));
    let alone = crate::words::unit_alone(corner).filter(|_| corner.len() > 1);
    alone.or_else(|| [corner].into_iter().chain(titles).chain([name]).find_map(unit_in))
}

impl Table {
    fn family_at(&self, row: usize, column: &Column, shop: &mut Shop) -> Result<usize> {
        self.filled(row, column)?;
        let name = self.label(row, column)?.unwrap_or_default();
        if is_among(&name.to_lowercase(), "* any all other others default") {
            return Err(self.refuse(
                row,
                column,
                format!("{} is no family: list each pair of families", quote(name)),
            ));
        }
        Ok(shop.families.loose(name))
    }

    fn add_setups(
        &self,
        column: &Column,
        series: crate::series::Series,
        pairs: Vec<(usize, usize)>,
        shop: &mut Shop,
    ) {
        let times = shop.add(self.measure_apart(column, series, Sort::Length, "set-up time"));
        shop.setups.push(Setups { times, pairs });
    }
}

pub(super) fn read(grid: Grid, options: &ReadOptions, draft: &mut Draft) -> Result<bool> {
    match (header_row(&grid, HEADERS, is_list), corner(&grid)) {
        (None, None) => return Ok(false),
        _ if !draft.shop.setups.is_empty() => {
            return Err(crate::Error::new(
                "there are several tables of set-ups, but one holds for all machines: keep one",
            ));
        }
        (Some(top), _) => read_list(grid, top, options, draft)?,
        (None, Some((top, left))) => read_matrix(grid, top, left, options, draft)?,
    }
    let shop = &mut draft.shop;
    let pairs = || shop.setups.iter().flat_map(|setups| &setups.pairs);
    let afters: HashSet<_> = pairs().map(|pair| pair.1).collect();
    let befores: std::collections::BTreeSet<_> =
        pairs().map(|pair| pair.0).filter(|f| !afters.contains(f)).collect();
    shop.first_family =
        befores.into_iter().find(|&f| is_among(&words(&shop.families.names[f]).concat(), INITIAL));
    if let Some(first) = shop.first_family {
        draft.notes.push(format!(
            "a machine without a family starts as {}",
            quote(&shop.families.names[first])
        ));
    }
    Ok(true)
}

fn read_list(grid: Grid, top: usize, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
    let unit = unit_around(&grid, top, "");
    let is_price =
        |header: &str| words(header).iter().any(|word| is_among(word, "cost costs price kosten"));
    let mut table = Table::beside(grid, top, options, |_, header| {
        role_in(HEADERS, header).filter(|_| !is_price(header))
    })?;
    table.refuse_headed(
        super::MACHINE_WORDS,
        "make set-ups differ by machine, but one table holds for all: keep one time for each pair",
    )?;
    table.refuse_headed(
        "unit units symmetric both",
        "change what the times mean: put the unit in the header and list both ways",
    )?;
    table
        .columns
        .iter_mut()
        .filter(|column| column.role == Role::Length)
        .for_each(|column| column.unit = column.unit.or(unit));
    let [Some(from), Some(to), Some(time)] =
        [table.sole(Role::From)?, table.sole(Role::To)?, table.sole(Role::Length)?]
    else {
        return Err(
            table.refuse_whole("the set-ups need the columns `from`, `to` and `time`".to_owned())
        );
    };
    let shop = &mut draft.shop;
    let pair = |row| Ok((table.family_at(row, from, shop)?, table.family_at(row, to, shop)?));
    let pairs = (0..table.len()).map(pair).collect::<Result<Vec<_>>>()?;
    let given: HashSet<_> = pairs.iter().copied().collect();
    if let Some(&(before, after)) =
        pairs.iter().find(|&&(before, after)| !given.contains(&(after, before)))
    {
        let [before, after] = [before, after].map(|family| quote(&shop.families.names[family]));
        draft.notes.push(format!(
            "a set-up that is not listed takes no time, such as that from {after} to {before}"
        ));
    }
    if !pairs.is_empty() {
        table.add_setups(time, table.values(&[time], &mut draft.notes)?.remove(0), pairs, shop);
    }
    table.note_ignored(RuleTable::Setups, &mut draft.notes);
    Ok(())
}

fn read_matrix(
    grid: Grid,
    top: usize,
    left: usize,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<()> {
    let corner = grid.cell(top, left).to_owned();
    let unit = unit_around(&grid, top, &corner);
    let role = |index: usize, header: &str| match index {
        _ if index == left => Some(Role::From),
        _ => (index > left && !header.is_empty()).then_some(Role::Setup),
    };
    let mut table = Table::beside(grid, top, options, role)?;
    table.columns.iter_mut().for_each(|column| column.unit = unit);
    let holds_remarks = |column: &Column| {
        let mut cells = (0..table.len())
            .filter(|&row| !table.lacks(row, column))
            .map(|row| table.cell(row, column));
        column.role == Role::Setup
            && cells.clone().next().is_some()
            && !cells.any(|cell| is_value(cell) || cell.starts_with('#'))
    };
    if table.columns.last().is_some_and(holds_remarks) {
        draft.notes.extend(
            table
                .columns
                .pop()
                .map(|last| format!("ignored column of the setups: {}", quote(&last.header))),
        );
    }
    if let Some(other) =
        table.others.iter().find(|other| other.filled.len() > 1 || other.index > left)
    {
        return Err(table.refuse_other(
            other,
            "this stands beside the matrix of set-ups, which holds for all machines: remove it"
                .to_owned(),
        ));
    }
    let (shop, [labels, columns @ ..]) =
        (&mut draft.shop, &table.columns.iter().collect::<Vec<_>>()[..])
    else {
        return Err(table.refuse_whole("the matrix of set-ups has no labels".to_owned()));
    };
    let rows = (0..table.len())
        .map(|row| table.family_at(row, labels, shop))
        .collect::<Result<Vec<_>>>()?;
    // `to \ from` says that the rows are what comes after.
    let is_turned =
        words(&corner).first().is_some_and(|word| role_in(&HEADERS[1..2], word).is_some())
            && words(&corner).len() > 1;
    let (mut above, mut below) = (0, 0);
    for ((column, series), at) in
        columns.iter().zip(table.values(columns, &mut draft.notes)?).zip(0..)
    {
        let family = shop.families.loose(&column.header);
        above += (0..table.len().min(at)).filter(|&row| !table.lacks(row, column)).count();
        below += (at + 1..table.len()).filter(|&row| !table.lacks(row, column)).count();
        let pairs = rows.iter().map(|&row| if is_turned { (family, row) } else { (row, family) });
        table.add_setups(column, series, pairs.collect(), shop);
    }
    let half = columns.len() * columns.len().saturating_sub(1) / 2;
    if table.len() == columns.len() && half > 1 && above.min(below) == 0 && above.max(below) == half
    {
        return Err(table.refuse_whole("half of the matrix is empty, which could mean the same time both ways, or none: fill it in".to_owned()));
    }
    let heads: HashSet<_> =
        columns.iter().filter_map(|column| shop.families.find(&column.header)).collect();
    let known: HashSet<_> = rows.iter().collect();
    let stray = rows.iter().position(|row| !heads.contains(row));
    if let (Some(row), Some(column)) = (
        stray,
        columns.iter().find(|c| shop.families.find(&c.header).is_some_and(|f| !known.contains(&f))),
    ) {
        let message = format!(
            "{} has no column, and {} no row: spell each family alike",
            quote(table.cell(row, labels)),
            quote(&column.header)
        );
        return Err(table.refuse(row, labels, message));
    }
    shop.has_matrix = true;
    let (rows, columns) = if is_turned { ("column", "row") } else { ("row", "column") };
    draft
        .notes
        .push(format!("each set-up is from the family of its {rows} to that of its {columns}"));
    Ok(())
}

//! The first sheet: what is proved, the figures, and each machine's load.

use pmbound_explain::{Explanation, cost_unit, headline};
use pmbound_io::{
    handout::{OBJECTIVE, TITLE, cell_text},
    percent,
};
use rust_xlsxwriter::{Worksheet, XlsxError};

use crate::{
    Outcome,
    sheet::{Cell, Styles},
};

const EDITING: [&str; 2] = [
    "To change the plan, edit Machine or Start on the sheet Orders, or Start on a machine's sheet.",
    "Then give this file to pmbound check --schedule, or to solve --start. No other cell follows your edit.",
];

pub fn write(
    sheet: &mut Worksheet,
    styles: &Styles,
    plan: &Explanation,
    outcome: Outcome,
    is_printable: bool,
) -> Result<(), XlsxError> {
    let (problem, objective, units) = (plan.problem, plan.objective, plan.problem.units());
    let Outcome { cost, lower_bound, status } = outcome;
    sheet.write_string_with_format(0, 0, TITLE, &styles.title)?.set_row_height(0, 26)?;
    sheet.write_string_with_format(
        1,
        0,
        headline(problem, objective, lower_bound, cost),
        &styles.bold,
    )?;
    let sentences = [
        Some(problem.heading(objective)),
        Some(plan.cost_in_words(cost)),
        plan.lateness_in_words(),
        plan.setups_in_words(),
        (!is_printable).then(|| "There are too many jobs or machines for a sheet for each machine: filter the sheet Orders.".to_owned()),
    ];
    let mut row = 2;
    for sentence in sentences.into_iter().flatten() {
        sheet.write_string(row, 0, cell_text(&sentence))?;
        row += 1;
    }

    let status =
        [status.to_owned()].into_iter().chain(problem.left_out()).collect::<Vec<_>>().join(", ");
    let words = [
        (OBJECTIVE, objective.name().to_owned()),
        ("Status", status),
        ("Gap", percent(units.gap(objective, lower_bound, cost))),
    ];
    for (label, text) in words {
        row += 1;
        sheet.write_string_with_format(row, 0, label, &styles.bold)?.write_string(
            row,
            1,
            cell_text(&text),
        )?;
    }
    for (label, number) in [
        ("Cost", units.cost(objective, cost)),
        ("Lower bound", units.lower_bound(objective, lower_bound)),
    ] {
        row += 1;
        sheet.write_string_with_format(row, 0, label, &styles.bold)?;
        sheet.write_number_with_format(row, 1, number.to_f64(), &styles.left)?;
        sheet.write_string(row, 2, cost_unit(problem, objective).unwrap_or_default())?;
    }
    row += 1;
    for line in EDITING {
        row += 1;
        sheet.write_string(row, 0, line)?;
    }
    write_loads(sheet, styles, plan, row + 2)
}

fn write_loads(
    sheet: &mut Worksheet,
    styles: &Styles,
    plan: &Explanation,
    top: u32,
) -> Result<(), XlsxError> {
    let headers = [
        "Machine",
        "Jobs",
        "Late jobs",
        &plan.with_unit("Work"),
        "Set-ups",
        &plan.with_unit("Set-up time"),
        "Load",
    ];
    for (header, column) in headers.into_iter().zip(0..) {
        styles.write_header(sheet, top, column, header, column == 0)?;
        sheet.set_column_width(
            column,
            (header.len() + 6).max(if column < 2 { 22 } else { 0 }) as f64,
        )?;
    }
    for (load, row) in plan.loads().into_iter().zip(top + 1..) {
        let cells = [
            Cell::Text(plan.machine_label(load.machine - 1).into()),
            Cell::Number(load.jobs as f64),
            Cell::Number(load.late_jobs as f64),
            Cell::Number(load.work.to_f64()),
            Cell::Number(load.setups as f64),
            Cell::Number(load.setup_time.to_f64()),
            Cell::Share(load.load),
        ];
        for (cell, column) in cells.into_iter().zip(0..) {
            styles.write(sheet, row, column, cell)?;
        }
    }
    sheet.set_screen_gridlines(false);
    Ok(())
}

//! The plan of the moulding shop, held against its owner's rules by the workbook's bare cells.

use std::collections::HashMap;

use calamine::{Data, Reader, Xlsx, open_workbook};
use jiff::civil::DateTime;

use crate::{Folder, data};

const DAY: i64 = 24 * 60;
/// Monday 23 March 2026 as a spreadsheet's day number. Minutes count from its start on the wall clock.
const MONDAY: i64 = 46_104;
/// The clocks go forward at 2:00 on the Sunday after.
const CLOCK_CHANGE: i64 = 6 * DAY + 120;

type Row = HashMap<String, Data>;

fn rows(sheet: &str) -> Vec<Row> {
    let mut book: Xlsx<_> = open_workbook(data("moulding.xlsx")).unwrap();
    let cells = book.worksheet_range(sheet).unwrap();
    let headers = cells.headers().unwrap();
    cells
        .rows()
        .skip(1)
        .map(|row| headers.iter().cloned().zip(row.iter().cloned()).collect())
        .collect()
}

fn number(cell: &Data) -> Option<i64> {
    cell.to_string().parse().ok()
}

fn midnight(cell: &Data) -> Option<i64> {
    if let Data::DateTime(day) = cell { Some((day.as_f64() as i64 - MONDAY) * DAY) } else { None }
}

fn wall_minute(timestamp: &str) -> i64 {
    let monday = jiff::civil::date(2026, 3, 23).at(0, 0, 0, 0);
    let minute = timestamp[..19].parse::<DateTime>().unwrap().duration_since(monday).as_mins();
    assert_eq!(&timestamp[19..], if minute < CLOCK_CHANGE { "+01:00" } else { "+02:00" });
    minute
}

struct Run<'a> {
    order: &'a Row,
    press: &'a str,
    start: i64,
    end: i64,
}

#[test]
fn the_plan_keeps_every_rule_of_its_owner() {
    let (folder, shop) = (Folder::with(""), "moulding.xlsx --mapping moulding.toml --strict");
    folder.refused("solve moulding.xlsx", "--mapping");
    let plan = folder.json(&format!("solve {shop} --gap 100% --threads 1 --time-limit 600"));
    folder.write("plan.json", plan.to_string());
    assert_eq!(
        folder.json(&format!("check {shop} --schedule plan.json --time-limit 0"))["valid"],
        true
    );

    let [orders, rates, colours, holidays] =
        ["Orders", "Rates", "Changeovers", "Holidays"].map(rows);
    let holidays: Vec<_> =
        holidays.iter().map(|row| midnight(&row["Date"]).unwrap() / DAY).collect();
    let is_working = |minute: &i64| {
        minute / DAY % 7 < 5
            && (360..1320).contains(&(minute % DAY))
            && !holidays.contains(&(minute / DAY))
    };
    let work = |from: i64, to: i64| (from..to).filter(is_working).count() as i64;
    let look_up = |table: &[Row], column: &str, key: &Data, header: &str| {
        number(&table.iter().find(|row| row[column] == *key).unwrap()[header])
            .expect("a filled cell")
    };
    let schedule = plan["schedule"].as_array().unwrap();
    assert_eq!(schedule.len(), orders.len());
    let mut runs = Vec::new();
    for (order, row) in orders.iter().zip(schedule) {
        assert_eq!(row["id"], order["Order No"].to_string());
        let [start, end] =
            ["start_timestamp", "end_timestamp"].map(|key| wall_minute(row[key].as_str().unwrap()));
        runs.push(Run { order, press: row["machine_name"].as_str().unwrap(), start, end });
    }
    runs.sort_by_key(|run| run.start);

    let (mut cost, mut followers) = (0, 0);
    for (at, &Run { order, press, start, end }) in runs.iter().enumerate() {
        let (name, earlier) = (&order["Order No"], || runs[..at].iter().rev());
        let rate = look_up(&rates, "Mould", &order["Mould"], press);
        assert_eq!(
            work(start, end),
            (number(&order["Quantity"]).unwrap() * 60 + rate - 1) / rate,
            "{name}"
        );
        assert!(
            is_working(&start)
                && start >= midnight(&order["Material available"]).unwrap_or(0).max(360),
            "{name}"
        );
        if let Some(last) = earlier().find(|other| other.press == press) {
            let colour = look_up(
                &colours,
                "from \\ to (min)",
                &last.order["Colour"],
                &order["Colour"].to_string(),
            );
            let mould = if last.order["Mould"] == order["Mould"] { 0 } else { 75 };
            assert!(last.end <= start && work(last.end, start) >= colour + mould, "{name}");
        }
        assert!(
            earlier().all(|other| other.order["Mould"] != order["Mould"] || other.end <= start),
            "{name}"
        );
        if order["After order"] != Data::Empty {
            assert!(
                earlier()
                    .any(|other| other.order["Order No"] == order["After order"]
                        && other.end <= start),
                "{name}"
            );
            followers += 1;
        }
        let passed = |minute: i64| minute - if minute > CLOCK_CHANGE { 60 } else { 0 };
        let late = (passed(end) - passed(midnight(&order["Due date"]).unwrap() + DAY)).max(0);
        cost += late * [5, 2, 1][number(&order["Priority"]).unwrap() as usize - 1];
    }
    assert_eq!((followers, &plan["upper_bound"]), (8, &cost.into()));
}

//! Nothing is dropped silently, and a written mapping says exactly what was guessed.

use std::fs;

use fastrand::Rng;
use pmbound_io::{
    Error, Mapping, NoteKind, Problem, ReadOptions, UnreadKind, inspect_bytes, instance_json,
    read_bytes,
};

use crate::{books::book, cases::cases, common::data};

/// A sheet's name and its rows.
type Sheets = Vec<(String, Vec<Vec<String>>)>;

const HEADERS: [&str; 16] = [
    "Kunde", "Zustand", "Antal", "Määrä", "状態", "Fecha", "note", "status", "type", "Line",
    "Prio", "time", "weight", "Hours", "id 2", "",
];
const NAMES: [&str; 6] =
    ["Notes", "Paradas", "Holidays", "Tabelle2", "Calendar", "Changeover costs"];
/// The cells of a column of each kind.
const CELLS: [&[&str]; 9] = [
    &["3", "2", "7"],
    &["450", "1200.5", "80"],
    &["yes", "no"],
    &["kaputt", "läuft"],
    &["Lathe", "Mill"],
    &["2026-03-09", "2026-03-11"],
    &["09:30", "15:00"],
    &["red", "white"],
    &["ask Ada first", "", "n/a"],
];

/// A valid workbook: the jobs, and some of the tables of rules.
fn valid(rng: &mut Rng) -> Sheets {
    let job = |job: usize| {
        format!(
            "|j{job},{},2026-03-02 06:00,2026-03-0{} 12:00,{}",
            rng.u8(1..9),
            rng.u8(2..5),
            ["red", "white"][job % 2]
        )
    };
    let jobs =
        format!("job,duration (h),release,due,family{}", (0..4).map(job).collect::<String>());
    let rules = [
        ("Machines", "machine|Lathe|Mill"),
        (
            "Setups",
            rng.choice([
                "from \\ to (h),red,white|red,0,1|white,2,0",
                "from,to,time (h)|red,white,1|white,red,2",
            ])
            .unwrap(),
        ),
        (
            "Downtime",
            rng.choice([
                "start,end|2026-03-03 08:00,2026-03-03 10:00",
                "date|2026-03-04|2026-03-05",
            ])
            .unwrap(),
        ),
        ("Shifts", "days,start,end|Mon-Thu,06:00,22:00|Fri,06:00,14:00"),
    ];
    let rows = |rows: &str| {
        rows.split('|').map(|row| row.split(',').map(String::from).collect()).collect()
    };
    let sheets = [("Orders", jobs.as_str())]
        .into_iter()
        .chain(rules.into_iter().filter(|_| rng.u8(..4) > 0));
    sheets.map(|(name, text)| (name.to_owned(), rows(text))).collect()
}

fn saved(sheets: &Sheets) -> Vec<u8> {
    let text = |rows: &Vec<Vec<String>>| {
        rows.iter().map(|row| row.join(",")).collect::<Vec<_>>().join("|")
    };
    let texts: Vec<_> = sheets.iter().map(|(name, rows)| (name.as_str(), text(rows))).collect();
    book(&texts.iter().map(|(name, text)| (*name, text.as_str())).collect::<Vec<_>>())
}

/// A header and cells of one kind, the first of which is never empty.
fn column(rng: &mut Rng, rows: usize) -> Vec<String> {
    let (header, cells) = (rng.choice(HEADERS).unwrap(), rng.choice(CELLS).unwrap());
    [header]
        .into_iter()
        .chain(cells.iter().copied().cycle().take(rows - 1))
        .map(String::from)
        .collect()
}

/// What was added: its kind, its sheet, and its header or its row number.
struct Added(UnreadKind, String, String);

fn add(rng: &mut Rng, sheets: &mut Sheets) -> Added {
    let at = rng.usize(..sheets.len());
    let (name, rows) = &mut sheets[at];
    match rng.u8(..5) {
        0 => {
            let columns: Vec<_> = (0..rng.usize(1..4)).map(|_| column(rng, 3)).collect();
            let name = rng.choice(NAMES).unwrap().to_owned();
            sheets.push((
                name.clone(),
                (0..3)
                    .map(|row| columns.iter().map(|column| column[row].clone()).collect())
                    .collect(),
            ));
            Added(UnreadKind::Sheet, String::new(), name)
        }
        1 | 2 => {
            let (cells, at) = (column(rng, rows.len()), rng.usize(..=rows[0].len()));
            rows.iter_mut().zip(&cells).for_each(|(row, cell)| row.insert(at, cell.clone()));
            let place = format!("column {}", char::from(b'A' + at as u8));
            Added(
                UnreadKind::Column,
                name.clone(),
                if cells[0].is_empty() { place } else { cells[0].clone() },
            )
        }
        _ => {
            let mut row = match rng.u8(..3) {
                0 => vec![rng.choice(["Week 12", "Total", "#3 Press"]).unwrap().to_owned()],
                1 => (0..rows[0].len()).map(|_| column(rng, 2).remove(1)).collect(),
                _ => [vec![format!("# {}", rows[1][0])], rows[1][1..].to_vec()].concat(),
            };
            // The helper takes a leading `#` for a spreadsheet's error.
            row[0] = row[0].replace('#', "&#35;");
            let at = rng.usize(..=rows.len());
            rows.insert(at, row);
            Added(UnreadKind::Row, name.clone(), (at + 1).to_string())
        }
    }
}

/// All that a problem means.
fn meaning(problem: &Problem) -> String {
    let names: Vec<_> = (0..problem.instance().machines().min(9))
        .map(|machine| problem.machine_name(machine))
        .collect();
    format!(
        "{} {:?} {names:?} {:?} {}",
        instance_json(problem.instance()),
        problem.names(),
        problem.units(),
        problem.default_objective()
    )
}

fn options(sheets: &Sheets) -> ReadOptions {
    ReadOptions::new().with_machines(sheets.iter().all(|sheet| sheet.0 != "Machines").then_some(2))
}

#[test]
fn whatever_is_added_is_read_or_listed_or_refused() {
    let (mut read, mut listed, mut refused) = (0, 0, 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut sheets = valid(&mut rng);
        let before = read_bytes("file", &saved(&sheets), &options(&sheets)).unwrap();
        let Added(kind, sheet, name) = add(&mut rng, &mut sheets);
        let Ok(after) = read_bytes("file", &saved(&sheets), &options(&sheets)) else {
            refused += 1;
            continue;
        };
        let is_listed = after.unread().iter().any(|unread| {
            let is_named = if kind == UnreadKind::Row {
                unread.rows.iter().any(|row| row.to_string() == name)
            } else {
                unread.name == name
            };
            unread.kind == kind && unread.sheet.clone().unwrap_or_default() == sheet && is_named
                || unread.kind == UnreadKind::Sheet && unread.name == sheet
        });
        assert!(
            is_listed || meaning(&after) != meaning(&before),
            "seed {seed}: {name} in {sheet} is lost: {sheets:?}"
        );
        if is_listed { listed += 1 } else { read += 1 }
    }
    assert!(
        read > 5 && listed > 50 && refused > 50,
        "{read} read, {listed} listed, {refused} refused"
    );
}

/// Checks that a file's own written mapping gives what guessing gives. Returns whether it is read.
#[track_caller]
pub fn assert_mapping_agrees(name: &str, bytes: &[u8], options: &ReadOptions) -> bool {
    let guessed = read_bytes(name, bytes, options);
    let inspection = match inspect_bytes(name, bytes, options) {
        Ok(inspection) => inspection,
        Err(error) => return guessed.map(|_| panic!("{name}: {error}")).is_ok(),
    };
    let text = inspection.mapping_toml();
    let mapping = Mapping::from_toml("map", text.as_bytes())
        .unwrap_or_else(|error| panic!("{name}: {error}\n{text}"));
    let Ok(guessed) = guessed else {
        assert!(inspection.refusal.is_some(), "{name}");
        return false;
    };
    let mapped = read_bytes(name, bytes, &options.clone().with_columns(None).with_mapping(mapping));
    let mapped = mapped.unwrap_or_else(|error| panic!("{name}: {error}\n{text}"));
    let outcome =
        |problem: &Problem| (meaning(problem), problem.require_every_rule().map_err(|_: Error| ()));
    assert_eq!(outcome(&mapped), outcome(&guessed), "{name}\n{text}");
    let names = |problem: &Problem| {
        problem
            .unread()
            .iter()
            .map(|u| (u.name.clone(), u.rows.clone()))
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(names(&mapped), names(&guessed), "{name}\n{text}");
    assert!(
        mapped.remarks().iter().all(|note| note.kind != NoteKind::Guess),
        "{name}: {:?}",
        mapped.notes()
    );
    true
}

#[test]
fn a_written_mapping_reads_as_the_guess_does() {
    let mut read = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut sheets = valid(&mut rng);
        add(&mut rng, &mut sheets);
        read += usize::from(assert_mapping_agrees(
            &format!("seed {seed}"),
            &saved(&sheets),
            &options(&sheets),
        ));
        let separator = rng.choice([",", ";", "\t", "|"]).unwrap();
        let text: Vec<_> =
            sheets[0].1.iter().map(|row| row.join(separator).replace("&#35;", "#")).collect();
        read += usize::from(assert_mapping_agrees(
            &format!("seed {seed} as text"),
            text.join("\n").as_bytes(),
            &options(&Vec::new()),
        ));
    }
    assert!(read > 100, "{read}");
}

#[test]
fn each_sample_reads_by_its_written_mapping() {
    let samples = ["inputs", "tables", "tables/rules"]
        .into_iter()
        .flat_map(cases)
        .map(|(_, file, options)| (file, options));
    let agrees = |(file, options): &(std::path::PathBuf, ReadOptions)| {
        assert_mapping_agrees(&file.display().to_string(), &fs::read(file).unwrap(), options)
    };
    let read = samples.chain([(data("plant.xlsx"), ReadOptions::new())]).filter(agrees).count();
    assert!(read > 50, "{read}");
}

//! Reading with options spelt as on the command line.

use std::{
    fs,
    path::{Path, PathBuf},
};

use pmbound_io::{Columns, DateOrder, DecimalMark, Error, Format, TimeUnit, Timestamp};
use pmbound_io::{Problem, ReadOptions, RuleTable, instance_json, read_bytes};

pub fn options(flags: &str) -> Result<ReadOptions, Error> {
    options_in(Path::new(""), &flags.split_whitespace().collect::<Vec<_>>())
}

/// A file or folder of the repository's `data`.
pub fn data(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../data", path].iter().collect()
}

/// The options of these arguments, whose files stand in `folder`.
pub fn options_in(folder: &Path, words: &[&str]) -> Result<ReadOptions, Error> {
    words.chunks(2).try_fold(ReadOptions::new(), |options, pair| {
        let value = pair[1];
        Ok(match pair[0] {
            "--machines" => options.with_machines(value.parse::<usize>().unwrap()),
            "--index" => options.with_index(value.parse::<usize>().unwrap()),
            "--format" => options.with_format(value.parse::<Format>()?),
            "--columns" => options.with_columns(value.parse::<Columns>()?),
            "--time-unit" => options.with_time_unit(value.parse::<TimeUnit>()?),
            "--origin" => options.with_origin(value.parse::<Timestamp>()?),
            "--decimal" => options.with_decimal(value.parse::<DecimalMark>()?),
            "--date-order" => options.with_date_order(value.parse::<DateOrder>()?),
            "--objective" => options.with_objective(value.parse::<pmbound_model::Objective>()?),
            "--dates" => options.with_dates(value.parse::<pmbound_io::DateNumbers>()?),
            "--round" => options.with_round(value.parse::<u32>().unwrap()),
            "--now" => options.with_now(value),
            "--time-zone" => options.with_time_zone(value.parse::<pmbound_io::TimeZone>()?),
            "--setup-weight" => options.with_setup_weight(value),
            "--shifts" => options.with_shifts(value.parse::<pmbound_io::Shifts>()?),
            flag => {
                options.with_table(flag[2..].parse()?, value, fs::read(folder.join(value)).unwrap())
            }
        })
    })
}

/// Reads on two machines, unless the flags say otherwise.
pub fn read(content: impl AsRef<[u8]>, flags: &str) -> Result<Problem, Error> {
    read_bytes("file", content.as_ref(), &options(&format!("--machines 2 {flags}"))?)
}

/// Reads jobs beside tables of rules.
pub fn with(jobs: &str, flags: &str, tables: &[(RuleTable, &str)]) -> Result<Problem, Error> {
    let add = |options: ReadOptions, &(kind, text): &(RuleTable, &str)| {
        options.with_table(kind, "rules", text.as_bytes())
    };
    read_bytes("file", jobs.as_bytes(), &tables.iter().fold(options(flags)?, add))
}

/// Checks that a problem is that of `json`, which has single quotes, and that it can be planned.
#[track_caller]
pub fn assert_same(problem: Result<Problem, Error>, json: &str) {
    let (problem, expected) = (problem.unwrap(), with(&json.replace('\'', "\""), "", &[]).unwrap());
    assert_eq!(instance_json(problem.instance()), instance_json(expected.instance()));
    assert_eq!(problem.require_every_rule(), Ok(()));
}

/// Each job's `r p d w` in the user's units, with `|` between jobs and `-` for no due date.
pub fn jobs(problem: &Problem) -> String {
    let units = problem.units();
    let describe = |run: pmbound_io::Run| {
        let job = run.job;
        let [r, p, d] = [job.release(), job.processing(), job.due()].map(|time| units.time(time));
        let d = run.due().map_or("-".to_owned(), |_| d.to_string());
        format!("{r} {p} {d} {}", units.weight(job.weight()))
    };
    let instance = problem.instance();
    let schedule = pmbound_model::Schedule::from_order(instance, 0..instance.jobs().len());
    problem.runs(&schedule).into_iter().map(describe).collect::<Vec<_>>().join("|")
}

/// Checks cases of (content, flags, jobs), and shows all that fail.
#[track_caller]
pub fn assert_read(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(content, flags, expected)| {
        let found = read(content, flags).map_or_else(|error| error.to_string(), |p| jobs(&p));
        (found != expected).then(|| format!("{content:?} {flags}: {found}, not {expected}"))
    });
    assert_none(wrong);
}

/// Checks cases of (content, flags, parts of the message with `..` between them).
#[track_caller]
pub fn assert_refused(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(content, flags, parts)| match read(content, flags) {
        Ok(problem) => Some(format!("{content:?} {flags}: read as {}", jobs(&problem))),
        Err(error) if names(&error, parts) => None,
        Err(error) => Some(format!("{content:?} {flags}: `{error}` lacks {parts}")),
    });
    assert_none(wrong);
}

pub fn names(error: &Error, parts: &str) -> bool {
    parts.split("..").all(|part| error.to_string().contains(part))
}

#[track_caller]
pub fn assert_refusal<T>(result: Result<T, Error>, parts: &str) {
    let error = result.err().expect("a refusal");
    assert!(names(&error, parts), "`{error}` lacks {parts}");
}

#[track_caller]
pub fn assert_note(problem: &Problem, part: &str) {
    assert!(problem.notes().iter().any(|note| note.contains(part)), "{:?}", problem.notes());
}

#[track_caller]
fn assert_none(faults: impl Iterator<Item = String>) {
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

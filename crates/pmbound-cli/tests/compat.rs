//! Holds the command to what release 73a57fb wrote, answered and accepted.

use std::{fs, path::Path, process::Command};

use serde_json::Value;

/// A bound that comes from an ascent may move, but falls by no more than this share.
const ASCENT_SLACK: f64 = 0.01;

/// A temporary working folder with copies of the released files and the sample inputs.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data");
        let released = fs::read_dir(data.join("released/73a57fb")).unwrap();
        let inputs = ["bare-columns.txt", "decimal-commas.csv", "letters.tsv", "sheet.xlsx"];
        let inputs = inputs.map(|name| data.join("inputs").join(name));
        for file in released.map(|entry| entry.unwrap().path()).chain(inputs) {
            fs::copy(&file, folder.0.path().join(file.file_name().unwrap())).unwrap();
        }
        folder
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// Standard output, of a command that must end with this status.
    #[track_caller]
    fn run(&self, line: &str, exit: i64) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pmbound"));
        let ran =
            command.current_dir(self.0.path()).args(line.split_whitespace()).output().unwrap();
        let errors = String::from_utf8_lossy(&ran.stderr);
        assert_eq!(ran.status.code().map(i64::from), Some(exit), "{line}: {errors}");
        String::from_utf8(ran.stdout).unwrap()
    }

    /// Each released command that starts so, with its old answer and today's.
    fn answers(&self, start: &str) -> Vec<(String, Value, Value)> {
        let mut answers = Vec::new();
        for record in self.read("answers.jsonl").lines().map(parse) {
            let line = record["command"].as_str().unwrap();
            if line.starts_with(start) {
                let new = parse(&self.run(line, record["exit"].as_i64().unwrap()));
                assert_shape(&record["answer"], &new, line);
                answers.push((line.to_owned(), record["answer"].clone(), new));
            }
        }
        assert!(!answers.is_empty());
        answers
    }

    /// The released commands that wrote a file and have this word, each with that file's name.
    fn writers(&self, word: &str) -> Vec<(String, String)> {
        let commands = self.read("commands.txt");
        let lines = commands.lines().filter(|line| line.contains(word)).map(|line| {
            let line = line.strip_prefix("pmbound ").unwrap();
            let file = line.rsplit(' ').next().unwrap();
            (line.split(" > ").next().unwrap().to_owned(), file.to_owned())
        });
        let lines: Vec<_> = lines.collect();
        assert!(!lines.is_empty());
        lines
    }
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Every old key is still there, with a value of the same type.
fn assert_shape(old: &Value, new: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}: {new}");
    match (old, new) {
        (Value::Object(old), _) => {
            old.iter()
                .for_each(|(key, old)| assert_shape(old, &new[key], &format!("{place}/{key}")));
        }
        (Value::Array(old), Value::Array(new)) => {
            assert_eq!(old.len(), new.len(), "{place}");
            old.iter().zip(new).for_each(|(old, new)| assert_shape(old, new, place));
        }
        _ => {}
    }
}

#[track_caller]
fn assert_same(old: &Value, new: &Value, keys: &[&str], line: &str) {
    for &key in keys.iter().filter(|&&key| old.get(key).is_some()) {
        assert_eq!(old[key], new[key], "{line}: {key}");
    }
}

#[track_caller]
fn assert_as_strong(old: &Value, new: &Value, line: &str) {
    assert!(number(new) >= number(old) * (1.0 - ASCENT_SLACK), "{line}: {new}, was {old}");
}

#[test]
fn a_seed_gives_the_released_instance() {
    let folder = Folder::new();
    for (line, file) in folder.writers("generate") {
        assert_eq!(folder.run(&line, 0), folder.read(&file), "{line}");
    }
}

#[test]
fn certificates_are_written_as_they_were() {
    let folder = Folder::new();
    for (line, file) in folder.writers("--certificate") {
        let old = folder.read(&file);
        folder.run(&line, 0);
        if line.contains("--method flow") {
            assert_eq!(folder.read(&file), old, "{line}");
        }
        let (old, new) = (parse(&old), parse(&folder.read(&file)));
        // The released checker refuses a key that it does not know.
        assert!(old.as_object().unwrap().keys().eq(new.as_object().unwrap().keys()), "{line}");
        assert_same(&old, &new, &["version", "objective", "fingerprint", "kind"], &line);
        assert_as_strong(&old["lower_bound"], &new["lower_bound"], &line);
    }
}

#[test]
fn released_certificates_and_schedules_check_to_the_same_values() {
    for (line, old, new) in Folder::new().answers("check") {
        assert_same(&old, &new, &["valid", "objective", "claimed_bound", "upper_bound"], &line);
        if old.get("upper_bound").is_none() {
            assert_same(&old, &new, &["lower_bound"], &line);
            continue;
        }
        assert_as_strong(&old["lower_bound"], &new["lower_bound"], &line);
        let (bound, cost) = (number(&new["lower_bound"]), number(&new["upper_bound"]));
        assert!(bound <= cost, "{line}");
        assert!((number(&new["gap"]) - (cost - bound) / cost).abs() < 1e-9, "{line}");
        assert_eq!(new["status"], if bound == cost { "optimal" } else { "complete" }, "{line}");
    }
}

#[test]
fn bound_answers_as_it_did() {
    for (line, old, new) in Folder::new().answers("bound") {
        assert_same(&old, &new, &["file", "objective", "certified_bound"], &line);
        let [olds, news] = [&old, &new].map(|answer| answer["bounds"].as_array().unwrap());
        for (old, new) in olds.iter().zip(news) {
            assert_same(old, new, &["method", "status"], &line);
            let method = old["method"].as_str().unwrap();
            if method == "auto" || method.starts_with("t-lag") {
                assert_as_strong(&old["value"], &new["value"], &line);
            } else {
                assert_same(old, new, &["value"], &line);
            }
        }
        let best = news.iter().map(|bound| number(&bound["value"])).fold(0.0, f64::max);
        assert_eq!(number(&new["lower_bound"]), best, "{line}");
    }
}

#[test]
fn solve_answers_as_it_did() {
    for (line, old, new) in Folder::new().answers("solve") {
        let keys = ["file", "objective", "lower_bound", "upper_bound", "gap", "status"];
        assert_same(&old, &new, &keys, &line);
        assert_as_strong(&old["certified_bound"], &new["certified_bound"], &line);
        assert!(number(&new["certified_bound"]) <= number(&new["lower_bound"]), "{line}");
        // Another optimal schedule is as good, but its rows speak of the same jobs in the same units.
        let [olds, news] = [&old, &new].map(|answer| answer["schedule"].as_array().unwrap());
        for (old, new) in olds.iter().zip(news) {
            assert_same(old, new, &["job", "id"], &line);
            let length = |row: &Value| number(&row["end"]) - number(&row["start"]);
            assert_eq!(length(old), length(new), "{line}");
            assert!(new["machine"].as_u64().unwrap() >= 1, "{line}");
        }
    }
}

#[test]
fn csv_keeps_its_columns_in_their_places() {
    let folder = Folder::new();
    for (line, file) in folder.writers(".plan.csv") {
        let old = folder.read(&file);
        assert!(folder.run(&line, 0).starts_with(old.lines().next().unwrap()), "{line}");
    }
    let header = "file,objective,method,value,status,seconds,iterations";
    assert!(folder.run("bound chu.json --csv", 0).starts_with(header));
}

#[test]
fn every_released_flag_is_accepted() {
    let folder = Folder::new();
    let run = |line: &str| drop(folder.run(line, 0));
    let each = |line: &str, values: &str| {
        values.split(' ').for_each(|value| run(&format!("{line} {value}")));
    };
    run(
        "bound chu.json decimals.json --method all --time-limit 5 --iterations 9 --cutoff 5 --threads 2",
    );
    run(
        "bound chu.json --objective tardiness --method flow-capped,no-release-subsets --flow-cap 4 --subsets 3",
    );
    each("bound chu.json --method t-lag-occ --ascent", "auto shor momentum subgradient");
    each(
        "bound chu.json --objective",
        "completion weighted-completion tardiness weighted-tardiness",
    );
    run("solve chu.json --time-limit 5 --gap 1% --iterations 99 --seed 4 --start chu.plan.csv");
    run("solve chu.json --gap 0.01 --start chu.plan.json --gantt out.svg --report out.html");
    run("check chu.json --schedule chu.plan.csv --time-limit 5");
    each("export chu.json --method", "flow flow-refined");
    run("generate --scheme chu --jobs 3 --machines 1 --json");
    each("completions", "bash zsh fish elvish powershell");
    each("", "-h --help -V --version help");
    each("help", "bound solve check export generate methods completions");
    let methods = folder.run("methods", 0);
    assert!(["horn-mip", "horn-lp", "t-lp", "t-mip"].iter().all(|name| methods.contains(name)));
}

#[test]
fn every_command_accepts_the_released_input_flags() {
    let folder = Folder::new();
    folder.write("orlib.txt", &"3 4 5\n1 2 3\n4 4 4\n".repeat(125));
    folder.write("kramer.txt", "2 1 0.2\n3 0 1\n4 1 2\n");
    let dated = "timestamps.csv --machines 2 --origin 2026-03-02 --date-order";
    let units = ["milliseconds", "seconds", "minutes", "hours", "days", "weeks"];
    let inputs = [
        "chu.json --format json --objective completion",
        "hariri-potts.csv --machines 2 --format csv --decimal point",
        "decimal-commas.csv --machines 2 --decimal comma",
        "letters.tsv --machines 2 --format tsv",
        "bare-columns.txt --machines 2 --format columns --columns p,r,-,w",
        "sheet.xlsx --machines 2 --format xlsx --index 1",
        "orlib.txt --machines 1 --format orlib --index 1",
        "kramer.txt --format kramer",
        &format!("{dated} dmy --time-unit minutes --columns p=Duration,skip=weight"),
        &format!("{dated} mdy --time-unit minutes"),
    ];
    let in_units = units.map(|unit| format!("hariri-potts.csv --machines 2 --time-unit {unit}"));
    for input in inputs.into_iter().chain(in_units.iter().map(String::as_str)) {
        folder.run(&format!("bound {input} --method flow --certificate out.json"), 0);
        folder.run(&format!("check {input} --certificate out.json"), 0);
        folder.run(&format!("solve {input} --iterations 9"), 0);
        folder.run(&format!("export {input} --method flow"), 0);
    }
}

//! Holds the command to what each release wrote, answered and accepted.

mod api;
mod release_73a57fb;
mod release_89b0b1e;

use serde_json::Value;

use crate::Folder;

/// The commits that were released, each with a folder in `data/released`.
const RELEASES: [&str; 2] = ["73a57fb", "89b0b1e"];

/// A bound that comes from an ascent may move, but falls by no more than this share.
const ASCENT_SLACK: f64 = 0.01;

/// A working folder with the sample inputs, and copies of a release's files.
struct Release(Folder);

impl Release {
    fn new(commit: &str) -> Self {
        Self(Folder::with(&format!("released/{commit}")))
    }

    fn read(&self, name: &str) -> String {
        self.0.read(name)
    }

    /// Standard output, of a command that must end with this status. Single quotes keep spaces.
    #[track_caller]
    fn run(&self, line: &str, exit: i64) -> String {
        let mut command = self.0.command("");
        for (part, is_quoted) in line.split('\'').zip([false, true].into_iter().cycle()) {
            if is_quoted {
                command.arg(part);
            } else {
                command.args(part.split_whitespace());
            }
        }
        let ran = command.output().unwrap();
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

/// Every release's commands that start so, each with its old answer and today's.
fn answers(start: &str) -> impl Iterator<Item = (String, Value, Value)> {
    RELEASES.into_iter().flat_map(move |commit| Release::new(commit).answers(start))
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
    for folder in RELEASES.map(Release::new) {
        for (line, file) in folder.writers("generate ") {
            assert_eq!(folder.run(&line, 0), folder.read(&file), "{line}");
        }
    }
}

#[test]
fn released_certificates_and_schedules_check_to_the_same_values() {
    for (line, old, new) in answers("check") {
        assert_same(&old, &new, &["valid", "objective", "claimed_bound", "upper_bound"], &line);
        if old.get("upper_bound").is_none() {
            assert_same(&old, &new, &["lower_bound", "status"], &line);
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
    for (line, old, new) in answers("bound") {
        assert_same(&old, &new, &["file", "objective", "certified_bound"], &line);
        if old["status"] == "infeasible" {
            assert_same(&old, &new, &["status", "conflict"], &line);
            continue;
        }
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
    for (line, old, new) in answers("solve") {
        let keys = ["file", "objective", "lower_bound", "upper_bound", "gap", "status", "conflict"];
        assert_same(&old, &new, &keys, &line);
        if old["status"] == "infeasible" {
            continue;
        }
        if let Some(certified) = old.get("certified_bound") {
            assert_as_strong(certified, &new["certified_bound"], &line);
            assert!(number(&new["certified_bound"]) <= number(&new["lower_bound"]), "{line}");
        }
        // Another optimal schedule is as good, but its rows speak of the same jobs in the same units.
        let [olds, news] = [&old, &new].map(|answer| answer["schedule"].as_array().unwrap());
        for (old, new) in olds.iter().zip(news) {
            assert_same(old, new, &["job", "id"], &line);
            // A job's length may depend on its machine, and on the pauses that it meets.
            if (&old["machine"], &old["start"]) == (&new["machine"], &new["start"]) {
                let keys = ["end", "machine_name", "start_timestamp", "end_timestamp"];
                assert_same(old, new, &keys, &line);
            }
            assert!(new["machine"].as_u64().unwrap() >= 1, "{line}");
        }
    }
}

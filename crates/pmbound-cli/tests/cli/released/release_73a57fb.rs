//! What holds for release 73a57fb in particular: the paper's model, and proofs by prices.

use serde_json::Value;

use super::{Release, assert_as_strong, assert_same, number, parse};

#[test]
fn certificates_are_written_as_they_were() {
    let folder = Release::new("73a57fb");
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
fn csv_keeps_its_columns_in_their_places() {
    let folder = Release::new("73a57fb");
    for (line, file) in folder.writers(".plan.csv") {
        let old = folder.read(&file);
        assert!(folder.run(&line, 0).starts_with(old.lines().next().unwrap()), "{line}");
    }
    let header = "file,objective,method,value,status,seconds,iterations";
    assert!(folder.run("bound chu.json --csv", 0).starts_with(header));
}

#[test]
fn every_released_flag_is_accepted() {
    let folder = Release::new("73a57fb");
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
    let folder = Release::new("73a57fb");
    folder.0.write("orlib.txt", "3 4 5\n1 2 3\n4 4 4\n".repeat(125));
    folder.0.write("kramer.txt", "2 1 0.2\n3 0 1\n4 1 2\n");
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

#[test]
fn jobs_keep_their_lengths_in_the_files_units() {
    for (line, old, new) in Release::new("73a57fb").answers("solve") {
        let lengths = |answer: &Value| -> Vec<f64> {
            let rows = answer["schedule"].as_array().unwrap().iter();
            rows.map(|row| number(&row["end"]) - number(&row["start"])).collect()
        };
        assert_eq!(lengths(&old), lengths(&new), "{line}");
    }
}

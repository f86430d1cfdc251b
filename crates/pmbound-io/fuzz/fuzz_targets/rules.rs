//! Any bytes are read as a table of rules or as a line of shifts, or refused.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pmbound_io::{ReadOptions, RuleTable, Shifts, TimeUnit, instance_json, read_bytes};
use pmbound_model::Schedule;

const JOBS: [&str; 4] = [
    "job,p,family\na,1,red\nb,2.5,white",
    "job,release,p,family,allowed\na,2026-03-02 06:00,1,red,1\nb,2026-03-03,20,white,",
    "job,release,Lathe,Mill\na,2026-03-02T06:00Z,1,\nb,2026-03-03T00:00Z,2,3",
    r#"{"jobs": [{"processing": [1, null], "family": "red"}, {"processing": 0}]}"#,
];

fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    let pick = |shift: u8| usize::from(choice >> shift & 3);
    let options = ReadOptions::new().with_machines(2).with_time_unit(TimeUnit::Hours);
    let options = match choice & 16 {
        0 => options.with_table(RuleTable::ALL[pick(0)], "rules", file),
        _ => options.with_shifts(String::from_utf8_lossy(file).parse::<Shifts>().ok()),
    };
    let Ok(problem) = read_bytes("jobs", JOBS[pick(2)].as_bytes(), &options) else { return };
    let instance = problem.instance();
    assert!(problem.can_start_from(&Schedule::from_order(instance, 0..instance.jobs().len())));
    read_bytes("again", instance_json(instance).as_bytes(), &ReadOptions::new()).unwrap();
});

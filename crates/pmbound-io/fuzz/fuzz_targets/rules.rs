//! Any bytes are read as a table of rules or as a line of shifts, or refused.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pmbound_io::{ReadOptions, RuleTable, Shifts, TimeUnit, instance_json, read_bytes};
use pmbound_model::Schedule;

const JOBS: [&str; 4] = [
    "job,p,family,tool,crew\na,1,red,saw,2\nb,2.5,white,saw,0.5",
    "job,release,p,family,allowed\na,2026-03-02 06:00,1,red,1\nb,2026-03-03,20,white,",
    "job,release,Lathe,Mill\na,2026-03-02T06:00Z,1,\nb,2026-03-03T00:00Z,2,3",
    r#"{"jobs": [{"processing": [1, null], "family": "red"}, {"processing": 0}]}"#,
];

fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    let pick = |shift: u8| usize::from(choice >> shift & 3);
    let options = ReadOptions::new().with_machines(2).with_time_unit(TimeUnit::Hours);
    let zone = (choice & 32 != 0).then(|| "Europe/Berlin".parse().unwrap());
    let options = options.with_time_zone(zone).with_setups_in_working_time(choice & 64 != 0);
    let options = match (choice & 16, choice & 128) {
        (0, 0) => options.with_table(RuleTable::ALL[pick(0)], "rules", file),
        (0, _) => options.with_table(RuleTable::Resources, "rules", file),
        _ => options.with_shifts(String::from_utf8_lossy(file).parse::<Shifts>().ok()),
    };
    let Ok(problem) = read_bytes("jobs", JOBS[pick(2)].as_bytes(), &options) else { return };
    let instance = problem.instance();
    let schedule = Schedule::from_order(instance, 0..instance.jobs().len());
    assert!(!instance.is_surely_feasible() || problem.can_start_from(&schedule));
    read_bytes("again", instance_json(instance).as_bytes(), &ReadOptions::new()).unwrap();
});

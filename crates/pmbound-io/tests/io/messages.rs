//! Messages hold typed references, and a user's text is never taken for one.

use pmbound_io::{Cell, Part, ReadOptions, RuleTable, Setting, read_records};

use crate::common::{read, with};

#[test]
fn a_front_end_words_options_and_records_itself() {
    let rows = [[Cell::Integer(1), Cell::Text("1.234")], [Cell::Integer(1), Cell::Text("1,234")]];
    let error = read_records("frame", &["p", "r"], rows, &ReadOptions::new()).unwrap_err();
    let worded = error.worded(|part| match part {
        Part::Record { file: None, number } => Some(format!("row {}", ["a", "b"][number - 1])),
        Part::Setting { setting: Setting::Decimal, value: Some(value) } => {
            Some(format!("decimal={value:?}"))
        }
        _ => None,
    });
    assert!(
        worded.starts_with("frame: row b, column 2")
            && worded.ends_with(r#"decimal="point" or decimal="comma""#),
        "{worded}"
    );
    assert!(
        error.to_string().starts_with("frame: record 2")
            && error.message().ends_with("--decimal comma"),
        "{error}"
    );
}

#[test]
fn a_users_text_stays_text() {
    let problem = with(
        "job,p,allowed\nclean machine 2,1,Lathe",
        "",
        &[(RuleTable::Machines, "machine\nLathe\nMill")],
    )
    .unwrap();
    let plan = problem.read_plan("plan", b"job,machine,start\nclean machine 2,Mill,0").unwrap();
    assert_eq!(
        plan.violations(),
        ["job clean machine 2 is on machine 2 (Mill), which cannot run it"]
    );
    assert_eq!(
        plan.breaches()[0].parts()[0],
        Part::Job { position: 0, name: Some("clean machine 2".to_owned()) }
    );

    let error = read("p\n⟦--origin⟧", "").unwrap_err();
    assert!(error.message().starts_with("`⟦--origin⟧` is not a number"), "{error}");
    assert!(error.cause().parts().iter().all(|part| matches!(part, Part::Text(_))));
}

//! Tables in JSON, in memory and in cluster logs, and the formats that are refused by name.

use crate::common::{
    assert_note, assert_read, assert_refusal, assert_refused, jobs, options, read,
};
use pmbound_io::{Cell, MAX_COLUMNS, read_bytes, read_records};

#[test]
fn json_tables_have_many_shapes() {
    for text in [
        r#"[{"Job": "a", "Duration": "6", "due_date": 7}, {"Duration": 4.5, "Job": "b", "due_date": null}]"#,
        "{\"id\": \"a\", \"processing\": 6, \"due\": 7}\n\n{\"id\": \"b\", \"processing\": \"4.5\"}\n",
        r#"{"jobs": ["a", "b"], "durations": [6, 4.5], "due": [7, null], "machines": 2}"#,
        r#"{"a": {"p": 6, "d": 7}, "b": {"p": 4.5}}"#,
        r#"{"p": {"a": 6, "b": 4.5}, "d": {"b": null, "a": 7}}"#,
        r#"{"job": {"0": "a", "1": "b"}, "p": {"0": 6, "1": 4.5}, "d": {"0": 7}}"#,
        r#"{"columns": ["p", "d"], "index": ["a", "b"], "data": [[6, 7], [4.5, null]]}"#,
        r#"{"schema": {"fields": []}, "data": [{"job": "a", "p": 6, "d": 7}, {"job": "b", "p": 4.5}]}"#,
        r#"{"name": "x", "n": 2, "jobs": [{"job_id": "a", "processing_time": 6, "d": 7}, {"job_id": "b", "processing_time": 4.5}]}"#,
        r#"{"machines": ["x", "y"], "tasks": {"a": {"p": 6, "d": 7}, "b": {"p": 4.5}}}"#,
        r#"{"jobs": {"a": {"processing": 6, "due": 7}, "b": {"processing": 4.5}}}"#,
        r#"[["job", "p", "d"], ["a", 6, 7], ["b", 4.5, ""]]"#,
        r#"{"jobs": [{"id": "a", "processing": "6", "due": 7}, {"id": "b", "processing": 4.5, "due": null}]}"#,
    ] {
        let problem = read(text, "").expect(text);
        assert_eq!(
            (jobs(&problem).as_str(), problem.names().expect(text).concat().as_str()),
            ("0 6 7 1|0 4.5 - 1", "ab"),
            "{text}"
        );
    }
    assert_read(&[
        (r#"{"p": [6, 4], "due": 5}"#, "", "0 6 5 1|0 4 5 1"),
        (
            "```json\n[{\"id\": \"\\\" NaN\", \"p\": 6, \"d\": NaN},\n// late\n{\"p\": 4, \"id\": 2, \"d\": 5}]\n```",
            "",
            "0 6 - 1|0 4 5 1",
        ),
        (r#"{"processing": 6}"#, "", "0 6 0 1"),
        (r#"[{"Dauer": 6}]"#, "--columns p=Dauer", "0 6 0 1"),
        ("[[1, 6], [2, 4]]", "--columns r,p", "1 6 0 1|2 4 0 1"),
    ]);
    let stated = read_bytes("file", br#"{"num_machines": 3, "p": [1]}"#, &options("").unwrap());
    assert_eq!(stated.unwrap().instance().machines(), 3);
}

#[test]
fn nothing_hides_in_a_json_table() {
    assert_refused(&[
        (r#"[{"p": 1, "release": 2}, {"p": 1, "relase": 3}]"#, "", "record 2..`relase`"),
        (r#"[{"p": 1, "window": {"release": 2}}]"#, "", "`window.release`"),
        (r#"[{"p": 1, "p": 2}]"#, "", "`p` stands twice"),
        (r#"[{"p": 1}, {"w": 2}]"#, "", "record 2..empty"),
        (r#"[{"p": [1, 2, 3]}]"#, "", "length 3"),
        (r#"[{"Dauer": 6}]"#, "", "`Dauer`..--columns p="),
        (r#"{"p": [1, 2], "d": [1]}"#, "", "differ in length"),
        (r#"{"n": 3, "p": [1, 2]}"#, "", "says 3 jobs"),
        (r#"{"columns": ["p", "d"], "data": [[1]]}"#, "", "record 1..2 values"),
        (r#"{"jobs": [{"p": 1}], "downtime": [{"start": 1}]}"#, "", "unknown key `downtime`"),
        (r#"{"jobs": [{"processing": 1, "relase": 2}]}"#, "", "did you mean `release`"),
        (r#"{"jobs": [{"processing": 1, "due": 2, "before": 3}]}"#, "", "unknown key `before`"),
        ("{\"p\": 1}\n{\"p\": }", "", "line 2..not valid JSON"),
    ]);
    let sparse =
        |count| (0..count).map(|k| format!("{{\"p\": 1, \"k{k}\": 1}}\n")).collect::<String>();
    assert_refusal(read(sparse(MAX_COLUMNS), ""), "limit of 16384 columns");
    assert_refusal(read(sparse(5000), ""), "limit of 20000000 cells");
}

#[test]
fn a_table_in_memory_has_the_same_rules() {
    let rows =
        [[Cell::Float(0.1 + 0.2), Cell::Integer(4)], [Cell::Text("2"), Cell::Float(f64::NAN)]];
    let read =
        |due| read_records("frame", &["Duration", due], rows, &options("--machines 1").unwrap());
    assert_eq!(jobs(&read("Due").unwrap()), "0 0.3 4 1|0 2 - 1");
    assert_refusal(read("Frist"), "frame: record 1..`Frist`");
}

#[test]
fn sacct_is_read_without_its_steps() {
    let aligned = "\
JobID           JobName  Partition              Submit    Elapsed      State 
------------ ---------- ---------- ------------------- ---------- ---------- 
81              my job       short 2026-04-13T07:00:00 1-00:00:00  COMPLETED 
81.batch          batch            2026-04-13T07:00:00 1-00:00:00  COMPLETED 
81.0               srun            2026-04-13T07:00:00   00:10:00  COMPLETED 
82_1              other      short 2026-04-13T07:01:00   00:00:30 CANCELLED+ 
82_1.ex+         extern            2026-04-13T07:01:00   00:00:30  COMPLETED 
";
    let two = "0 86400 0 1|60 30 0 1";
    let bars = "JobName|JobID|Submit|ElapsedRaw|\na|81|2026-04-13T07:00:00|86400|\nb|81.0|2026-04-13T07:00:00|5|\n\
                c|82|2026-04-13T07:01:00|30|\n";
    assert_read(&[
        (aligned, "", two),
        (bars, "", two),
        ("JobID,p\n1,2\n1.1,3", "", "0 2 0 1|0 3 0 1"),
    ]);
    let running = "JobID|Submit|Eligible|Elapsed|State\n1|2026-04-13T07:00:00|2026-04-13T08:00:00|00:10:00|RUNNING";
    assert_eq!(read(running, "").unwrap().require_every_rule(), Ok(()));
    assert_note(&read(running, "").unwrap(), "have not ended");
    assert_note(&read(aligned, "").unwrap(), "`81.batch`, are no jobs: 3 skipped");
    assert_refused(&[("JobName|Elapsed\na|00:01:00\nbatch|00:01:00", "", "`batch`..-X")]);
}

#[test]
fn an_swf_log_is_read() {
    let job = |number, submit, run, before| {
        format!("{number} {submit} 5 {run} 1 -1 -1 1 300 -1 1 1 1 -1 1 -1 {before} -1\n")
    };
    let lines = [job(1, 0, 120, -1), job(2, 30, -1, -1), job(3, 60, 60, -1)].concat();
    let log = format!("; Version: 2.2\n; MaxProcs: 4\n{lines}");
    assert_read(&[
        (&log, "--time-unit minutes", "0 2 0 1|1 1 0 1"),
        (&lines, "--columns p=9", "0 300 0 1|60 300 0 1"),
    ]);
    let problem = read_bytes("file", log.as_bytes(), &options("").unwrap()).unwrap();
    assert_eq!((problem.instance().machines(), problem.require_every_rule()), (4, Ok(())));
    assert_note(&problem, "skipped: 1 in all");
    assert_refusal(
        read(log.clone() + &job(4, 70, 1, 3), "").unwrap().require_every_rule(),
        "`preceding job`",
    );
    assert_refusal(read(log + "4 70 5\n", ""), "line 6..SWF");
}

#[test]
fn the_formats_of_other_programs_are_named() {
    assert_refused(&[
        ("Shop: Single\nJob: a\n  Release: 2\n  Oper: Cell;7;A\n", "", "LEKIN"),
        ("% two jobs\nn = 2;\nduration = [1, 2];\n", "", "MiniZinc"),
        ("set JOBS := a b;\nparam p := a 1 b 2;\n", "", "AMPL"),
        ("data;\nparam: p w :=\n1 3 4\n2 5 6;\n", "", "AMPL"),
    ]);
}

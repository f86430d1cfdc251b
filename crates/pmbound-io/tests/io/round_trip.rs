//! What is written reads back the same.

use std::{fmt::Write as _, fs};

use crate::common::{assert_refusal, jobs, read};
use fastrand::Rng;
use pmbound_io::*;
use pmbound_model::Schedule;
use pmbound_testkit::{Shape, small_instances};

#[test]
fn instances_survive_json_and_csv() {
    for instance in small_instances(600, &[Shape::Short, Shape::Ready, Shape::Long]) {
        let json = read_bytes("a", instance_json(&instance).as_bytes(), &ReadOptions::new());
        assert_eq!(json.unwrap().instance(), &instance);
        if instance.machine_ready().is_empty() {
            let flags = format!("--machines {}", instance.machines());
            assert_eq!(
                read(instance_csv(&instance).unwrap(), &flags).unwrap().instance(),
                &instance
            );
        } else {
            assert_refusal(instance_csv(&instance), "ready times");
        }
    }
}

#[test]
fn decimals_survive_every_separator_and_mark() {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        // Rust prints the shortest text of a float, which here is the decimal itself.
        let mut decimal =
            || (f64::from(rng.u32(1..20_000)) / 10_f64.powi(rng.i32(0..4))).to_string();
        let rows: Vec<_> = (0..3).map(|_| [(); 4].map(|()| decimal()).join(" ")).collect();
        let marks = [(" ", "."), (",", "."), (";", ","), ("\t", ","), ("|", "."), (" ", ",")];
        let (separator, mark) = marks[seed as usize % marks.len()];
        let text =
            format!("r p d w\n{}", rows.join("\n")).replace(' ', separator).replace('.', mark);
        assert_eq!(jobs(&read(&text, &format!("--decimal {mark}")).unwrap()), rows.join("|"));
        match read(&text, "") {
            Ok(problem) => assert_eq!(jobs(&problem), rows.join("|")),
            refused => assert_refusal(refused, "--decimal"),
        }
    }
}

#[test]
fn schedules_survive_json_and_csv() {
    let names =
        ["=1+1", "2", "1", "a,b;c", "say \"x\"", "two\nlines", "# 4", "é", "-3", "start", " \"q\""];
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..6);
        let problem = if seed % 2 == 0 {
            let job = |_| {
                let (id, tenths) = (rng.choice(names).unwrap(), rng.u32(1..999));
                format!(r#"{{"id": {id:?}, "processing": {tenths}e-{}}}"#, rng.u8(..4))
            };
            read(
                format!(r#"{{"jobs": [{}]}}"#, (0..count).map(job).collect::<Vec<_>>().join(",")),
                "",
            )
        } else {
            let mut text = "r,p_min\n".to_owned();
            for _ in 0..count {
                let (minute, second, length) = (rng.u8(..60), rng.u8(..60), rng.u8(1..));
                writeln!(text, "2026-03-02 10:{minute:02}:{second:02},{length}").unwrap();
            }
            read(text, &format!("--time-unit {}", rng.choice(TimeUnit::ALL).unwrap()))
        };
        let problem = problem.unwrap();
        let schedule = Schedule::from_order(problem.instance(), (0..count).rev());
        for text in [schedule_json(&problem, &schedule), schedule_csv(&problem, &schedule)] {
            let again = problem.read_schedule_bytes("plan", text.as_bytes());
            assert_eq!(again.as_ref(), Ok(&schedule), "{text}");
        }
    }
}

#[test]
fn a_start_with_ten_decimals_reads_back() {
    // 27 ms is 0.0000003125 days.
    let problem = read("p_ms\n27\n1", "--time-unit days --machines 1").unwrap();
    let schedule = Schedule::from_order(problem.instance(), 0..2);
    let text = schedule_csv(&problem, &schedule);
    assert!(text.contains("2,1,0.000000313,"), "{text}");
    assert_eq!(problem.read_schedule_bytes("plan", text.as_bytes()), Ok(schedule));
}

#[test]
fn names_are_no_formulas() {
    for name in ["=A1", "+1", "-1", "@x", " =A1"] {
        assert_eq!(csv_text(name), format!("'{name}"));
    }
    assert_eq!([csv_text("\t=A1"), csv_text("a-b")], ["' =A1", "a-b"]);
}

#[test]
fn a_file_is_replaced_whole_and_nothing_is_left_behind() {
    let folder = tempfile::tempdir().unwrap();
    let (path, plain) = (folder.path().join("out"), folder.path().join("plain"));
    fs::write(&plain, "").unwrap();
    write_atomically(&path, "a longer first text").unwrap();
    let permissions = |path| fs::metadata(path).unwrap().permissions();
    assert_eq!(permissions(&path), permissions(&plain));
    write_atomically(&path, "second").unwrap();
    assert_refusal(write_atomically(folder.path().join("no/out"), "x"), "folder does not exist");
    assert_refusal(write_atomically(folder.path(), "x"), "cannot be written");
    assert_eq!(fs::read_to_string(&path).unwrap(), "second");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_link_and_its_targets_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    write_atomically(&link, "new").unwrap();
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

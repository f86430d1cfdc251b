//! Columns that are not read by their usual names: none that matters is dropped unasked.

use crate::common::{assert_note, assert_read, assert_refusal, assert_refused, jobs, read};

fn table(header: &str, first: &str, second: &str) -> String {
    format!("job;p;{header}\nsaw;4;{first}\ndrill;2;{second}\n")
}

#[test]
fn a_clear_second_name_is_read_unless_the_first_is_there() {
    assert_read(&[
        ("p,earliest_start_time,Due by,priority_weight\n2,1,3,4", "", "1 2 3 4"),
        ("Job Duration (h),jobDueDate,Submit\n2,3,1", "", "1 2 3 1"),
        ("p,r,Submit\n2,1,7", "", "1 2 0 1"),
        ("p,Submitted\n2,yes", "", "0 2 0 1"),
        ("p,Due by\n2,3", "--objective completion", "0 2 0 1"),
    ]);
}

#[test]
fn a_near_miss_is_refused_with_its_name_and_the_way_out() {
    let releases = "Relase,realease,Arival time,Order Date,OrderReceived,available,Start,rel,Freigabe,Ankunftszeit,\
        Date de disponibilité,Fecha de llegada,Дата поступления,到达时间,created_at,AT";
    let dues =
        "Deadlin,due_dt,Dew date,Promised,Liefertermin,Fällig,Échéance,Scadenza,納期,Ship by";
    let weights = "Wieght,Prio,Importance,Penalty per day,Gewicht,Priorité,Peso";
    for (letter, headers, expected) in [
        ("r", releases, "7 4 0 1|3 2 0 1"),
        ("d", dues, "0 4 7 1|0 2 3 1"),
        ("w", weights, "0 4 0 7|0 2 0 3"),
    ] {
        for header in headers.split(',') {
            let (text, key) = (table(header, "7", "3"), header.replace(' ', ""));
            assert_refused(&[(
                &text,
                "",
                &format!("`{header}`..'{letter}={header}'..'skip={header}'..--columns"),
            )]);
            assert_eq!(jobs(&read(&text, &format!("--columns {letter}={key}")).unwrap()), expected);
            assert_eq!(
                jobs(&read(&text, &format!("--columns skip={key}")).unwrap()),
                "0 4 0 1|0 2 0 1"
            );
            assert_eq!(read(&text, "--objective completion").is_err(), letter == "r", "{header}");
        }
    }
}

#[test]
fn unused_dates_and_foreign_numbers_are_suspect_without_a_release() {
    assert_refused(&[
        (&table("X", "2026-03-02", "2026-03-04 08:00 CET"), "", "`X`..release"),
        (&table("Arrives", "Tue", "Mar 3"), "", "`Arrives`"),
        (&table("X", "08:30", "9:15"), "", "`X`..release"),
        (&table("X", "20260302", "20260304"), "", "`X`..release"),
        ("a,4,2026-03-02\nb,2,2026-03-01", "--columns p=2", "column 3..'r=3'"),
        ("Työ;Kesto;Vapautus\na;4;7\nb;2;3", "--columns p=Kesto", "`Vapautus`"),
        ("p,Submit,Submitted\n1,2,3", "", "`Submit`..`Submitted`"),
        ("p,deadline,Due by\n1,9,3", "", "`Due by`"),
        ("job,a,b\np,4,2\nRelase,1,2", "", "`Relase`"),
    ]);
    assert_read(&[
        ("job,p,Order no\na,4,20260302", "", "0 4 0 1"),
        ("p,r,Printed\n4,1,2026-03-02", "", "1 4 0 1"),
        ("Nr;Dauer;Menge;Farbe\n7;4;9;rot\n9;2;5;blau", "--columns p=Dauer", "0 4 0 1|0 2 0 1"),
    ]);
}

#[test]
fn columns_that_do_not_matter_pass_with_a_whole_note() {
    let numbers = "Height,Weight (kg),Quantity,Customer no,Price,Amount due,Available qty,Setup cost,Area m2,\
        Terminal,Department,Waiting time,Release version,Machine rate,A header that runs on for well over forty letters";
    let words = "Colour,Customer,Released by,Family,Notes,Urgency,Size";
    let cells = |number: &str, word: &str| {
        format!("{}{}", format!(",{number}").repeat(15), format!(",{word}").repeat(7))
    };
    let text = format!("p,{numbers},{words}\n4{}\n2{}", cells("7", "S"), cells("3", "M"));
    let problem = read(text, "").unwrap();
    assert_eq!(
        (jobs(&problem).as_str(), problem.require_every_rule()),
        ("0 4 0 1|0 2 0 1", Ok(()))
    );
    for header in numbers.split(',').chain(words.split(',')) {
        assert_note(&problem, &format!("`{header}`"));
    }
}

#[test]
fn a_rule_that_the_instance_lacks_stops_a_plan_but_not_a_bound() {
    for (header, first, second) in [
        ("Predecessors", "", "1FS+2d"),
        ("depends_on", "-", "saw"),
        ("Vorgänger", "", "1"),
        ("After", "", "saw"),
        ("Edeltäjä", "", "saw"),
        ("Set-up time", "5", "0"),
        ("Forbidden machines", "M1", "M1"),
        ("Machine", "1", "2"),
        ("Fixed", "yes", "no"),
        ("Hard", "yes", "no"),
        ("Deadline agreed;due", "9;3", "8;3"),
    ] {
        let (text, name) = (
            table(header, first, second),
            header.trim_start_matches("due;").trim_end_matches(";due"),
        );
        for flags in ["", "--objective completion"] {
            let problem = read(&text, flags).expect(header);
            assert_note(&problem, "a lower bound holds");
            assert_refusal(problem.require_every_rule(), &format!("`{name}`..'skip={name}'"));
        }
        let skipped = read(&text, &format!("--columns skip={}", name.replace(' ', ""))).unwrap();
        assert_eq!(skipped.require_every_rule(), Ok(()));
    }
    for (header, first, second) in [
        ("Predecessors", "", "none"),
        ("Setup", "0", "0"),
        ("Machines", "2", "2"),
        ("deadline", "5", "6"),
    ] {
        assert_eq!(
            read(table(header, first, second), "").unwrap().require_every_rule(),
            Ok(()),
            "{header}"
        );
    }
    let unclear = table("Setup and run time on M2", "1", "1");
    assert_refused(&[(&unclear, "", "`Setup and run time on M2`..'time=")]);
}

#[test]
fn operations_of_one_job_are_no_jobs() {
    assert_refused(&[
        ("Job,Step,p\npump,cut,1\npump,weld,2", "", "`pump`..`Step`..skip=Step"),
        ("Job,Machine,p\npump,A,1\nfan,A,1\npump,B,2", "--objective completion", "line 4..`pump`"),
        ("id,job,op,p\n1,pump,1,1\n2,pump,2,2", "", "`pump`"),
        ("Job,Task,p\npump,cut,1\npump,weld,2", "", "`pump`"),
        ("Työ,Vaihe,p\npump,10,1\npump,20,2\nfan,10,1", "", "`pump`..`Vaihe`"),
    ]);
    assert_read(&[
        ("Job,p,Qty\npump,1,5\npump,2,7", "", "0 1 0 1|0 2 0 1"),
        ("Job,Operation,p\npump,cut,1\nfan,cut,2", "", "0 1 0 1|0 2 0 1"),
        ("Job,Step,p\npump,1,1\npump,2,2", "--columns skip=Step", "0 1 0 1|0 2 0 1"),
    ]);
}

#[test]
fn columns_go_by_position() {
    let two = "1 6 0 1|2 4 0 1";
    assert_read(&[
        ("a 1 9 6\nb 2 9 4", "--columns r=2,p=4", two),
        ("2 3\n7 1 9 6\n8 2 9 4", "--columns r=2,p=4", two),
        ("Nimi;Alku;Väri;Kesto\na;1;x;6\nb;2;x;4", "--columns r=2,p=4", two),
        ("Orders\nrelease,X\n1,6\n2,4", "--columns p=2", two),
        ("# release X\n1 6\n2 4", "--columns p=2", two),
        ("X,p\n1,6\n2,4", "--columns r=1", two),
        ("0,1\n1,6\n2,4", "--columns r=0,p=1", two),
        ("2 3\n1 6 9\n2 4 9", "--columns r,p,-", two),
        ("2,3\n1,6,9\n2,4,9", "--columns r,p,-", two),
        ("1,6,\n2,4,x\n2,4,y", "--columns r,p,-", "1 6 0 1|2 4 0 1|2 4 0 1"),
    ]);
    assert_refused(&[
        ("r,p\n1,2", "--columns p=5", "5"),
        ("r,p\n1,2", "--columns p=1", "means the release date"),
        ("1,2\n3,4", "--columns p=1,r=1", "twice"),
        ("1,2\n3,4", "--columns r=1", "no header"),
        ("3 2\n1 6 9\n2 4 9", "--columns r,p,-", "says 3 jobs"),
        ("2,3,\n1,6,9\n2,4,9", "--columns r,p,-", "a job or the count"),
    ]);
}

#[test]
fn what_the_objective_does_not_use_need_not_parse() {
    assert_read(&[
        ("p,d,priority\n1,2,High", "--objective tardiness", "0 1 2 1"),
        ("p,d,w\n1,ASAP,3", "--objective weighted-completion", "0 1 0 3"),
        ("p,d,w,priority\n1,2026-03-02,1,2", "--objective completion", "0 1 0 1"),
        (r#"{"jobs": [{"processing": 1, "weight": "High"}]}"#, "--objective completion", "0 1 0 1"),
        ("p,d,w\n1,2,3", "--objective completion", "0 1 2 3"),
    ]);
    assert_refused(&[("p,d,priority\n1,2,High", "--objective weighted-tardiness", "`High`")]);
}

//! Rules that show in the cells, under headers that no list of words has.

use pmbound_io::{Error, NoteKind, Problem, RuleTable::*};

use crate::{
    books::{book, sheet, workbook},
    common::{assert_refusal, assert_same, jobs, read, with},
};

const DATED: &str = "job,release,p\na,2026-03-02 06:00,1";
const HOURS: &str = "--machines 2 --time-unit hours";

fn planned(problem: Result<Problem, Error>) -> Result<Problem, Error> {
    problem.and_then(|problem| problem.require_every_rule().map(|()| problem))
}

#[test]
fn a_machines_column_is_doubted_unless_it_plainly_does_not_matter() {
    let list = |header: &str, cells: &str| {
        let (a, b) = cells.split_once('|').unwrap();
        format!("machine;{header}\nA;{a}\nB;{b}")
    };
    for (header, cells) in [
        ("Stan", "sprawna|awaria"),
        ("Durum", "|bakımda"),
        ("状態", "稼働|停止"),
        ("state", "ok|kaputt"),
        ("Machine status", "up|down"),
        ("Notes", "|out of order"),
        ("Käytössä", "1|0"),
        ("Antal", "3|2"),
        ("Snelheid", "1,0|1,25"),
        ("Uptime", "95%|80%"),
        ("Horas", "40|32"),
        ("availability", "0.9|0.8"),
        ("available", "40|32"),
        ("Hasta", "14:00|22:00"),
        ("Dni", "Mon-Fri|Mon-Sat"),
    ] {
        let table = list(header, cells);
        assert_refusal(
            with("p\n1", "", &[(Machines, &table)]),
            &format!("`{header}`..skip={header}"),
        );
    }
    for (header, cells) in [
        ("Tonnage", "50|110"),
        ("Schließkraft", "500|1100"),
        ("Location", "north|south"),
        ("Hersteller", "Arburg|Engel"),
        ("Inventarnummer", "X-104|X-77"),
        ("Status", "running|running"),
    ] {
        let problem = planned(with("p\n1", "", &[(Machines, &list(header, cells))])).unwrap();
        assert_eq!(problem.left_out(), Some(format!("leaving out 1 column: {header}")));
    }
    let skipped = with("p\n1", "--columns skip=Stan", &[(Machines, &list("Stan", "a|b"))]).unwrap();
    assert!(skipped.unread()[0].ignored);
}

#[test]
fn machines_are_counted_and_taken_out_of_use() {
    let stops = (Downtime, "machine,start,end\nkiln,1,2\nold,3,4");
    let problem = with(
        "p,allowed\n1,kiln\n2,old; press",
        "",
        &[(Machines, "machine,count,active\nkiln,2,yes\nold,1,no\npress,1,yes"), stops],
    );
    assert_eq!(problem.as_ref().unwrap().machine_name(1), Some("kiln #2"));
    assert_same(
        problem,
        "{'downtime': [{'machine': 1, 'start': 1, 'end': 2}, {'machine': 2, 'start': 1, 'end': 2}],
        'jobs': [{'processing': [1, 1, null]}, {'processing': [null, null, 2]}]}",
    );
    assert_refusal(
        with("job,p,allowed\nsaw,1,old", "", &[(Machines, "machine,active\nold,no\nnew,yes")]),
        "job saw..no machine",
    );
}

#[test]
fn a_row_of_totals_is_no_machine() {
    let read = |last| {
        with("p\n1", "", &[(Machines, &format!("machine,count\nA,1\nB,2\n{last},3"))]).unwrap()
    };
    assert_eq!(
        (read("Total").instance().machines(), read("Total").left_out().unwrap()),
        (3, "leaving out 1 row: Total".to_owned())
    );
    crate::common::assert_note(&read("Yhteensä"), "the sum of the others");
}

#[test]
fn a_machine_that_can_run_no_job_gets_a_warning() {
    let problem = with("p,allowed\n1,Lathe", "", &[(Machines, "machine\nLathe\nMill")]).unwrap();
    let warning = problem.remarks().iter().find(|note| note.kind == NoteKind::Warning).unwrap();
    assert!(warning.to_string().starts_with("no job can run on machine 2 (Mill)"), "{warning}");
}

#[test]
fn a_stops_column_is_doubted_by_its_cells() {
    let stops = |header: &str, [a, b, c]: [&str; 3]| {
        let row = |day, cell| format!("\n1,2026-03-0{day} 08:00,2026-03-0{day} 09:00,{cell}");
        format!("machine,start,end,{header}{}{}{}", row(3, a), row(4, b), row(5, c))
    };
    for (header, cells) in [
        ("Otwarte", ["tak", "nie", "tak"]),
        ("Tila", ["auki", "kiinni", "auki"]),
        ("type", ["available", "down", "down"]),
        ("Andel", ["50", "100", "25"]),
        ("Toistuu", ["2026-06-01", "2026-06-01", "2026-07-01"]),
    ] {
        assert_refusal(
            with(DATED, HOURS, &[(Downtime, &stops(header, cells))]),
            &format!("`{header}`"),
        );
    }
    for (header, cells) in
        [("Motivo", ["aceite", "filtro", "aceite"]), ("Syy", ["öljy", "suodatin", "hihna"])]
    {
        assert_eq!(
            with(DATED, HOURS, &[(Downtime, &stops(header, cells))])
                .unwrap()
                .instance()
                .rules()
                .downtime
                .len(),
            3
        );
    }
    let by_cells = [(Machines, "machine\nTorno\nFresa"), (Downtime, "Puesto,start,end\nFresa,1,2")];
    assert_same(
        with("p\n1", "", &by_cells),
        "{'machines': 2, 'downtime': [{'machine': 2, 'start': 1, 'end': 2}], 'jobs': [{'processing': 1}]}",
    );
}

#[test]
fn shifts_are_read_in_many_layouts() {
    let stops =
        |problem: Result<Problem, Error>| problem.unwrap().instance().calendar(0).stops().to_vec();
    let line = "Mon-Wed 06:00-10:00 10:30-14:30".parse::<pmbound_io::Shifts>().unwrap();
    let options = crate::common::options(HOURS).unwrap().with_shifts(line);
    let expected = stops(pmbound_io::read_bytes("file", DATED.as_bytes(), &options));
    for table in [
        "days,start,end\nMon-Wed,6,10\nMon-Wed,10.5,14.5",
        "days;start;end\nMon-Wed;6;10\nMon-Wed;10,5;14,5",
        "days,start,end\nMon-Wed,6.00,10.00\nMon-Wed,10.30,14.30",
        "shift,start,end,Mon,Tue,Wed,Thu\nA,06:00,10:00,x,x,x,\nB,10:30,14:30,1,yes,x,no",
        "Lunes,Martes,Miércoles,Jueves\n06:00-10:00 10:30-14:30,6-10 10.30-14.30,6-10 10:30-14:30,-",
        "days,hours\nMon-Wed,06:00-10:00\nMon-Wed,10:30-14:30",
        "days,start,end,name\nMon-Wed,06:00,14:30,day\ndaily,10:00,10:30,Pause",
        "days,start,end,type\nMon-Wed,06:00,10:00,Vormittag\nMon-Wed,10:00,10:30,Frühstück\nMon-Wed,10:30,14:30,after lunch",
        "days,start,end,working\nMon-Wed,06:00,14:30,yes\nMon-Wed,10:00,10:30,no",
    ] {
        assert_eq!(stops(with(DATED, HOURS, &[(Shifts, table)])), expected, "{table}");
    }
    for (table, parts) in [
        (
            "days,start,end,name\nMon,06:00,10:00,aamu\nMon,10:00,10:30,tauko\nMon,10:30,14:00,ilta",
            "`tauko`..break",
        ),
        ("days,start,end,Rast (min)\nMon,06:00,14:00,30", "`Rast (min)`"),
        ("days,start,end,hours\nMon,06:00,14:00,7.5", "`hours`"),
        ("days,start,end\nMon,6.25,14.50", "decimal hours"),
    ] {
        assert_refusal(with(DATED, HOURS, &[(Shifts, table)]), parts);
    }
}

#[test]
fn working_hours_by_date_close_all_other_time() {
    let expected = "{'machines': 2, 'downtime': [{'machine': 1, 'start': 0, 'end': 2, 'pause': true}, {'machine': 1, 'start': 6, 'end': 28},
        {'machine': 2, 'start': 0, 'end': 24, 'pause': true}], 'jobs': [{'processing': 1, 'deadline': 28}]}";
    for table in [
        "machine,date,start,end\n1,2026-03-02,08:00,12:00\n2,2026-03-03,06:00,10:00\n2,2026-03-04,closed,",
        "machine,date,start,end\n1,2026-03-02,8,12\n2,2026-03-03,6,10",
        "machine,start,end\n1,2026-03-02 08:00,2026-03-02 12:00\n2,2026-03-03 06:00,2026-03-03 10:00",
    ] {
        assert_same(with(DATED, HOURS, &[(Shifts, table)]), expected);
    }
    assert_refusal(
        with(DATED, HOURS, &[(Shifts, "machine,date,start,end\n1,2026-03-02,08:00,12:00")]),
        "machine 2 has no working hours",
    );
}

#[test]
fn forbidden_changes_and_catch_alls_are_never_free() {
    let read = |setups: &str| {
        planned(with("p,family\n1,a\n1,b\n1,c", "--machines 1", &[(Setups, setups)]))
    };
    for mark in ["n/a", "-", "verboten"] {
        assert_refusal(
            read(&format!(",a,b,c\na,0,1,{mark}\nb,1,0,{mark}\nc,1,1,0")),
            &format!("`{mark}`"),
        );
    }
    let never = "{'machines': 1, 'setups': {'a': {'b': 1, 'c': 'never'}, 'b': {'a': 1, 'c': 'never'}, 'c': {'a': 1, 'b': 1}},
        'jobs': [{'processing': 1, 'family': 'a'}, {'processing': 1, 'family': 'b'}, {'processing': 1, 'family': 'c'}]}";
    for mark in ["X", "never", "inf"] {
        assert_same(read(&format!(",a,b,c\na,X,1,{mark}\nb,1,X,{mark}\nc,1,1,X")), never);
        assert_same(
            read(&format!("from,to,time\na,b,1\nb,a,1\nc,*,1\na,c,{mark}\nb,c,{mark}")),
            never,
        );
    }
    assert_refusal(read("from,to,time,dozwolone\na,b,5,tak\nb,a,0,nie"), "`dozwolone`");
    assert_refusal(read("from,to,time\na,b,5\nmuut,muut,40"), "`muut`..`*`");
    assert_refusal(read("from,to,time\na,*,5\n*,b,7"), "from `a` to `b`..list that pair");
    let expected = "{'machines': 1, 'setups': {'a': {'b': 5, 'c': 9}, 'b': {'a': 40, 'c': 40}, 'c': {'a': 40, 'b': 40}},
        'jobs': [{'processing': 1, 'family': 'a'}, {'processing': 1, 'family': 'b'}, {'processing': 1, 'family': 'c'}]}";
    for any in ["*", ".*", "%", "Other"] {
        assert_same(read(&format!("from,to,time\na,b,5\na,{any},9\n{any},{any},40")), expected);
    }
    assert_same(read(",a,b,*\na,0,5,9\nb,40,0,\n*,,,40"), expected);
}

#[test]
fn a_jobs_column_betrays_a_rule() {
    for (table, header) in [
        ("p,Limpieza (min)\n5,2\n6,3", "Limpieza"),
        ("duration,duration je Stück\n5,2\n6,3", "je Stück"),
        ("p,Suszenie\n5,20 min\n6,1 h", "Suszenie"),
        ("p,Puesto\n5,M1\n6,M2", "Puesto"),
        ("p,Status\n5,open\n6,cancelled", "Status"),
        ("r,p,due,Takaraja\n2026-03-02,5,2026-03-04,2026-03-09", "Takaraja"),
        ("r,p,due,note,Klo\n2026-03-02 06:00,5,2026-03-04,a,14:00", "Klo"),
    ] {
        assert_refusal(planned(read(table, "--time-unit hours")), header);
    }
    for table in [
        "p,Customer,Quantity\n5,Ada,100",
        "p,Actual duration (min)\n5,7",
        "p,Gift wrap\n5,yes\n6,no",
    ] {
        assert!(planned(read(table, "")).is_ok(), "{table}");
    }
}

#[test]
fn a_time_of_day_joins_its_date() {
    for headers in ["release,Uhrzeit,due,Uhrzeit", "release date,release time,due date,due time"] {
        let problem =
            read(format!("p,{headers}\n1,2026-03-02,06:00,2026-03-03,14:30"), "--time-unit hours")
                .unwrap();
        assert_eq!((jobs(&problem), problem.unread()), ("0 1 32.5 1".to_owned(), &[][..]));
    }
}

#[test]
fn a_sheet_betrays_rules_under_any_name() {
    let with_sheet = |rows| {
        let orders = ("Orders", "job,p|saw,3|drill,4");
        planned(pmbound_io::read_bytes(
            "file",
            &book(&[orders, ("Machines", "machine|Sorvi|Jyrsin"), ("Muut", rows)]),
            &Default::default(),
        ))
    };
    for rows in [
        "Kone,Alku,Loppu|Sorvi,@46083.25,@46083.5",
        "Päivä,Nimi|@46115,pääsiäinen",
        "Päivät,Alku,Loppu|Mon-Fri,06:00,14:00",
        "Tuote,Sorvi,Jyrsin|ruuvi,100,80",
        "Työ,Edeltäjä|drill,saw",
    ] {
        assert_refusal(with_sheet(rows), "`Muut`..--skip-sheets 'Muut'");
    }
    for rows in ["Asiakas,Kaupunki|Ada,Oulu", "Työ,Kone,Alku|saw,Sorvi,@46083.25", "Muista öljy"]
    {
        assert_eq!(with_sheet(rows).unwrap().left_out().unwrap(), "leaving out 1 sheet: Muut");
    }
}

#[test]
fn merged_cells_show_their_value_unless_that_is_ambiguous() {
    let merged = |rows, range| read(workbook(&[format!("{}++{range}", sheet(rows))]), "");
    assert_eq!(
        jobs(&merged("job,p,due|a,1,9|b,2|c,3", "C2:C3").unwrap()),
        "0 1 9 1|0 2 9 1|0 3 - 1"
    );
    assert_eq!(jobs(&merged("job,p,due|,min|a,1,9", "C1:C2").unwrap()), "0 1 9 1");
    assert_refusal(merged("job,p|a,1|b", "B2:B3"), "row 3..merged");
    assert_eq!(
        merged("job,p,note|a,1,x|,,y", "A2:B3")
            .err()
            .map(|error| error.place().unwrap().contains("row 2")),
        Some(true)
    );
}

#[test]
fn sacct_tells_cut_steps_by_their_partition() {
    let log = "JobID|Partition|Elapsed\n12345678_10|main|01:00:00\n12345678_10+||01:00:00\n12345678_10+|main|02:00:00";
    assert_eq!(jobs(&read(log, "--time-unit hours").unwrap()), "0 1 0 1|0 2 0 1");
}

#[test]
fn names_with_lengths_are_jobs() {
    for text in [r#"{"test_a": 1.5, "test_b": 2}"#, r#"[["test_a", 1.5], ["test_b", 2]]"#] {
        let problem = read(text, "").unwrap();
        assert_eq!(
            (jobs(&problem), problem.job_name(1).into_owned()),
            ("0 1.5 0 1|0 2 0 1".to_owned(), "test_b".to_owned())
        );
    }
    assert!(read(r#"{"machines": 2}"#, "").is_err());
}

/// Leaving these out would give a bound above the optimum of the problem that was meant.
#[test]
fn a_column_that_could_lower_the_optimum_stops_a_bound_too() {
    let done = "job,duration,Status\nA,4,open\nB,4,done";
    let timed = "job,release,duration (h),due,Hora\nA,2026-03-02 06:00,4,2026-03-02,9h00";
    for (table, header) in [(done, "Status"), (timed, "Hora")] {
        let refusal = read(table, "").unwrap_err().to_string();
        assert!(refusal.contains(header) && refusal.contains("lower the optimum"), "{refusal}");
        assert!(read(table, &format!("--columns skip={header}")).is_ok());
    }
}

#[test]
fn a_row_that_may_be_no_job_or_no_single_machine_is_a_guess() {
    let guesses = |problem: Result<Problem, Error>| {
        problem.unwrap().remarks().iter().filter(|note| note.kind == NoteKind::Guess).count()
    };
    for (rows, expected) in [
        ("A,4\nB,4\nYhteensä,8", 1),
        ("A,4\nB,4\n合計,8", 1),
        ("o1,4\no2,4\nWoche,8\no3,5", 1),
        ("saw,1\nmill,2\ndrill,4\nRazem,7", 1),
        ("A,4\nB,4\nMachines,1", 1),
        ("A,1\nB,2\nC,3", 0),
        ("saw,4\nmill,4\ndrill,8\nturn,1", 0),
    ] {
        assert_eq!(guesses(read(format!("job,duration\n{rows}"), "")), expected, "{rows}");
    }
    for (names, expected) in [
        ("Saw\nMill (broken)", 1),
        ("Lathe x2", 1),
        ("Saw (hall 1)\nMill (hall 2)", 0),
        ("X1\nX2", 0),
    ] {
        let list = format!("machine\n{names}");
        assert_eq!(guesses(with("job,p\na,1", "", &[(Machines, &list)])), expected, "{names}");
    }
}

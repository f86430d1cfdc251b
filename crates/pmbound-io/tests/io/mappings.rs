//! Reading by a mapping. Each result is held against JSON that was worked out from its meaning.

use std::fs;

use pmbound_io::{
    Error, Mapping, NoteKind, Problem, ReadOptions, RuleTable, RuleTable::*, inspect_bytes,
    read_bytes,
};
use pmbound_model::{Assignment, Stop};

use crate::common::{assert_refusal, assert_same, data, jobs};

fn mapped(jobs: &str, mapping: &str, tables: &[(RuleTable, &str)]) -> Result<Problem, Error> {
    let options = ReadOptions::new().with_mapping(Mapping::from_toml("map", mapping.as_bytes())?);
    let options = tables
        .iter()
        .fold(options, |options, &(kind, text)| options.with_table(kind, "rules", text.as_bytes()));
    read_bytes("file", jobs.as_bytes(), &options)
}

#[test]
fn the_moulding_export_is_read_as_its_owner_means_it() {
    let mapping = Mapping::from_toml("map", &fs::read(data("moulding.toml")).unwrap()).unwrap();
    let problem =
        pmbound_io::read_path(data("moulding.xlsx"), &ReadOptions::new().with_mapping(mapping))
            .unwrap();
    let (instance, day) = (problem.instance(), 24 * 60);
    assert_eq!(
        (instance.jobs().len(), instance.machines(), problem.require_every_rule()),
        (300, 10, Ok(()))
    );
    // PO-26000: 6,700 of mould W-105 at 900, 765, 990 and 900 an hour, from 25 March to 2 April, priority 3.
    // The clocks go forward in between.
    let times: Vec<_> = (0..5).map(|machine| instance.processing(0, machine)).collect();
    assert_eq!(times, [Some(447), Some(526), Some(407), Some(447), None]);
    let first = instance.jobs()[0];
    assert_eq!(
        (first.release(), first.due(), first.weight()),
        (2 * day - 360, 11 * day - 360 - 60, 1)
    );
    // From W-105 black to W-101 black, from there to W-101 natural, and from W-105 black to that.
    let setups = [(0, 1), (1, 6), (0, 6)]
        .map(|(before, after)| instance.setup_before(0, Some(before), after));
    assert_eq!(setups, [75, 60, 135]);
    // Started an hour before Thursday's end, it waits through Easter. The clocks have lost an hour by then.
    assert_eq!(instance.end(Assignment::new(0, 0, 10 * day + 840)), Some(15 * day - 60 + 447 - 60));
    assert!(instance.calendar(0).stops().iter().all(|stop| stop.pause));
    assert!(problem.unread().iter().all(|unread| unread.ignored));
    assert!(problem.remarks().iter().all(|note| note.kind == NoteKind::Routine));
}

#[test]
fn inspection_outlines_a_file_that_no_guess_can_read() {
    let inspection =
        inspect_bytes("file", &fs::read(data("moulding.xlsx")).unwrap(), &ReadOptions::new())
            .unwrap();
    assert_refusal(inspection.refusal.clone().map_or(Ok(()), Err), "`Quantity`..--mapping");
    let holds: Vec<_> = inspection.tables.iter().map(|table| table.holds.as_str()).collect();
    assert_eq!(holds, ["jobs", "setups", "machines", "downtime", "shifts"]);
    let quantity = &inspection.tables[0].columns[5];
    assert_eq!(
        (&*quantity.header, &*quantity.meaning, &*quantity.sample[0]),
        ("Quantity", "?", "6700")
    );
    let text = inspection.mapping_toml();
    assert!(text.contains("Rates = \"rule\""), "{text}");
    Mapping::from_toml("map", text.as_bytes()).unwrap();
}

#[test]
fn a_length_comes_from_a_quantity() {
    let own = "machine_count = 1\n[jobs.columns]\nbase = 'processing'\neach = 'time per piece'\nn = 'quantity'";
    assert_eq!(
        jobs(&mapped("base,each,n\n10,2.5,3\n,1,4", own, &[]).unwrap()),
        "0 17.5 0 1|0 4 0 1"
    );
    let rate = |more| {
        format!(
            "machine_count = 1\ntime_unit = 'min'\n[jobs]\n{more}\ncolumns = {{ n = 'quantity', r = {{ is = 'rate', per = 'h' }} }}"
        )
    };
    assert_eq!(
        jobs(&mapped("n,r\n10,7", &rate("round_up = 5\nfixed_time = '0.5 h'"), &[]).unwrap()),
        "0 120 0 1"
    );
    assert_refusal(mapped("n,r\n10,7", &rate(""), &[]), "line 2..round_up");
    assert_refusal(mapped("n,r\n10,0", &rate(""), &[]), "line 2..above 0");

    let by_machine =
        "jobs.columns.work = 'quantity'\nmachines.columns = { name = 'name', speed = 'rate' }";
    assert_same(
        mapped("work\n6\n12", by_machine, &[(Machines, "name,speed\nA,1\nB,1.5")]),
        "{'jobs': [{'processing': [6, 4]}, {'processing': [12, 8]}]}",
    );

    let by_product = |columns| {
        format!(
            "jobs.columns = {{ n = 'quantity', item = 'key' }}\nrates = {{ by = 'item', columns = {{ item = 'key', {columns} }} }}"
        )
    };
    let expected = "{'jobs': [{'processing': [20, 30]}, {'processing': [null, 8]}]}";
    let (wide, long) = (
        by_product("'*' = 'time per piece'"),
        by_product("on = 'machine', each = 'time per piece'"),
    );
    assert_same(
        mapped("n,item\n10,cup\n2,Lid", &wide, &[(Rates, "item,A,B\ncup,2,3\nlid,,4")]),
        expected,
    );
    assert_same(
        mapped(
            "n,item\n10,cup\n2,Lid",
            &long,
            &[(Rates, "item,on,each\ncup,A,2\ncup,B,3\nlid,B,4")],
        ),
        expected,
    );
    assert_refusal(
        mapped("n,item\n1,jug", &wide, &[(Rates, "item,A,B\ncup,2,3")]),
        "rates lack `jug`",
    );
    assert_refusal(mapped("n,item\n1,cup", &wide, &[]), "--rates");
}

#[test]
fn machines_say_what_they_can_run() {
    let expected = "{'jobs': [{'processing': [1, 1, 1]}, {'processing': [null, null, 2]}]}";
    for (column, cells) in [
        ("{ is = 'can run', by = 'wood' }", ["oak", "\"Oak, ash\""]),
        ("{ is = 'cannot run', by = 'wood' }", ["ash", ""]),
        ("{ is = 'can run', by = 'wood', of = 'ash' }", ["", "x"]),
        ("{ is = 'limit', by = 'width' }", ["40", "60"]),
    ] {
        let mapping = format!(
            "jobs.columns = {{ p = 'processing', wood = 'unread', width = 'unread' }}\nmachines.columns = {{ m = 'name', n = 'count', c = {column} }}"
        );
        let list = format!("m,n,c\nsmall,2,{}\nlarge,1,{}", cells[0], cells[1]);
        assert_same(
            mapped("p,wood,width\n1,oak,40\n2,ash,55", &mapping, &[(Machines, &list)]),
            expected,
        );
    }
}

#[test]
fn setups_add_up() {
    let mapping = "jobs.columns = { p = 'processing', mould = 'key', colour = 'key' }
        machines.columns = { m = 'name', now = { is = 'family', by = 'colour' } }
        setups = [{ by = 'mould', time = 75 }, { by = 'colour', columns = { a = 'from', b = { is = 'to', values = { rest = '*' } }, t = 'time' } }]";
    let tables = [(Setups, "a,b,t\nred,white,30\nwhite,rest,5"), (Machines, "m,now\nA,red")];
    let problem =
        mapped("p,mould,colour\n1,cup,red\n1,cup,white\n1,lid,white\n1,lid,blue", mapping, &tables)
            .unwrap();
    let after = |before| {
        (0..4).map(|job| problem.instance().setup_before(0, before, job)).collect::<Vec<_>>()
    };
    assert_eq!(
        [None, Some(0), Some(2)].map(after),
        [[0, 30, 30, 0], [0, 30, 105, 75], [80, 75, 0, 5]]
    );
}

#[test]
fn cells_are_translated_and_rows_taken_out() {
    let mapping = "machine_count = 1\norigin = 2026-03-02\ntime_unit = 'days'
        [jobs.columns]
        p = 'processing'
        due = { is = 'due', end_of_day = true }
        rank = { is = 'weight', values = { A = 2.5, B = 1 } }
        state = { is = 'use', values = { offen = true, fertig = false } }
        [downtime]
        pause = true
        columns = { a = 'start', b = { is = 'end', end_of_day = true } }";
    let read = |rows: &str| {
        mapped(
            &format!("p;due;rank;state\n{rows}"),
            mapping,
            &[(Downtime, "a,b\n2026-03-04,2026-03-05")],
        )
    };
    let problem =
        read("1,5;2026-03-03;a;offen\n9;2026-03-03;B;fertig\n1;2026-03-03 12:00;B;Offen").unwrap();
    assert_eq!(
        (jobs(&problem), &problem.unread()[0].rows),
        ("0 1.5 2 2.5|0 1 1.5 1".to_owned(), &vec![3])
    );
    assert_eq!(problem.instance().calendar(0).stops(), [Stop::pausing(20, 40)]);
    assert_refusal(read("1;2026-03-03;4;offen"), "`4` has no weight");
    assert_refusal(read("1;2026-03-03;A;neu"), "`neu` is neither yes nor no");
}

#[test]
fn a_mapping_guesses_nothing_and_names_everything() {
    let read = |table, columns: &str| {
        mapped(table, &format!("machine_count = 1\n[jobs.columns]\n{columns}"), &[])
    };
    assert_eq!(
        jobs(&read("Title\nweight,p\n3,4", "weight = 'processing'\np = 'release'").unwrap()),
        "4 3 0 1"
    );
    assert_refusal(read("p,due\n1,2", "p = 'processing'"), "does not name `due`");
    assert_refusal(read("p,\n1,2", "p = 'processing'"), "does not name column 2..\"#2\"");
    assert_refusal(read("p\n1", "p = 'processing'\nd = 'due'"), "names `d`..`p`");
    assert_refusal(read("p,x\n1,2", "p = 'processing'\nx = '?'"), "`x` is marked");
    assert_refusal(read("p,x\n1,2", "p = 'processing'\nx = 'processing'"), "two columns");
    assert_refusal(read("p,x\n1,2", "p = 'processing'\nx = 'key'"), "nothing..`by`");
    assert_refusal(
        read("p,x\n1,2", "p = 'processing'\nx = 'rule'").unwrap().require_every_rule(),
        "`x`..would not heed",
    );
    let book = crate::books::book(&[("A", "p|1"), ("B", "x|1")]);
    let options = |more: &str| {
        let text = format!(
            "machine_count = 1\njobs = {{ sheet = 'A', columns.p = 'processing' }}\n{more}"
        );
        ReadOptions::new().with_mapping(Mapping::from_toml("map", text.as_bytes()).unwrap())
    };
    assert_refusal(read_bytes("file", &book, &options("")), "does not name sheet 2 `B`");
    assert!(read_bytes("file", &book, &options("sheets.B = 'ignore'").with_strict(true)).is_ok());
}

#[test]
fn a_wrong_mapping_names_its_fault() {
    for (text, parts) in [
        ("[jobs", "map: line 1..not valid TOML"),
        ("job = 1", "unknown key `job`..jobs"),
        ("machines = 2", "machine_count"),
        ("time_unit = 'ages'", "`time_unit`..`ages`"),
        ("jobs.columns.p = 'length'", "[jobs], column `p`..`length`..processing"),
        ("jobs.columns.p = { is = 'processing', end_of_day = true }", "unknown key `end_of_day`"),
        ("jobs.columns = { P = 'processing', p = 'due' }", "named twice"),
        ("jobs.sheet = 'A'", "`columns` is missing"),
        ("rates.columns.a = 'key'", "`by` is missing"),
        ("sheets.A = 'skip'", "`A` must be"),
    ] {
        assert_refusal(Mapping::from_toml("map", text.as_bytes()), parts);
    }
}

#[test]
fn strict_reading_refuses_what_is_unread_or_guessed() {
    let strict = |table: &str, flags| {
        let options = crate::common::options(flags).unwrap().with_machines(1).with_strict(true);
        read_bytes("file", table.as_bytes(), &options)
    };
    assert!(strict("job,p,due\na,1,2", "").is_ok());
    assert!(strict("p,colour\n1,red", "--columns skip=colour").is_ok());
    assert_refusal(strict("p,colour\n1,red", ""), "--strict..1 column: colour");
    assert_refusal(strict("Week 12\np,d\n1,2", ""), "1 row: Week 12");
    assert_refusal(strict("p,priority\n1,2", ""), "guess..`priority` is taken as a weight");
}

//! The rules of a shop, in JSON and in tables. Each table must give the instance of some JSON.

use crate::common::{assert_note, assert_refusal, assert_refused, assert_same, read, with};
use pmbound_io::{RuleTable::*, instance_csv, instance_json};
use pmbound_model::{Objective, Scheme};

#[test]
fn json_keeps_every_rule() {
    let random = (0..300).map(pmbound_testkit::small_shop);
    let cases = pmbound_testkit::shop_cases().into_iter().map(|case| case.instance);
    for instance in random.chain(cases).chain(Scheme::Plant.generate(50, 4, 1)) {
        let text = instance_json(&instance);
        let again = with(&text, "", &[]).unwrap().into_instance();
        let schedule = pmbound_model::Schedule::from_order(&instance, 0..instance.jobs().len());
        assert_eq!(schedule.violations(&again), schedule.violations(&instance));
        if (0..instance.jobs().len()).any(|job| instance.due(job).is_some()) {
            assert_eq!(instance_json(&again), text);
        }
    }
    assert_refusal(instance_csv(&Scheme::Plant.generate(5, 2, 1).unwrap()), "write JSON");
}

#[test]
fn rules_share_the_scale_and_the_clock_of_the_jobs() {
    let text = r#"{"setups": {"a": {"a": 0.25}}, "downtime": [{"start": 1.5, "end": 2}], "jobs": [{"processing": [1, null],
        "due": 3, "deadline": 4, "earliness_weight": 0.5, "family": "a", "fixed": {"machine": 1, "start": 0.1}}]}"#;
    assert_same(with(text, "", &[]), "{'setups': {'a': {'a': 25}}, 'downtime': [{'start': 150, 'end': 200}], 'jobs': [{'processing': [100, null],
        'due': 300, 'deadline': 400, 'weight': 1, 'earliness_weight': 0.5, 'family': 'a', 'fixed': {'machine': 1, 'start': 10}}]}");
    let problem = with(text, "", &[]).unwrap();
    assert_eq!(problem.default_objective(), Objective::EarlinessTardiness);
    let costs = [
        Objective::LateJobs,
        Objective::WeightedLateJobs,
        Objective::FlowTime,
        Objective::EarlinessTardiness,
    ];
    assert_eq!(
        costs.map(|objective| problem.units().cost(objective, 10).to_string()),
        ["10", "1", "0.1", "0.01"]
    );

    let dated = r#"{"machines": 1, "downtime": [{"start": "2026-03-02T10:00", "end": "2026-03-02T12:00"}],
        "jobs": [{"processing": "2h", "release": "2026-03-02T06:00", "deadline": "2026-03-03T06:00"}]}"#;
    assert_same(
        with(dated, "--time-unit hours", &[]),
        "{'machines': 1, 'downtime': [{'start': 4, 'end': 6}], 'jobs': [{'processing': 2, 'deadline': 24}]}",
    );
}

#[test]
fn wrong_rules_name_the_job_and_the_cause() {
    for (rest, parts) in [
        ("'processing': [1]}]", "job saw..length 1..2 machines"),
        ("'processing': [null, null]}]", "job saw..no machine can run it"),
        ("'processing': [0, 1]}]", "job saw..processing time is 0"),
        ("'processing': 1, 'fixed': {'machine': 3, 'start': 0}}]", "job saw..no machine 3"),
        ("'processing': 1, 'fixed': {'machine': 0, 'start': 0}}]", "job saw..no machine 0"),
        ("'processing': 1, 'fixed': {'machine': 1}}]", "job saw..`start` is missing"),
        ("'processing': 1, 'earliness_weight': -1}]", "job saw..earliness weight"),
        ("'processing': 1, 'deadlin': 1}]", "did you mean `deadline`"),
        ("'processing': 1}], 'setup': {}", "did you mean `setups`"),
        (
            "'processing': 1}], 'downtime': [{'start': 1, 'end': 2, 'paused': true}]",
            "did you mean `pause`",
        ),
        (
            "'processing': 1}], 'downtime': [{'start': 1, 'end': 2, 'machine': 3}]",
            "downtime 1..no machine 3",
        ),
        ("'processing': 1}], 'downtime': [{'start': 2, 'end': 2}]", "downtime 1..after its start"),
        ("'processing': 1}], 'machine_family': ['a']", "1 entries..2 machines"),
        ("'processing': 1}], 'setups': {'a': {'b': -1}}", "from a to b"),
        ("'processing': 0, 'deadline': 3}]", "job saw..length 0..deadline"),
        ("'processing': 0, 'due': 3, 'earliness_weight': 1}]", "job saw..length 0..earliness"),
        ("'processing': 0}], 'downtime': [{'start': 1, 'end': 2}]", "job saw..length 0..downtime"),
        ("'processing': 0}], 'setups': {'a': {'b': 1}}", "job saw..length 0..set-ups"),
    ] {
        assert_refusal(
            read(format!("{{'jobs': [{{'id': 'saw', {rest}}}").replace('\'', "\""), ""),
            parts,
        );
    }
    let instant = read("r,p,d,allowed machines\n5,0,4,\n0,2,,2", "").unwrap();
    let fixed = [Objective::FlowTime, Objective::LateJobs]
        .map(|objective| instant.units().fixed_cost(objective));
    assert_eq!(
        (fixed, instant.instance().processing(0, 0), instant.instance().due(0)),
        ([0, 1], None, None)
    );
}

#[test]
fn times_on_each_machine_are_read_in_many_layouts() {
    let expected = "{'jobs': [{'processing': [3, 4]}, {'processing': [null, 5]}]}";
    for (table, flags) in [
        ("job,M1,M2\na,3,4\nb,,5", ""),
        ("job,Machine 2,Machine 1\na,4,3\nb,5,-", ""),
        ("p1,p2\n3,4\nx,5", ""),
        ("Time on Lathe (min),Time on Mill (min)\n3,4\nn/a,5", ""),
        ("job,processing_m1,processing_m2\na,3,4\nb,0,5\nTotal,3,9", "--machines 2"),
        ("job,Lathe,Mill\na,3,4\nb,,5", "--columns time=Lathe,time=Mill"),
        ("a 3 4\nb - 5", "--columns id,time,time"),
        ("job,M1,M2,eligible machines\na,3,4,all\nb,9,5,M2", ""),
        ("duration,time on M1\n4,3\n5,-", "--machines 2"),
        ("[{\"p\": [3, 4]}, {\"p\": [null, 5]}]", ""),
        ("[{\"processing\": {\"M1\": 3, \"M2\": 4}}, {\"processing\": {\"M2\": 5}}]", ""),
    ] {
        assert_same(with(table, flags, &[]), expected);
    }
    assert_same(
        with("job,Mill,Lathe\na,4,3\nb,5,", "", &[(Machines, "name\nLathe\nMill")]),
        expected,
    );
    assert_refused(&[
        ("job,M1,M2\nsaw,,", "", "job saw..no machine can run it"),
        ("job,M1,M2,M3\nsaw,1,2,3", "", "2 machines..lists 3"),
        ("p,Time on hold,Time on site\n3,4,5", "", "'time=Time on hold'..'skip=Time on hold'"),
        ("p,M1,M2\n3,4,", "", "empty cell..write the time, or -"),
    ]);
}

#[test]
fn allowed_machines_are_numbers_or_names() {
    let expected = "{'jobs': [{'processing': [3, 3, null]}, {'processing': [5, 5, 5]}]}";
    for header in ["Allowed machines", "eligible_machines", "Machines", "Can run on", "machine"] {
        for cell in ["1;2", "\"M1, M2\"", "\"[1, 2]\"", "Lathe / Mill"] {
            assert_same(with(&format!("p,{header}\n3,{cell}\n5,"), "--machines 3", &[]), expected);
        }
    }
    for table in
        ["p,allowed\n3,1-2\n5,any", "p,allowed\n3,M1 M2\n5,*", "p,M1,M2,M3\n3,x,x,\n5,1,yes,x"]
    {
        assert_same(with(table, "--machines 3", &[]), expected);
    }
    assert_refused(&[
        ("job,p,allowed\nsaw,1,3", "", "job saw..no machine 3"),
        ("job,p,allowed\nsaw,1,none\nb,1,1", "", "job saw..no machine can"),
    ]);
    let listed = [(Machines, "No,Machine\n1,Lathe\n2,Mill")];
    assert_refusal(
        with("job,p,allowed\nsaw,1,Lath", "", &listed),
        "job saw..no machine `Lath`..`Lathe`",
    );
    assert_same(
        with("p,allowed\n1,mill\n2,1", "", &listed),
        "{'jobs': [{'processing': [null, 1]}, {'processing': [2, null]}]}",
    );
}

#[test]
fn a_deadline_is_hard_beside_a_due_date() {
    let hard = "{'machines': 2, 'jobs': [{'processing': 1, 'due': 2, 'deadline': 3}, {'processing': 1, 'due': 2}]}";
    for header in
        ["deadline", "Hard deadline", "Deadline (hard)", "latest finish", "Must finish by"]
    {
        assert_same(read(format!("p,due,{header}\n1,2,3\n1,2,"), ""), hard);
    }
    assert_same(read("p,Soll,Muss\n1,2,3\n1,2,", "--columns d=Soll,deadline=Muss"), hard);
    assert_same(
        read("p,deadline\n1,2", ""),
        "{'machines': 2, 'jobs': [{'processing': 1, 'due': 2}]}",
    );
    assert_same(
        read("p,hard deadline\n1,2", ""),
        "{'machines': 2, 'jobs': [{'processing': 1, 'deadline': 2}]}",
    );
    let unused = read("p,Due by,latest finish\n1,2,3", "--objective completion").unwrap();
    assert_eq!(unused.instance().job_rules(0).deadline, Some(3));
}

#[test]
fn fixed_jobs_and_earliness_have_columns() {
    let fixed = "{'machines': 2, 'jobs': [{'processing': 1, 'fixed': {'machine': 2, 'start': 5}}, {'processing': 3}]}";
    for table in [
        "p,Fixed machine,Fixed start\n1,M2,5\n3,,",
        "p,machine,frozen_start\n1,2,5\n3,,",
        "p,machine,start,locked\n1,2,5,yes\n3,1,9,no",
    ] {
        assert_same(read(table, ""), fixed);
    }
    assert_same(read("p,fixed machine\n1,2", ""), "{'jobs': [{'processing': [null, 1]}]}");
    assert_refused(&[("job,p,fixed start\nsaw,1,5", "", "job saw..no machine")]);
    for header in ["earliness weight", "Early penalty", "earliness_cost"] {
        assert_same(
            read(format!("p,d,{header}\n1,9,2"), ""),
            "{'machines': 2, 'jobs': [{'processing': 1, 'due': 9, 'earliness_weight': 2}]}",
        );
    }
}

#[test]
fn setups_are_a_matrix_or_a_list() {
    let expected = "{'machines': 1, 'setups': {'red': {'white': 40}, 'white': {'red': 10}},
        'jobs': [{'processing': 1, 'family': 'white'}, {'processing': 2, 'family': 'red'}]}";
    for setups in [
        ",red,white\nred,0,40\nwhite,10,0",
        ",Red.,ｗｈｉｔｅ,Remarks\nred,0,40,slow\nwhite,10,0,",
        "Changeovers\nfrom/to;white;red\nred;40;-\nwhite;;10",
        "to \\ from,red,white\nred,0,10\nwhite,40,0",
        "From family,To family,Setup time\nred,white,40\nwhite,red,10",
        "before after minutes\nred white 40\nwhite red 10",
        r#"{"red": {"white": 40}, "white": {"red": 10}}"#,
    ] {
        for header in ["family", "Colour"] {
            assert_same(
                with(
                    &format!("p,{header}\n1,White\n2,red"),
                    "--machines 1 --time-unit minutes",
                    &[(Setups, setups)],
                ),
                expected,
            );
        }
    }
    let read = |jobs, setups| with(jobs, "--machines 1", &[(Setups, setups)]);
    let matrix = ",red,white\nred,0,40\nwhite,10,0";
    assert_refusal(read("job,p,family\nsaw,1,blue\nb,1,red", matrix), "job saw..`blue`");
    assert_refusal(
        read("job,p,family\nsaw,1,whtie\nb,1,red", "from,to,time\nred,white,4"),
        "job saw..`whtie`..`white`",
    );
    assert_refusal(read("p\n1", matrix), "family=HEADER");
    assert_refusal(read("p (h),family\n1,red", matrix), "set-up time has no unit");
    assert_refusal(read("p,family\n1,a", "line,from,to,time\n1,a,b,4"), "differ by machine");
    assert_refusal(read("p,family\n1,a", ",a,b,c\na,,1,2\nb,,,3\nc,,,"), "half of the matrix");
    assert_refusal(read("p,family\n1,a", "from,to,time\na,b,4\na,b,5"), "two set-up times");
    let initial = read("job,p\na,1\nb,1", ",a,b\ninitial,7,8\na,0,1\nb,2,0").unwrap();
    assert_eq!([None, Some(0)].map(|before| initial.instance().setup_before(0, before, 1)), [8, 1]);
}

#[test]
fn downtime_is_read_in_many_layouts() {
    let jobs = "release,p\n2026-03-02 06:00,1";
    let read = |table| with(jobs, "--machines 2 --time-unit hours", &[(Downtime, table)]);
    for table in [
        "machine,start,end,pause\n2,2026-03-02 22:00,2026-03-03 02:00,yes",
        "Resource;From;Until;Type;Reason\nM2;02.03.2026 22:00;03.03.2026 02:00;pause;oil",
        "Machine,Date,Start time,End time,blocking\nM2,2026-03-02,22:00,02:00,no",
        "machine,start date,start time,end date,end time,resumable\n2,2026-03-02,22:00,2026-03-03,02:00,x",
        "machine,start,duration (min),pause\n2,2026-03-02 22:00,240,true",
    ] {
        assert_same(
            read(table),
            "{'machines': 2, 'downtime': [{'machine': 2, 'start': 16, 'end': 20, 'pause': true}], 'jobs': [{'processing': 1}]}",
        );
    }
    assert_same(
        read("date,holiday\n2026-03-03,fair"),
        "{'machines': 2, 'downtime': [{'start': 18, 'end': 42}], 'jobs': [{'processing': 1}]}",
    );
    for (table, parts) in [
        ("machine,start,end\n3,2026-03-03,2026-03-04", "rules, line 2..no machine 3"),
        ("press,start,end\n1,2026-03-03,2026-03-04", "`press` could name the machine"),
        ("start,end,repeat\n2026-03-03,2026-03-04,weekly", "repeat"),
        ("start,end\n2026-03-03,2026-03-03", "rules..after the start"),
        ("start,end\n12:00,13:00", "write both alike"),
        ("start,end\n4,8", "write both alike"),
        ("a,b\n4,8", "--downtime needs"),
    ] {
        assert_refusal(read(table), parts);
    }
}

#[test]
fn a_list_of_machines_gives_ready_times_and_first_families() {
    let tables = [
        (
            Machines,
            "Machine,Available from,Current colour\nLathe,2026-03-02 05:00,a\nMill,2026-03-02 08:00,",
        ),
        (Setups, "from,to,time\na,b,2"),
    ];
    let problem = with("release,p,family\n2026-03-02 06:00,1,b", "--time-unit hours", &tables);
    assert_eq!(problem.as_ref().unwrap().machine_name(1), Some("Mill"));
    assert_note(problem.as_ref().unwrap(), "from 2026-03-02T05:00");
    assert_same(
        problem,
        "{'machine_ready': [0, 3], 'machine_family': ['a', null], 'setups': {'a': {'b': 2}}, 'jobs': [{'release': 1, 'processing': 1, 'family': 'b'}]}",
    );
    assert_refusal(with("p\n1", "", &[(Machines, "machine,speed\nA,1\nB,2")]), "`speed`");
    assert_refusal(with("p\n1", "", &[(Machines, "machine\nA\na")]), "twice");
}

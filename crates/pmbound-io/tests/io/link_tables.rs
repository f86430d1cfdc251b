//! Precedences, resources, set-ups by machine, machine costs and progress in tables.

use pmbound_io::{
    Error, Mapping, Problem, ReadOptions,
    RuleTable::{self, Machines, Resources, Setups},
    read_bytes,
};

use crate::{
    accounting::assert_mapping_agrees,
    books::book,
    common::{assert_note, assert_refusal, assert_same, options, with},
};

/// Reads by guessing, and checks that the written mapping gives the same.
#[track_caller]
fn guessed(
    jobs: impl AsRef<[u8]>,
    flags: &str,
    tables: &[(RuleTable, &str)],
) -> Result<Problem, Error> {
    let add = |options: ReadOptions, &(kind, text): &(RuleTable, &str)| {
        options.with_table(kind, "rules", text.as_bytes())
    };
    let options = tables.iter().fold(options(flags)?, add);
    assert_mapping_agrees("file", jobs.as_ref(), &options);
    read_bytes("file", jobs.as_ref(), &options)
}

fn mapped(jobs: &str, mapping: &str) -> Result<Problem, Error> {
    let mapping = Mapping::from_toml("map", mapping.as_bytes())?;
    read_bytes("file", jobs.as_bytes(), &ReadOptions::new().with_machines(2).with_mapping(mapping))
}

#[test]
fn predecessors_are_read_only_on_request() {
    let expected = "{'machines': 2, 'jobs': [{'processing': 1}, {'processing': 2}, {'processing': 3, 'after': [1, 2]}]}";
    let table = |first, cell| format!("job;p;Follows\n{first};1;\nb;2;-\nc;3;{cell}");
    let flags = "--machines 2 --columns after=Follows";
    for (first, cell) in [
        ("a", "a, b"),
        ("a", "a b"),
        ("a", "['a', 'b']"),
        ("a", "b+a"),
        ("a 1", "a 1, b"),
        ("007", "7.0,b"),
    ] {
        assert_same(guessed(table(first, cell), flags, &[]), expected);
    }
    assert_same(
        guessed("p,x,y\n1,0,\n2,,\n3,1,2", "--machines 2 --columns after=x,after=y", &[]),
        expected,
    );
    let unasked = with(&table("a", "a"), "--machines 2", &[]).unwrap();
    assert_refusal(unasked.require_every_rule(), "'after=Follows'");
    assert_refusal(guessed(table("a", "a, z"), flags, &[]), "line 4..job c..`z`..no such job");
    assert_refusal(guessed(table("b", "b"), flags, &[]), "job c..several jobs");
    assert_refusal(
        guessed("job,p,x\na,1,b\nb,1,a", "--machines 1 --columns after=x", &[]),
        "job a..job b..circle",
    );
}

#[test]
fn a_list_of_resources_makes_their_columns_rules() {
    let expected = "{'machines': 2, 'resources': {'W-1': 1, 'W-2': 2, 'crew': 3}, 'jobs': [
        {'processing': 1, 'needs': {'W-1': 1, 'crew': 2}}, {'processing': 2, 'needs': {'W-1': 1, 'W-2': 1}}, {'processing': 3, 'needs': {'crew': 3}}]}";
    let (jobs, list) = (
        "job,p,Form,Crew needed\na,1,W-1,2\nb,2,w-1; W-2,\nc,3,,3",
        "resource,capacity\nW-1,1\nW-2,2\ncrew,3",
    );
    assert_same(guessed(jobs, "--machines 2", &[(Resources, list)]), expected);
    assert_same(
        with(jobs, "--machines 2", &[(Resources, r#"{"W-1": 1, "W-2": 2, "crew": 3}"#)]),
        expected,
    );
    let amounts = "p;needs\n1;W-1, crew: 2\n2;W-1, W-2\n3;crew=3";
    assert_same(guessed(amounts, "--machines 2", &[(Resources, list)]), expected);
    for sheet in ["Resources", "Tools"] {
        let sheets =
            book(&[("Orders", &jobs.replace('\n', "|")), (sheet, &list.replace('\n', "|"))]);
        assert_same(guessed(sheets, "--machines 2", &[]), expected);
    }
    let unasked = with(jobs, "--machines 2", &[]).unwrap();
    assert!(!unasked.instance().is_linked() && unasked.unread().len() == 2);

    let refused = |jobs: &str| guessed(jobs, "--machines 2", &[(Resources, list)]);
    assert_refusal(refused(&jobs.replace("W-2", "W-3")), "job b..`W-3`..the resources are");
    assert_refusal(refused(&jobs.replace(",,3", ",,4")), "job c..needs 4 of `crew`..only 3");
    assert_refusal(
        with(jobs, "--machines 2", &[(Resources, "resource,hours per day\ncrew,8")]),
        "`hours per day`",
    );
    assert_refusal(
        with("p,crew\n1,2", "--machines 2 --columns need=crew", &[]),
        "how much there is of `crew`",
    );
    let previous = refused("p,Previous mould\n1,W-1").unwrap();
    assert!(
        previous.remarks().iter().any(|note| note.kind == pmbound_io::NoteKind::Guess
            && note.to_string().contains("Previous"))
    );
    assert_note(&refused("p\n1").unwrap(), "no column says which of the resources");
}

#[test]
fn a_sheet_named_like_resources_may_list_machines_or_jobs() {
    let sheets = book(&[("Orders", "job,p|a,1"), ("Resources", "resource,count|Lathe,2|Mill,1")]);
    assert_eq!(guessed(sheets, "", &[]).unwrap().instance().machines(), 3);
    let jobs = book(&[("Tools", "tool,duration,count|saw,3,1"), ("Notes", "ask Ada")]);
    assert_eq!(guessed(jobs, "--machines 1", &[]).unwrap().job_count(), 1);
}

#[test]
fn a_tool_exists_once_unless_something_says_otherwise() {
    let jobs = "p,Mould,Fixture\n1,7,7\n2,7,";
    let needs = |mould| {
        format!("{{'machines': 2, 'resources': {{'Mould 7': {mould}, 'Fixture 7': 1}}, 'jobs': [
        {{'processing': 1, 'needs': {{'Mould 7': 1, 'Fixture 7': 1}}}}, {{'processing': 2, 'needs': {{'Mould 7': 1}}}}]}}")
    };
    assert_same(guessed(jobs, "--machines 2 --columns tool=Mould,tool=Fixture", &[]), &needs(1));
    let twice = "jobs.columns = { p = 'processing', Mould = { is = 'tool', capacity = 2 }, Fixture = 'tool' }";
    assert_same(mapped(jobs, twice), &needs(2));

    let both = "{'machines': 2, 'setups': {'a': {'b': 5}}, 'resources': {'a': 1, 'b': 1}, 'jobs': [
        {'processing': 1, 'family': 'a', 'needs': {'a': 1}}, {'processing': 2, 'family': 'b', 'needs': {'b': 1}}]}";
    let (jobs, setups) = ("p,Mould\n1,a\n2,b", (Setups, "from,to,time\na,b,5"));
    assert_same(guessed(jobs, "--machines 2 --columns tool=Mould,family=Mould", &[setups]), both);
    assert_same(guessed(jobs, "--machines 2", &[setups, (Resources, "tool\na\nb")]), both);
}

#[test]
fn set_ups_may_differ_by_machine() {
    let (jobs, machines) = ("p,family\n1,a\n1,b", (Machines, "machine,count\nLathe,1\nMill,2"));
    let expected = "{'setups': [{'a': {'b': 5}, 'b': {'a': 'never'}}, {'a': {'b': 7}, 'b': {'a': 2}}, {'a': {'b': 7}, 'b': {'a': 2}}],
        'jobs': [{'processing': 1, 'family': 'a'}, {'processing': 1, 'family': 'b'}]}";
    for setups in [
        "machine,from,to,time\nLathe,a,b,5\nLathe,b,a,never\nMill,a,b,7\nMill,b,a,2",
        "from,to,time,Machine\na,b,7,\nb,a,2,all\na,b,5,Lathe\nb,a,X,Lathe",
        "machine,from \\ to,a,b\nLathe,a,0,5\nLathe,b,X,0\nMill,a,0,7\nMill,b,2,0",
    ] {
        assert_same(guessed(jobs, "", &[(Setups, setups), machines]), expected);
    }
    let read = |setups| guessed(jobs, "", &[(Setups, setups), machines]);
    assert_refusal(read("machine,from,to,time\nSaw,a,b,5"), "rules..line 2..no machine `Saw`");
    assert_refusal(read("machine,from,to,time\nMill,a,b,5\nMill,a,b,6"), "two set-up times");
    assert_note(&read("machine,from,to,time\nMill,a,b,5").unwrap(), "lack machine 1 (Lathe)");
}

#[test]
fn machines_and_set_ups_may_cost() {
    let expected = "{'setups': {'a': {'b': 5}}, 'setup_weight': 2, 'jobs': [
        {'processing': 1, 'family': 'a', 'machine_costs': [0, 4]}, {'processing': 1, 'family': 'b', 'machine_costs': [3, 0]}]}";
    let jobs = "p,family,Cost on Mill,Lathe cost\n1,a,4,\n1,b,0,3";
    let tables = [(Setups, "from,to,time\na,b,5"), (Machines, "machine\nLathe\nMill")];
    let flags = "--setup-weight 2 --columns cost=CostOnMill,cost=LatheCost";
    assert_same(guessed(jobs, flags, &tables), expected);
    assert_refusal(guessed(jobs.replace(",3", ",-3"), flags, &tables), "line 3..negative");
    assert_refusal(with(jobs, "--setup-weight dear", &tables), "--setup-weight..`dear` is no cost");
    let mapping = "setup_weight = 2\nsetups_in_working_time = true\nsetups = { by = 'f', time = 5 }\njobs.columns = { p = 'processing', f = 'family' }";
    let rules = mapped("p,f\n1,a\n1,b", mapping).unwrap().into_instance().rules().clone();
    assert_eq!((rules.setup_weight, rules.setups_in_working_time), (2, true));
}

#[test]
fn progress_shortens_jobs_and_takes_out_those_that_are_done() {
    let jobs = "job,M1,M2,done,remaining,after\na,4,4,yes,,\nb,4,6,,1,a\nc,2,-,no,0,\nd,5,5,,,b";
    let expected = "{'jobs': [{'processing': [1, 2]}, {'processing': [5, 5], 'after': [1]}]}";
    assert_same(
        guessed(jobs, "--columns after=after,done=done,remaining=remaining", &[]),
        expected,
    );
    let problem = guessed(jobs, "--columns after=after --now 0", &[]).unwrap();
    assert_eq!(
        (problem.job_count(), problem.names().unwrap()),
        (4, &["b", "d"].map(String::from)[..])
    );
    assert_same(Ok(problem), expected);
    assert_refusal(
        guessed(jobs.replace(",1,a", ",5,a"), "--now 0 --columns after=after", &[]),
        "job b..more work left",
    );

    let mapping =
        "jobs.columns = { n = 'quantity', each = 'time per piece', left = 'quantity left' }";
    assert_same(
        mapped("n,each,left\n10,2,4\n10,3,0\n10,5,", mapping),
        "{'machines': 2, 'jobs': [{'processing': 8}, {'processing': 50}]}",
    );
    assert_refusal(mapped("n,each,left\n10,2,11", mapping), "line 2..more work left..11 of 10");
}

//! Replanning from what has happened.

use fastrand::Rng;
use pmbound_io::{Problem, Replan, ReplanOptions, RuleTable, schedule_csv};
use pmbound_model::{Assignment, Downtime, Instance, Limits, Objective, Schedule, Stop};
use pmbound_testkit::linked_shops;

use crate::common::{assert_note, assert_refusal, with};

fn read(json: &str, flags: &str) -> Problem {
    with(&json.replace('\'', "\""), flags, &[]).unwrap()
}

fn frozen(problem: Problem, rows: &str, time: &str) -> Replan {
    problem.freeze_before("old", format!("id,machine,start\n{rows}").as_bytes(), time).unwrap()
}

fn fixed(instance: &Instance) -> Vec<Option<(usize, i64)>> {
    (0..instance.jobs().len()).map(|job| instance.job_rules(job).fixed).collect()
}

#[test]
fn nothing_starts_before_now_and_flow_time_still_counts() {
    let json = "{'machine_family': ['x'], 'setups': {'x': {'y': 2}}, 'jobs': [{'processing': 1, 'release': 3, 'family': 'y'}]}";
    let problem = read(json, "--now 10.5");
    let schedule = Schedule::from_order(problem.instance(), [0]);
    assert_eq!(problem.units().time(schedule.assignments()[0].start).to_string(), "12.5");
    let cost = schedule.cost(problem.instance(), Objective::FlowTime).unwrap();
    assert_eq!(problem.units().cost(Objective::FlowTime, cost).to_string(), "10.5");

    let instant = read("{'machines': 1, 'jobs': [{'processing': 0}]}", "--now 4");
    assert_eq!(instant.units().fixed_cost(Objective::Completion), 4);
    assert_eq!(
        instant.read_plan("plan", b"job,machine,start\n1,1,3").unwrap().violations().len(),
        1
    );
    assert_refusal(
        with("p,remaining,fixed start\n5,2,1", "--machines 1 --now 4", &[]),
        "job 1..fixed before --now",
    );
    assert_refusal(with("p\n1", "--machines 1 --now soon", &[]), "--now..`soon` is neither");
    assert_refusal(
        with("r,p\n1,1", "--machines 1 --time-unit hours --now 2026-03-02", &[]),
        "--now..--origin",
    );
}

#[test]
fn a_breakdown_leaves_the_rest_of_a_job_for_any_machine() {
    let jobs = "job,M1,M2\na,2,2\nb,10,15\nc,3,3";
    let down = |end| {
        with(jobs, "", &[(RuleTable::Downtime, &format!("machine,start,end\n1,6,{end}"))]).unwrap()
    };
    let old = "a,1,0\nb,1,2\nc,1,12";
    let Replan { problem, start, .. } = frozen(down(40), old, "13");
    assert_eq!(fixed(problem.instance()), [Some((0, 0)), None, None]);
    assert_eq!([0, 1].map(|machine| problem.instance().processing(1, machine)), [Some(6), Some(9)]);
    assert_note(&problem, "cuts job b short: its rest, which takes 6 there");
    assert!(start.is_some());

    // A machine that is up again has gone on with the job, and then with the next.
    let resumed = frozen(down(8), old, "15").problem;
    assert_eq!(fixed(resumed.instance()), [Some((0, 0)), Some((0, 2)), Some((0, 14))]);
    assert_eq!(resumed.instance().end(Assignment::new(1, 0, 2)), Some(14));
}

#[test]
fn a_job_that_ran_over_delays_those_behind_it() {
    let json = |length| {
        format!("{{'machines': 2, 'resources': {{'t': 1}}, 'jobs': [{{'id': 'a', 'processing': {length}, 'needs': {{'t': 1}}}},
        {{'id': 'b', 'processing': 2}}, {{'id': 'c', 'processing': 2, 'needs': {{'t': 1}}}}, {{'id': 'd', 'processing': 1, 'after': ['b']}}]}}")
    };
    for (length, expected) in [
        (3, [Some((0, 0)), Some((0, 3)), Some((1, 3)), Some((1, 5))]),
        (5, [Some((0, 0)), Some((0, 5)), Some((1, 5)), None]),
        (9, [Some((0, 0)), None, None, None]),
    ] {
        let replan = frozen(read(&json(length), ""), "a,1,0\nb,1,3\nc,2,3\nd,2,5", "6");
        assert_eq!(fixed(replan.problem.instance()), expected);
        assert!(replan.start.is_some());
    }
}

#[test]
fn a_machine_stays_set_up_for_the_job_that_was_cut_short() {
    let json = |more: &str| {
        format!("{{'machines': 1, 'setups_in_working_time': true, 'setups': {{'x': {{'y': 1}}, 'y': {{'x': 4}}}},
        'downtime': [{{'start': 10, 'end': 20}}], 'jobs': [{{'id': 'a', 'processing': 2, 'family': 'x' {more}}},
        {{'id': 'b', 'processing': 9, 'family': 'y'}}, {{'id': 'c', 'processing': 1, 'family': 'x'}}]}}")
    };
    for more in ["", ", 'done': true"] {
        let problem = frozen(read(&json(more), ""), "a,1,0\nb,1,3\nc,1,16", "12").problem;
        let (instance, last) = (problem.instance(), problem.instance().jobs().len() - 1);
        let first_start = |job: usize| Schedule::from_order(instance, [job]).assignments()[0].start;
        assert_eq!([first_start(last - 1), first_start(last)], [20, 24], "{more}");
    }
}

#[test]
fn without_a_freeze_the_file_says_what_has_happened() {
    let json = "{'machines': 1, 'setups': {'x': {'y': 1}, 'y': {'x': 4}}, 'jobs': [{'id': 'a', 'processing': 2, 'family': 'x', 'done': true},
        {'id': 'b', 'processing': 9, 'family': 'y', 'remaining': 3}, {'id': 'c', 'processing': 1, 'family': 'x'}]}";
    let old = b"id,machine,start\na,1,0\nb,1,3\nc,1,16";
    let Replan { problem, start, .. } =
        read(json, "--now 17").replan("old", old, ReplanOptions::default()).unwrap();
    assert_eq!(
        schedule_csv(&problem, &start.unwrap()),
        "job,id,machine,start,end\n2,\"b\",1,17,20\n3,\"c\",1,24,25\n"
    );
    assert_eq!(problem.instance().machine_family(0), Some(1));
    assert_note(&problem, "planned anew in whole, 1 in all");
}

#[test]
fn any_breakdown_or_overrun_leaves_a_plan() {
    let (mut disturbed, mut rng) = (0, Rng::with_seed(1));
    for (instance, _) in
        linked_shops(1500).filter(|shop| shop.0.is_surely_feasible() && !shop.0.jobs().is_empty())
    {
        let old = Schedule::from_order(&instance, 0..instance.jobs().len());
        let text = schedule_csv(&instance.clone().into(), &old);
        let time = rng.i64(1..25);
        let freeze = |instance: Instance| {
            Problem::from(instance)
                .freeze_before("old", text.as_bytes(), &time.to_string())
                .unwrap()
        };
        let calm = freeze(instance.clone());
        assert_eq!(calm.problem.instance(), &instance.freeze_before(&old, time).unwrap());
        assert_eq!(calm.start.as_ref(), Some(&old));

        let (mut rules, machine, from) =
            (instance.rules().clone(), rng.usize(..instance.machines()), rng.i64(0..20));
        rules
            .downtime
            .push(Downtime::new(Some(machine), Stop::blocking(from, from + rng.i64(1..20))));
        let (long, shape) =
            (rng.usize(..instance.jobs().len()), (instance.jobs().len(), instance.machines()));
        let time_on =
            |(job, k)| instance.processing(job, k).map(|p| if job == long { p + 3 } else { p });
        rules.processing = Some(pmbound_model::Array2::from_shape_fn(shape, time_on));
        let changed = instance.clone().with_rules(rules).unwrap();
        disturbed += usize::from(!old.violations(&changed).is_empty());
        let Replan { problem, start, .. } = freeze(changed.clone());
        let start =
            start.unwrap_or_else(|| panic!("no plan at {time} for {changed:?} from {text}"));
        for (new, old) in start.assignments().iter().zip(old.assignments()) {
            let is_kept = problem.instance().job_rules(new.job).fixed.is_some();
            assert_eq!(is_kept, new.start < time);
            assert!(!is_kept || new.machine == old.machine && new.start >= old.start);
            // Only a job that had begun can have less work left, by no more than the time since.
            let [whole, left] = [&changed, problem.instance()]
                .map(|all| all.processing(old.job, old.machine).unwrap());
            assert!((0..=(time - old.start).max(0)).contains(&(whole - left)));
        }
    }
    assert!(disturbed > 100, "{disturbed}");
}

#[test]
fn a_move_costs_what_it_says_on_any_scale() {
    let old = b"id,machine,start\na,1,0\nb,1,2\ngone,2,0";
    let replan = |cost, objective| {
        let json = "{'machines': 2, 'jobs': [{'id': 'a', 'processing': 2, 'due': 0, 'machine_costs': [1, 0]}, {'id': 'b', 'processing': 3, 'due': 0}, {'id': 'new', 'processing': 1, 'due': 9}]}";
        read(json, &format!("--objective {objective}")).replan(
            "old",
            old,
            ReplanOptions::default().with_move_cost(cost, objective),
        )
    };
    for (cost, objective, expected) in [
        ("10", Objective::Tardiness, "16"),
        ("0.25", Objective::Tardiness, "6.25"),
        ("2", Objective::LateJobs, "5"),
        ("2", Objective::Makespan, "4"),
    ] {
        let problem = replan(cost, objective).unwrap().problem;
        let plan = problem.read_plan("plan", b"id,machine,start\na,1,0\nb,2,0\nnew,2,3").unwrap();
        assert_eq!(
            problem.units().cost(objective, plan.cost(objective).unwrap()).to_string(),
            expected
        );
        let moves = problem.moves(objective, &plan.into_schedule()).unwrap();
        assert_eq!((moves.jobs, moves.moved, moves.shifted, moves.max_shift), (2, 1, 1, 2.into()));
    }
    assert_refusal(replan("0.5", Objective::LateJobs), "--move-cost..a multiple of 1");
    assert_refusal(replan("-1", Objective::Tardiness), "--move-cost..`-1` is no cost");
}

#[test]
fn ties_keep_the_old_machines_and_order() {
    // Only the rush job can be late, and it comes last in the old order, so that order will not do.
    let jobs = "job,p,d\na,1,99\nb,2,99\nc,3,99\nd,4,99\ne,5,99\nrush,1,1";
    let old = b"job,machine,start\nc,1,0\na,1,3\nb,1,4\ne,2,0\nd,2,5";
    let problem = with(jobs, "--machines 2", &[])
        .unwrap()
        .replan("old", old, ReplanOptions::default())
        .unwrap()
        .problem;
    let (objective, mut rng) = (Objective::Tardiness, Rng::with_seed(1));
    for _ in 0..30 {
        let mut order: Vec<_> = (0..5).collect();
        rng.shuffle(&mut order);
        let found = Schedule::from_order(problem.instance(), [5].into_iter().chain(order));
        let nearest = problem.nearest_to_old(objective, &found, &Limits::none());
        assert_eq!(nearest.cost(problem.instance(), objective), Ok(0));
        let on = |machine| {
            nearest
                .order()
                .into_iter()
                .filter(|&job| nearest.assignments()[job].machine == machine)
                .collect::<Vec<_>>()
        };
        assert_eq!([on(0), on(1)], [vec![5, 2, 0, 1], vec![4, 3]]);
    }
}

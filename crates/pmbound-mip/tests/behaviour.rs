//! Limits, refusals, silence, signals and MPS.

use std::{
    ffi::CString,
    fs::{self, File},
    process::Command,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use pmbound_mip::{
    Program, horn_lp, horn_lp_raised, horn_mip, horn_program, t_lp, t_mip, t_mip_within,
    time_indexed_program,
};
use pmbound_model::{
    Bound, CancelToken, Error, Instance, Job, Limits, MAX_MACHINES, Objective, Scheme, Status,
};
use pmbound_testkit::{optimum, paper_example};

const OBJECTIVE: Objective = Objective::WeightedCompletion;

fn all(instance: &Instance, limits: &Limits) -> [Result<Bound, Error>; 5] {
    [
        horn_lp(instance, OBJECTIVE, limits).map(|result| result.bound()),
        horn_lp_raised(instance, OBJECTIVE, limits).map(|result| result.bound()),
        horn_mip(instance, OBJECTIVE, limits).map(|result| result.bound()),
        t_lp(instance, OBJECTIVE, limits).map(|result| result.bound()),
        t_mip(instance, OBJECTIVE, limits).map(|result| result.bound()),
    ]
}

fn drawn(jobs: usize, seed: u64) -> Instance {
    Scheme::HaririPotts { spread: 0.4 }.generate(jobs, 2, seed).unwrap()
}

#[test]
fn each_limit_is_a_status_with_a_valid_bound() {
    let (instance, token) = (drawn(7, 1), CancelToken::new());
    token.cancel();
    let valid = instance.least_cost(OBJECTIVE)..=optimum(&instance, OBJECTIVE);
    for (limits, status) in [
        (Limits::none().with_time(Duration::ZERO), Status::TimeLimit),
        (Limits::none().with_iterations(0), Status::IterationLimit),
        (Limits::none().with_cutoff(0), Status::Cutoff),
        (Limits::none().with_cancel(token), Status::Cancelled),
    ] {
        for bound in all(&instance, &limits).map(Result::unwrap) {
            assert_eq!(bound.status(), status);
            assert!(valid.contains(&bound.value()));
        }
    }
}

#[test]
fn a_search_that_is_cut_short_gives_its_bound_and_not_its_schedules_cost() {
    let mut open = 0;
    for instance in (0..12).map(|seed| drawn(7, seed)) {
        let best = optimum(&instance, OBJECTIVE);
        for steps in 0..4 {
            let mip = t_mip(&instance, OBJECTIVE, &Limits::none().with_iterations(steps)).unwrap();
            assert!(mip.bound().iterations() <= steps + 1);
            assert!((mip.bound().value()..=mip.cost().unwrap()).contains(&best));
            open += u32::from(steps > 0 && mip.bound().value() < best);
        }
    }
    assert!(open > 0);
}

#[test]
fn progress_rises_and_can_cancel() {
    let (token, seen) = (CancelToken::new(), Arc::new(Mutex::new(Vec::new())));
    let (stopper, log) = (token.clone(), Arc::clone(&seen));
    let limits = Limits::none().with_cancel(token).with_progress(move |progress| {
        log.lock().unwrap().push(progress.lower_bound);
        if progress.iterations == 3 {
            stopper.cancel();
        }
    });
    let bound = horn_lp(&drawn(400, 1), OBJECTIVE, &limits).unwrap().bound();
    let seen = seen.lock().unwrap();
    assert_eq!(bound.status(), Status::Cancelled);
    assert!(seen.len() >= 3 && seen.is_sorted() && seen[seen.len() - 1] <= bound.value());
}

#[test]
fn what_is_too_large_is_refused() {
    let none = Limits::none();
    let refused = |jobs| {
        let results = all(&Instance::new(1, jobs).unwrap(), &none);
        results.map(|result| matches!(result, Err(Error::TooLarge { .. })))
    };
    assert_eq!(refused(vec![Job::new(9); 2000]), [true; 5]);
    assert_eq!(refused(vec![Job::new(10_i64.pow(15)); 2]), [false, false, true, true, true]);
    let heavy = |extra| Job::new(3).with_weight(10_i64.pow(15) - extra);
    assert_eq!(refused(vec![heavy(0), heavy(1)]), [false, false, false, false, true]);
    let same = Instance::new(1, vec![heavy(0); 2]).unwrap();
    assert_eq!(t_mip(&same, OBJECTIVE, &none).unwrap().bound().value(), 9 * 10_i64.pow(15));
    let wide = Instance::new(MAX_MACHINES, vec![Job::new(3); 2]).unwrap();
    assert_eq!(all(&wide, &none).map(|bound| bound.unwrap().value()), [5, 6, 6, 6, 6]);
}

#[test]
fn bad_starts_are_errors_and_no_starts_prove_the_cost_to_beat() {
    let within = |starts: &[Vec<i64>]| {
        t_mip_within(&paper_example(), OBJECTIVE, starts, 90, &Limits::none())
    };
    for starts in [vec![], vec![vec![-1]; 5], vec![vec![i64::MAX]; 5]] {
        assert!(matches!(within(&starts), Err(Error::InvalidSetting(_))));
    }
    assert_eq!(within(&vec![vec![]; 5]).unwrap().bound().value(), 90);
}

#[test]
fn nothing_is_printed_and_the_process_can_end_during_a_solve() {
    const NAME: &str = "nothing_is_printed_and_the_process_can_end_during_a_solve";
    if std::env::var_os("PMBOUND_TEST_CHILD").is_some() {
        print!("<");
        std::io::Write::flush(&mut std::io::stdout()).unwrap();
        assert!(all(&drawn(12, 1), &Limits::none()).iter().all(Result::is_ok));
        t_lp(&drawn(80, 1), OBJECTIVE, &Limits::none().with_time(Duration::from_millis(300)))
            .unwrap();
        std::process::exit(0);
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    let child = child.args([NAME, "--exact", "--nocapture"]).env("PMBOUND_TEST_CHILD", "1");
    let output = child.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    assert!(output.stdout.ends_with(b"<"), "{output:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn cbc_never_catches_ctrl_c() {
    let solving = thread::spawn(|| all(&drawn(14, 2), &Limits::none()));
    while !solving.is_finished() {
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        assert_eq!(u64::from_str_radix(caught.trim(), 16).unwrap() & 0b10, 0);
        thread::sleep(Duration::from_micros(100));
    }
    assert!(solving.join().unwrap().iter().all(Result::is_ok));
}

/// The optimum that CBC finds after reading the program back from a file.
fn through_mps(program: &Program) -> f64 {
    let path = format!("{}/{}.mps", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    program.write_mps(File::create(&path).unwrap()).unwrap();
    let mut model = coin_cbc::raw::Model::new();
    model.set_log_level(0);
    model.read_mps(&CString::new(path.as_str()).unwrap());
    fs::remove_file(path).unwrap();
    assert_eq!((model.num_rows(), model.num_cols()), (program.row_count(), program.column_count()));
    for (name, value) in [(c"log", c"0"), (c"slog", c"0"), (c"scaling", c"geometric")] {
        model.set_parameter(name, value);
    }
    model.solve();
    model.obj_value()
}

#[test]
fn mps_files_have_the_models_optima() {
    let instance = paper_example();
    let program = time_indexed_program(&instance, OBJECTIVE).unwrap();
    assert_eq!(through_mps(&program).round(), 77.0);
    let times = (1..=5).map(|count| through_mps(&horn_program(&instance, count).unwrap()));
    assert_eq!(times.map(|time| (time - 1e-6).ceil()).collect::<Vec<_>>(), [5., 5., 6., 8., 10.]);
    assert!(horn_program(&instance, 6).is_err());
    let mut text = Vec::new();
    program.relaxed().write_mps(&mut text).unwrap();
    assert!(!String::from_utf8(text).unwrap().contains("MARKER"));
}

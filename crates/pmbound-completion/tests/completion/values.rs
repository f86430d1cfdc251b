//! The paper's example (with the errata) and the reference cases.

use ndarray::array;
use pmbound_completion::*;
use pmbound_model::{Error, Instance, Job, Limits, Objective, Objective::Completion};
use pmbound_testkit::{paper_example, reference_cases};

#[test]
fn every_reference_value_is_matched() -> Result<(), Error> {
    let (none, mut compared) = (Limits::none(), 0);
    for case in reference_cases() {
        let (instance, objective) = (&case.instance, case.objective);
        for (method, &expected) in &case.bounds {
            let bound = match method.as_str() {
                "no-release" => no_release(instance, objective, &none)?.bound(),
                "no-release-subsets" => no_release_subsets(instance, objective, &none)?.bound(),
                "r-plus-p" => r_plus_p(instance, objective, &none)?.bound(),
                "spt" => spt(instance, objective, &none)?.bound(),
                "split" => split(instance, objective, &none)?.bound(),
                "resort" => resort(instance, objective, &none)?.bound(),
                "combo" => combo(instance, objective, &none)?.bound(),
                _ => continue,
            };
            assert_eq!(bound.value(), expected, "{method} on {} for {objective}", case.name);
            compared += 1;
        }
    }
    assert!(compared > 500, "only {compared} values");
    Ok(())
}

#[test]
fn table_2_and_figures_1_and_2() -> Result<(), Error> {
    let starts = |subset: &Subset| -> Vec<_> {
        subset.schedule.assignments().iter().map(|a| (a.job + 1, a.start)).collect()
    };
    let whole = no_release(&paper_example(), Completion, &Limits::none())?;
    assert_eq!(whole.bound().value(), 27);
    assert_eq!(starts(&whole.subsets()[0]), [(1, 5), (2, 1), (3, 0), (4, 0), (5, 3)]);
    let cut = no_release_subsets(&paper_example(), Completion, &Limits::none())?;
    assert_eq!(cut.gamma(), [(0, 27), (1, 26), (3, 28), (4, 29), (5, 27)]);
    assert_eq!(starts(&cut.subsets()[0]), [(1, 3), (2, 0), (3, 0)]);
    assert_eq!(starts(&cut.subsets()[1]), [(4, 4), (5, 4)]);
    Ok(())
}

#[test]
fn tables_4_6_and_7_and_figure_5() -> Result<(), Error> {
    let (example, none) = (paper_example(), Limits::none());
    assert_eq!(r_plus_p(&example, Completion, &none)?.times(), [5, 5, 6, 6, 9]);
    assert_eq!(spt(&example, Completion, &none)?.times(), [1, 2, 4, 6, 9]);
    assert_eq!(resort(&example, Completion, &none)?.times(), [5, 5, 6, 7, 10]);
    assert_eq!(resort_thetas(&example, 4)?, [6.0, 7.0, 7.5, 7.0, 6.0]);
    assert_eq!(horn_matrix(&example)?.row(1), array![4, 4, 2, 1, 0]);
    assert_eq!(horn_matrix_sorted(&example)?.row(4), array![6, 5, 4, 4, 4]);
    assert!(horn_test(&example, 10) && !horn_test(&example, 9));
    let split = split(&example, Completion, &none)?;
    assert_eq!(split.times(), [3, 5, 5, 7, 9]);
    let jobs: Vec<_> = split.units().map(|unit| unit.job + 1).collect();
    assert_eq!(jobs, [1, 1, 1, 1, 1, 1, 3, 3, 3, 4, 2, 2, 2, 2, 5, 5, 5, 5]);
    Ok(())
}

#[test]
fn ready_times_lift_the_bounds() -> Result<(), Error> {
    let instance = Instance::new(2, vec![Job::new(4); 3])?.with_machine_ready(vec![6, 1])?;
    let none = Limits::none();
    assert_eq!(no_release(&instance, Completion, &none)?.bound().value(), 5 + 9 + 10);
    assert_eq!(r_plus_p(&instance, Completion, &none)?.times(), [5, 5, 5]);
    assert_eq!(spt(&instance, Completion, &none)?.times(), [5, 8, 10]);
    assert_eq!(split(&instance, Completion, &none)?.times(), [5, 8, 10]);
    assert_eq!(resort(&instance, Completion, &none)?.times(), [5, 8, 10]);
    Ok(())
}

#[test]
fn bad_input_is_refused() -> Result<(), Error> {
    let (example, none) = (paper_example(), Limits::none());
    let weighted = no_release_subsets(&example, Objective::WeightedTardiness, &none);
    assert!(matches!(weighted, Err(Error::NotApplicable { method: "no-release-subsets", .. })));
    assert!(no_release_k_subsets(&example, Completion, 0, &none).is_err());
    assert!(resort_thetas(&example, 6).is_err());
    for times in [&[1, 2][..], &[1, 2, 3, 4, i64::MAX], &[-1, 2, 3, 4, 5]] {
        let bound = bound_from_completion_times(&example, Completion, times);
        assert!(matches!(bound, Err(Error::InvalidSetting(_))));
    }
    let large = Instance::new(1, vec![Job::new(1); MAX_MATRIX_JOBS + 1])?;
    assert!(matches!(horn_matrix(&large), Err(Error::TooLarge { .. })));
    Ok(())
}

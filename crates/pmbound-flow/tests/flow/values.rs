//! The paper's example (with the errata), the reference cases, and what is refused.

use pmbound_flow::*;
use pmbound_model::{Error, Instance, Job, Limits, Objective, Objective::Completion, Scheme};
use pmbound_testkit::{paper_example, reference_cases};

#[test]
fn every_reference_value_is_matched_and_none_is_above_the_lp() -> Result<(), Error> {
    let (none, mut compared) = (Limits::none(), 0);
    for case in reference_cases() {
        let (instance, objective) = (&case.instance, case.objective);
        for (method, result) in [
            ("flow", flow(instance, objective, &none)?),
            ("flow-refined", flow_refined(instance, objective, &none)?),
            ("flow-sharp", flow_sharp(instance, objective, &none)?),
            ("flow-capped", flow_capped(instance, objective, DEFAULT_CAP, &none)?),
        ] {
            let value = result.bound().value();
            assert!(value <= case.t_lp(), "{method} on {} for {objective}", case.name);
            if let Some(&expected) = case.bounds.get(method) {
                assert_eq!(value, expected, "{method} on {} for {objective}", case.name);
                compared += 1;
            }
        }
    }
    assert!(compared > 250, "only {compared} values");
    Ok(())
}

#[test]
fn the_papers_example() -> Result<(), Error> {
    let plain = flow(&paper_example(), Completion, &Limits::none())?;
    assert_eq!((plain.bound().value(), plain.network().constant()), (30, 6.5));
    assert!((plain.cost() - 70.0 / 3.0).abs() < 1e-9);
    let table: Vec<_> = (0..5).map(|job| [0, 1, 2, 3, 4].map(|k| plain.units(job, k))).collect();
    let printed =
        [[1, 2, 0, 0, 3], [0, 2, 1, 0, 1], [0, 0, 1, 1, 1], [0, 0, 0, 1, 0], [0, 0, 0, 0, 4]];
    assert_eq!(table, printed);
    let weighted = flow(&paper_example(), Objective::WeightedCompletion, &Limits::none())?;
    assert_eq!((weighted.bound().value(), weighted.network().constant()), (65, 14.0));
    Ok(())
}

#[test]
fn the_network_is_written_as_dot_and_dimacs() -> Result<(), Error> {
    let instance = Instance::new(1, vec![Job::new(2), Job::new(1).with_release(1)])?;
    let result = flow(&instance, Completion, &Limits::none())?;
    let (dot, dimacs) = (result.network().to_dot(), result.network().to_dimacs());
    assert!(dot.contains(r#"4 [ label = "I2" ]"#), "{dot}");
    assert!(dot.contains(r#"1 -> 3 [ label = "(1, 0.500)" ]"#), "{dot}");
    assert!(dimacs.starts_with("p min 6 7\nn 1 3\nn 6 -3\na 1 2 0 2 0\n"), "{dimacs}");
    assert!(dimacs.ends_with("a 4 6 0 1 0\na 5 6 0 3 0\n"), "{dimacs}");
    Ok(())
}

#[test]
fn an_interval_counts_only_the_machines_that_are_ready() -> Result<(), Error> {
    let instance = Instance::new(2, vec![Job::new(4); 3])?.with_machine_ready(vec![6, 1])?;
    let result = flow(&instance, Completion, &Limits::none())?;
    assert_eq!(result.network().dates(), [1, 6, 11]);
    assert_eq!(result.network().capacities(), [5, 10]);
    // (5·2 + 7·7) / 4 + 4.5
    assert_eq!(result.bound().value(), 20);
    Ok(())
}

#[test]
fn sharp_costs_charge_a_job_that_is_late_by_little_in_full() -> Result<(), Error> {
    let instance = Instance::new(1, vec![Job::new(10).with_due(19).with_weight(7); 2])?;
    let (objective, none) = (Objective::WeightedTardiness, Limits::none());
    assert_eq!(flow_refined(&instance, objective, &none)?.bound().value(), 1);
    assert_eq!(flow_sharp(&instance, objective, &none)?.bound().value(), 7);
    Ok(())
}

#[test]
fn a_network_that_is_too_large_or_a_bad_cap_is_refused() -> Result<(), Error> {
    let none = Limits::none();
    let long = Instance::new(1, vec![Job::new(1_000_000_000_000)])?;
    let capped = flow_capped(&long, Completion, DEFAULT_CAP, &none);
    assert!(matches!(capped, Err(Error::TooLarge { method: "flow-capped", .. })));
    assert!(matches!(flow_capped(&long, Completion, 0, &none), Err(Error::InvalidSetting(_))));
    for spread in [0.0, 1.0] {
        let many = Scheme::HaririPotts { spread }.generate(100_000, 5, 1)?;
        assert!(matches!(flow_refined(&many, Completion, &none), Err(Error::TooLarge { .. })));
    }
    Ok(())
}

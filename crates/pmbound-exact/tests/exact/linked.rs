//! The prover under the further set-up rules, costs, links and objectives. It has no search, so no
//! lucky schedule can hide a bound that is too high or a rule that prunes too much.

use pmbound_certificate::{Certificate, INFEASIBLE};
use pmbound_exact::ShopProver;
use pmbound_model::{Instance, Limits, Objective, Proof, Status};
use pmbound_testkit::{linked_cases, linked_optimum, linked_shops};

/// The bound that a proof gives after the way through a file.
fn checked(instance: &Instance, objective: Objective, proof: &Proof) -> Result<i64, String> {
    let made =
        Certificate::strongest(instance, objective, proof).map_err(|error| error.to_string())?;
    let read = Certificate::from_json(made.to_json().as_bytes()).unwrap();
    assert_eq!(read, made);
    Ok(read.check(instance).unwrap())
}

/// Proves the optimum in short turns, and checks each bound on the way.
fn prove(name: &str, instance: &Instance, objective: Objective, optimum: Option<i64>) {
    let (mut prover, mut cost) = (ShopProver::new(instance, objective).with_record(), None);
    let (optimum, mut last) = (optimum.unwrap_or(INFEASIBLE), None);
    for turn in 1.. {
        let status = prover.advance(None, &Limits::none().with_iterations(50 * turn * turn));
        cost = prover
            .take_schedule()
            .map(|schedule| schedule.cost(instance, objective).unwrap())
            .or(cost);
        let (proof, bound) = prover.full_proof();
        assert!(bound.max(prover.lower_bound()) <= optimum, "{name}");
        assert!(instance.is_linked() || bound >= prover.lower_bound(), "{name}: {proof:?}");
        if last.replace(bound) != Some(bound) {
            let proved = checked(instance, objective, &proof);
            assert!(
                proved.as_ref().is_ok_and(|proved| (bound..=optimum).contains(proved)),
                "{name}: {bound} {proved:?} {proof:?}"
            );
        }
        if status == Status::Complete {
            break;
        }
    }
    assert_eq!(prover.lower_bound(), optimum, "{name}");
    assert!(cost.unwrap_or(INFEASIBLE) == optimum || instance.jobs().is_empty(), "{name}");
}

#[test]
fn every_reference_case_is_proved_or_shown_infeasible() {
    for case in linked_cases() {
        prove(&case.name, &case.instance, case.objective, case.optimum);
    }
}

#[test]
fn each_bound_and_certificate_holds_against_enumeration() {
    for (seed, (instance, objective)) in linked_shops(1000).enumerate() {
        prove(&format!("seed {seed}"), &instance, objective, linked_optimum(&instance, objective));
    }
}

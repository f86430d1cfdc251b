//! Runs every built-in method, `solve` and the checker as WebAssembly, and compares their results
//! with enumeration. A failed assertion traps. The script `run` builds it and runs it under Node.js.

use pmbound::{
    Instance, Limits, Method, Objective, Proof, SolveOptions, Status, bound,
    certificate::Certificate, solve,
};
use pmbound_testkit::{optimum, paper_example, shop_optimum, small_shops};

fn main() {
    // `auto` and `solve` have a time limit by default, so they come once there is a clock.
    let timeless = Method::ALL.iter().filter(|&&method| method != Method::Auto);
    let (instance, objective) = (paper_example(), Objective::Completion);
    let best = optimum(&instance, objective);
    for &method in timeless.filter(|method| method.is_built_in()) {
        let outcome = bound(&instance, objective, method, &Limits::none()).unwrap();
        assert_eq!(outcome.bound().status(), Status::Complete);
        assert!((1..=best).contains(&outcome.bound().value()));
        if let Some(proof) = outcome.proof() {
            certify(&instance, objective, outcome.bound().value(), proof);
        }
    }

    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    lend_a_clock(&instance);
    assert_eq!(
        bound(&instance, objective, Method::Auto, &Limits::none()).unwrap().bound().value(),
        best
    );
    let options = SolveOptions::default().with_strongest_proof(true);
    for (shop, objective) in small_shops(100) {
        let solved = solve(&shop, objective, &options, &Limits::none()).ok();
        assert_eq!(solved.as_ref().map(|own| own.lower_bound()), shop_optimum(&shop, objective));
        if let Some(solution) = solved {
            certify(&shop, objective, solution.proof_bound(), solution.proof());
        }
    }
}

fn certify(instance: &Instance, objective: Objective, claim: i64, proof: &Proof) {
    let json = Certificate::new(instance, objective, claim, proof).unwrap().to_json();
    assert!(Certificate::from_json(json.as_bytes()).unwrap().check(instance).unwrap() >= claim);
}

/// A time limit counts as over until there is a clock, and then follows that clock.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
fn lend_a_clock(instance: &Instance) {
    use std::{
        sync::atomic::{AtomicU64, Ordering::Relaxed},
        time::Duration,
    };

    static MICROS: AtomicU64 = AtomicU64::new(0);
    let hour = Limits::none().with_time(Duration::from_secs(3600));
    let status =
        || bound(instance, Objective::Completion, Method::Flow, &hour).unwrap().bound().status();
    assert_eq!(status(), Status::TimeLimit);
    pmbound::set_clock(|| Duration::from_micros(MICROS.fetch_add(1, Relaxed)));
    assert_eq!(status(), Status::Complete);
    let budget = hour.start();
    MICROS.fetch_add(3_600_000_000, Relaxed);
    assert_eq!(budget.interrupted(), Some(Status::TimeLimit));
}

//! Any bytes are refused as a certificate, or prove no more than the optimum.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use pmbound_certificate::{Certificate, proven_bound};
use pmbound_model::{Instance, Objective};
use pmbound_testkit::{paper_example, shop_optimum, small_shops};

/// The paper's example and two shops of as many jobs, with the optimum under every objective.
static CASES: LazyLock<Vec<(Instance, Objective, i64)>> = LazyLock::new(|| {
    let shops = small_shops(100).map(|shop| shop.0).filter(|shop| shop.jobs().len() == 5);
    let mut cases = Vec::new();
    for instance in shops.take(2).chain([paper_example()]) {
        for &objective in Objective::EVERY {
            let optimum = shop_optimum(&instance, objective).unwrap_or(i64::MAX);
            cases.push((instance.clone(), objective, optimum));
        }
    }
    cases
});

fuzz_target!(|data: &[u8]| {
    let Ok(read) = Certificate::from_json(data) else { return };
    assert_eq!(Certificate::from_json(read.to_json().as_bytes()).as_ref(), Ok(&read));
    // The fingerprint is passed over, as no fuzzer would find it.
    for (instance, objective, optimum) in CASES.iter().filter(|case| case.1 == read.objective()) {
        assert!(proven_bound(instance, *objective, read.proof()).unwrap_or(0) <= *optimum);
    }
});

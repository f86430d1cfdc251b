//! The files of the kinds `blocking`, `lists` and `sequences`, and damaged files of every kind.
//! The solvers' own proofs are tested in `pmbound-exact`.

use fastrand::Rng;
use pmbound_certificate::{Certificate, CertificateError, MAX_FILE_BYTES, proven_bound};
use pmbound_model::{Instance, Job, Objective};
use pmbound_testkit::{optimum, paper_example, shop_optimum};

// People keep certificates: these must check for ever, and are never written again.
const BLOCKING: &str = include_str!("../fixtures/blocking-v2.json");
const LISTS: &str = include_str!("../fixtures/lists-v2.json");
const SEQUENCES: &str = include_str!("../fixtures/sequences-v2.json");
const TREE: &str = include_str!("../fixtures/tree-v2.json");
const TIME: &str = include_str!("../fixtures/time-v1.json");
const JOBS: &str = include_str!("../fixtures/jobs-v1.json");

fn check(text: &str) -> Result<i64, CertificateError> {
    Certificate::from_json(text.as_bytes())?.check(&paper_example())
}

#[test]
fn they_are_read_checked_and_written() {
    let best = optimum(&paper_example(), Objective::WeightedCompletion);
    for (text, bound) in [(BLOCKING, 36), (LISTS, best), (SEQUENCES, best)] {
        assert_eq!(check(text), Ok(bound));
        let read = Certificate::from_json(text.as_bytes()).unwrap();
        let made = Certificate::strongest(&paper_example(), read.objective(), read.proof());
        assert_eq!(made.unwrap().to_json(), text.trim_end());
    }
}

#[test]
fn a_wrong_proof_is_a_rejection_that_names_its_cause() {
    for (text, from, to, cause) in [
        (BLOCKING, "[[4,", "[[1,", "cut 1 has a window that is shorter than its job"),
        (BLOCKING, "[[4,", "[[0,", "cut 1 names no job"),
        (BLOCKING, ",1]]", ",-1]]", "negative"),
        (LISTS, "\"threshold\":", "\"threshold\":1", "nothing rules out a list"),
        (LISTS, "\"states\":\"", "\"states\":\"06", "job 6, which is not left"),
        (LISTS, "\"states\":\"", "\"states\":\"0505", "job 5, which is not left"),
        (LISTS, ".\"", "\"", "ends before its tree does"),
        (LISTS, ".\"", "..\"", "goes on after its tree"),
        (LISTS, "\"grid\":[", "\"grid\":[9,", "must increase"),
        (SEQUENCES, "\"threshold\":", "\"threshold\":1", "nothing rules out a sequence"),
        (SEQUENCES, "\"machines\":[1,2]", "\"machines\":[1]", "leaves out one"),
        (SEQUENCES, "\"machines\":[1,2]", "\"machines\":[1,1]", "each once"),
        (SEQUENCES, "\"labels\":[[1,0,", "\"labels\":[[1,32,", "label 1 has a number"),
    ] {
        let error = check(&text.replace(from, to)).unwrap_err();
        assert!(error.is_rejection() && error.to_string().contains(cause), "{to}: {error}");
    }
}

#[test]
fn a_malformed_or_oversized_file_is_not_judged() {
    let nested = format!("\"cuts\":{}", "[".repeat(100_000));
    for (text, from, to, cause) in [
        (LISTS, "\"version\":2", "\"version\":1", "version 1 has no such kind"),
        (LISTS, "\"lists\"", "\"time\"", "`time` has no key `threshold`"),
        (LISTS, "\"states\":\"", "\"states\":\"00", "jobs from 01 to ff"),
        (TIME, "\"time\"", "\"lists\"", "version 1 has no such kind"),
        (BLOCKING, "\"blocking\"", "\"jobs\"", "`jobs` has no key `dates`"),
        (BLOCKING, "\"cuts\":", &nested, "not a certificate"),
        (SEQUENCES, "\"labels\":[[", "\"labels\":[[1,", "line 1"),
    ] {
        let error = check(&text.replace(from, to)).unwrap_err();
        assert!(!error.is_rejection() && error.to_string().contains(cause), "{cause}: {error}");
    }
    let too_long = Certificate::from_json(&vec![0; MAX_FILE_BYTES + 1]);
    assert!(matches!(too_long, Err(CertificateError::TooLarge(_))));
    let many = Instance::new(2, vec![Job::new(1); 129]).unwrap();
    for text in [LISTS, SEQUENCES] {
        let read = Certificate::from_json(text.as_bytes()).unwrap();
        let error = proven_bound(&many, read.objective(), read.proof()).unwrap_err();
        assert!(!error.is_rejection() && error.to_string().contains("129 jobs"), "{error}");
    }
}

#[test]
fn damaged_bytes_never_panic_or_prove_more_than_the_optimum() {
    const LETTERS: &[u8] = b"00112233456789-.,[]\"f\xff";
    let extremes = [i64::MAX.to_string(), i64::MIN.to_string(), i128::MAX.to_string()];
    let (mut rng, instance, mut accepted) = (Rng::with_seed(1), paper_example(), 0);
    for text in [BLOCKING, LISTS, SEQUENCES, TREE, TIME, JOBS] {
        let objective = Certificate::from_json(text.as_bytes()).unwrap().objective();
        let (best, proof) = (shop_optimum(&instance, objective), text.find("\"scale").unwrap());
        for _ in 0..20_000 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..rng.usize(1..=3) {
                let (at, letter) = (rng.usize(proof..bytes.len()), rng.usize(..LETTERS.len()));
                let new = match rng.u8(..8) {
                    0 => extremes[rng.usize(..3)].as_bytes(),
                    1 => &[],
                    _ => &LETTERS[letter..=letter],
                };
                bytes.splice(at..at + rng.usize(..2), new.iter().copied());
            }
            let read = Certificate::from_json(&bytes);
            if let Ok(bound) =
                read.and_then(|read| proven_bound(&instance, objective, read.proof()))
            {
                assert!(Some(bound) <= best, "{}", String::from_utf8_lossy(&bytes));
                accepted += 1;
            }
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

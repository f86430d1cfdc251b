//! The file format, and what is rejected or unreadable.

use pmbound_certificate::{Certificate, CertificateError, fingerprint, proven_bound};
use pmbound_model::{
    Instance, Job, JobPrices, MAX_MACHINES, MAX_TIME, Objective, Proof, TimePrices,
};
use pmbound_testkit::{paper_example, shuffled};

// People keep certificates: these two must check for ever, and are never written again.
const TIME: &str = include_str!("../fixtures/time-v1.json");
const JOBS: &str = include_str!("../fixtures/jobs-v1.json");

fn check(text: &str) -> Result<i64, CertificateError> {
    Certificate::from_json(text.as_bytes())?.check(&paper_example())
}

#[test]
fn version_1_is_read_checked_and_written() {
    for (text, bound) in [(TIME, 36), (JOBS, 77)] {
        assert_eq!(check(text), Ok(bound));
        assert_eq!(check(&format!("\u{feff}{}\r\n", text.replace(',', ",\r\n "))), Ok(bound));
        let read = Certificate::from_json(text.as_bytes()).unwrap();
        let made = Certificate::new(&paper_example(), read.objective(), bound, read.proof());
        assert_eq!(made.unwrap().to_json(), text.trim_end());
    }
}

#[test]
fn a_modest_claim_gets_all_that_the_prices_prove() {
    assert_eq!(check(&TIME.replace("\"lower_bound\":36", "\"lower_bound\":7")), Ok(36));
}

#[test]
fn numbers_beyond_64_bits_survive_the_round_trip() {
    let instance = paper_example();
    let proof = Proof::Time(TimePrices::new(1 << 90, vec![4, 5], vec![(1 << 90) + 1]).unwrap());
    let made = Certificate::strongest(&instance, Objective::Completion, &proof).unwrap();
    assert_eq!(Certificate::from_json(made.to_json().as_bytes()), Ok(made));
}

#[test]
fn a_wrong_certificate_is_a_rejection() {
    for (text, cause) in [
        (TIME.replace("\"lower_bound\":36", "\"lower_bound\":37"), "claims 37, but proves only 36"),
        (TIME.replace("\"completion", "\"tardiness"), "claims 36"),
        (TIME.replace("\"prices\":[", "\"prices\":[-"), "negative"),
        (TIME.replace("\"dates\":[", "\"dates\":[99"), "must increase"),
        (TIME.replace("\"scale\":2", "\"scale\":0"), "must be positive"),
        (TIME.replace("\"scale\":2", &format!("\"scale\":{}", i128::MAX)), "128-bit"),
        (JOBS.replace("\"prices\":[", "\"prices\":[1,"), "6 job prices, but 5 jobs"),
        (JOBS.replace("\"fingerprint\":\"", "\"fingerprint\":\"0"), "another instance"),
    ] {
        let error = check(&text).unwrap_err();
        assert!(error.is_rejection() && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn an_unreadable_file_is_no_rejection() {
    for (text, cause) in [
        (String::new(), "EOF"),
        (TIME[..60].to_owned(), "EOF"),
        (r#"{"machines": 2, "jobs": []}"#.to_owned(), "missing field `version`"),
        (r#"{"version": 99, "prices": {}}"#.to_owned(), "version 99"),
        (TIME.replace("\"scale\"", "\"scales\""), "unknown field `scales`"),
        (TIME.replace("\"scale\":2", "\"scale\":2,\"lower_bound\":99"), "duplicate field"),
        (TIME.replace("\"scale\":2", "\"scale\":2.5"), "line 1"),
        (TIME.replace("\"time\"", "\"jobs\""), "`dates`"),
        (TIME.replace("\"completion", "\"mean-lateness"), "unknown objective `mean-lateness`"),
    ] {
        let error = check(&text).unwrap_err();
        assert!(!error.is_rejection() && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_fingerprint_covers_every_number_and_the_order() {
    let example = paper_example();
    let (jobs, first) = (example.jobs(), example.jobs()[0]);
    let with_first = |job| Instance::new(2, [&[job], &jobs[1..]].concat()).unwrap();
    let longer = Job::new(7).with_due(first.due());
    let mut others = [first.with_release(1), longer, first.with_due(8), first.with_weight(2)]
        .map(with_first)
        .to_vec();
    others.push(Instance::new(3, jobs.to_vec()).unwrap());
    others.push(example.clone().with_machine_ready(vec![0, 1]).unwrap());
    others.push(shuffled(&example, 1));
    let certificate = Certificate::from_json(TIME.as_bytes()).unwrap();
    for other in &others {
        assert_eq!(certificate.check(other), Err(CertificateError::OtherInstance));
    }
    let all_ready = example.clone().with_machine_ready(vec![0, 0]).unwrap();
    assert_eq!(fingerprint(&all_ready), fingerprint(&example));
}

#[test]
fn only_time_prices_take_any_horizon() {
    let jobs = vec![Job::new(MAX_TIME); 2];
    let instance = Instance::new(1, jobs.clone()).unwrap();
    let prove = |instance, proof| proven_bound(instance, Objective::Completion, proof);
    let time = Proof::Time(TimePrices::new(1, vec![0, MAX_TIME], vec![1]).unwrap());
    assert_eq!(prove(&instance, &time), Ok(3 * MAX_TIME));
    let (wide, free) =
        (Instance::new(MAX_MACHINES, jobs).unwrap(), Proof::Time(TimePrices::free()));
    assert_eq!(prove(&wide, &free), Ok(2 * MAX_TIME));
    let by_job = Proof::Jobs(JobPrices::new(1, vec![0, 0]).unwrap());
    assert!(matches!(prove(&instance, &by_job), Err(CertificateError::TooLarge(_))));
}

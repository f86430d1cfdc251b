//! A shop by name is the same as a shop by index, and a wrong name is an error.

use pmbound_model::{Instance, Job, NamedJob, Objective, Schedule, ShopBuilder, Stop};
use pmbound_testkit::shop_from_json;

fn shop() -> ShopBuilder {
    let job = |name, length, due| NamedJob::new(name, Job::new(length).with_due(due));
    ShopBuilder::new(["mill", "lathe"])
        .with_job(
            job("a", 1, 200)
                .with_times([("lathe", 45), ("mill", 60)])
                .with_family("red")
                .with_earliness_weight(1),
        )
        .with_job(job("b", 90, 150).only_on(["mill"]).with_family("white").with_deadline(400))
        .with_job(job("c", 30, 0).with_fixed("mill", 0).without_due())
        .with_setup("red", "white", 40)
        .with_setup("white", "red", 10)
        .with_machine_ready("lathe", 30)
        .with_machine_family("lathe", "white")
        .with_stop(Stop::pausing(960, 1440))
        .with_machine_stop("lathe", Stop::blocking(300, 420))
        .with_families(["red", "white"])
}

#[test]
fn every_rule_arrives_in_the_instance() {
    let by_index = shop_from_json(
        r#"{"machines": 2, "machine_ready": [0, 30], "machine_family": [null, "white"],
        "setups": {"red": {"white": 40}, "white": {"red": 10}},
        "downtime": [{"start": 960, "end": 1440, "pause": true}, {"machine": 2, "start": 300, "end": 420}],
        "jobs": [{"processing": [60, 45], "family": "red", "due": 200, "earliness_weight": 1},
                 {"processing": [90, null], "family": "white", "due": 150, "deadline": 400},
                 {"processing": 30, "fixed": {"machine": 1, "start": 0}}]}"#,
    );
    let named = shop().build().unwrap();
    assert_eq!((named.job_index("b"), named.machine_index("lathe")), (Some(1), Some(1)));
    assert_eq!(named.into_instance(), by_index);
}

#[test]
fn a_shop_without_rules_is_the_plain_instance() {
    let named = ShopBuilder::new(["only"]).with_job(NamedJob::new("a", Job::new(3))).build();
    assert_eq!(named.unwrap().into_instance(), Instance::new(1, vec![Job::new(3)]).unwrap());
}

#[test]
fn a_wrong_name_or_number_is_refused_by_name() {
    let job = || NamedJob::new("saw", Job::new(5));
    for (wrong, cause) in [
        (
            shop().with_job(job().only_on(["mil"])),
            "job saw: unknown machine `mil`: choose from mill, lathe",
        ),
        (shop().with_job(job().with_family("blue")), "job saw: unknown family `blue`"),
        (shop().with_job(job().with_fixed("drill", 0)), "job saw: unknown machine `drill`"),
        (
            shop().with_job(job().with_times([("mill", 1), ("mill", 2)])),
            "time on mill is given twice",
        ),
        (shop().with_job(job().with_times([("mill", 0)])), "job saw: the processing time is 0"),
        (
            shop().with_job(job().with_times([("mill", 1)]).only_on(["lathe"])),
            "job saw: no machine can",
        ),
        (shop().with_jobs([job(), job()]), "the job `saw` is given twice"),
        (shop().with_setup("red", "white", 5), "the set-up from red to white is given twice"),
        (shop().with_setup("red", "whit", 5), "unknown family `whit`"),
        (shop().with_machine_stop("drill", Stop::blocking(0, 1)), "unknown machine `drill`"),
        (shop().with_machine_ready("lathe", 1), "the ready time of lathe is given twice"),
        (ShopBuilder::new(["mill"]).with_machine_family("mill", "red"), "the shop lists none"),
        (ShopBuilder::default(), "the number of machines is 0"),
    ] {
        let message = wrong.build().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_later_error_is_told_by_name() {
    let named = shop().build().unwrap();
    let mut placed = Schedule::from_order(named.instance(), 0..3).assignments().to_vec();
    (placed[1].machine, placed[1].start) = (1, 200);
    let error = Schedule::new(placed).cost(named.instance(), Objective::Completion).unwrap_err();
    assert!(named.describe(&error).ends_with("job b is on machine lathe, which cannot run it"));
}

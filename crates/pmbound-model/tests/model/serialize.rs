//! The feature `serde`: what is written comes back the same, and what is read is validated.

use pmbound_model::{Bound, Instance, Job, Limits, Objective, Schedule, Status};
use pmbound_testkit::small_shops;
use serde_json::{from_str, to_string};

#[test]
fn instances_objectives_and_schedules_come_back_the_same() {
    for (instance, objective) in small_shops(500) {
        let schedule = Schedule::from_order(&instance, 0..instance.jobs().len());
        let all = (instance, objective, schedule);
        assert_eq!(
            from_str::<(Instance, Objective, Schedule)>(&to_string(&all).unwrap()).unwrap(),
            all
        );
    }
}

#[test]
fn what_is_left_out_has_its_default() {
    let read: Instance = from_str(r#"{"machines": 2, "jobs": [{"processing": 3}]}"#).unwrap();
    assert_eq!(read, Instance::new(2, vec![Job::new(3)]).unwrap());
}

#[test]
fn an_invalid_instance_or_an_unknown_rule_is_refused() {
    for (rest, cause) in [
        (r#""machine_ready": [1]"#, "1 times, but there are 2 machines"),
        (r#""rules": {"processing": [[1, 1], [0, 1]]}"#, "job 2: the processing time is 0"),
        (r#""rules": {"processing": [[1], [1, 1, 1]]}"#, "row 2 of a matrix"),
        (r#""rules": {"processing": []}"#, "are 0 by 2, but there are 2 jobs"),
        (r#""rules": {"jobs": [{}, {"fixed": [2, 0]}]}"#, "there is no machine 3"),
        (r#""rules": {"jobs": [{}, {"family": 0}]}"#, "its family is not a listed one"),
        (r#""rules": {"jobs": [{}, {"after": [0]}]}"#, "unknown field `after`"),
        (r#""rules": {"ovens": []}"#, "unknown field `ovens`"),
        (r#""downtime": []"#, "unknown field `downtime`"),
    ] {
        let text = format!(
            r#"{{"machines": 2, "jobs": [{{"processing": 3}}, {{"processing": 1}}], {rest}}}"#
        );
        let message = from_str::<Instance>(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_bound_keeps_its_fields_and_cannot_be_negative() {
    let bound = Limits::none().start().finish(36, Status::TimeLimit, 7);
    let text = to_string(&bound).unwrap();
    assert!(text.starts_with(r#"{"value":36,"status":"time-limit","iterations":7,"#), "{text}");
    let read: Bound = from_str(&text).unwrap();
    let fields =
        |bound: Bound| (bound.value(), bound.status(), bound.iterations(), bound.elapsed());
    assert_eq!(fields(read), fields(bound));
    assert!(from_str::<Bound>(&text.replacen("36", "-1", 1)).is_err());
}

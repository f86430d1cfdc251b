//! Dates, time units, and the way back to the user's numbers.

use crate::common::{assert_read, assert_refused, read};
use pmbound_model::Objective;

const MINUTES: &str = "--time-unit minutes";

#[test]
fn dates_are_counted_from_the_first_release() {
    for (release, due) in [
        ("2026-02-28 23:30", "2026-03-01T01:00:00.000"),
        ("28/02/2026 23:30", "01/03/2026 01:00"),
        ("2/28/2026 11:30 PM", "3/1/2026 1:00:00 AM"),
        ("01.03.2026 23:30", "02.03.2026 01:00"),
        ("28-Feb-2026 23:30", "March 1, 2026 1:00"),
        ("2026-03-29T01:00+01:00", "2026-03-29T03:30+0200"),
        ("2026-03-02T12:00Z", "2026-03-02 08:30 -05:00"),
        ("2026/03/02", "2026/03/02 01:30"),
    ] {
        assert_read(&[(&format!("r;p;d\n{release};5;{due}"), MINUTES, "0 5 90 1")]);
    }
    let swappable = "r,p,d\n01/02/2026,1,01/03/2026";
    assert_read(&[
        (swappable, "--time-unit days --date-order dmy", "0 1 28 1"),
        (swappable, "--time-unit days --date-order mdy", "0 1 1 1"),
        ("p,d\n1,2026-03-03", "--time-unit hours --origin 2026-03-02T08:00", "0 1 16 1"),
        ("r,p,d\n08:30,1:30:00,26:00", MINUTES, "510 90 1560 1"),
        ("r,p\n2026-03-02 00:00:30,1\n2026-03-02,1", MINUTES, "0.5 1 0 1|0 1 0 1"),
    ]);
    assert_refused(&[
        (swappable, MINUTES, "line 2, column 1..day and month..--date-order"),
        ("r,p,d\n13/02/2026,1,02/14/2026", MINUTES, "`13/02/2026` and `02/14/2026`"),
        ("r,p\n13/02/26,1", MINUTES, "four digits"),
        ("r,p\n2026-02-30,1", MINUTES, "not a valid date"),
        ("r,p\n2026-03-02 10:00 CET,1", MINUTES, "not a valid date"),
        ("r,p\n2026-03-02,1", "", "--time-unit"),
        ("p,d\n1,2026-03-02", MINUTES, "--origin"),
        ("r,p\n2026-03-02,1", "--time-unit days --origin 2026-03-03", "before --origin"),
        ("r,p,d\n2026-03-02,1,5", MINUTES, "column 3..alike"),
        ("r,p\n2026-03-02,1\n5,1", MINUTES, "line 3..alike"),
        ("r,p\n2026-03-02 10:00Z,1\n2026-03-02 10:00,1", MINUTES, "time zone"),
        ("p\n1:30", MINUTES, "h:mm:ss"),
        ("p,w\n2026-03-02,1", MINUTES, "is a date"),
    ]);
}

#[test]
fn a_unit_in_a_header_counts() {
    let dated = "r,Duration_min,d\n2026-03-02 10:00,90,2026-03-02 12:00";
    assert_read(&[
        (dated, "", "0 90 120 1"),
        (dated, "--time-unit hours", "0 1.5 2 1"),
        ("Duration (h),due in days\n1.5,2", "", "0 1.5 48 1"),
        ("process time (s),due_min\n30,2", "", "0 30 120 1"),
        ("Dauer [h]\n2", "--columns p=Dauer[h] --time-unit min", "0 120 0 1"),
        ("r,Duration_min\n3,4", MINUTES, "3 4 0 1"),
    ]);
    assert_refused(&[
        ("r,Duration_min\n3,4", "--time-unit hours", "minutes..--time-unit says hours..release"),
        ("r,p_min,d_h\n3,4,5", "", "release date could be in either"),
        ("p\n1", "--time-unit fortnights", "choose from"),
    ]);
}

#[test]
fn the_weights_scale_counts_only_where_weights_do() {
    let problem = read("p,w\n0.5,0.25", "").unwrap();
    let cost = |objective, value| problem.units().cost(objective, value).to_string();
    assert_eq!(cost(Objective::Completion, 5), "0.5");
    assert_eq!(cost(Objective::WeightedCompletion, 125), "0.125");
    assert_eq!(cost(Objective::WeightedTardiness, 3000), "3");
    let huge = problem.units().cost(Objective::WeightedCompletion, 3_999_999_999_999_999_999);
    assert_eq!(serde_json::to_string(&[huge]).unwrap(), "[3999999999999999.999]");
}

#[test]
fn endless_decimals_are_rounded_to_the_safe_side() {
    let units = *read("p_min\n20", "--time-unit hours").unwrap().units();
    assert_eq!(units.time_scale(), 3);
    assert_eq!(units.lower_bound(Objective::Completion, 2).to_string(), "0.666666666");
    assert_eq!(units.cost(Objective::Completion, 1).to_string(), "0.333333334");
    assert_eq!(units.lower_bound(Objective::Completion, -1).to_string(), "-0.333333334");
    assert_eq!(format!("{:>4}", units.time(6)), "   2");
}

//! Times as the clock on the shop's wall shows them.

use jiff::{
    SignedDuration,
    civil::{DateTime, date},
};
use pmbound_io::Units;

/// Returns the date and the time of day in the zone of the results, if the problem has dates.
pub fn wall_clock(units: &Units, time: i64) -> Option<DateTime> {
    let since_1970 = SignedDuration::from_micros(units.timestamp(time)?.wall_micros());
    date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since_1970).ok()
}

/// Returns a time for people. A date has no `T`, no offset, and no seconds if they are 0.
pub fn time_label(units: &Units, time: i64) -> String {
    let Some(moment) = wall_clock(units, time) else { return units.time(time).to_string() };
    let mut label = moment.to_string().replacen('T', " ", 1);
    if label.ends_with(":00") {
        label.truncate(label.len() - ":00".len());
    }
    label
}

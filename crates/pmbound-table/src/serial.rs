//! Dates that are written as numbers: 20260302, a spreadsheet's 46083.5, and Unix time.

use pmbound_values::{DateNumbers, Timestamp, number::all_digits};

/// 31 December 9999 as a day number, which some programs write for never.
pub const LAST_DAY: &str = "2958465";
/// 1 January 1970 as a day number.
const UNIX_EPOCH_DAY: f64 = 25_569.0;

/// The moment in 20260302, 202603022350 or 20260302235000. Some programs write 99991231 for never.
pub fn compact_date(cell: &str) -> Option<Timestamp> {
    // A data frame makes floats of a column that has gaps.
    let cell = cell.strip_suffix(".0").unwrap_or(cell);
    if !matches!(cell.len(), 8 | 12 | 14)
        || !all_digits(cell)
        || !matches!(&cell[..2], "19" | "20" | "99")
    {
        return None;
    }
    let two = |at: usize| cell.get(at..at + 2).unwrap_or("00");
    let text = format!("{}-{}-{} {}:{}:{}", &cell[..4], two(4), two(6), two(8), two(10), two(12));
    text.parse().ok().filter(|_| !cell.starts_with("99") || cell.starts_with("9999"))
}

/// Whether a number stands for no date at all.
pub fn is_unset(cell: &str, dates: DateNumbers) -> bool {
    let is_last = match dates {
        DateNumbers::Compact => cell.starts_with("9999"),
        _ => dates == DateNumbers::Excel && cell == LAST_DAY,
    };
    is_last || cell.bytes().all(|byte| byte == b'0')
}

/// The moment that a number stands for, to the second if it counts days.
pub fn moment(cell: &str, number: f64, dates: DateNumbers) -> Option<Timestamp> {
    let epoch = |micros: f64| Timestamp::new(0, false).plus(micros as i64);
    match dates {
        DateNumbers::Compact => compact_date(cell),
        DateNumbers::Excel => epoch(((number - UNIX_EPOCH_DAY) * 86_400.0).round() * 1e6),
        DateNumbers::Unix => epoch((number * 1e3).round() * 1e3),
        DateNumbers::UnixMilliseconds => epoch(number.round() * 1e3),
        _ => None,
    }
}

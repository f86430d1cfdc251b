//! What a cell is by its shape alone: a value, or the label of a count.

use pmbound_values::words::squash;

/// Whether a cell starts like a number or a date.
pub fn is_value(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.', ',', '\u{2212}'])
        .starts_with(|c: char| c.is_ascii_digit())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    Jobs,
    Machines,
}

/// The count that a label such as `n` or `number of machines` announces.
pub fn count_named(label: &str) -> Option<Count> {
    let label = squash(label);
    let prefixes = ["numberof", "noof", "num", "nb", "n"];
    match prefixes.iter().find_map(|p| label.strip_prefix(p)).unwrap_or(&label) {
        "jobs" => Some(Count::Jobs),
        "" if label == "n" => Some(Count::Jobs),
        "machines" => Some(Count::Machines),
        "machinecount" => Some(Count::Machines),
        "m" if label == "m" => Some(Count::Machines),
        _ => None,
    }
}

/// Whether a cell is a zero, as a number or as a time.
pub fn is_zero(cell: &str) -> bool {
    cell.chars().all(|c| "0.,:".contains(c))
}

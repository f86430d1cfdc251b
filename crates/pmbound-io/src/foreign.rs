//! The formats of other programs, which are not read but are known by name.

use pmbound_values::{Error, MAX_HEADER_ROWS};

/// The refusal for a text that could not be read, if it is in such a format.
pub(crate) fn refusal(name: &str, text: &str) -> Option<Error> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines: Vec<_> =
        lines.filter(|line| !line.starts_with(['%', '#'])).take(MAX_HEADER_ROWS).collect();
    let starts =
        |words: &[&str]| lines.iter().any(|line| words.iter().any(|word| line.starts_with(word)));
    let assigns_array = |line: &&str| {
        line.split_once('=').is_some_and(|(name, value)| {
            let value = value.trim_start();
            name.trim().chars().all(|c| c.is_alphanumeric() || "_ :[].".contains(c))
                && (value.is_empty() || value.starts_with(['[', '{']) || value.starts_with("array"))
        })
    };
    let is_named = |ends: &[&str]| ends.iter().any(|end| name.to_lowercase().ends_with(end));
    let format = if starts(&["Job:"]) && starts(&["Oper:", "Shop:", "RGB:"])
        || starts(&["Workcenter:"])
    {
        "a LEKIN file"
    } else if starts(&["param ", "param:", "param\t", "set "]) && text.contains(":=") {
        "AMPL data"
    } else if is_named(&[".dzn", ".mzn"]) || lines.iter().any(assigns_array) && text.contains(';') {
        "MiniZinc or OPL data"
    } else {
        return None;
    };
    Some(Error::new(format!(
        "this is {format}, which pmbound does not read: write the jobs as CSV, \
         one a row under the header `job,release,processing,due,weight`"
    )))
}

//! Results go to standard output, and all else to standard error. Nothing here panics on a closed
//! stream, as `println!` does.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result};
use pmbound::Objective;
use pmbound_io::{Problem, Units};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::exit::Exit;

/// Prints a result. Returns whether anyone still reads: a closed pipe is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<bool> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

/// Prints one line on standard error.
pub fn say(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", plain(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Prints an error, and gives the exit status for it.
pub fn error(error: &anyhow::Error) -> Exit {
    say("error", format_args!("{error:#}"));
    Exit::BadInput
}

/// What was assumed or ignored in reading, each line with the file's name.
pub fn notes(problem: &Problem) -> impl Iterator<Item = String> {
    problem.notes().iter().map(|note| format!("{}: {note}", problem.file()))
}

/// Seconds, to the microsecond.
pub fn seconds(time: std::time::Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

/// Text from a file, without the characters that steer a terminal, turn the direction of the text
/// after them, or are forbidden in XML.
pub fn plain(text: &str) -> String {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(steers, " ")
}

/// One line of JSON. It never goes through a `Value`, which would round decimals.
pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a result is plain data") + "\n"
}

/// `1 job`, `2 jobs`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The line that says what was read, and for which objective.
pub fn heading(problem: &Problem, objective: Objective) -> String {
    let (instance, units) = (problem.instance(), problem.units());
    let unit = units.time_unit().map(|unit| format!(", in {unit}")).unwrap_or_default();
    let origin = units.origin().map(|origin| format!(" from {origin}")).unwrap_or_default();
    format!(
        "{}: {}, {}, objective {objective}{unit}{origin}",
        plain(problem.file()),
        count(problem.job_count(), "job"),
        count(instance.machines(), "machine"),
    )
}

/// The gap of the whole file, from the instance's bound and cost.
pub fn gap(units: &Units, objective: Objective, bound: i64, cost: i64) -> f64 {
    let fixed = units.fixed_cost(objective);
    pmbound::gap(bound.saturating_add(fixed), cost.saturating_add(fixed))
}

/// The line of JSON for a file that gave no result.
pub fn error_line(file: &Path, errors: &[anyhow::Error]) -> String {
    #[derive(Serialize)]
    struct Failure {
        file: String,
        error: String,
    }
    let error = errors.iter().map(|error| format!("{error:#}")).collect::<Vec<_>>().join("; ");
    json_line(&Failure { file: file.display().to_string(), error })
}

/// A gap for people, rounded up so that an open gap never shows as 0.
pub fn percent(gap: f64) -> String {
    let steps = (gap * 1e5 * (1.0 - 1e-12)).ceil();
    format!("{}%", steps / 1e3)
}

/// Columns aligned by their width on a terminal; `right` says which of them hold numbers.
pub fn table<const N: usize>(rows: &[[String; N]], right: [bool; N]) -> String {
    /// A longer cell sticks out, rather than widening every row.
    const WIDEST: usize = 40;
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST)
    });
    let mut text = String::new();
    for row in rows {
        for ((cell, width), right) in row.iter().zip(widths).zip(right) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            text.extend(
                if right { [&padding, cell] } else { [cell, &padding] }.map(String::as_str),
            );
            text += "  ";
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_gap_is_rounded_up() {
        let shown = [0.0, 1e-15, 0.07, 1.0 / 3.0, 1.0].map(super::percent);
        assert_eq!(shown, ["0%", "0.001%", "7%", "33.334%", "100%"]);
    }
}

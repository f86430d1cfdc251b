//! Words for people, which every front end shares.

use pmbound_model::{Field, Objective};

use crate::Problem;

/// Text from a file, without the characters that steer a terminal, turn the direction of the text
/// after them, or are forbidden in XML.
pub fn plain_text(text: &str) -> String {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(steers, " ")
}

/// `1 job`, `2 jobs`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A gap for people, rounded up so that an open gap never shows as 0.
///
/// ```
/// let shown = [0.0, 1e-15, 0.07, 1.0 / 3.0, 1.0].map(pmbound_io::percent);
/// assert_eq!(shown, ["0%", "0.001%", "7%", "33.334%", "100%"]);
/// ```
pub fn percent(gap: f64) -> String {
    let steps = (gap * 1e5 * (1.0 - 1e-12)).ceil();
    format!("{}%", steps / 1e3)
}

impl Problem {
    /// The line that says what was read, and for which objective.
    pub fn heading(&self, objective: Objective) -> String {
        let unit = self.units.time_unit().map(|unit| format!(", in {unit}")).unwrap_or_default();
        let origin =
            self.units.origin().map(|origin| format!(" from {origin}")).unwrap_or_default();
        format!(
            "{}: {}, {}, objective {objective}{unit}{origin}",
            plain_text(self.file()),
            counted(self.job_count(), "job"),
            counted(self.instance.machines(), "machine"),
        )
    }

    /// Whether lateness means anything: due dates that are missing, or all 0, only fill a column.
    pub fn shows_due_dates(&self, objective: Objective) -> bool {
        objective.uses_due_dates()
            || (self.has(Field::Due) && self.instance.jobs().iter().any(|job| job.due() != 0))
    }

    /// A solver's error, in the user's names and units.
    pub fn describe(&self, error: &pmbound_model::Error) -> String {
        self.with_machine_names(
            error.describe(|job| self.job_name(job).into(), |time| self.units.describe_time(time)),
        )
    }

    /// A message of the model, which numbers the machines, with each one's name after its number.
    pub(crate) fn with_machine_names(&self, message: String) -> String {
        const WORD: &str = "machine ";
        let mut parts = message.split(WORD);
        let mut named = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (number, rest) =
                part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len()));
            let name =
                number.parse::<usize>().ok().and_then(|k| self.machine_name(k.checked_sub(1)?));
            named += &format!(
                "{WORD}{number}{}{rest}",
                name.map(|name| format!(" ({name})")).unwrap_or_default()
            );
        }
        named
    }
}

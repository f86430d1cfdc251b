//! Weekly shifts in a line, such as `Mon-Fri 06:00-22:00`.

use std::str::FromStr;

use crate::{
    choices::TimeUnit,
    date::{DAY, HOUR, parse_clock},
    error::{Error, Result, quote},
    number::all_digits,
    words::is_among,
};

pub const WEEK: i64 = TimeUnit::Weeks.microseconds();
/// No week has use for a longer line.
const LONGEST_LINE: usize = 2000;
/// Short names that mean different days in different languages, such as `ma`, are left out.
const DAYS: [&str; 7] = [
    "mo mon monday mondays montag lun lunes lundi luned\u{ec} lunedi maandag m\u{e5}ndag",
    "tu tue tues tuesday tuesdays di dienstag mar martes mardi marted\u{ec} martedi dinsdag tisdag",
    "we wed weds wednesday wednesdays mi mittwoch mi\u{e9} mie mer mi\u{e9}rcoles miercoles mercredi mercoled\u{ec} mercoledi woensdag onsdag",
    "th thu thur thurs thursday thursdays do donnerstag jue jeu gio jueves jeudi gioved\u{ec} giovedi donderdag torsdag",
    "fr fri friday fridays freitag vie ven viernes vendredi venerd\u{ec} venerdi vrijdag fredag",
    "sa sat saturday saturdays samstag s\u{e1}b sab sam s\u{e1}bado sabado samedi sabato zaterdag l\u{f6}rdag",
    "su sun sunday sundays so sonntag dom dim domingo dimanche domenica zondag s\u{f6}ndag",
];

/// `--shifts`: when the machines work in each week. All other time is downtime.
///
/// A line has days, each group followed by its hours: `Mon-Fri 06:00-14:00 22:00-06:00; Sat 8-12`.
/// A night shift belongs to the day on which it starts. A job pauses between shifts, unless the
/// line has the word `blocking`. After `NAME=`, the line holds for that machine alone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shifts(#[doc(hidden)] pub Vec<Pattern>);

/// One line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    pub machine: Option<String>,
    /// Microseconds from Monday 0:00. The last may end in the next week.
    pub spans: Vec<(i64, i64)>,
    /// `None` unless the line says.
    pub blocking: Option<bool>,
    /// How far its clock is ahead of UTC, if the line says.
    pub offset: Option<i64>,
    /// Whether the spans are breaks, which are taken out of the other lines' hours.
    pub is_break: bool,
}

impl Shifts {
    /// These shifts and more.
    #[must_use]
    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    #[doc(hidden)]
    pub fn for_machine(mut self, machine: Option<&str>) -> Self {
        self.0.iter_mut().for_each(|pattern| pattern.machine = machine.map(String::from));
        self
    }
}

impl FromStr for Shifts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let pattern = parse(text).map_err(|why| {
            Error::new(format!("{why}: write shifts like Mon-Fri 06:00-22:00; Sat 06:00-14:00"))
        })?;
        Ok(Self(vec![pattern]))
    }
}

fn parse(text: &str) -> Result<Pattern, String> {
    if text.len() > LONGEST_LINE {
        return Err(format!("the line is longer than the limit of {LONGEST_LINE} bytes"));
    }
    let labelled = text.split_once(": ").filter(|(name, _)| {
        tokens(name).first().is_some_and(|word| days(word).is_none() && hours(word).is_none())
    });
    let (machine, line) = match text.split_once('=').or(labelled) {
        Some((machine, line)) => (Some(machine.trim().to_owned()), line),
        None => (None, text),
    };
    let mut pattern = Pattern { machine, ..Pattern::default() };
    // The days that the next hours are for, and whether they have some already.
    let (mut open, mut served) = (Vec::new(), false);
    let mut has_days = false;
    for token in tokens(line) {
        if let Some(more) = days(&token) {
            if !has_days && !pattern.spans.is_empty() {
                return Err("the days must come before their hours".to_owned());
            } else if std::mem::take(&mut served) {
                open.clear();
            }
            open.extend(more);
            open.sort_unstable();
            open.dedup();
            has_days = true;
        } else if let Some(range) = hours(&token) {
            let (start, end) = range?;
            let days = if has_days { open.clone() } else { (0..7).collect() };
            pattern.spans.extend(days.iter().map(|day| (day * DAY + start, day * DAY + end)));
            served = true;
        } else if is_among(&token, "closed off") {
            served = true;
        } else if is_among(&token, "block blocks blocking pause pauses pausing") {
            let blocking = token.starts_with('b');
            if *pattern.blocking.get_or_insert(blocking) != blocking {
                return Err("shifts either pause or block".to_owned());
            }
        } else if let Some(offset) = utc_offset(&token) {
            pattern.offset = Some(offset);
        } else {
            return Err(format!("{} is neither days nor hours", quote(&token)));
        }
    }
    if !served && pattern.spans.is_empty() {
        pattern.spans = open.iter().map(|day| (day * DAY, (day + 1) * DAY)).collect();
    } else if !served {
        return Err("the last days have no hours".to_owned());
    }
    if pattern.spans.is_empty() {
        return Err("there is no shift".to_owned());
    }
    Ok(pattern)
}

fn tokens(line: &str) -> Vec<String> {
    let line = line.to_lowercase().replace(['\u{2013}', '\u{2014}', '\u{2212}'], "-");
    let line = line.replace([',', ';', '&', '(', ')', '|'], " ").replace(": ", " ");
    let mut line = line.split_whitespace().collect::<Vec<_>>().join(" ");
    for (spelt, plain) in [
        (" to ", "-"),
        (" bis ", "-"),
        ("..", "-"),
        (" -", "-"),
        ("- ", "-"),
        (" am", "am"),
        (" pm", "pm"),
        ("every day", "daily"),
        ("all day", "24h"),
        ("24/7", "daily 24h"),
        ("24/5", "weekdays 24h"),
    ] {
        line = line.replace(spelt, plain);
    }
    let tokens = line.split([' ', '/']).filter(|token| !is_among(token, " and from"));
    tokens.map(String::from).collect()
}

/// Days from Monday as 0. A range may pass Sunday.
pub fn days(token: &str) -> Option<Vec<i64>> {
    let day =
        |name: &str| DAYS.iter().position(|names| is_among(name.trim_end_matches('.'), names));
    let (first, last) = match (token, token.split_once('-')) {
        ("weekdays" | "workdays", _) => (0, 4),
        ("weekend" | "weekends", _) => (5, 6),
        ("daily", _) => (0, 6),
        (_, Some((first, last))) => (day(first)?, day(last)?),
        (_, None) => (day(token)?, day(token)?),
    };
    Some((0..=(last + 7 - first) % 7).map(|ahead| ((first + ahead) % 7) as i64).collect())
}

/// A range of hours, which ends on the next day unless it ends after it starts.
fn hours(token: &str) -> Option<Result<(i64, i64), String>> {
    if token == "24h" {
        return Some(Ok((0, DAY)));
    }
    let (from, to) = token.split_once('-')?;
    let (start, end) = (clock(from).filter(|&start| start < DAY)?, clock(to)?);
    if end < start && start <= 12 * HOUR && end > 0 && !to.ends_with('m') && !to.starts_with('0') {
        return Some(Err(format!("{} could end in the afternoon or the next day", quote(token))));
    }
    Some(Ok((start, if end > start { end } else { end + DAY })))
}

/// `6`, `6am`, `6h`, `6h30`, `0630`, `6.30` or `06:30`.
pub fn clock(text: &str) -> Option<i64> {
    let (digits, half) = text.split_at(text.find(['a', 'p']).unwrap_or(text.len()));
    let digits = digits.trim_end_matches('h').replace(['h', '.'], ":");
    let full = match digits.len() {
        1 | 2 if all_digits(&digits) => format!("{digits}:00"),
        4 if all_digits(&digits) => format!("{}:{}", &digits[..2], &digits[2..]),
        _ => digits,
    };
    parse_clock(&format!("{full}{half}")).filter(|&time| time <= DAY)
}

/// `utc`, `utc+1` or `utc-05:30`.
fn utc_offset(token: &str) -> Option<i64> {
    match token.strip_prefix("utc")?.split_at_checked(1) {
        None => Some(0),
        Some(("+", ahead)) => clock(ahead),
        Some(("-", behind)) => clock(behind).map(|offset| -offset),
        Some(_) => None,
    }
}

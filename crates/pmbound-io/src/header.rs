//! What a column's header means, and `--columns`, which says so where the header does not.

use std::{fmt, str::FromStr};

use pmbound_model::Field;

use crate::{Error, TimeUnit, error::quote};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Data(Field),
    /// A job's name.
    Id,
    /// In a schedule: a job's name or its position.
    Job,
    /// In a schedule: a job's position, from 1.
    Position,
    Machine,
    Start,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(field) => field.fmt(f),
            Self::Id => f.pad("job name"),
            Self::Job => f.pad("job"),
            Self::Position => f.pad("job position"),
            Self::Machine => f.pad("machine"),
            Self::Start => f.pad("start"),
        }
    }
}

/// The field's name in `--columns`.
pub(crate) fn letter(field: Field) -> &'static str {
    match field {
        Field::Release => "r",
        Field::Processing => "p",
        Field::Due => "d",
        _ => "w",
    }
}

/// The headers of one kind of table, squashed, each of which may also end in `s`.
pub(crate) struct Vocabulary {
    /// The column without which there is no such table.
    pub anchor: Role,
    headers: &'static [(Role, &'static str)],
}

pub(crate) const JOBS: Vocabulary = Vocabulary {
    anchor: Role::Data(Field::Processing),
    headers: &[
        (
            Role::Data(Field::Release),
            "r rj ri rdate rtime release releasedate releasetime released releasedat arrival \
             arrivaltime arrivaldate ready readytime readydate earlieststart",
        ),
        (
            Role::Data(Field::Processing),
            "p pj pi pt ptime proc proctime process processtime processing processingtime \
             duration runtime bursttime servicetime executiontime",
        ),
        (Role::Data(Field::Due), "d dj di dd ddate due duedate duetime dueat deadline"),
        (Role::Data(Field::Weight), "w wj wi tw weight tardinessweight priority prioritie"),
        (
            Role::Id,
            "j job id jobid jobnumber jobno jobnr jobindex jobname name task taskid taskname \
             order orderid ordernumber orderno",
        ),
    ],
};

pub(crate) const SCHEDULE: Vocabulary = Vocabulary {
    anchor: Role::Start,
    headers: &[
        (Role::Job, "j job jobnumber jobno jobnr task"),
        (Role::Id, "id jobid name jobname taskid taskname"),
        (Role::Position, "jobposition"),
        (Role::Machine, "m machine machineid machinenumber machineno machinenr resource"),
        (Role::Start, "s sj start starttime startdate startat startingtime begin"),
    ],
};

impl Vocabulary {
    /// The role that a header names, and the unit that ends it, as in `Duration (min)`.
    pub fn classify(&self, header: &str) -> Option<(Role, Option<TimeUnit>)> {
        if header.len() > 80 || !header.contains(char::is_alphabetic) {
            return None;
        }
        if let Some(role) = self.role(&squash(header)) {
            // `time (s)` is in seconds, where `times` is a plural.
            let timed = split_unit(header).filter(|(stem, _)| self.role(stem) == Some(role));
            return Some((role, timed.map(|(_, unit)| unit).filter(|_| is_time(role))));
        }
        if let Some((stem, unit)) = split_unit(header) {
            return self.role(&stem).filter(|&role| is_time(role)).map(|role| (role, Some(unit)));
        }
        // `Processing time (p_j)` says the same thing twice.
        let (name, symbol) = header.split_once(['(', '['])?;
        let role = self.role(&squash(name))?;
        (self.role(&squash(symbol)) == Some(role)).then_some((role, None))
    }

    fn role(&self, word: &str) -> Option<Role> {
        let singular = word.strip_suffix('s').filter(|stem| stem.len() > 1);
        let names = |known: &str| known.split(' ').any(|k| k == word || Some(k) == singular);
        self.headers.iter().find(|(_, known)| names(known)).map(|&(role, _)| role)
    }
}

fn is_time(role: Role) -> bool {
    matches!(role, Role::Start | Role::Data(Field::Release | Field::Processing | Field::Due))
}

/// The letters and digits, in lower case.
pub(crate) fn squash(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The squashed header before its unit, and the unit. One letter must be a word of its own, and
/// `d` must be in brackets, where `due (d)` still means the symbol.
pub(crate) fn split_unit(header: &str) -> Option<(String, TimeUnit)> {
    let whole = squash(header);
    let word = squash(header.rsplit(|c: char| !c.is_alphanumeric()).find(|w| !w.is_empty())?);
    let joined = ["milliseconds", "seconds", "minutes", "hours", "days", "weeks", "mins", "min"];
    let name = std::iter::once(word.as_str())
        .filter(|&word| word != "d" || header.contains(['(', '[']) && !whole.starts_with("due"))
        .chain(joined)
        .find(|name| whole.ends_with(name) && TimeUnit::from_lowercase(name).is_some())?;
    let stem = whole.strip_suffix(name).filter(|stem| !stem.is_empty())?;
    Some((stem.strip_suffix("in").unwrap_or(stem).to_owned(), TimeUnit::from_lowercase(name)?))
}

/// `--columns`: which column holds what.
///
/// Either every column in order, as in `id,p,r,-,w`, or some columns by header, as in
/// `p=Dauer,d=Termin,-=Priority`. `-` or `skip` ignores a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    /// Empty if the columns are given by header.
    pub(crate) order: Vec<Option<Role>>,
    pub(crate) named: Vec<(Option<Role>, String)>,
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why: &str| {
            Error::new(format!(
                "{why}: write --columns as an order such as id,p,r,d,w (- skips a column) \
                 or by header, such as p=Dauer,d=Termin"
            ))
        };
        let (mut order, mut named, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        for item in text.split(',') {
            let (name, header) = item.split_once('=').map_or((item, None), |(a, b)| (a, Some(b)));
            let role = match (name.trim(), JOBS.classify(name)) {
                ("-" | "_" | "skip", _) => None,
                (_, Some((role, None))) if !seen.contains(&role) => Some(role),
                (_, Some((role, None))) => return Err(refuse(&format!("the {role} stands twice"))),
                _ => return Err(refuse(&format!("{} is no field", quote(name)))),
            };
            seen.extend(role);
            match header.map(str::trim) {
                Some(header) if squash(header).is_empty() => {
                    return Err(refuse("a header is empty"));
                }
                Some(header) => named.push((role, header.to_owned())),
                None => order.push(role),
            }
        }
        if !order.is_empty() && !named.is_empty() {
            return Err(refuse("an order is mixed with headers"));
        }
        if !order.is_empty() && !seen.contains(&JOBS.anchor) {
            return Err(refuse("the order lacks p, the processing time"));
        }
        Ok(Self { order, named })
    }
}

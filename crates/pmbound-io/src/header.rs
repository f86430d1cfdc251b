//! What a column's header means.

use std::fmt;

use pmbound_model::Field;

use crate::{
    TimeUnit,
    words::{split_unit, squash, unit_in},
};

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

/// Headers that are as clear, but count only where none of [`JOBS`] names the field.
const SECOND_CHOICES: Vocabulary = Vocabulary {
    anchor: JOBS.anchor,
    headers: &[
        (
            Role::Data(Field::Release),
            "earlieststarttime earlieststartdate notbefore availablefrom availableat readyat \
             readyfrom arrivalat arrivedat releaseat releasedon releasedatetime submit submittime \
             submitted submittedat submissiontime",
        ),
        (Role::Data(Field::Processing), "elapsed elapsedtime elapsedraw processingduration"),
        (
            Role::Data(Field::Due),
            "dueby dueon duedatetime finishby completeby deliverby needby neededby requiredby",
        ),
        (
            Role::Data(Field::Weight),
            "priorityweight weightfactor tardinesspenalty latenesspenalty latepenalty",
        ),
    ],
};

/// The field that a header names as a second choice, such as `Due by` or `job_duration`.
pub(crate) fn second_choice(header: &str) -> Option<(Role, Option<TimeUnit>)> {
    let after = |prefix: &str| {
        let (start, rest) = header.split_at_checked(prefix.len())?;
        (start.eq_ignore_ascii_case(prefix) && rest.len() > 3).then_some(rest)
    };
    let rest = || ["job", "task", "estimated"].into_iter().find_map(after);
    let (role, unit) = SECOND_CHOICES.classify(header).or_else(|| JOBS.classify(rest()?))?;
    (role != Role::Id).then(|| (role, unit.or_else(|| unit_in(header).filter(|_| is_time(role)))))
}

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

pub(crate) fn is_time(role: Role) -> bool {
    matches!(role, Role::Start | Role::Data(Field::Release | Field::Processing | Field::Due))
}

//! What a column's header means.

use std::fmt;

use pmbound_model::Field;

use crate::{
    choices::TimeUnit,
    words::{is_among, split_unit, squash, unit_in, words},
};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Data(Field),
    /// A job's name.
    Id,
    /// In a schedule: a job's name or its position.
    Job,
    /// In a schedule: a job's position, from 1.
    Position,
    Machine,
    Start,
    /// In a schedule that this crate wrote: the machine's name, and the start as a moment.
    MachineName,
    Timestamp,
    Family,
    /// The machines that a job may use.
    Allowed,
    FixedMachine,
    /// Whether a job's machine and start are fixed.
    Frozen,
    /// A job's time on the machine that the header names.
    MachineTime,
    /// In a table of downtime or shifts.
    End,
    Length,
    Day,
    Pause,
    /// In a table of set-ups. A `Setup` is a column of a matrix.
    From,
    To,
    Setup,
    /// In a list of machines.
    Ready,
    Shifts,
    /// How many alike machines a row stands for.
    Count,
    /// What a machine can run, what it cannot, and the most that it can take.
    CanRun,
    CannotRun,
    Limit,
    /// A mark that a job may use the machine that the header names.
    MachineMark,
    /// A job's number of pieces, and how fast they are made.
    Quantity,
    Rate,
    PieceTime,
    /// What other tables look a job up by, such as its product.
    Key,
    /// Whether a row counts at all.
    Use,
    /// The unit, or the time of day, of each cell in another column.
    Unit,
    TimeOfDay,
    /// Whether a stop blocks, which is the opposite of `Pause`.
    Block,
    /// In a table of shifts: a mark or the hours for one day of the week.
    Weekday,
    /// Whether a row of shifts is working time, and no break.
    Works,
    /// The jobs that a job must follow.
    After,
    /// The resources that a job holds by name or, in a list of resources, the name of one.
    Tool,
    /// How much a job holds of the resource that the header names, and how much there is of one.
    Need,
    Capacity,
    /// What running a job costs on the machine that the header names.
    MachineCost,
    /// Whether a job is done, and the time or the pieces that are left of it.
    Done,
    Remaining,
    QuantityLeft,
}

pub const DEADLINE: Role = Role::Data(Field::Deadline);
pub const FIXED_START: Role = Role::Data(Field::FixedStart);
pub const EARLINESS: Role = Role::Data(Field::EarlinessWeight);

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            &DEADLINE => "hard deadline",
            Self::Data(field) => return field.fmt(f),
            Self::Id => "job name",
            Self::Job => "job",
            Self::Position => "job position",
            Self::Machine => "machine",
            Self::Start | Self::Timestamp => "start",
            Self::MachineName => "machine's name",
            Self::Family => "family",
            Self::Allowed => "allowed machines",
            Self::FixedMachine => "fixed machine",
            Self::Frozen => "mark of fixed jobs",
            Self::MachineTime => "time on one machine",
            Self::End => "end",
            Self::Length => "length",
            Self::Day => "day",
            Self::Pause | Self::Block => "choice of pause or block",
            Self::From => "family before",
            Self::To => "family after",
            Self::Setup => "set-up time",
            Self::Ready => "ready time",
            Self::Shifts => "shifts",
            Self::Count => "count of machines",
            Self::CanRun | Self::CannotRun => "list of products",
            Self::Limit => "limit",
            Self::MachineMark => "mark for one machine",
            Self::Quantity => "quantity",
            Self::Rate => "rate",
            Self::PieceTime => "time per piece",
            Self::Key => "product",
            Self::Use => "choice of whether a row counts",
            Self::Unit => "unit",
            Self::TimeOfDay => "time of day",
            Self::Weekday => "weekday",
            Self::Works => "choice of work or break",
            Self::After => "list of predecessors",
            Self::Tool => "tool",
            Self::Need => "need of a resource",
            Self::Capacity => "capacity",
            Self::MachineCost => "cost on one machine",
            Self::Done => "mark of jobs that are done",
            Self::Remaining => "time left",
            Self::QuantityLeft => "quantity left",
        })
    }
}

/// The field's name in `--columns`.
pub fn letter(field: Field) -> &'static str {
    match field {
        Field::Release => "r",
        Field::Processing => "p",
        Field::Due => "d",
        Field::Deadline => "hard-deadline",
        Field::FixedStart => "fixed-start",
        Field::EarlinessWeight => "earliness",
        _ => "w",
    }
}

/// The headers of one kind of table, squashed, each of which may also end in `s`.
pub struct Vocabulary {
    /// The column without which there is no such table.
    pub anchor: Role,
    headers: &'static [(Role, &'static str)],
}

pub const JOBS: Vocabulary = Vocabulary {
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
pub fn second_choice(header: &str) -> Option<(Role, Option<TimeUnit>)> {
    let after = |prefix: &str| {
        let (start, rest) = header.split_at_checked(prefix.len())?;
        (start.eq_ignore_ascii_case(prefix) && rest.len() > 3).then_some(rest)
    };
    let rest = || ["job", "task", "estimated"].into_iter().find_map(after);
    let (role, unit) = SECOND_CHOICES.classify(header).or_else(|| JOBS.classify(rest()?))?;
    (role != Role::Id).then(|| (role, unit.or_else(|| unit_in(header).filter(|_| is_time(role)))))
}

pub const SCHEDULE: Vocabulary = Vocabulary {
    anchor: Role::Start,
    headers: &[
        (Role::Job, "j job jobnumber jobno jobnr task"),
        (Role::Id, "id jobid name jobname taskid taskname"),
        (Role::Position, "jobposition"),
        (Role::Machine, "m machine machineid machinenumber machineno machinenr resource"),
        (Role::MachineName, "machinename"),
        (Role::Timestamp, "starttimestamp"),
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

/// The rules' names in `--columns`.
pub const RULE_KEYS: Vocabulary = Vocabulary {
    anchor: JOBS.anchor,
    headers: &[
        (DEADLINE, "harddeadline hard"),
        (EARLINESS, "earliness earlinessweight e"),
        (FIXED_START, "fixedstart"),
        (Role::FixedMachine, "fixedmachine"),
        (Role::Family, "family"),
        (Role::Allowed, "allowed allowedmachine machines eligible"),
        (Role::MachineTime, "time"),
        (Role::After, "after predecessor"),
        (Role::Tool, "tool"),
        (Role::Need, "need"),
        (Role::MachineCost, "cost machinecost"),
        (Role::Done, "done"),
        (Role::Remaining, "remaining"),
    ],
};

pub fn is_length(role: Role) -> bool {
    matches!(
        role,
        Role::Data(Field::Processing)
            | Role::MachineTime
            | Role::Length
            | Role::Setup
            | Role::PieceTime
            | Role::Remaining
    )
}

/// Whether `--columns` may give the role to several columns.
pub fn repeats(role: Role) -> bool {
    matches!(role, Role::MachineTime | Role::MachineCost | Role::After | Role::Tool | Role::Need)
}

pub fn is_time(role: Role) -> bool {
    is_length(role)
        || matches!(role, Role::Data(Field::Release | Field::Due) | DEADLINE | FIXED_START)
        || matches!(role, Role::Start | Role::Timestamp | Role::End | Role::Day | Role::Ready)
}

pub const UNIT_WORDS: &str = "unit units uom einheit zeiteinheit unite unidad unidade unita eenheid enhet jednostka timeunit";

/// The field that a unit column's header names, as `Duration unit` does.
pub fn field_named(header: &str) -> Option<Role> {
    let rest: String = words(header)
        .into_iter()
        .filter(|word| !is_among(word, UNIT_WORDS) && word != "of")
        .collect();
    JOBS.classify(&rest).map(|(role, _)| role).filter(|&role| is_time(role))
}

//! The kinds of table, and the words for what their columns can mean.

use pmbound_model::Field;
use pmbound_values::{
    RuleTable,
    header::{DEADLINE, EARLINESS, FIXED_START, Role},
};

/// What a table holds. The tables are read in this order, as later ones use the earlier's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Setups,
    Machines,
    Rates,
    Downtime,
    Shifts,
    Resources,
    Jobs,
}

/// Why a sheet or a column is not read, and what follows from that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unused {
    /// It is listed, and strict reading refuses it.
    #[default]
    Unread,
    /// The user says that it does not matter.
    Ignore,
    /// It holds a rule, so a bound holds without it but a plan does not.
    Rule,
    /// It could change any answer, so the user must decide.
    Undecided,
}

/// What a column means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Read(Role),
    Unused(Unused),
}

impl Unused {
    pub const ALL: [Self; 4] = [Self::Unread, Self::Ignore, Self::Rule, Self::Undecided];

    /// Its word in a mapping.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unread => "unread",
            Self::Ignore => "ignore",
            Self::Rule => "rule",
            Self::Undecided => "?",
        }
    }

    /// The reason in the list of what is unread.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Unread | Self::Undecided => "no meaning is known for it",
            Self::Ignore => "ignored on request",
            Self::Rule => "it seems to hold a rule that a plan would not heed",
        }
    }
}

impl Holds {
    /// The tables beside the jobs, in the order in which they are read.
    pub const RULES: [Self; 6] =
        [Self::Setups, Self::Machines, Self::Rates, Self::Downtime, Self::Shifts, Self::Resources];

    /// Its section in a mapping.
    pub fn name(self) -> &'static str {
        match self {
            Self::Machines => "machines",
            _ => self.flag().map_or("jobs", RuleTable::name),
        }
    }

    /// The option that gives such a table as a file of its own.
    pub fn flag(self) -> Option<RuleTable> {
        Some(match self {
            Self::Setups => RuleTable::Setups,
            Self::Machines => RuleTable::Machines,
            Self::Rates => RuleTable::Rates,
            Self::Downtime => RuleTable::Downtime,
            Self::Shifts => RuleTable::Shifts,
            Self::Resources => RuleTable::Resources,
            Self::Jobs => return None,
        })
    }

    /// Whether a mapping may have several such tables.
    pub fn repeats(self) -> bool {
        matches!(self, Self::Setups | Self::Downtime | Self::Shifts)
    }

    /// The roles of its columns, each with its word in a mapping.
    pub fn roles(self) -> &'static [(&'static str, Role)] {
        match self {
            Self::Jobs => &[
                ("name", Role::Id),
                ("processing", Role::Data(Field::Processing)),
                ("release", Role::Data(Field::Release)),
                ("due", Role::Data(Field::Due)),
                ("weight", Role::Data(Field::Weight)),
                ("deadline", DEADLINE),
                ("earliness weight", EARLINESS),
                ("family", Role::Family),
                ("allowed machines", Role::Allowed),
                ("machine time", Role::MachineTime),
                ("machine mark", Role::MachineMark),
                ("fixed start", FIXED_START),
                ("fixed machine", Role::FixedMachine),
                ("fixed", Role::Frozen),
                ("after", Role::After),
                ("tool", Role::Tool),
                ("need", Role::Need),
                ("machine cost", Role::MachineCost),
                ("done", Role::Done),
                ("remaining", Role::Remaining),
                ("quantity left", Role::QuantityLeft),
                ("quantity", Role::Quantity),
                ("rate", Role::Rate),
                ("time per piece", Role::PieceTime),
                ("key", Role::Key),
                ("unit", Role::Unit),
                ("time of day", Role::TimeOfDay),
                ("use", Role::Use),
            ],
            Self::Machines => &[
                ("name", Role::Machine),
                ("ready", Role::Ready),
                ("family", Role::Family),
                ("shifts", Role::Shifts),
                ("count", Role::Count),
                ("rate", Role::Rate),
                ("time per piece", Role::PieceTime),
                ("can run", Role::CanRun),
                ("cannot run", Role::CannotRun),
                ("limit", Role::Limit),
                ("use", Role::Use),
            ],
            Self::Setups => &[
                ("from", Role::From),
                ("to", Role::To),
                ("time", Role::Length),
                ("matrix", Role::Setup),
                ("machine", Role::Machine),
                ("use", Role::Use),
            ],
            Self::Resources => {
                &[("name", Role::Tool), ("capacity", Role::Capacity), ("use", Role::Use)]
            }
            Self::Rates => &[
                ("key", Role::Key),
                ("machine", Role::Machine),
                ("rate", Role::Rate),
                ("time per piece", Role::PieceTime),
                ("use", Role::Use),
            ],
            Self::Downtime => &[
                ("machine", Role::Machine),
                ("day", Role::Day),
                ("start", Role::Start),
                ("end", Role::End),
                ("length", Role::Length),
                ("pause", Role::Pause),
                ("block", Role::Block),
                ("use", Role::Use),
            ],
            Self::Shifts => &[
                ("machine", Role::Machine),
                ("day", Role::Day),
                ("start", Role::Start),
                ("end", Role::End),
                ("hours", Role::Shifts),
                ("weekday", Role::Weekday),
                ("working", Role::Works),
                ("pause", Role::Pause),
                ("block", Role::Block),
                ("use", Role::Use),
            ],
        }
    }

    /// Every meaning that its columns can have, with its word.
    pub fn meanings(self) -> impl Iterator<Item = (&'static str, Meaning)> {
        let read = self.roles().iter().map(|&(word, role)| (word, Meaning::Read(role)));
        read.chain(Unused::ALL.map(|unused| (unused.name(), Meaning::Unused(unused))))
    }

    /// The word for a meaning in such a table.
    pub fn word(self, meaning: Meaning) -> &'static str {
        self.meanings().find(|known| known.1 == meaning).map_or("?", |known| known.0)
    }

    /// Whether several columns of such a table may have this role.
    pub fn shares(self, role: Role) -> bool {
        match role {
            Role::Machine | Role::Family => self == Self::Machines,
            Role::Start | Role::End => self != Self::Jobs,
            Role::Rate | Role::PieceTime => self == Self::Rates,
            Role::Key | Role::Tool | Role::Need | Role::After | Role::MachineCost => {
                self == Self::Jobs
            }
            Role::MachineTime | Role::MachineMark | Role::Setup | Role::Weekday => true,
            Role::CanRun | Role::CannotRun | Role::Limit => true,
            _ => matches!(role, Role::Unit | Role::TimeOfDay | Role::Use),
        }
    }
}

//! Which stage has the next turn.
//!
//! The opening stages run first, once and alone. After that, a round's turn for the bound goes to
//! the stage that has had the least work for its share, and the searches get the other threads.

use crate::Work;

/// The stages that the policy knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A textbook rule that gives the optimum at once, such as Smith's.
    Textbook,
    /// What the jobs cost if each has the machines to itself, under any rules.
    Alone,
    /// A quick schedule, whose cost tells a run without searches when its bound can rise no more.
    QuickSchedule,
    /// The prices of `flow-sharp`, as a start for the step prices.
    Flow,
    /// Prices of machine time on steps (§5.2), for the paper's model.
    Steps,
    /// Job prices on a table of all dates (§5.3.1), for the paper's model.
    Table,
    /// Job prices under any rules, on ever finer grids of time.
    Runs,
    /// Prices of start-up inequalities and of resources, with the job prices that go with them.
    Side,
    /// The step prices of the problem without its rules, which can lead on very many jobs.
    Floor,
    /// Prices for a knapsack on each machine, under the objectives that are no sums.
    Packing,
    /// Bisects on an objective that is no sum, and refutes each limit by the job prices.
    Limits,
    /// Refutes those limits by the closing stages too.
    ClosedLimits,
    /// Solves each stretch between idle times as a problem of its own, in the paper's model.
    Stretches,
    /// Job prices under the swap rule, which orders each batch of a shop with set-ups.
    Batches,
    /// Branch-and-bound with reduced-cost fixing, under any rules.
    Tree,
    /// Blocking cuts, for the paper's model where short jobs wait beside long ones.
    Cuts,
    /// The dynamic program over list schedules, for few jobs in the paper's model.
    Lists,
    /// Branch-and-bound over the order of starts, for precedences and resources.
    Starts,
    /// The dynamic program over each machine's sequence, for few jobs under any rules.
    Sequences,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It takes one turn before all others.
    Opening,
    /// Its bound always has prices for a proof. `auto` has only these and the opening stages.
    Pricing,
    /// It goes past the prices, and may close the gap. Its proof is a record of its work.
    Closing,
}

/// Each stage's role, and its share of the work while it is favoured, while its bound leads, while
/// its bound is behind, and once it has settled. Of two equal proofs by prices, the later row's is kept.
#[rustfmt::skip]
const POLICY: [(Kind, Role, [u64; 4]); Kind::COUNT] = [
    //                                  favoured  leading  behind  settled
    (Kind::Textbook,      Role::Opening, [      1,       1,      1,      1]),
    (Kind::Alone,         Role::Opening, [      1,       1,      1,      1]),
    (Kind::QuickSchedule, Role::Opening, [      1,       1,      1,      1]),
    (Kind::Flow,          Role::Opening, [      1,       1,      1,      1]),
    (Kind::Steps,         Role::Pricing, [     15,      15,     15,      1]),
    (Kind::Table,         Role::Pricing, [     15,      15,     15,      1]),
    (Kind::Runs,          Role::Pricing, [     30,      30,     30,      3]),
    (Kind::Side,          Role::Pricing, [    120,      60,     15,      1]),
    (Kind::Floor,         Role::Pricing, [    240,       4,      4,      1]),
    (Kind::Packing,       Role::Pricing, [    120,      30,     10,      1]),
    (Kind::Limits,        Role::Pricing, [     30,      30,     10,      1]),
    (Kind::ClosedLimits,  Role::Closing, [     30,      15,      5,      1]),
    (Kind::Stretches,     Role::Closing, [     60,      15,      1,      1]),
    (Kind::Batches,       Role::Closing, [    120,     120,    120,      1]),
    (Kind::Tree,          Role::Closing, [     30,      15,      5,      1]),
    (Kind::Cuts,          Role::Closing, [     15,      15,      5,      1]),
    (Kind::Lists,         Role::Closing, [     15,      15,      1,      1]),
    (Kind::Starts,        Role::Closing, [     60,      15,     15,      1]),
    (Kind::Sequences,     Role::Closing, [     30,       3,      3,      3]),
];

/// When all shares together are no more than this, the bound has little left to gain, and takes a
/// turn only in one round of so many.
pub(crate) const IDLE_SHARE: u64 = 1;
pub(crate) const IDLE_PERIOD: u64 = 4;

/// Once the gap is closed, the first of these stages that can afford a turn raises the prices'
/// bound, so that the result has a small proof of as much as possible.
pub(crate) const CATCH_UP: [Kind; 2] = [Kind::Table, Kind::Steps];

impl Kind {
    pub(crate) const COUNT: usize = Self::Sequences as usize + 1;

    pub(crate) const fn role(self) -> Role {
        POLICY[self as usize].1
    }

    /// The stage's share of the work, which is 0 if it cannot run.
    pub(crate) const fn share(self, standing: Standing, leads: bool) -> u64 {
        let [favoured, leading, behind, settled] = POLICY[self as usize].2;
        match standing {
            Standing::Waiting | Standing::Done => 0,
            Standing::Favoured => favoured,
            Standing::Gaining if leads => leading,
            Standing::Gaining => behind,
            Standing::Settled => settled,
        }
    }
}

const _: () = {
    let mut row = 0;
    while row < Kind::COUNT {
        assert!(POLICY[row].0 as usize == row, "the rows are in the order of `Kind`");
        row += 1;
    }
};

/// The stages that a run may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// Every stage may run.
    #[default]
    All,
    /// Only the stages whose bounds rest on prices may run.
    Prices,
}

impl Scope {
    pub(crate) fn holds(self, kind: Kind) -> bool {
        self == Self::All || kind.role() != Role::Closing
    }
}

/// What a stage expects of more work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    /// It needs something from another stage first.
    #[default]
    Waiting,
    /// It is the likeliest way to a better bound on this problem.
    Favoured,
    /// It can still gain.
    Gaining,
    /// It has little left to give, or another stage does its job better.
    Settled,
    /// It can gain no more.
    Done,
}

impl Standing {
    /// Whether a stage of this standing can take a turn.
    pub fn is_ready(self) -> bool {
        !matches!(self, Self::Waiting | Self::Done)
    }
}

/// What the policy needs to know about a stage.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outlook {
    /// What the stage expects of more work.
    pub standing: Standing,
    /// The work that its next turn will take, however little it is given.
    pub least_turn: Work,
    /// Whether it is still finding its first good prices. A run waits for those even when the
    /// search has used up its iterations.
    pub is_pricing: bool,
    /// Whether it is closing the gap and finds schedules on the way, so that a search which has
    /// stalled should leave its thread to it.
    pub is_closing: bool,
}

impl From<Standing> for Outlook {
    fn from(standing: Standing) -> Self {
        Self { standing, ..Self::default() }
    }
}

//! The classical rules, such as Smith's, which end a run at once where they are optimal.

use pmbound_completion::{Textbook, textbook};
use pmbound_model::{Error, Proof};
use pmbound_portfolio::{Board, Effort, Lower, Outlook, Stage, Standing, Turn, Work};

/// Where jobs are released at different times, a rule is optimal only by luck. It is then tried only
/// if the time limit holds this much for each job, of which its sorts take about a hundredth.
const LIMIT_A_JOB: Work = Work::micros(20);

/// [`textbook`] answers only the problems that it covers.
pub(super) struct TextbookStage(Option<Textbook>);

impl TextbookStage {
    pub fn new(board: &Board) -> Option<Self> {
        let jobs = board.instance.jobs();
        let is_together = || jobs.windows(2).all(|pair| pair[0].release() == pair[1].release());
        (LIMIT_A_JOB * jobs.len() as u64 <= board.allowed() || is_together()).then_some(Self(None))
    }
}

impl Stage for TextbookStage {
    fn outlook(&self, _: &Board) -> Outlook {
        Standing::Gaining.into()
    }

    fn take_turn(&mut self, board: &Board, _: &Turn) -> Result<Effort, Error> {
        self.0 = textbook(&board.instance, board.objective);
        Effort::default().with_found(board, self.0.as_ref().map(|solved| solved.schedule().clone()))
    }

    fn bound(&self) -> Lower {
        self.0.as_ref().map_or(Lower::ZERO, |solved| Lower::Cost(solved.value()))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        self.0.as_ref().map(|solved| (solved.proof().clone(), self.bound()))
    }
}

//! The classical rules, such as Smith's, which end a run at once where they are optimal.

use pmbound_completion::{Textbook, textbook};
use pmbound_model::{Error, Proof};
use pmbound_portfolio::{Board, Effort, Lower, Outlook, Stage, Standing, Turn};

/// It accepts every problem, since [`textbook`] answers only those that it covers.
#[derive(Default)]
pub(super) struct TextbookStage(Option<Textbook>);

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

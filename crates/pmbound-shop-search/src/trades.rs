//! The edits that moves of jobs and of batches have in common.

use crate::{
    edit::{Edit, Piece},
    lane::Lane,
    problem::Problem,
};

pub(crate) const NONE: Piece = Piece::own(0, 0);

/// The edit of one lane, and of a second if there is one.
pub(crate) type Move<'a> = (Edit<'a>, Option<Edit<'a>>);

/// Two ranges of one lane trade places.
#[inline]
pub(crate) fn swap(lane: &Lane, left: (usize, usize), right: (usize, usize)) -> Edit<'_> {
    let pieces = [right, (left.1, right.0), left, (0, 0)].map(|(from, to)| Piece::own(from, to));
    Edit { lane, other: lane, first: left.0, pieces, rest: right.1 }
}

/// Two lanes trade these ranges of slots. It is `None` if the first job of either cannot go.
#[inline]
pub(crate) fn exchange<'a>(
    problem: &Problem,
    (lane, own): (&'a Lane, (usize, usize)),
    (other, theirs): (&'a Lane, (usize, usize)),
) -> Option<Move<'a>> {
    problem.length(lane.slots[own.0].job as usize, other.index)?;
    if theirs.0 < theirs.1 {
        problem.length(other.slots[theirs.0].job as usize, lane.index)?;
    }
    let edit = |lane, other, (first, rest), (from, to)| {
        let pieces = [Piece::foreign(from, to), NONE, NONE, NONE];
        Edit { lane, other, first, pieces, rest }
    };
    Some((edit(lane, other, own, theirs), Some(edit(other, lane, theirs, own))))
}

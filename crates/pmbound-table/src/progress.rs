//! How far each job has come: whether it is done, and the time or the pieces that are left.

use pmbound_problem::{
    draft::Draft,
    shop::{Shop, Sort},
};
use pmbound_values::{error::Result, header::Role, number::Number, words::is_null};

use crate::{cells::Cells, table::Table};

impl Table {
    pub(crate) fn read_progress(&self, cells: &Cells, draft: &mut Draft) -> Result<()> {
        if let Some(column) = self.column(Role::Done) {
            let is_done = |job| Ok(!is_null(self.cell(job, column)) && self.says_yes(job, column)?);
            draft.shop.done = (0..self.len()).map(is_done).collect::<Result<_>>()?;
        }
        if let Some(column) = self.column(Role::Remaining) {
            let measure = self.measure(
                column,
                cells.series(column, &mut draft.notes)?,
                Sort::Length,
                "time left",
            );
            draft.shop.remaining = Some(draft.shop.add(measure));
        }
        let has_pieces_left = self.column(Role::QuantityLeft).is_some();
        if has_pieces_left
            && (self.column(Role::Quantity).is_none() || draft.shop.remaining.is_some())
        {
            return Err(
                self.lacks_column("`quantity` and no `remaining`, as it has `quantity left`")
            );
        }
        Ok(())
    }

    /// Puts the pieces that are left in place of the jobs' `quantities`.
    pub(crate) fn keep_pieces_left(
        &self,
        quantities: &mut [Option<Number>],
        shop: &mut Shop,
    ) -> Result<()> {
        let Some(column) = self.column(Role::QuantityLeft) else { return Ok(()) };
        shop.done.resize(self.len(), false);
        for (job, left) in self.amounts(column)?.0.into_iter().enumerate() {
            let Some((left, whole)) = left.zip(quantities[job]) else { continue };
            let refuse =
                |why: &str| Err(self.refuse(job, column, format!("{}: {why}", self.owner(job))));
            if left.fixed() > whole.fixed() {
                return refuse(&format!(
                    "it has more work left than it has in all, {left} of {whole}: correct either"
                ));
            } else if left.digits == 0 {
                shop.done[job] = true;
            } else if shop.done[job] {
                return refuse("it is done, but has work left: correct either");
            } else if left != whole {
                quantities[job] = Some(left);
                shop.begun.push(job);
            }
        }
        Ok(())
    }
}

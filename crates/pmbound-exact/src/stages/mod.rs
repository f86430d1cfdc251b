//! This crate's methods as stages of the portfolio. They are public only for `pmbound`, and may
//! change in any release.

mod alone;
mod batches;
mod cuts;
mod life;
mod limits;
mod lists;
mod places;
mod runs;
mod sequences;
mod side;
mod starts;
#[cfg(test)]
mod tests;
mod tree;

use pmbound_portfolio::{Board, Kind, Portfolio};

use self::{
    alone::AloneStage, batches::BatchStage, limits::LimitStage, side::SideStage, starts::StartStage,
};
pub use cuts::CutStage;
pub use lists::ListStage;
pub use runs::RunStage;
pub use sequences::SequenceStage;
pub use tree::TreeStage;

/// Adds the stages whose bounds rest on prices under any rules. `runs` makes the job prices' stage.
pub fn add_shop_prices(portfolio: &mut Portfolio, runs: fn(&Board) -> Option<RunStage>) {
    portfolio.add(Kind::Alone, AloneStage::new);
    portfolio.add(Kind::Runs, runs);
    portfolio.add(Kind::Side, SideStage::new);
    portfolio.add(Kind::Limits, LimitStage::by_prices);
}

/// Adds the stages that go past those prices.
pub fn add_shop_closing(portfolio: &mut Portfolio) {
    portfolio.add(Kind::Batches, BatchStage::new);
    portfolio.add(Kind::Tree, TreeStage::on_grid);
    portfolio.add(Kind::Sequences, SequenceStage::new);
    portfolio.add(Kind::Starts, StartStage::new);
    portfolio.add(Kind::ClosedLimits, LimitStage::by_search);
}

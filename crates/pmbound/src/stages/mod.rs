//! The stages of `auto` and `solve`. `pmbound-portfolio` shares the time among them, and the exact
//! methods' stages are in `pmbound-exact`.

mod flow;
mod packing;
mod quick_schedule;
mod search;
mod steps;
mod stretches;
mod table;
mod textbook;

pub(crate) use packing::load_searches;
use pmbound_exact::stages::{
    CutStage, ListStage, RunStage, TreeStage, add_shop_closing, add_shop_prices,
};
use pmbound_model::{Budget, Error, Instance, Objective};
use pmbound_portfolio::{Board, Kind, Portfolio};
use pmbound_search::ShopSearch;
pub(crate) use search::searches;

use self::{
    flow::FlowStage, quick_schedule::QuickSchedule, steps::StepStage, stretches::StretchStage,
    table::TableStage, textbook::TextbookStage,
};

/// What a portfolio is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The best bound that prices prove.
    Auto,
    /// A schedule and its gap, with or without a record that proves the whole bound.
    Solve { records: bool },
}

/// The portfolio of every stage that accepts the problem.
///
/// # Errors
/// If the problem has an objective or a rule that the search has not listed. The stages for the
/// bound each leave out a problem that they do not cover.
pub(crate) fn portfolio(
    instance: &Instance,
    objective: Objective,
    purpose: Purpose,
    budget: &Budget,
) -> Result<Portfolio, Error> {
    let name = if purpose == Purpose::Auto { "auto" } else { "solve" };
    ShopSearch::COVERAGE.named(name).require(instance, objective)?;
    let mut board = Board::new(instance, objective);
    board.time = budget.limits().time();
    board.has_searches = purpose != Purpose::Auto;
    board.records = purpose != Purpose::Solve { records: false };

    let mut portfolio = pricing(board);
    if purpose == Purpose::Auto {
        portfolio.add(Kind::QuickSchedule, QuickSchedule::new);
        portfolio.add(Kind::Flow, |board| FlowStage::new(board, budget));
    } else if budget.interrupted().is_none() {
        add_closing_stages(&mut portfolio);
        portfolio.add(Kind::Stretches, |board| StretchStage::new(board, of_stretch));
    }
    Ok(portfolio)
}

/// The stages that every portfolio has.
fn pricing(board: Board) -> Portfolio {
    let mut portfolio = Portfolio::new(board);
    portfolio.add(Kind::Textbook, TextbookStage::new);
    portfolio.add(Kind::Packing, packing::PackingStage::new);
    portfolio.add(Kind::Steps, StepStage::new);
    // Where the paper's relaxations apply, they are stronger and quicker than those for any rules.
    if portfolio.board().outlook(Kind::Steps).is_some() {
        portfolio.add(Kind::Table, TableStage::new);
    } else {
        portfolio.add(Kind::Floor, StepStage::without_rules);
        add_shop_prices(&mut portfolio, RunStage::new);
    }
    portfolio
}

/// The portfolio for one stretch, which is not split again.
fn of_stretch(board: Board) -> Portfolio {
    let mut portfolio = pricing(board);
    add_closing_stages(&mut portfolio);
    portfolio
}

/// Adds the stages that go past the prices.
pub(crate) fn add_closing_stages(portfolio: &mut Portfolio) {
    if portfolio.board().outlook(Kind::Steps).is_some() {
        portfolio.add(Kind::Tree, TreeStage::on_table);
        portfolio.add(Kind::Cuts, CutStage::new);
        portfolio.add(Kind::Lists, ListStage::new);
    } else {
        add_shop_closing(portfolio);
    }
}

//! The loop and the policy, with stages that only count.

use pmbound_model::{CancelToken, Error, Instance, Job, Limits, Objective, Status};

use crate::*;

/// Gains a fixed amount in each turn, and runs `also` in it.
struct Counter {
    standing: Standing,
    gain: i64,
    bound: i64,
    also: Box<dyn Fn(&mut Effort) + Send + Sync>,
}

fn counter(standing: Standing, gain: i64) -> Counter {
    Counter { standing, gain, bound: 0, also: Box::new(|_| {}) }
}

impl Stage for Counter {
    fn outlook(&self, _: &Board) -> Outlook {
        self.standing.into()
    }

    fn take_turn(&mut self, _: &Board, turn: &Turn) -> Result<Effort, Error> {
        self.bound += self.gain;
        let mut effort = Effort { work: turn.work, iterations: 1, ..Effort::default() };
        (self.also)(&mut effort);
        Ok(effort)
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.bound)
    }
}

fn portfolio(stages: Vec<(Kind, Counter)>) -> Portfolio {
    let instance = Instance::new(1, vec![Job::new(1)]).unwrap();
    let mut portfolio = Portfolio::new(Board::new(&instance, Objective::Completion));
    stages.into_iter().for_each(|(kind, stage)| portfolio.add(kind, |_| Some(stage)));
    portfolio
}

fn run(portfolio: &mut Portfolio, scope: Scope, limits: &Limits) -> Ending {
    portfolio.run(&Goal { scope, ..Goal::default() }, &limits.start()).unwrap()
}

#[test]
fn work_is_shared_as_the_table_says() {
    let mut both = portfolio(vec![
        (Kind::Tree, counter(Standing::Favoured, 1)),
        (Kind::Runs, counter(Standing::Settled, 1)),
        (Kind::Lists, counter(Standing::Waiting, 1)),
        (Kind::Flow, counter(Standing::Gaining, 1)),
    ]);
    let ending = run(&mut both, Scope::All, &Limits::none().with_iterations(1 + 330));
    assert_eq!(ending, Ending::Stopped(Status::IterationLimit));
    let turns =
        [Kind::Flow, Kind::Tree, Kind::Runs, Kind::Lists].map(|kind| both.board().bound(kind));
    assert_eq!(turns, [1, 300, 30, 0].map(Lower::Cost));
}

#[test]
fn a_scope_of_prices_leaves_the_closing_stages_out() {
    let mut tree = portfolio(vec![(Kind::Tree, counter(Standing::Favoured, 1))]);
    tree.offer_cost(5);
    assert_eq!(run(&mut tree, Scope::Prices, &Limits::none()), Ending::Exhausted);
    assert_eq!(run(&mut tree, Scope::All, &Limits::none()), Ending::Optimal);
    assert_eq!(tree.iterations(), 5);
}

#[test]
fn a_run_that_was_cut_never_blames_its_iterations() {
    let token = CancelToken::new();
    let limits = Limits::none().with_iterations(1).with_cancel(token.clone());
    let cancels =
        Counter { also: Box::new(move |_| token.cancel()), ..counter(Standing::Gaining, 1) };
    let ending = run(&mut portfolio(vec![(Kind::Steps, cancels)]), Scope::All, &limits);
    assert_eq!(ending, Ending::Stopped(Status::Cancelled));

    // A stage may stop before the time is over, to leave room for its last pass.
    for iterations in [3, u64::MAX] {
        let also = Box::new(|effort: &mut Effort| effort.stopped = Some(Status::TimeLimit));
        let other = if iterations == 3 { Standing::Gaining } else { Standing::Done };
        let mut stages = portfolio(vec![
            (Kind::Steps, Counter { also, ..counter(Standing::Gaining, 1) }),
            (Kind::Table, counter(other, 1)),
        ]);
        let ending = run(&mut stages, Scope::All, &Limits::none().with_iterations(iterations));
        assert_eq!(ending, Ending::Stopped(Status::TimeLimit));
    }
}

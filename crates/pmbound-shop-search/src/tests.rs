//! The quick evaluation of a move, held against building its lanes and timing them anew.

use fastrand::Rng;
use pmbound_model::{Assignment, Instance, Limits, Objective, Schedule, Scheme};
use pmbound_testkit::{linked_shops, small_shops};

use crate::{
    batches::Groups,
    first::first_plan,
    lane::Lane,
    linked::{Draft, Linked},
    moves::Kind,
    problem::Problem,
    trades::Move,
};

/// A plan with all that a move is drawn from.
struct State {
    problem: Problem,
    lanes: Vec<Lane>,
    places: Vec<(u32, u32)>,
    groups: Groups,
}

impl State {
    fn first(instance: &Instance, objective: Objective) -> Option<Self> {
        let budget = &Limits::none().start();
        let problem = Problem::new(instance, objective, budget);
        let lanes = instance.conflict().is_none().then(|| first_plan(&problem, budget))?;
        let places = vec![(0, 0); problem.jobs()];
        let mut state = Self { problem, lanes, places, groups: Groups::default() };
        state.refresh();
        Some(state)
    }

    fn refresh(&mut self) {
        for lane in &mut self.lanes {
            lane.sum_slopes(&self.problem, 1);
            for (slot, position) in lane.slots[1..].iter().zip(1..) {
                self.places[slot.job as usize] = (lane.index as u32, position);
            }
        }
        self.groups.list(&self.problem, &self.lanes);
    }

    fn draw(&self, job: usize, rng: &mut Rng) -> Option<Move<'_>> {
        let plan = (&self.lanes[..], &self.places[..], &self.groups);
        Kind::draw(&self.problem, rng).of_job(&self.problem, plan, job, rng)
    }

    fn cost(&self) -> f64 {
        self.lanes.iter().map(Lane::cost).sum()
    }

    fn schedule(&self) -> Schedule {
        let placed = self.lanes.iter().flat_map(|lane| {
            let machine = self.problem.machines[lane.index];
            lane.slots[1..]
                .iter()
                .map(move |slot| Assignment::new(slot.job as usize, machine, slot.start))
        });
        Schedule::new(placed.collect())
    }
}

fn with_every_objective(instances: &[Instance]) -> impl Iterator<Item = (Instance, Objective)> {
    instances
        .iter()
        .flat_map(|own| Objective::EVERY.iter().map(|&objective| (own.clone(), objective)))
}

#[test]
fn a_move_keeps_the_jobs_its_walk_is_exact_and_its_estimate_is_a_bound_without_stops() {
    let plant = Scheme::Plant.generate(150, 2, 1).unwrap();
    let mut always_up = plant.rules().clone();
    always_up.downtime.clear();
    let presses = Scheme::Presses.generate(80, 3, 1).unwrap();
    let mut working = presses.rules().clone();
    (working.setups_in_working_time, working.setup_weight) = (true, 2);
    let large =
        [plant.clone().with_rules(always_up).unwrap(), plant, presses.with_rules(working).unwrap()];
    let rng = &mut Rng::with_seed(1);
    let cases = small_shops(1000).chain(linked_shops(1000)).chain(with_every_objective(&large));
    let states = cases.filter_map(|(instance, objective)| State::first(&instance, objective));
    let plain = states.filter(|state| !state.problem.waits && !state.problem.is_linked);
    let checked: usize = plain.map(|state| check_moves(&state, rng)).sum();
    assert!(checked > 30_000, "{checked}");
}

fn check_moves(state: &State, rng: &mut Rng) -> usize {
    let (problem, mut checked) = (&state.problem, 0);
    for job in (0..problem.jobs()).cycle().take(20 * problem.jobs()) {
        let Some((own, theirs)) = state.draw(job, rng) else { continue };
        let (mut before, mut after, mut possible) = (Vec::new(), Vec::new(), true);
        for edit in [own].into_iter().chain(theirs) {
            let exact = edit.rise::<true, false>(problem, f64::INFINITY);
            let mut new = Lane::new(edit.lane.index, edit.lane.slots[..edit.first].to_vec());
            if !edit.write(problem, &mut new.slots) {
                assert_eq!(exact, f64::INFINITY);
                possible = false;
                continue;
            }
            new.time(problem, 1, |_| 0);
            let tolerance = 1e-9 * (1.0 + new.cost() + edit.lane.cost());
            assert!((new.cost() - edit.lane.cost() - exact).abs() < tolerance, "{edit:?}");
            let estimate = edit.rise::<false, false>(problem, f64::INFINITY);
            assert!(
                problem.has_stops || estimate < exact + tolerance,
                "{estimate} {exact} {edit:?}"
            );
            before.extend(edit.lane.slots[1..].iter().map(|slot| slot.job));
            after.extend(new.slots[1..].iter().map(|slot| slot.job));
            checked += 1;
        }
        before.sort_unstable();
        after.sort_unstable();
        assert!(!possible || before == after);
    }
    checked
}

#[test]
fn a_linked_move_costs_what_its_pass_says_and_breaks_only_the_rules_that_are_fined() {
    let large = [Scheme::Moulding.generate(60, 4, 1).unwrap()];
    let cases = linked_shops(1500).chain(with_every_objective(&large));
    let states = cases.filter_map(|(instance, objective)| State::first(&instance, objective));
    let rng = &mut Rng::with_seed(1);
    let linked = states.filter(|state| state.problem.is_linked);
    let checked: usize = linked.map(|state| check_linked_moves(state, rng)).sum();
    assert!(checked > 10_000, "{checked}");
}

/// Accepts every move that can be timed.
fn check_linked_moves(mut state: State, rng: &mut Rng) -> usize {
    let (jobs, mut checked) = (state.problem.jobs(), 0);
    let mut linked = Linked::new(&state.problem, &state.lanes);
    for job in (0..jobs).cycle().take(20 * jobs) {
        let Some((own, theirs)) = state.draw(job, rng) else { continue };
        let problem = &state.problem;
        let draft = |edit| {
            let mut draft = Draft::default();
            draft.copy(problem, &edit).then_some(())?;
            draft.lane.time(problem, draft.first, |slot| slot.wait);
            Some(draft)
        };
        let Some(mut drafts) =
            [own].into_iter().chain(theirs).map(draft).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let rise = linked.rise(problem, (&state.lanes, &state.places), &drafts, f64::INFINITY);
        if rise.is_infinite() {
            continue;
        }
        let (before, mut firsts) = (state.cost(), Vec::new());
        linked.list_changes(&drafts, &mut firsts);
        linked.apply(problem, &mut state.lanes, &mut drafts, &firsts);
        state.refresh();
        assert!((state.cost() - before - rise).abs() < 1e-9 * (1.0 + before + state.cost()));
        let is_fined = state.lanes.iter().any(|lane| lane.last().missed > 0);
        let cost = state.schedule().cost(&state.problem.instance, Objective::Completion);
        assert_eq!(cost.is_err(), is_fined, "{cost:?} {:?}", state.problem.instance);
        checked += 1;
    }
    checked
}

//! The quick evaluation of a move, held against building its lanes and timing them anew.

use fastrand::Rng;
use pmbound_model::{Instance, Limits, Objective, Scheme};

use crate::{dispatch::first_plan, lane::Lane, moves::Kind, problem::Problem};

#[test]
fn a_move_keeps_the_jobs_its_walk_is_exact_and_its_estimate_is_a_bound_without_stops() {
    let plant = Scheme::Plant.generate(150, 2, 1).unwrap();
    let mut always_up = plant.rules().clone();
    always_up.downtime.clear();
    let large = [plant.clone().with_rules(always_up).unwrap(), plant];
    let large = large
        .iter()
        .flat_map(|plant| Objective::EVERY.iter().map(|&objective| (plant.clone(), objective)));
    let rng = &mut Rng::with_seed(1);
    let cases = pmbound_testkit::small_shops(1000).chain(large);
    let checked: usize =
        cases.map(|(instance, objective)| check_moves(&instance, objective, rng)).sum();
    assert!(checked > 30_000, "{checked}");
}

fn check_moves(instance: &Instance, objective: Objective, rng: &mut Rng) -> usize {
    let problem = &Problem::new(instance, objective, &Limits::none().start());
    if problem.waits || instance.conflict().is_some() {
        return 0;
    }
    let (mut lanes, mut places) =
        (first_plan(problem, &Limits::none().start()), vec![(0, 0); problem.jobs()]);
    for lane in &mut lanes {
        lane.sum_slopes(problem, 1);
        for (slot, position) in lane.slots[1..].iter().zip(1..) {
            places[slot.job as usize] = (lane.index as u32, position);
        }
    }
    let mut checked = 0;
    for job in (0..problem.jobs()).cycle().take(20 * problem.jobs()) {
        let Some((own, theirs)) =
            Kind::draw(problem, rng).of_job(problem, &lanes, &places, job, rng)
        else {
            continue;
        };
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

//! The stage alone, from a poor schedule, against enumeration and the checker.

use pmbound_certificate::proven_bound;
use pmbound_model::{Instance, Limits, Objective, Scheme};
use pmbound_testkit::{Shape, optimum, small_instances};

use super::*;

/// Runs the stage to its end, with no limit on a group's size. Returns the optimum that it proves,
/// and the most groups that it had at the end of a turn.
fn solved(instance: &Instance, objective: Objective, known: impl Fn(i64)) -> (i64, usize) {
    let mut board = Board::new(instance, objective);
    board.records = true;
    let mut order: Vec<_> = (0..board.jobs()).collect();
    order.sort_by_key(|&job| instance.jobs()[job].release());
    let first = Schedule::from_order(instance, order);
    let turn = Turn { work: Work::micros(100), threads: 1, limits: Limits::none() };
    let mut stage = StretchStage::unsplit(crate::stages::of_stretch);
    let (mut cost, mut groups) = (i64::MAX, 0);
    while !stage.is_over {
        let effort = stage.work(&board, &first, &turn, usize::MAX).unwrap();
        (cost, groups) = (cost.min(effort.found.unwrap().1), groups.max(stage.groups().count()));
        known(stage.bound().value());
    }
    assert_eq!(stage.bound(), Lower::Cost(cost));
    assert_eq!(proven_bound(instance, objective, &stage.proof().unwrap().0), Ok(cost));
    (cost, groups)
}

#[test]
fn the_stretches_alone_prove_the_enumerated_optimum() {
    let light = (0..150).map(|seed| {
        Scheme::HaririPotts { spread: 1.5 }.generate(8, 1 + seed as usize % 3, seed).unwrap()
    });
    let mut split = 0;
    let all = small_instances(300, &[Shape::Short, Shape::Ready, Shape::Long]).chain(light);
    for (instance, index) in all.filter(|instance| !instance.jobs().is_empty()).zip(0..) {
        let objective = Objective::ALL[index % 4];
        let best = optimum(&instance, objective);
        let (cost, groups) = solved(&instance, objective, |bound| assert!(bound <= best));
        assert_eq!(cost, best, "{objective} {instance:?}");
        split += usize::from(groups > 1);
    }
    assert!(split > 100, "only {split} instances were split");
}

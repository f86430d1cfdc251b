"""Node bounds against enumeration."""

import pickle
import random
from itertools import permutations

import pytest

import pmbound


def cost(jobs, order):
    free, total = [0, 0], 0
    for job in (jobs[index] for index in order):
        free[0] = max(free[0], job["r"]) + job["p"]
        total += job["w"] * max(0, free[0] - job["d"])
        free.sort()
    return total


@pytest.mark.parametrize("method", ["t-lag-ltd-occ", "t-lag-occ", "t-lag-mach"])
@pytest.mark.parametrize("seed", range(5))
def test_no_bound_exceeds_the_best_completion(method, seed):
    draw = random.Random(seed).randint
    jobs = [{key: draw(1, 12) / 4 for key in "prdw"} for _ in range(5)]
    tree = pickle.loads(pickle.dumps(pmbound.Tree(jobs, machines=2, method=method)))
    assert tree.jobs[0] == pmbound.Job(*(jobs[0][key] for key in "rpdw"))
    root = tree.bound()
    assert tree.bound(warm_start=root.multipliers, iterations=0).lower_bound == root.lower_bound
    assert tree.bound(cutoff=root.lower_bound / 2).status == "cutoff"
    for placed in permutations(range(5), 2):
        node = tree.node(placed)
        best = min(cost(jobs, placed + rest) for rest in permutations(node.jobs_left))
        assert node.cost == cost(jobs, placed)
        assert node.cost <= tree.bound(placed, warm_start=root.multipliers).lower_bound <= best


def test_what_a_tree_cannot_do_is_refused():
    tree = pmbound.Tree([{"p": 1}, {"p": 2}], machines=1)
    for placed in ([0, 0], [2], [-1]):
        with pytest.raises(pmbound.Error, match="job"):
            tree.bound(placed)
    with pytest.raises(pmbound.Error, match="1 multipliers"):
        tree.bound(warm_start=pmbound.Multipliers([1.0]))
    with pytest.raises(pmbound.Error, match="t-lag"):
        pmbound.Tree(pmbound.generate("plant", jobs=5, machines=2))

"""Tables of costs against enumeration of every job's start."""

import math
import random
from fractions import Fraction

import pytest

import pmbound

METHODS = ["t-lag-ltd-occ", "t-lag-occ"]


def schedules(lengths, starts, machines):
    """Every choice of starts, by job, in which no more jobs run at once than there are machines."""
    found = [{}]
    for job, allowed in starts.items():
        found = [{**placed, job: start} for placed in found for start in allowed]
        found = [
            placed
            for placed in found
            if all(
                sum(s <= now < s + lengths[j] for j, s in placed.items()) <= machines
                for now in placed.values()
            )
        ]
    return found


def drawn(seed, method):
    """A table with random costs and restrictions, and the same as plain data."""
    rng = random.Random(seed)
    step, cost_step = rng.choice([1, 0.5]), rng.choice([None, 0.25])
    machines, horizon = rng.randint(1, 2), 9 * step
    jobs = [{"p": rng.randint(1, 3) * step, "r": rng.randint(0, 2) * step} for _ in range(4)]
    jobs[0]["p"] = step
    lengths = [job["p"] for job in jobs]
    costs = {
        (job, end * step): None if rng.random() < 0.1 else rng.randint(0, 40) * (cost_step or 1)
        for job in range(4)
        for end in range(10)
    }
    tree = pmbound.Tree(jobs, machines=machines, method=method)
    # The table's own step may be finer, and then the starts between are forbidden.
    root = tree.table(lambda job, end: costs.get((job, end)), horizon=horizon, cost_step=cost_step)
    first, gap, deadline = (rng.randint(0, 4) * step + 0.01 for _ in range(3))
    table = root.keep_starts(0, first, first + 4 * step).forbid_starts(1, gap, gap + 2 * step)
    table = table.with_deadline(2, deadline + 4 * step).without([3] * (seed % 3 == 0))
    rules = [
        lambda start: first <= start <= first + 4 * step,
        lambda start: not gap <= start <= gap + 2 * step,
        lambda start: start + lengths[2] <= deadline + 4 * step,
        lambda start: True,
    ]
    starts = {
        job: [
            start
            for start in (k * step for k in range(10))
            if start >= jobs[job]["r"]
            and costs.get((job, start + lengths[job])) is not None
            and rules[job](start)
        ]
        for job in range(3 if seed % 3 == 0 else 4)
    }
    priced = [
        (sum(costs[job, start + lengths[job]] for job, start in placed.items()), placed)
        for placed in schedules(lengths, starts, machines)
    ]
    return root, table, starts, priced


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(40))
def test_no_bound_or_fixing_loses_a_schedule(method, seed):
    root, table, starts, priced = drawn(seed, method)
    assert {job: table.starts(job) for job in table.jobs} == starts
    best = min((cost for cost, _ in priced), default=math.inf)
    parent = root.bound()
    for limits in ({}, {"iterations": 0}, {"cutoff": best / 2}):
        found = table.bound(warm_start=parent.multipliers, **limits)
        assert found.lower_bound <= best and found.recheck() == found.lower_bound
        assert (found.status == "infeasible") == (found.lower_bound == math.inf)
        fixed = found.table_below(best + 5)
        left = {job: fixed.starts(job) for job in starts}
        for cost, placed in priced:
            for job, start in placed.items():
                assert found.lower_bound <= found.bound_with_start(job, start) <= cost
                assert 0 <= found.reduced_cost(job, start) < cost - found.lower_bound + 1
                assert cost >= best + 5 or start in left[job]


def test_the_bounds_and_the_fixing_are_not_empty():
    met = removed = 0
    for seed in range(40):
        _, table, starts, priced = drawn(seed, METHODS[0])
        found, best = table.bound(), min((cost for cost, _ in priced), default=math.inf)
        met += found.lower_bound == best
        fixed = found.table_below(best + 1)
        removed += any(fixed.starts(job) != starts[job] for job in starts)
        for job, shares in enumerate(found.fractional_starts() if priced else []):
            assert set(shares) <= set(starts.get(job, []))
            assert sum(shares.values()) == pytest.approx(int(job in starts))
    assert met >= 30 and removed >= 30


@pytest.mark.parametrize("objective", ["weighted-tardiness", "earliness-tardiness", "late-jobs"])
def test_a_built_in_objective_with_deadlines(objective):
    jobs = [
        {"processing": 1.5, "due": 4, "weight": 0.5, "earliness_weight": 1},
        {"processing": 2, "due": 1, "weight": 2},
        {"processing": 1, "due": 1, "weight": 1, "deadline": 1},
    ]
    instance = pmbound.read({"machines": 1, "jobs": jobs}, objective=objective)
    tree = pmbound.Tree(instance)
    found = tree.table(horizon=tree.horizon).bound()
    assert found.lower_bound == pmbound.solve(instance).upper_bound
    with pytest.raises(pmbound.Error, match="Tree.table"):
        tree.bound()


def test_a_time_whose_decimals_never_end_keeps_its_step():
    tree = pmbound.Tree([{"p": "20 min", "r": "40 min"}], machines=1, time_unit="hours")
    table = tree.table(lambda _, end: Fraction(end), horizon=2, cost_step=1e-6)
    release = tree.jobs[0].release
    assert table.keep_starts(0, release, release).starts(0) == [2 / 3]
    assert (table.cost(0, 2 / 3), table.cost(0, 0.67)) == (1, None)
    assert 4 / 3 - 1e-6 <= table.keep_starts(0, 1).bound().lower_bound <= 4 / 3


@pytest.mark.parametrize(
    ("cost", "keywords", "error", "message"),
    [
        (lambda job, end: end / 4, {}, pmbound.Error, r"cost\(0, 1\) is 0.25.*cost_step="),
        (lambda job, end: -1, {}, pmbound.Error, "negative"),
        (lambda job, end: math.nan, {}, pmbound.Error, "not a number"),
        (lambda job, end: 10**30, {}, pmbound.Error, "smaller costs"),
        (lambda job, end: 1 / 0, {}, ZeroDivisionError, "division"),
        (lambda job, end: 1, {"cost_step": 0}, pmbound.Error, "cost_step"),
        (None, {"cost_step": 1}, pmbound.Error, "cost_step"),
        (None, {"horizon": math.inf}, pmbound.Error, "horizon"),
        (None, {"horizon": 10**12}, pmbound.Error, "earlier horizon"),
    ],
)
def test_a_bad_table_is_refused(cost, keywords, error, message):
    with pytest.raises(error, match=message):
        pmbound.Tree([{"p": 1}], machines=1).table(cost, **{"horizon": 5, **keywords})


def test_a_job_that_the_table_lacks_is_refused():
    table = pmbound.Tree([{"p": 1}, {"p": 2}], machines=1).table(horizon=5).without([1])
    for job in (-1, 1, 2, 0.5, None):
        with pytest.raises(pmbound.Error, match="job"):
            table.keep_starts(job, 1)

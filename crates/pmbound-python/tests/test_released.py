"""The package against what release 89b0b1e offered, answered and pickled."""

import dataclasses
import inspect
import json
import pickle
from pathlib import Path

import pytest

import pmbound

RELEASED = Path(__file__).parents[3] / "data/released/89b0b1e"


def parameters(function):
    """Each parameter's name, kind and default."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def surface(item):
    """What a program can rely on: a function's parameters, or a class's bases and members."""
    if not inspect.isclass(item):
        return {"()": parameters(item)} if callable(item) else {}
    members = dict.fromkeys(f"is {base.__name__}" for base in item.__mro__[1:])
    members |= dict.fromkeys(getattr(item, "__optional_keys__", ()))
    if dataclasses.is_dataclass(item):
        members |= dict.fromkeys(field.name for field in dataclasses.fields(item))
    for name, member in vars(item).items():
        members[name] = parameters(member) if inspect.isfunction(member) else None
    # A class whose constructor takes private values is not for programs to build.
    built = members.get("__init__") or [["_"]]
    public = {name: value for name, value in members.items() if not name.startswith("_")}
    return public if any(name.startswith("_") for name, *_ in built) else {**public, "()": built}


API = json.loads((RELEASED / "python-api.json").read_text())


@pytest.mark.parametrize("name", API)
def test_every_released_call_is_still_valid(name):
    assert name in pmbound.__all__
    today = surface(getattr(pmbound, name))
    for member, old in API[name].items():
        assert member in today
        old, new = old or [], today[member] or []
        placed = [one for one in old if one[1] == "POSITIONAL_OR_KEYWORD"]
        assert new[: len(placed)] == placed and all(one in new for one in old)
        assert all(one[2] or one[1].startswith("VAR") for one in new if one not in old)


def test_a_keyword_may_be_its_flags_text():
    jobs = RELEASED / "orders.csv"
    texts = {"machines": "2", "time_unit": "minutes", "round": "2", "time_limit": "600"}
    texts |= {"columns": "skip=Colour", "objective": "tardiness", "iterations": "100000000"}
    plain = {"machines": 2.0, "columns": {"skip": "Colour"}, "objective": "tardiness"}
    expected = pmbound.solve(jobs, time_limit=600, **plain).upper_bound
    assert pmbound.solve(jobs, gap="0%", seed="3", threads="1", **texts).upper_bound == expected
    found = pmbound.bound(
        jobs, method="flow,split", cutoff="1000.5", flow_cap="3", subsets="2", **texts
    )
    assert [row.method for row in found.bounds] == ["flow", "split"]


def test_released_pickles_open_whole():
    kept = pickle.loads((RELEASED / "python.pickle").read_bytes())
    for instance, plan, proof in kept["solved"]:
        assert pmbound.solve(instance, time_limit=600).upper_bound == plan.upper_bound
        assert pmbound.check(instance, schedule=plan, time_limit=0).upper_bound == plan.upper_bound
        assert pmbound.check(instance, certificate=proof).lower_bound == proof.certified_bound
        assert len(plan.to_pandas()) == instance.jobs and plan.to_svg().startswith("<svg")
    tree, root = kept["tree"], kept["root"]
    assert tree.bound(warm_start=root.multipliers, iterations=0).lower_bound == root.lower_bound
    assert kept["verdict"] and not kept["verdict"].violations

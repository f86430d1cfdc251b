"""Links, costs, time zones and replans through frames and keywords."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pandas
import polars
import pytest

import pmbound

pytestmark = pytest.mark.filterwarnings("ignore::pmbound.Note")
BERLIN = ZoneInfo("Europe/Berlin")
SHIFTS = "Mon-Fri 06:00-22:00"


@pytest.mark.parametrize("form", [pandas.DataFrame, polars.DataFrame])
def test_a_frame_has_predecessors_tools_and_needs(form):
    columns = {"job": ["a", "b", "c"], "duration": [4, 3, 2], "follows": [[], [], ["a", "b"]]}
    jobs = form({**columns, "mould": ["W", "W", None], "crew": [2, 1, 2]})
    plan = {"machines": 3, "objective": "makespan"}
    assert pmbound.solve(jobs, columns={"skip": "follows"}, **plan).upper_bound == 4
    assert pmbound.solve(jobs, columns={"after": "follows"}, **plan).upper_bound == 6
    both = {"after": "follows", "tool": "mould"}
    assert pmbound.solve(jobs, columns=both, **plan).upper_bound == 9
    for resources in (
        {"crew": 3},
        pandas.Series({"crew": 3}),
        form({"resource": ["crew"], "capacity": [3]}),
    ):
        found = pmbound.solve(jobs, columns={"skip": "follows"}, resources=resources, **plan)
        assert found.upper_bound == 6
    with pytest.raises(pmbound.Error, match="job a: it needs 2 of `crew`, but there is only 1"):
        pmbound.solve(jobs, columns=both, resources={"crew": 1}, **plan)


def test_setups_differ_by_machine_and_cost():
    jobs = [{"duration": 1, "family": "x", "due": 9}, {"duration": 1, "family": "y", "due": 9}]
    matrices = [{"x": {"y": 5}, "y": {"x": "never"}}]
    assert pmbound.solve(jobs, setups=matrices, setup_weight=0.5).upper_bound == 2.5
    rows = pandas.DataFrame({"machine": 1, "from": ["x", "y"], "to": ["y", "x"], "time": [5, "X"]})
    stop = [{"start": 2, "end": 8}]
    keywords = {"machines": 1, "setups": rows, "downtime": stop, "objective": "makespan"}
    assert pmbound.solve(jobs, **keywords).upper_bound == 9
    assert pmbound.solve(jobs, setups_in_working_time=True, **keywords).upper_bound == 13


@pytest.mark.parametrize("friday", [datetime(2026, 3, 27, 6), datetime(2026, 10, 23, 6)])
def test_shifts_follow_the_frames_own_zone(friday):
    monday = (friday + timedelta(days=3)).replace(tzinfo=BERLIN)
    naive = pandas.DataFrame({"release": friday, "duration (h)": [16, 16]})
    zoned = naive.assign(release=naive["release"].dt.tz_localize(BERLIN))
    for jobs, zone in [
        (zoned, None),
        (polars.from_pandas(zoned), None),
        (naive, "Europe/Berlin"),
        (zoned.assign(release=zoned["release"].dt.tz_convert("UTC")), BERLIN),
    ]:
        found = pmbound.solve(jobs, machines=1, shifts=SHIFTS, time_zone=zone)
        last = max(row["start_timestamp"] for row in found.schedule)
        assert (last, last.hour) == (monday, 6)
        assert pmbound.check(jobs, machines=1, shifts=SHIFTS, time_zone=zone, schedule=found)


def test_a_replan_leaves_out_what_is_done_and_keeps_the_frames_rows():
    jobs = pandas.DataFrame({"job": [11, 12, 13], "duration": [2, 6, 3]}, index=["p", "q", "r"])
    old = [{"id": 11, "machine": 1, "start": 0}, {"id": 12, "machine": 1, "start": 2}]
    old.append({"id": 13, "machine": 1, "start": 8})
    jobs = jobs.assign(done=[True, False, False], remaining=[None, 4, None])
    keywords = {"machines": 2, "now": 4, "start": old}
    stays, moves = (pmbound.solve(jobs, move_cost=cost, **keywords) for cost in (10, 1))
    assert (stays.upper_bound, stays.moves.moved) == (7 + 11, 0)
    assert (moves.upper_bound, moves.moves.moved, moves.moves.cost) == (7 + 8 + 1, 1, 1)
    plan = stays.to_pandas(on="job")
    assert (list(plan.index), list(plan["job"]), list(plan["id"])) == (["q", "r"], *[[12, 13]] * 2)
    assert pmbound.check(jobs, schedule=moves, move_cost=1, **keywords).upper_bound == 16


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"time_zone": "Mars/Olympus"}, "time_zone: unknown time zone"),
        ({"now": "soon"}, "now=: `soon`"),
        ({"now": 1}, "more work left"),
        ({"move_cost": 1}, "move_cost= needs start="),
    ],
)
def test_a_bad_replan_names_its_cause(keywords, message):
    left = 5 if keywords.get("now") == 1 else None
    with pytest.raises(pmbound.Error, match=message):
        pmbound.solve([{"duration": 4, "remaining": left}], machines=1, **keywords)

"""The explanation, the further columns of a plan, and the workbook."""

import json
import pickle
from datetime import datetime, timedelta

import pandas as pd

import pmbound

MONDAY, HOUR = datetime(2026, 3, 2, 6), timedelta(hours=1)


def test_the_explanation_is_the_commands_and_survives_pickling(data, answer):
    path = data / "tardy-example.json"
    found = pmbound.solve(path, threads=1)
    printed = answer("solve", path, "--threads=1", "--explain")["explanation"]
    for one in (pickle.loads(pickle.dumps(found)), found):
        assert {key: getattr(one.explanation, key) for key in printed} == printed
        assert printed["late_jobs"][0]["why"] in str(one.explanation)
    assert "explanation" not in json.loads(found.to_json())


def test_a_frame_gains_due_dates_and_lateness_that_leave_its_own_columns_alone(tmp_path):
    due = [MONDAY + 2 * HOUR, MONDAY + 4 * HOUR, None]
    jobs = pd.DataFrame({"id": [7, 8, 9], "release": MONDAY, "duration": 3 * HOUR, "due": due})
    found = pmbound.solve(jobs, machines=1, time_unit="hours", xlsx=tmp_path / "plan.xlsx")
    plan = found.to_pandas()
    merged = jobs.merge(plan, on="id")
    assert list(merged["due_by_timestamp"][:2]) == list(merged["due"][:2])
    assert list(merged["late_by"].fillna(-1)) == [1, 2, -1]
    assert [late["id"] for late in found.explanation.late_jobs] == [8, 7]
    for schedule in (plan, found.to_polars(), tmp_path / "plan.xlsx"):
        verdict = pmbound.check(jobs, machines=1, time_unit="hours", schedule=schedule)
        assert verdict.upper_bound == 3


def test_time_deltas_come_back_for_lateness_too():
    jobs = [{"duration": 3 * HOUR, "due": HOUR}]
    assert pmbound.solve(jobs, machines=1).schedule[0]["late_by_timedelta"] == 2 * HOUR

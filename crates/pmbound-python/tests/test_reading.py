"""What was not read, `inspect`, mappings, and messages in Python's terms."""

import pickle
import warnings

import pandas as pd
import polars as pl
import pytest

import pmbound

JOBS = pd.DataFrame({"Job": ["saw", "drill"], "Duration": [4, 1], "Customer": ["Acme", "Birch"]})


def test_every_result_lists_what_was_not_read():
    with pytest.warns(pmbound.Note, match=r"leaving out 1 column: Customer \(pmbound.inspect"):
        plan = pmbound.solve(JOBS, machines=1, certificate=True)
    for found in (
        pickle.loads(pickle.dumps(plan)),
        pmbound.bound(JOBS, machines=1),
        pmbound.check(JOBS, machines=1, schedule=plan),
        pmbound.check(JOBS, machines=1, certificate=plan),
        pmbound.inspect(JOBS, machines=1),
    ):
        assert [(one.kind, one.name) for one in found.unread] == [("column", "Customer")]
    assert "leaving out Customer" in plan._repr_html_()


def test_a_mapping_settles_what_strict_refuses(tmp_path):
    with pytest.raises(pmbound.Error, match="strict=True refuses.*Customer.*mapping="):
        pmbound.solve(JOBS, machines=1, strict=True)
    path = tmp_path / "jobs.toml"
    seen = pmbound.inspect(JOBS, machines=1, write_mapping=path)
    assert [one.meaning for one in seen.tables[0].columns] == ["name", "processing", "unread"]
    assert seen.mapping == path.read_text() and pmbound.solve(JOBS, mapping=seen).upper_bound == 6
    edited = seen.mapping.replace('= "unread"', '= "ignore"')
    path.write_text(edited)
    instance = pickle.loads(pickle.dumps(pmbound.read(JOBS, mapping=path, strict=True)))
    path.unlink()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pmbound.solve(JOBS, mapping=edited, strict=True).upper_bound == 6
        assert pmbound.solve(instance).upper_bound == 6


def test_inspect_prints_as_the_command_does(data, command):
    path = data / "plant.xlsx"
    seen, printed = pmbound.inspect(path), command("inspect", path).stdout.splitlines()
    # Only the lines that name a flag are worded otherwise.
    assert [line for line in printed if "--" not in line and line not in str(seen)] == []
    assert seen.refusal is None and seen.tables[0].holds == "jobs"


@pytest.mark.parametrize(
    ("jobs", "keywords", "message"),
    [
        ({"p": [1]}, {"machines": None}, "machines="),
        ({"p": [1]}, {"objective": "tardiness"}, 'columns="d=HEADER".*objective="completion"'),
        ({"p": [1], "Depends on": ["1"]}, {}, r'pmbound.bound\(\).*"skip=Depends on"'),
        ({"p": [1], "due": ["2026-03-02"]}, {}, "origin=|time_unit="),
        ({"p": [1]}, {"time_unit": "moons"}, "time_unit: .*moons"),
        ({"p": [1]}, {"strict": "yes"}, "strict: "),
        ({"p": [1]}, {"freeze_before": 3}, "freeze_before= needs start="),
    ],
)
def test_an_error_names_keywords_and_no_flags(jobs, keywords, message):
    with pytest.raises(pmbound.Error, match=message) as raised:
        pmbound.solve(pd.DataFrame(jobs), **{"machines": 1, **keywords})
    assert "--" not in str(raised.value)


@pytest.mark.parametrize(
    ("index", "label"),
    [
        (None, "row 2,"),
        ([30, 20, 10], "row 10,"),
        (["a", "b", "--machines"], "row '--machines',"),
        ([7, 7, 7], r"row 7 \(at position 2\),"),
        (pd.MultiIndex.from_tuples([("x", 1), ("x", 2), ("y", 1)]), r"row \('y', 1\),"),
    ],
)
def test_an_error_names_the_frames_own_row(index, label):
    with pytest.raises(pmbound.Error, match=label):
        pmbound.solve(pd.DataFrame({"p": ["1", "2", "soon"]}, index=index), machines=1)


def test_rows_keep_their_labels_past_an_empty_one_and_in_other_tables():
    with pytest.raises(pmbound.Error, match="row 2,"):
        pmbound.solve(pl.DataFrame({"p": ["1", None, "soon"]}), machines=1)
    stops = pd.DataFrame({"start": ["1", "noon"], "end": [2, 9]}, index=[41, 42])
    with pytest.raises(pmbound.Error, match="<downtime>.*row 42,"):
        pmbound.solve(JOBS, machines=1, downtime=stops)
    plan = pd.DataFrame({"job": [1, 2], "machine": 1, "start": ["0", "noon"]}, index=[41, 42])
    with pytest.raises(pmbound.Error, match="<schedule>.*row 42,"):
        pmbound.check(JOBS, machines=1, schedule=plan)

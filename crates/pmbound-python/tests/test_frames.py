"""What pandas, polars and numpy hold, against the same jobs in a file or worked out by hand."""

from collections import namedtuple
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pmbound

BERLIN = ZoneInfo("Europe/Berlin")
TEXT = b"job,p,r,d,w\na,6,0,7,1\nb,0.1,,,4\nc,3,1,2,2\n"
LISTS = {"job": list("abc"), "p": [6, 0.1, 3], "r": [0, None, 1], "d": [7, None, 2], "w": [1, 4, 2]}
FRAME = pd.DataFrame(LISTS)
RECORDS = [dict(zip(LISTS, row, strict=True)) for row in zip(*LISTS.values(), strict=True)]
Row = namedtuple("Row", LISTS)

FORMS = {
    "lists": LISTS,
    "arrays": {key: FRAME[key].to_numpy() for key in FRAME},
    "series": {key: FRAME[key].astype("category") for key in FRAME},
    "masked": {**LISTS, "d": np.ma.array([7, 0, 2], mask=[0, 1, 0])},
    "records": RECORDS,
    "generator": (Row(**record) for record in RECORDS),
    "rows": [row for _, row in FRAME.iterrows()],
    "scalars": [{**r, "p": np.float32(r["p"]), "w": np.int8(r["w"])} for r in RECORDS],
    "decimals": [{**r, "p": Decimal(str(r["p"])), "d": r["d"] or pd.NA} for r in RECORDS],
    "structured": FRAME.to_records(index=False),
    "pandas": FRAME,
    "nullable": FRAME.convert_dtypes(),
    "object": FRAME.convert_dtypes().astype(object),
    "categorical": FRAME.astype("category"),
    "narrow": FRAME.astype({"p": "float32", "d": "Float32", "r": "float16", "w": "uint8"}),
    "named index": FRAME.set_index("job"),
    "bare index": FRAME.set_index("job").rename_axis(None),
    "foreign index": FRAME.set_index("job").rename_axis("Los"),
    "two levels": FRAME.set_index(["job", "w"]),
    "filtered": FRAME.set_axis([7, 3, 9]),
    "in a dict": {"machines": 1, "jobs": FRAME.set_index("job").rename_axis(None)},
    "arrow": pa.table({**LISTS, "p": pa.array(LISTS["p"], pa.float32())}),
    "arrow arrays": {**LISTS, "p": pa.array(LISTS["p"], pa.float32())},
    "arrow batch": pa.record_batch({**LISTS, "p": pa.array(LISTS["p"], pa.float16())}),
    "arrow in pandas": FRAME.astype({"p": "float32[pyarrow]", "d": "float32[pyarrow]"}),
    "arrow series": {**LISTS, "p": FRAME["p"].astype("float32[pyarrow]")},
    "polars series": {**LISTS, "p": pl.Series([6.0, 0.1, 3.0], dtype=pl.Float32)},
    "polars": pl.DataFrame(LISTS, strict=False),
    "lazy": pl.LazyFrame(LISTS, strict=False).cast({"p": pl.Float32, "job": pl.Categorical}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_file(form):
    expected = pmbound.solve(TEXT, machines=1, threads=1)
    found = pmbound.solve(FORMS[form], machines=1, threads=1)
    assert (found.upper_bound, found.schedule) == (expected.upper_bound, expected.schedule)


def dated(zone):
    """Two jobs in the night when Berlin's clocks go forward."""
    release = datetime(2026, 3, 29, 1, 30, tzinfo=zone)
    return [
        {"job": 11, "release": release, "duration": timedelta(minutes=20), "due": None},
        {"job": 12, "release": release, "duration": timedelta(hours=1), "due": release},
    ]


@pytest.mark.parametrize("zone", [None, BERLIN])
@pytest.mark.parametrize(
    "form",
    [
        list,
        pd.DataFrame,
        pl.DataFrame,
        lambda rows: pd.DataFrame(rows).to_dict("records"),
        lambda rows: pd.DataFrame(rows).astype("category"),
        lambda rows: pd.DataFrame(rows).set_index("release"),
    ],
)
def test_timestamps_come_back_in_the_callers_zone(form, zone):
    found = pmbound.solve(form(dated(zone)), machines=1, time_unit="hours")
    hour = 3 if zone else 2
    ends = [datetime(2026, 3, 29, hour, minute, tzinfo=zone) for minute in (50, 30)]
    assert found.upper_bound == 1
    assert [row["end_timestamp"].isoformat() for row in found.schedule] == [
        end.isoformat() for end in ends
    ]
    for plan in (found.to_pandas(), found.to_polars()):
        assert (list(plan["end_timestamp"]), list(plan["id"])) == (ends, [11, 12])
        assert pmbound.check(form(dated(zone)), schedule=plan, machines=1, time_unit="hours")


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_time_deltas_come_back_exactly(unit):
    jobs = pd.DataFrame({"p": pd.to_timedelta([20, 40], unit="min").as_unit(unit)})
    forms = [jobs, {"p": jobs["p"].to_numpy()}]
    if unit != "s":
        forms.append(pl.DataFrame({"p": jobs["p"].to_numpy()}))
    for form in forms:
        found = pmbound.solve(form, machines=1, time_unit="hours")
        plan = found.to_pandas()
        assert list(plan["end_timedelta"]) == [timedelta(minutes=20), timedelta(hours=1)]
        assert pmbound.check(form, schedule=plan, machines=1, time_unit="hours")


def test_nanoseconds_round_to_the_microsecond():
    jobs = pd.DataFrame({"p": np.array([1_499_999_999], "m8[ns]")})
    for form in (jobs, jobs.to_dict("records"), pl.DataFrame({"p": jobs["p"].to_numpy()})):
        assert pmbound.solve(form, machines=1, decimal="comma").upper_bound == 1.5


def test_dates_are_midnights():
    jobs = [{"p": 3, "release": date(2026, 3, 2), "due": date(2026, 3, 4)}]
    for form in (jobs, pd.DataFrame(jobs), pl.DataFrame(jobs)):
        assert pmbound.solve(form, machines=1, time_unit="days").upper_bound == 1


def test_the_plan_lines_up_with_the_jobs():
    jobs = FRAME.set_axis([7, 3, 9])
    assert list(jobs.join(pmbound.solve(jobs, machines=1).to_pandas()["id"])["id"]) == list("abc")


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        (pd.DataFrame({"p": [1, None], "w": [1, 2]}), r"row 1, column 1 \(`p`\).*empty"),
        (pd.DataFrame({"p": [1, np.inf]}), "row 1"),
        (pd.DataFrame({"p": [True, False]}), "not a number"),
        (pd.DataFrame({"p": pd.to_timedelta([-1.5], unit="s")}), "row 0"),
        (pd.DataFrame([[1, 2]], columns=["p", "p"]), "p"),
        (pd.DataFrame({"p": [1], "Relase": pd.to_timedelta([1], unit="h")}), "Relase"),
        (pd.DataFrame({"p": [1]}, index=pd.to_datetime(["2026-03-02"])), "index"),
        (pd.DataFrame({"p": [1], "fixed": [{"machine": 1, "start": 3}]}), "fixed"),
        (pd.DataFrame(), "no records"),
        (dated(None) + dated(BERLIN), "alike"),
        ({"jobs": [{"processing": 1}, {"processing": 1, "du": 3}]}, "line 2.*`due`"),
    ],
)
def test_what_is_unclear_is_refused(jobs, message):
    with pytest.raises(pmbound.Error, match=message):
        pmbound.solve(jobs, machines=1, time_unit="hours")


def test_an_empty_row_is_noted_and_keeps_its_place():
    with pytest.warns(pmbound.Note, match="empty row"):
        plan = pmbound.solve(pd.DataFrame({"p": [3, None, 1]}), machines=1).to_pandas()
    assert plan["end"].to_dict() == {0: 4, 2: 1}


def test_an_index_is_not_guessed():
    series = {"p": pd.Series({"a": 3, "b": 1}), "d": pd.Series({"b": 0, "a": 9})}
    with pytest.raises(TypeError, match="index"):
        pmbound.solve(series, machines=1)
    with pytest.raises(TypeError, match="index"):
        pmbound.solve(FRAME, machines=1, downtime=pd.DataFrame({"start": 0, "end": 2}, ["lunch"]))


def test_columns_by_dict():
    jobs = pd.DataFrame({"Dauer, netto": [4], "Termin": [1]})
    assert pmbound.solve(jobs, machines=1, columns={"p": "Dauer, netto", "d": "Termin"}).gap == 0


def test_lists_in_cells():
    for make in (pd.DataFrame, pl.DataFrame):
        times = make({"processing": [[5, None], [1, 9]]})
        allowed = make({"p": [5, 1], "allowed machines": [[1], [1]]})
        assert [pmbound.solve(jobs, machines=2).upper_bound for jobs in (times, allowed)] == [7, 7]


def test_narrow_floats_in_lists():
    times = pa.table({"processing": pa.array([[0.1, None], [0.7, 0.2]], pa.list_(pa.float32()))})
    for form in (times, times.to_pandas(types_mapper=pd.ArrowDtype), pl.from_arrow(times)):
        assert pmbound.solve(form, machines=2).upper_bound == 0.3


@pytest.mark.parametrize("header", ["job", "Order", "id", "Los"])
@pytest.mark.parametrize("keys", [["a", "b", "c"], [3, 1, 2]])
def test_a_plan_merges_on_the_callers_own_column(header, keys):
    lists = {header: keys, "p": [6, 1, 3]}
    jobs = pd.DataFrame(lists)
    for form in (jobs, pl.DataFrame(lists), lists, jobs.to_dict("records")):
        found = pmbound.solve(form, machines=1)
        assert list(found.to_pandas()["job"]) == [1, 2, 3]
        merged = jobs.iloc[::-1].merge(found.to_pandas(on=header), on=header)
        assert dict(zip(merged["p"], merged["end"], strict=True)) == {1: 1, 3: 4, 6: 10}
        joined = pl.DataFrame(lists).join(found.to_polars(on=header), on=header)
        assert dict(zip(joined["p"], joined["end"], strict=True)) == {1: 1, 3: 4, 6: 10}
        assert pmbound.check(form, schedule=found.to_pandas(on=header), machines=1).gap == 0
    with pytest.raises(pmbound.Error, match="'Lot'"):
        found.to_pandas(on="Lot")


PAIRS = pd.DataFrame({"from": ["red", "white"], "to": ["white", "red"], "time": [1.234, 90]})
MATRIX = PAIRS.pivot(index="from", columns="to", values="time").fillna(0)


@pytest.mark.parametrize(
    "setups",
    [
        PAIRS,
        PAIRS.to_dict("records"),
        PAIRS.to_dict("list"),
        PAIRS.set_index(["from", "to"]),
        pl.DataFrame(PAIRS.to_dict("list")),
        MATRIX,
        MATRIX.T,
        MATRIX.rename_axis(index=None, columns=None),
        {("red", "white"): 1.234, ("white", "red"): 90},
        MATRIX.stack(),
        {"red": {"white": np.float32(1.234)}, "white": {"red": 90}},
    ],
)
def test_setups_keep_their_direction(setups):
    jobs = pd.DataFrame({"p": [1, 1], "family": ["white", "red"]})
    found = pmbound.solve(jobs, machines=1, setups=setups)
    assert [row["start"] for row in found.schedule] == [2.234, 0]


def test_a_matrix_may_number_its_families():
    jobs = pd.DataFrame({"p": [1, 1], "family": [1, 0]})
    found = pmbound.solve(jobs, machines=1, setups=pd.DataFrame([[0, 2], [90, 0]]))
    assert [row["start"] for row in found.schedule] == [3, 0]


def test_downtime_and_machines_as_frames():
    at = pd.Timestamp("2026-03-02 08:00", tz=BERLIN)
    hour = pd.Timedelta(hours=1)
    jobs = pd.DataFrame({"release": [at], "duration": [2 * hour]})
    stop = {"machine": ["Saw"], "start": [at + hour], "end": [at + 2 * hour]}
    shop = {"machine_list": ["Saw"], "time_unit": "hours"}
    for downtime, cost in [
        (pd.DataFrame(stop), 4),
        (pd.DataFrame(stop).set_index("machine").assign(pause=True), 3),
        ([pd.DataFrame(stop).assign(pause=False), pd.DataFrame(stop).iloc[:0]], 4),
        (pd.DataFrame(stop).to_dict("records"), 4),
        ([], 2),
    ]:
        found = pmbound.solve(jobs, downtime=downtime, **shop)
        assert (found.upper_bound, found.schedule[0]["machine_name"]) == (cost, "Saw")
    assert pmbound.solve(jobs, shifts={"Saw": "daily 09:00-17:00 UTC+1"}, **shop).upper_bound == 3
    assert pmbound.solve(jobs, shifts="daily 09:00-17:00", **shop).upper_bound == 3

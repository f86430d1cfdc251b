"""Each function against its command."""

import io
import json
import warnings
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

import pmbound

DEADLINES = {
    "machines": 1,
    "jobs": [{"id": name, "processing": 5, "deadline": 7} for name in ("a", "b")],
}


def test_solve_gives_the_commands_answer(data, answer):
    path = data / "tardy-example.json"
    found, printed = pmbound.solve(path, threads=1), answer("solve", path, "--threads=1")
    assert found.status == "optimal"
    assert {**json.loads(found.to_json()), "seconds": 0} == {**printed, "seconds": 0}
    for key in ("lower_bound", "upper_bound", "gap", "objective", "schedule"):
        assert getattr(found, key) == printed[key]


def test_bound_gives_the_commands_answer(data, answer):
    path = data / "paper-example.json"
    found = pmbound.bound(path, method="all", objective="completion", flow_cap=2)
    printed = answer("bound", path, "--method=all", "--objective=completion", "--flow-cap=2")
    assert list(found.to_pandas()["value"]) == [row["value"] for row in printed["bounds"]]
    assert (found.lower_bound, found.status) == (printed["lower_bound"], "complete")


def test_generate_gives_the_commands_instance(answer):
    printed = answer("generate", "--scheme=chu", "--jobs=9", "--machines=2", "--beta=0.125")
    assert pmbound.generate("chu", jobs=9, machines=2, beta=0.125) == printed


def test_a_file_may_be_open_or_read(data):
    content = (data / "paper-example.json").read_bytes()
    for jobs in (content, io.BytesIO(content), io.StringIO(content.decode()), json.loads(content)):
        assert pmbound.bound(jobs, objective="weighted-completion").lower_bound == 77


def test_bad_input_has_the_commands_message(data, command):
    for path in (data / "inputs/empty-cell.csv", data / "missing.csv"):
        with pytest.raises(pmbound.Error) as raised:
            pmbound.solve(path, machines=2)
        assert command("solve", path, "--machines=2").stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"objective": "tardines"}, pmbound.Error, "similar value exists"),
        ({"time_limit": -1}, pmbound.Error, "seconds from 0"),
        ({"time_limit": float("nan")}, pmbound.Error, "seconds from 0"),
        ({"machines": 2.5}, pmbound.Error, "2.5"),
        ({"machines": True}, pmbound.Error, "True"),
        ({"freeze_before": 3}, pmbound.Error, "start="),
        ({"gap": 2}, pmbound.Error, "share"),
        ({"machine": 2}, TypeError, "machines"),
        ({"downtime": [(1, 2)]}, TypeError, "dict"),
    ],
)
def test_a_bad_keyword_is_named(data, keywords, error, message):
    with pytest.raises(error, match=message):
        pmbound.solve(data / "paper-example.json", **keywords)


def test_notes_are_warnings_at_the_callers_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pmbound.solve([{"p": 1, "colour": "red"}], machines=1)
    [note] = caught
    assert (note.category, note.filename) == (pmbound.Note, __file__)
    assert "colour" in str(note.message)


def test_no_schedule_is_a_result():
    found = pmbound.solve(DEADLINES)
    assert (found.status, found.lower_bound, found.schedule) == ("infeasible", None, None)
    assert found.conflict == ["a", "b"]
    assert found.to_pandas().empty and found.to_polars().is_empty()
    assert "infeasible" in found._repr_html_()
    assert pmbound.bound(DEADLINES).status == "infeasible"
    with pytest.raises(pmbound.Error, match="no schedule"):
        pmbound.check(DEADLINES, schedule=found)


def test_a_limit_without_a_schedule_is_a_result():
    # The jobs fill both machines to the deadline, but no subset makes an odd sum.
    lengths = [2 * k for k in range(101, 142)]
    jobs = [{"processing": p, "deadline": sum(lengths) // 2} for p in lengths]
    found = pmbound.solve({"machines": 2, "jobs": jobs}, time_limit=0, threads=1)
    assert (found.status, found.upper_bound, found.gap) == ("time-limit", None, None)
    assert found.lower_bound >= sum(lengths) and found.message


def test_certificates_check(data, tmp_path):
    path, proof = data / "paper-example.json", tmp_path / "proof.json"
    found = pmbound.bound(path, objective="weighted-completion", certificate=proof)
    kept = pmbound.solve(path, objective="weighted-completion", certificate=True)
    for certificate in (found, kept, proof, found.certificate, json.loads(found.certificate)):
        assert pmbound.check(path, certificate=certificate).lower_bound == found.certified_bound
    assert not pmbound.check(path, certificate=found, machines=3)


def test_schedules_check(data):
    path = data / "tardy-example.json"
    found = pmbound.solve(path)
    forms = (found.schedule, found.to_pandas(), found.to_polars(), json.loads(found.to_json()))
    for schedule in (found, *forms):
        assert pmbound.check(path, schedule=schedule).upper_bound == found.upper_bound
    verdict = pmbound.check(path, schedule=found.to_pandas().assign(machine=1))
    assert not verdict and verdict.violations


def test_a_workbook_is_planned_and_replanned(data, tmp_path):
    plant = pmbound.read(data / "plant.xlsx")
    files = {"gantt": tmp_path / "plan.svg", "report": tmp_path / "plan.html"}
    old = pmbound.solve(plant, iterations=500, time_limit=timedelta(seconds=0.3), **files)
    assert files["gantt"].read_text() == old.to_svg()
    assert "<svg" in files["report"].read_text() and "<svg" in old._repr_html_()
    now = datetime(2026, 3, 2, 14)
    begun = [row for row in old.schedule if row["start_timestamp"] < now]
    for start in (old, old.to_pandas()):
        new = pmbound.solve(plant, start=start, freeze_before=now, time_limit=0.2)
        assert begun and [row for row in new.schedule if row["start_timestamp"] < now] == begun
    assert pmbound.check(plant, schedule=new, start=old, freeze_before=now, time_limit=0)


def test_a_failed_method_keeps_the_others_result(data):
    with pytest.raises(pmbound.Error, match="mip") as raised:
        pmbound.bound(data / "paper-example.json", method=["flow", "t-lp"])
    assert [row.method for row in raised.value.result.bounds] == ["flow"]


def test_an_input_is_not_overwritten(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("p\n3\n")
    with pytest.raises(pmbound.Error, match="is an input"):
        pmbound.solve(path, machines=1, gantt=path)


def test_a_float_does_not_raise_a_bound():
    jobs = [{"p": 99999.999, "w": weight / 7 // 1e-6 / 1e6} for weight in range(10**5, 10**5 + 9)]
    for job in jobs:
        found = pmbound.solve([job], machines=1)
        exact = Decimal(repr(job["p"])) * Decimal(repr(job["w"]))
        assert Decimal(repr(found.lower_bound)) <= exact <= Decimal(repr(found.upper_bound))


def test_the_command_has_its_exit_statuses(command):
    assert command("--version").stdout == f"pmbound {pmbound.__version__}\n"
    assert command("solve", "-", input=json.dumps(DEADLINES)).returncode == 1
    assert command("solve").returncode == 2

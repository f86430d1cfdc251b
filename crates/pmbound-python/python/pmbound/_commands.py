"""The commands as functions."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeVar

from . import _files, _keywords, _native
from ._call import Callback, Progress, prepare
from ._errors import Error, refusals
from ._input import Instance, ReadOptions, Request
from ._inspection import Inspection, Unread, table_view
from ._keywords import UNSIGNED, Path, path_name, whole
from ._results import Bounds, MethodBound, Moves, Rows, Solution, Verdict, fields_of
from ._values import named_zone

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Result = TypeVar("_Result", Solution, Bounds)


def solve(
    jobs: Any,
    *,
    time_limit: float | timedelta | None = None,
    gap: float | str | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    start: Any = None,
    freeze_before: float | str | date | timedelta | None = None,
    move_cost: float | None = None,
    certificate: bool | Path | None = None,
    gantt: Path | None = None,
    unfolded: bool = False,
    report: Path | None = None,
    xlsx: Path | None = None,
    progress: Callback | None = None,
    **options: Unpack[ReadOptions],
) -> Solution:
    """Find a schedule, and prove how far it can be from the best.

    A limit, Ctrl-C and a problem without a schedule are no errors: see the result's `status`.

    Args:
        jobs: a path, an open file, a dict, records, a frame, or an `Instance`.
        time_limit: in seconds, for the whole call; 10 unless set.
        gap: stop once the gap is at most this, such as 0.01 or "1%".
        iterations: stop after this many moves of the search.
        seed: seeds the search.
        threads: all cores unless set.
        start: an earlier schedule, in any form that `check` takes.
        freeze_before: keep the jobs that `start` has begun by then, and start no other before.
        move_cost: what each job that leaves its machine of `start` adds to the cost.
        certificate: True for a checked proof of the bound, or a path to write it to as well.
        gantt: a path to write the chart to, as SVG.
        unfolded: True to draw the time when nothing works at full width, also in `to_svg`.
        report: a path to write one HTML page to, with the late jobs and a chart that zooms.
        xlsx: a path to write a workbook to, with the jobs' own columns and a sheet a machine.
        progress: called with a `Progress` ten times a second, and at the end. If it raises
            StopIteration, the best so far is returned.
        **options: `machines`, `objective`, `time_unit` and the other `ReadOptions`.

    Raises:
        Error: if the input is wrong or could be read in two ways.
    """
    started, request = perf_counter(), Request.of(jobs, options)
    old = None if start is None else _schedule("start", start, request)
    keywords: _native._Solve = {
        "time_limit": _keywords.seconds(time_limit),
        "gap": _keywords.share(gap),
        "iterations": whole("iterations", iterations, most=UNSIGNED),
        "seed": whole("seed", seed, most=UNSIGNED),
        "threads": whole("threads", threads, least=1),
        "start": None if old is None else _files.native(old),
        "freeze_before": None if freeze_before is None else request.speller.text(freeze_before),
        "move_cost": None if move_cost is None else request.speller.text(move_cost),
        "certificate": _destination(certificate),
        "gantt": path_name(gantt) if gantt else None,
        "unfolded": bool(unfolded),
        "report": path_name(report) if report else None,
        "xlsx": path_name(xlsx) if xlsx else None,
    }
    with refusals():
        call = prepare(request, progress, started, [old])
        (answer, proof, errors), rows, chart = call.solve(keywords)
    fields, speller = fields_of(answer), request.speller
    del fields["schedule"]
    clock = chart.clock() if chart and speller.has_deltas else None
    zone, count = (named_zone(chart.zone(), speller.zone), chart.jobs()) if chart else (None, 0)
    if "moves" in fields:
        fields["moves"] = Moves(**fields["moves"])
    found = Solution(
        **fields,
        certificate=proof,
        _answer=answer,
        _rows=Rows(rows, zone, clock, request.index, request.numbers, request.jobs, count),
        _chart=chart,
    )
    _tell(progress, found.seconds, found.lower_bound, found.upper_bound, found.gap)
    return _unless(errors, found)


def bound(
    jobs: Any,
    *,
    method: str | Sequence[str] | None = None,
    time_limit: float | timedelta | None = None,
    iterations: int | None = None,
    cutoff: float | None = None,
    certificate: bool | Path | None = None,
    flow_cap: int | None = None,
    subsets: int | None = None,
    ascent: str | None = None,
    progress: Callback | None = None,
    **options: Unpack[ReadOptions],
) -> Bounds:
    """Prove how low the total cost can go. Ctrl-C returns the best so far.

    Args:
        jobs: as for `solve`.
        method: one name or several; "auto" unless set, and "all" is every bound of the paper.
        time_limit: in seconds, for each method; 10 for "auto" unless set.
        iterations: stop each method after this many of its steps.
        cutoff: stop each method once its bound reaches this cost.
        certificate: True for the best proof, checked, or a path to write it to as well.
        flow_cap: the longest interval of "flow-capped".
        subsets: the number of subsets of "no-release-subsets".
        ascent: "auto", "shor", "momentum" or "subgradient", for the Lagrangian methods.
        progress: as for `solve`.
        **options: the `ReadOptions`.

    Raises:
        Error: if the input is wrong, or a method that was named refuses it.
    """
    started, request = perf_counter(), Request.of(jobs, options)
    methods = _keywords.texts("auto" if method is None else method)
    keywords: _native._Bound = {
        "method": [name for listed in methods for name in _keywords.names(listed)],
        "time_limit": _keywords.seconds(time_limit),
        "iterations": whole("iterations", iterations, most=UNSIGNED),
        "cutoff": _keywords.cost(cutoff),
        "certificate": _destination(certificate),
        "flow_cap": whole("flow_cap", flow_cap, least=1),
        "subsets": whole("subsets", subsets, least=1),
        "ascent": None if ascent is None else request.speller.text(ascent),
    }
    with refusals():
        answer, proof, errors = prepare(request, progress, started).bound(keywords)
    fields = fields_of(answer)
    rows = [MethodBound(**row) for row in fields.pop("bounds")]
    if not rows:
        raise Error("; ".join(errors))
    best = max(rows, key=lambda row: (row.status == "cancelled", row.value or 0))
    found = Bounds(**{"status": best.status, **fields}, bounds=rows, certificate=proof)
    _tell(progress, sum(row.seconds for row in rows), found.lower_bound, None, None)
    return _unless(errors, found)


def check(
    jobs: Any,
    *,
    schedule: Any = None,
    certificate: Any = None,
    time_limit: float | timedelta | None = None,
    start: Any = None,
    freeze_before: float | str | date | timedelta | None = None,
    move_cost: float | None = None,
    progress: Callback | None = None,
    **options: Unpack[ReadOptions],
) -> Verdict:
    """Check either a schedule, and find its gap, or a certificate. A failed check is no error.

    Args:
        jobs: as for `solve`.
        schedule: a `Solution`, a path, or a frame or records with job, machine and start.
        certificate: a result that has one, its JSON as a text or a dict, or a path.
        time_limit: in seconds. Unless it is set, a schedule has 10, and a certificate no limit.
        start: as it was for `solve`, if that had `freeze_before`, `now` or `move_cost`.
        freeze_before: as it was for `solve`.
        move_cost: as it was for `solve`.
        progress: as for `solve`, without the call at the end.
        **options: the `ReadOptions`, as they were for `solve` or `bound`.

    Raises:
        Error: if the jobs, the schedule or the certificate cannot be read.
    """
    if (schedule is None) == (certificate is None):
        raise TypeError("check needs either schedule= or certificate=")
    started, request = perf_counter(), Request.of(jobs, options)
    subject = _proof(certificate) if schedule is None else _schedule("schedule", schedule, request)
    old = None if start is None else _schedule("start", start, request)
    keywords: _native._Check = {
        "subject": _files.native(subject),
        "is_certificate": schedule is None,
        "time_limit": _keywords.seconds(time_limit),
        "start": None if old is None else _files.native(old),
        "freeze_before": None if freeze_before is None else request.speller.text(freeze_before),
        "move_cost": None if move_cost is None else request.speller.text(move_cost),
    }
    with refusals():
        answer = prepare(request, progress, started, [subject, old]).check(keywords)
    return Verdict(**fields_of(answer))


def inspect(
    jobs: Any, *, write_mapping: Path | None = None, **options: Unpack[ReadOptions]
) -> Inspection:
    """Show how each sheet and column is read, with the risky assumptions first.

    It also works on most jobs that the other functions refuse, and says why they do.

    Args:
        jobs: as for `solve`.
        write_mapping: a new file for the result's `mapping`, to edit and to pass as `mapping=`.
        **options: the `ReadOptions`.

    Raises:
        Error: if no table can be found in the jobs.
    """
    request = Request.of(jobs, options)
    path = None if write_mapping is None else path_name(write_mapping)
    with refusals():
        fields = json.loads(prepare(request).inspect(path))
    fields["notes"] = [tuple(note) for note in fields["notes"]]
    fields["unread"] = [Unread(**one) for one in fields["unread"]]
    fields["tables"] = [table_view(one) for one in fields["tables"]]
    return Inspection(**fields)


def generate(
    scheme: str,
    *,
    jobs: int,
    machines: int,
    spread: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    seed: int | None = None,
) -> dict[str, Any]:
    """Draw a random instance, as a dict in the shape of pmbound's JSON.

    Args:
        scheme: "hariri-potts", "chu", "shop", "backlog", "cluster", "products", "plant",
            "presses" or "moulding".
        jobs: how many.
        machines: how many.
        spread: for "hariri-potts", the span of the release dates over a machine's load.
        alpha: for "chu", how far the release dates spread.
        beta: for "chu", how much slack the due dates leave.
        seed: gives the same instance on every platform; 0 unless set.
    """
    counts = whole("jobs", jobs), whole("machines", machines)
    if counts[0] is None or counts[1] is None:
        raise Error("generate needs both jobs= and machines=")
    keywords: _native._Generate = {
        "scheme": _keywords.texts(scheme)[0],
        "jobs": counts[0],
        "machines": counts[1],
        "spread": _keywords.real("spread", spread),
        "alpha": _keywords.real("alpha", alpha),
        "beta": _keywords.real("beta", beta),
        "seed": whole("seed", seed, most=UNSIGNED),
    }
    with refusals():
        return dict(json.loads(_native.generate(keywords)))


def read(jobs: Any, **options: Unpack[ReadOptions]) -> Instance:
    """Check jobs and their keywords, and keep them as one object that needs no file.

    Every function takes an `Instance` as its jobs, and does not parse it again, unless its own
    keywords replace some of the instance's.
    """
    request = Request.of(jobs, options)
    with refusals():
        request.load()
        return Instance(*prepare(request).describe(), request)


def _schedule(keyword: str, schedule: Any, request: Request) -> _files.File:
    if isinstance(schedule, Solution):
        if schedule.upper_bound is None:
            raise Error(f"the result has no schedule: {schedule.message}")
        schedule = schedule.to_json().encode()
    return _files.table_of(keyword, schedule, request.speller)


def _proof(certificate: Any) -> _files.File:
    if isinstance(certificate, (Solution, Bounds)):
        if certificate.certificate is None:
            raise Error("the result has no certificate: ask for one with certificate=True")
        certificate = certificate.certificate
    if isinstance(certificate, Mapping):
        certificate = json.dumps(certificate)
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        certificate = certificate.encode()
    if (file := _files.file_of("certificate", certificate)) is None:
        raise TypeError("certificate must be a result, JSON or a path")
    return file


def _destination(certificate: bool | Path | None) -> bool | str:
    if isinstance(certificate, bool) or certificate is None:
        return bool(certificate)
    return path_name(certificate)


def _tell(
    progress: Callback | None,
    seconds: float,
    bound: float | None,
    cost: float | None,
    gap: float | None,
) -> None:
    """The last call of `progress`, when there is nothing left to stop."""
    if progress is not None and bound is not None:
        with suppress(StopIteration, KeyboardInterrupt):
            progress(Progress(seconds, bound, cost, gap))


def _unless(errors: list[str], result: _Result) -> _Result:
    if errors:
        error = Error("; ".join(errors))
        error.result = result
        raise error
    return result

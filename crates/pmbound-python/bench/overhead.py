"""What the package adds to a call of the library, and how fast it takes in a large frame.

The argument is the built example `library_call`, whose calls alternate with the package's.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import pandas
import polars

import pmbound

CALLS = 300
READS = 5


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """A call's milliseconds, and its result."""
    started = perf_counter()
    result = call()
    return (perf_counter() - started) * 1e3, result


def small(library_call: str, folder: Path) -> None:
    """Time 100 jobs that are easy, so that the work's own noise does not hide the difference."""
    jobs = pmbound.generate("hariri-potts", jobs=100, machines=5, spread=4, seed=1)
    path = folder / "jobs.json"
    path.write_text(json.dumps(jobs))
    records = jobs["jobs"]
    forms = [path, jobs, pandas.DataFrame(records), polars.DataFrame(records)]
    calls: dict[str, Callable[..., Any]] = {
        "bound": partial(pmbound.bound, machines=5, method="flow"),
        "solve": partial(pmbound.solve, machines=5, threads=1),
    }
    pipe = subprocess.PIPE
    with subprocess.Popen([library_call, path], stdin=pipe, stdout=pipe, text=True) as library:
        assert library.stdin and library.stdout
        print("100 jobs, median ms: the library, then what a path, dict, pandas and polars add")
        for name, call in calls.items():
            rounds = []
            for _ in range(CALLS):
                print(name, file=library.stdin, flush=True)
                seconds, bound = library.stdout.readline().split()
                own = float(seconds) * 1e3
                results = [timed(partial(call, form)) for form in forms]
                assert all(found.lower_bound == int(bound) for _, found in results)
                rounds.append([own, *(time - own for time, _ in results)])
            print(name, *(f"{median(column):7.2f}" for column in zip(*rounds, strict=True)))


def large(folder: Path) -> None:
    """Time 100,000 named jobs, from a frame and from the same table as CSV."""
    numbers = pandas.DataFrame(pmbound.generate("shop", jobs=100_000, machines=20)["jobs"])
    numbers["id"] = [f"order {row}" for row in numbers.index]
    dated = numbers.assign(processing=pandas.to_timedelta(numbers["processing"], unit="s"))
    for key in ("release", "due"):
        dated[key] = pandas.to_datetime(numbers[key], unit="s", origin="2026-03-02")
    print("100,000 rows, median ms of read: CSV, pandas, polars")
    for name, frame in {"numbers": numbers, "timestamps": dated}.items():
        frame.to_csv(folder / "jobs.csv", index=False)
        forms = [folder / "jobs.csv", frame, polars.DataFrame(frame.to_dict("list"))]
        reads = [partial(pmbound.read, form, machines=20) for form in forms]
        print(f"{name:10}", *(f"{median(timed(r)[0] for _ in range(READS)):7.0f}" for r in reads))


if __name__ == "__main__":
    warnings.simplefilter("ignore", pmbound.Note)
    with tempfile.TemporaryDirectory() as scratch:
        small(sys.argv[1], Path(scratch))
        large(Path(scratch))

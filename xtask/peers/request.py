"""What `cargo xtask bench` asks of a Python peer, and how the peer answers."""

import json
import sys
from dataclasses import dataclass


@dataclass(frozen=True)
class Job:
    """A job that costs weight * max(0, completion - due)."""

    release: int
    processing: int
    due: int
    weight: int


@dataclass(frozen=True)
class ShopJob:
    """A job with a time on each machine that may run it, and costs before and after `due`.

    It follows the jobs in `after`, and `needs` has pairs of a resource and an amount.
    """

    release: int
    times: list[int | None]
    family: int | None
    deadline: int | None
    fixed_start: int | None
    due: int
    earliness: int
    tardiness: int
    penalty: int
    machine_costs: list[int]
    after: list[int]
    needs: list[tuple[int, int]]


@dataclass(frozen=True)
class Machine:
    """A machine. Its stops are merged and in order, each as start, end and whether it pauses.

    `setups` is empty, or has a row for each family, with None for a change that is forbidden.
    """

    ready: int
    family: int | None
    stops: list[tuple[int, int, bool]]
    setups: list[list[int | None]]


@dataclass(frozen=True)
class Shop:
    """A problem beyond the plain one. Unless `is_sum`, it costs the most that any job does."""

    jobs: list[ShopJob]
    machines: list[Machine]
    capacities: list[int]
    is_sum: bool
    setup_weight: int
    setups_in_working_time: bool


@dataclass(frozen=True)
class Request:
    """An instance, with the objective already folded into the jobs. A `shop` replaces them."""

    machines: int
    horizon: int
    jobs: list[Job]
    shop: Shop | None


def read() -> Request:
    """Reads the request from standard input."""
    data = json.load(sys.stdin)
    shop = None
    if wide := data["shop"]:
        jobs = [ShopJob(**job) for job in wide.pop("jobs")]
        shop = Shop(jobs, [Machine(**machine) for machine in wide.pop("machines")], **wide)
    return Request(data["machines"], data["horizon"], [Job(*job) for job in data["jobs"]], shop)


def answer(value: float, seconds: float, cost: int | None = None) -> None:
    """Prints the peer's bound, the time that its solver alone took, and its best cost."""
    print(json.dumps({"value": value, "seconds": seconds, "cost": cost}))

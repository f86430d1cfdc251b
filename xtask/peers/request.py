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
class Request:
    """An instance, with the objective already folded into the jobs."""

    machines: int
    horizon: int
    jobs: list[Job]


def read() -> Request:
    """Reads the request from standard input."""
    data = json.load(sys.stdin)
    return Request(data["machines"], data["horizon"], [Job(*job) for job in data["jobs"]])


def answer(value: float, seconds: float) -> None:
    """Prints the peer's bound and the time that its solver alone took."""
    print(json.dumps({"value": value, "seconds": seconds}))

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypedDict, final, type_check_only

__all__ = [
    "Call",
    "Chart",
    "File",
    "Outcome",
    "Refusal",
    "Table",
    "Tree",
    "__version__",
    "generate",
    "load",
    "main",
]
__version__: str

# Headers, their columns, and perhaps the labels of the rows.
_Table: TypeAlias = tuple[list[str], list[list[Any]], list[Any] | None]
# The answer as JSON, the certificate, and what failed once there was an answer.
_Reply: TypeAlias = tuple[str, str | None, list[str]]

@type_check_only
class _Solve(TypedDict):
    time_limit: float | None
    gap: float | None
    iterations: int | None
    seed: int | None
    threads: int | None
    start: File | str | None
    freeze_before: str | None
    move_cost: str | None
    certificate: bool | str
    gantt: str | None
    unfolded: bool
    report: str | None
    xlsx: str | None

@type_check_only
class _Bound(TypedDict):
    method: list[str]
    time_limit: float | None
    iterations: int | None
    cutoff: str | None
    certificate: bool | str
    flow_cap: int | None
    subsets: int | None
    ascent: str | None

@type_check_only
class _Check(TypedDict):
    subject: File | str
    is_certificate: bool
    time_limit: float | None
    start: File | str | None
    freeze_before: str | None
    move_cost: str | None

@type_check_only
class _Generate(TypedDict):
    scheme: str
    jobs: int
    machines: int
    spread: float | None
    alpha: float | None
    beta: float | None
    seed: int | None

class Refusal(Exception): ...

@final
class File:
    def __new__(cls, name: str, content: bytes | _Table, remembers: bool) -> File: ...
    def readings(self) -> int: ...

@final
class Call:
    def __new__(
        cls,
        input: dict[str, Any],
        elapsed: float,
        labels: object,
        note: Callable[[str], object],
        progress: Callable[[float, str, str | None, float | None], object] | None,
    ) -> Call: ...
    def solve(self, keywords: _Solve) -> tuple[_Reply, str, Chart | None]: ...
    def bound(self, keywords: _Bound) -> _Reply: ...
    def check(self, keywords: _Check) -> str: ...
    def inspect(self, write_mapping: str | None) -> str: ...
    def describe(self) -> tuple[str, int, int, str]: ...
    def tree(self, method: str, tolerance: float) -> Tree: ...

@final
class Chart:
    def svg(self) -> str: ...
    def explanation(self) -> tuple[str, str]: ...
    def zone(self) -> str | None: ...
    def jobs(self) -> int: ...
    def clock(self) -> tuple[str, int] | None: ...

@final
class Tree:
    def jobs(self) -> list[tuple[str, str, str | None, str]]: ...
    def node(self, placed: Sequence[int]) -> tuple[str, str, list[int]]: ...
    def machines(self) -> int: ...
    def horizon(self) -> int: ...
    def scales(self) -> tuple[int, int]: ...
    def bound(
        self,
        placed: Sequence[int],
        warm_start: tuple[Sequence[float], int | None] | None,
        cutoff: str | None,
        iterations: int | None,
        time_limit: float | None,
    ) -> tuple[str, str, int, float, list[float], int | None]: ...

@final
class Table:
    def __new__(
        cls, tree: Tree, horizon: int, cost: Callable[[int, int], int | None] | None
    ) -> Table: ...
    def jobs(self) -> list[int]: ...
    def window(self, job: int) -> tuple[int, int] | None: ...
    def starts(self, job: int) -> list[int]: ...
    def cost(self, job: int, start: int) -> int | None: ...
    def keep_starts(self, job: int, first: int, last: int) -> Table: ...
    def forbid_starts(self, job: int, first: int, last: int) -> Table: ...
    def with_deadline(self, job: int, end: int) -> Table: ...
    def without(self, jobs: Sequence[int]) -> Table: ...
    def bound(
        self,
        warm_start: Sequence[float] | None,
        cutoff: int | None,
        iterations: int | None,
        time_limit: float | None,
    ) -> Outcome: ...

@final
class Outcome:
    def figures(self) -> tuple[int | None, str, int, float, list[float]]: ...
    def reduced_cost(self, job: int, start: int) -> float | None: ...
    def bound_with_start(self, job: int, start: int) -> int | None: ...
    def table_below(self, cost: int) -> Table: ...
    def fractional_starts(self) -> list[list[tuple[int, float]]]: ...
    def recheck(self) -> int | None: ...

def generate(keywords: _Generate) -> str: ...
def load(path: str) -> bytes: ...
def main(args: Sequence[str]) -> int: ...

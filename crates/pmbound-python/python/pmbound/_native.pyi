from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, final

__all__ = [
    "Call",
    "Chart",
    "KEPT",
    "Refusal",
    "Tree",
    "__version__",
    "generate",
    "load",
    "main",
]
__version__: str
KEPT: str

# Headers, their columns, and perhaps the labels of the rows.
_Table: TypeAlias = tuple[list[str], list[list[Any]], list[Any] | None]
# The answer as JSON, the certificate, and what failed once there was an answer.
_Reply: TypeAlias = tuple[str, str | None, list[str]]

class Refusal(Exception): ...

@final
class Call:
    def __new__(
        cls,
        args: Sequence[str],
        held: dict[str, bytes | _Table],
        note: Callable[[str], object],
        progress: Callable[[float, str, str | None, float | None], object] | None,
    ) -> Call: ...
    def solve(self) -> tuple[_Reply, str, Chart | None]: ...
    def bound(self) -> _Reply: ...
    def check(self) -> str: ...
    def describe(self) -> tuple[str, int, int, str]: ...
    def tree(self, method: str, tolerance: float) -> Tree: ...

@final
class Chart:
    def svg(self) -> str: ...
    def clock(self) -> tuple[str, int] | None: ...

@final
class Tree:
    def jobs(self) -> list[tuple[str, str, str | None, str]]: ...
    def node(self, placed: Sequence[int]) -> tuple[str, str, list[int]]: ...
    def scales(self) -> tuple[int, int]: ...
    def bound(
        self,
        placed: Sequence[int],
        warm_start: tuple[Sequence[float], int | None] | None,
        cutoff: str | None,
        iterations: int | None,
        time_limit: str | None,
    ) -> tuple[str, str, int, float, list[float], int | None]: ...

def generate(args: Sequence[str]) -> str: ...
def load(path: str) -> bytes: ...
def main(args: Sequence[str]) -> int: ...

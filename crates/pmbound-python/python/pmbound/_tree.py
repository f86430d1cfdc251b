"""Lagrangian bounds for the nodes of a search tree."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _keywords, _native
from ._call import prepare
from ._errors import Error, refusals
from ._input import ReadOptions, Request
from ._multipliers import Multipliers
from ._table import Cost, CostTable, Steps, exact
from ._values import number

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Job:
    """A job as it was read. Times count from time 0, in the caller's unit."""

    release: float
    processing: float
    due: float | None
    weight: float


@dataclass(frozen=True)
class Node:
    """Jobs started in order, each as early as it can on the machine that is free first."""

    #: The cost of the placed jobs.
    cost: float
    #: When the first machine is free.
    first_free: float
    #: The other jobs, from 0 and ascending.
    jobs_left: list[int]


@dataclass(frozen=True)
class NodeBound:
    """A bound for every schedule that completes a node, its placed jobs included."""

    lower_bound: float
    #: `complete`, `time-limit`, `iteration-limit` or `cutoff`.
    status: str
    iterations: int
    seconds: float
    #: The best multipliers found, which can start any other node of the tree.
    multipliers: Multipliers


class Tree:
    """Bounds the nodes of a branch-and-bound on identical machines, reusing its tables.

    For `node` and `bound`, a node is the sequence of jobs placed so far, counted from 0. To use a
    cost of your own, or to branch on starts, take a `table`. Threads that share a tree take turns,
    so give each its own.

    Args:
        jobs: as for `solve`.
        method: "t-lag-ltd-occ" or "t-lag-occ" price the jobs, and "t-lag-mach" prices time.
        tolerance: stop an ascent once about this share of its bound is left to gain.
        **options: the `ReadOptions`.
    """

    def __init__(
        self,
        jobs: Any,
        *,
        method: str = "t-lag-ltd-occ",
        tolerance: float = 0.0,
        **options: Unpack[ReadOptions],
    ) -> None:
        self._request, self._method, self._tolerance = Request.of(jobs, options), method, tolerance
        with refusals():
            self._request.load()
            self._time_scale, self._cost_scale = self._nodes.scales()

    @cached_property
    def _nodes(self) -> _native.Tree:
        return prepare(self._request).tree(self._method, self._tolerance)

    @cached_property
    def jobs(self) -> list[Job]:
        """The jobs, in the order given."""
        return [
            Job(number(r), number(p), None if d is None else number(d), number(w))
            for r, p, d, w in self._nodes.jobs()
        ]

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self._nodes.machines()

    @property
    def time_step(self) -> float:
        """The step of which every time is a multiple."""
        return 1 / self._time_scale

    @property
    def horizon(self) -> float:
        """A time by which some optimal schedule for the tree's own objective has ended."""
        return self._steps.to_time(self._nodes.horizon())

    @property
    def _steps(self) -> Steps:
        return Steps(Fraction(1, self._time_scale), Fraction(1, self._cost_scale))

    def table(
        self, cost: Cost | None = None, *, horizon: float, cost_step: float | None = None
    ) -> CostTable:
        """Tabulate each job's cost at each of its starts. The jobs may have deadlines.

        Args:
            cost: a function of a job's index and its end, monotone or not. It returns a number
                from 0, or None to forbid that end. Without it, the cost is the tree's objective.
            horizon: the time by which every job must end. **It is part of the problem.**
                `Tree.horizon` loses no optimum if costs never fall as a job ends later, and only
                deadlines forbid an end. Otherwise add the sum of the jobs' lengths to the last
                date until which a job may have to wait, or gain by waiting.
            cost_step: each `cost` is rounded down to a multiple of this, which keeps the bounds
                valid. Without it, each must be a whole number.
        """
        steps, counted = self._steps, None
        if cost is not None:
            steps = Steps(steps.time, exact("cost_step", 1 if cost_step is None else cost_step))
            if steps.cost <= 0 or cost_step == math.inf:
                raise Error(f"cost_step: {cost_step!r} is not a finite number above 0")
            counted = steps.counted(cost, rounds=cost_step is not None)
        elif cost_step is not None:
            raise Error("cost_step= needs a function as the cost")
        with refusals():
            last = steps.of_time("horizon", horizon, math.floor)
            return CostTable(_native.Table(self._nodes, last, counted), steps, len(self.jobs))

    def node(self, placed: Iterable[int] = ()) -> Node:
        """The state after placing these jobs."""
        with refusals():
            cost, first_free, jobs_left = self._nodes.node(list(placed))
        return Node(number(cost, 1), number(first_free), jobs_left)

    def bound(
        self,
        placed: Iterable[int] = (),
        *,
        warm_start: Multipliers | None = None,
        cutoff: float | None = None,
        iterations: int | None = None,
        time_limit: float | timedelta | None = None,
    ) -> NodeBound:
        """Bound a node, by default the root. Ctrl-C raises KeyboardInterrupt, to end the search.

        Args:
            placed: the jobs placed so far.
            warm_start: the multipliers of another node, or your own.
            cutoff: stop once the bound reaches this cost.
            iterations: the most evaluations. With 0, the bound is what `warm_start` proves.
            time_limit: in seconds.
        """
        start = None
        if warm_start is not None:
            first = warm_start.first_date
            start = (
                [price * self._cost_scale for price in warm_start.values],
                None if first is None else round(first * self._time_scale),
            )
        with refusals():
            bound, status, steps, elapsed, prices, step = self._nodes.bound(
                list(placed),
                start,
                _keywords.cost(cutoff),
                _keywords.whole("iterations", iterations, most=_keywords.UNSIGNED),
                _keywords.seconds(time_limit),
            )
        multipliers = Multipliers(
            tuple(price / self._cost_scale for price in prices),
            None if step is None else step / self._time_scale,
        )
        return NodeBound(number(bound, -1), status, steps, elapsed, multipliers)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key != "_nodes"}

"""Schedules for jobs on parallel machines, each with a proven lower bound.

`solve`, `bound`, `check`, `inspect` and `generate` do what the `pmbound` commands do, with their
flags as keywords. Jobs are a path, a dict, records, or a frame of pandas, polars or Arrow.

>>> found = solve([{"duration": 6}, {"duration": 4}, {"duration": 3}], machines=2)
>>> found.status, found.upper_bound
('optimal', 16)
"""

from ._call import Progress
from ._commands import bound, check, generate, inspect, read, solve
from ._errors import Error, Note
from ._input import Instance, ReadOptions
from ._inspection import ColumnView, Inspection, TableView, Unread
from ._multipliers import Multipliers
from ._native import __version__
from ._results import Bounds, Explanation, MethodBound, Moves, Solution, Verdict
from ._table import CostTable, TableBound
from ._tree import Job, Node, NodeBound, Tree

__all__ = [
    "Bounds",
    "ColumnView",
    "CostTable",
    "Error",
    "Explanation",
    "Inspection",
    "Instance",
    "Job",
    "MethodBound",
    "Moves",
    "Multipliers",
    "Node",
    "NodeBound",
    "Note",
    "Progress",
    "ReadOptions",
    "Solution",
    "TableBound",
    "TableView",
    "Tree",
    "Unread",
    "Verdict",
    "__version__",
    "bound",
    "check",
    "generate",
    "inspect",
    "read",
    "solve",
]

"""Schedules for jobs on parallel machines, each with a proven lower bound.

`solve`, `bound`, `check` and `generate` do what the `pmbound` commands do, with their flags as
keywords. Jobs are a path, a dict, records, or a frame of pandas, polars or Arrow.

>>> found = solve([{"duration": 6}, {"duration": 4}, {"duration": 3}], machines=2)
>>> found.status, found.upper_bound
('optimal', 16)
"""

from ._call import Progress
from ._commands import bound, check, generate, read, solve
from ._errors import Error, Note
from ._input import Instance, ReadOptions
from ._multipliers import Multipliers
from ._native import __version__
from ._results import Bounds, MethodBound, Solution, Verdict
from ._table import CostTable, TableBound
from ._tree import Job, Node, NodeBound, Tree

__all__ = [
    "Bounds",
    "CostTable",
    "Error",
    "Instance",
    "Job",
    "MethodBound",
    "Multipliers",
    "Node",
    "NodeBound",
    "Note",
    "Progress",
    "ReadOptions",
    "Solution",
    "TableBound",
    "Tree",
    "Verdict",
    "__version__",
    "bound",
    "check",
    "generate",
    "read",
    "solve",
]

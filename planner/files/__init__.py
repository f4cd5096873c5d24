"""Tables in, results out.

A file passes through one stage a module: `grid` (text cells), `headers` (which cell is which
column), `cells` and `rules` (typed rows), `references` (checks across rows and tables). No stage
stops at a fault, so one run reports them all.
"""

from planner.files.operation import Inspection, inspect_path, read_operation
from planner.files.rules import row_fault

__all__ = ["Inspection", "inspect_path", "read_operation", "row_fault"]

"""Fairhall's mechanisms and checks on pandas DataFrames. It needs no database and no set-up.

The names in `__all__` are the whole of the API: docs/reference/api.md describes them.
"""

from fairhall.api import audit, columns, mechanisms, read, solve
from fairhall.result import Result
from spreadsheets.faults import BadInput, Fault

__all__ = ["BadInput", "Fault", "Result", "audit", "columns", "mechanisms", "read", "solve"]

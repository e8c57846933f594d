"""Fairhall's mechanisms and checks on pandas DataFrames. It needs no database and no set-up.

The names in `__all__` are the whole of the API: docs/reference/api.md describes them. They load on
first use, since every command and server imports this package and only the API needs pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["BadInput", "Fault", "Result", "audit", "columns", "mechanisms", "read", "solve"]

if TYPE_CHECKING:
    from fairhall.api import audit, columns, mechanisms, read, solve
    from fairhall.engine.spreadsheets.faults import BadInput, Fault
    from fairhall.result import Result
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'fairhall' has no attribute {name!r}")
        return getattr(import_module("fairhall.api"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

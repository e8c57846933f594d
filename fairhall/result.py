"""What `solve` and `audit` return."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from fairhall.engine.spreadsheets.faults import Fault


@dataclass(frozen=True, eq=False)
class Result:
    """A checked assignment."""

    tables: dict[str, pd.DataFrame] = field(repr=False)  # `assignments`, and any further output
    report: dict[str, Any]  # as in report.json
    people: dict[str, list[str]] = field(repr=False)  # for each figure, the IDs that it counts
    warnings: list[Fault] = field(repr=False)  # how the input was read, and what cannot work in it

    @property
    def assignments(self) -> pd.DataFrame:
        return self.tables["assignments"]

    @property
    def status(self) -> str | None:
        """`found`, `none-exists` or `undecided`. An audit has none."""
        return self.report.get("status")

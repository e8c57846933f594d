"""A communities round as whole numbers: a row for each community, a column for each student."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Decimal

import numpy as np
from numpy.typing import NDArray

from fairhall.engine.mechanisms.communities.options import MILLIONTH, Options
from fairhall.engine.spreadsheets.table import Tables

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

WAITLIST = -1  # in place of a community's number


@dataclass(frozen=True, eq=False)
class Problem:
    """Communities and students are numbered in the order of their IDs."""

    communities: tuple[str, ...]
    students: tuple[str, ...]
    quota: Ints  # at most the number of students
    score: Ints  # as it counts: rounded, in bands, and divided by what all have in common
    given_score: Floats  # as the table has it; only ever shown
    rank: Ints  # 1 plus the number of communities that the student prefers
    choice: Ints  # the place in the student's own list, where ties leave no gap; 0 if not on it
    options: Options
    tables: Tables


def numbering(names: Sequence[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


def millionths(number: Decimal) -> int:
    return int(number.quantize(MILLIONTH, ROUND_HALF_EVEN).scaleb(6))

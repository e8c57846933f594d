"""What an exact search proves, and the simplest one: every assignment in turn."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.family_housing.method.town import Instance
from fairhall.engine.mechanisms.family_housing.problem import Array

MOST_WAYS = 5_040
MOST_FOR_WEF, MOST_FOR_SUBSIDIES = 40, 15  # families that the solver is given


class Searched(NamedTuple):
    held: Array
    best: bool = False  # proved: no assignment is better
    impossible: bool = False  # proved: none keeps the mechanism's promise


def is_tiny(town: Instance) -> bool:
    return len(town) < 8 and math.perm(int(town.count.sum()), len(town)) <= MOST_WAYS


def every_assignment(town: Instance) -> Iterator[Array]:
    left: list[int] = town.count.tolist()

    def extend(held: list[int]) -> Iterator[Array]:
        if len(held) == len(town):
            yield np.array(held)
            return
        for t in np.flatnonzero(town.fits[len(held)]).tolist():
            if left[t]:
                left[t] -= 1
                yield from extend([*held, t])
                left[t] += 1

    return filter(town.permits, extend([]))

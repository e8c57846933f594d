"""What an exact search proves, and the simplest one: every assignment in turn."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.family_housing.method.instance import Instance
from fairhall.engine.mechanisms.family_housing.problem import Array

MOST_ASSIGNMENTS = 5_040
MOST_FOR_WEF, MOST_FOR_SUBSIDIES = 40, 15  # families that the solver is given


class SearchResult(NamedTuple):
    held: Array
    best: bool = False  # proved: no assignment is better
    impossible: bool = False  # proved: none keeps the mechanism's promise


def is_tiny(instance: Instance) -> bool:
    families, homes = len(instance), int(instance.count.sum())
    return families < 8 and math.perm(homes, families) <= MOST_ASSIGNMENTS


def every_assignment(instance: Instance) -> Iterator[Array]:
    left: list[int] = instance.count.tolist()

    def extend(held: list[int]) -> Iterator[Array]:
        if len(held) == len(instance):
            yield np.array(held)
            return
        for t in np.flatnonzero(instance.fits[len(held)]).tolist():
            if left[t]:
                left[t] -= 1
                yield from extend([*held, t])
                left[t] += 1

    return filter(instance.permits, extend([]))

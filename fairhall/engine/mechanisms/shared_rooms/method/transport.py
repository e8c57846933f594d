"""The most valuable way to send items to targets of limited room, by min-cost flow."""

from collections.abc import Sequence

import numpy as np

from fairhall.engine.mechanisms.solvers.flows import transport

LARGEST_COST = 2**30  # the solver multiplies costs by the number of nodes, within 64 bits


class Transport:
    def __init__(self, room: Sequence[int]) -> None:
        """Targets are numbered from 0, and `room` says how many units each can take."""
        self._room = room
        self._units: list[int] = []
        self._arc_counts: list[int] = []
        self._targets: list[int] = []
        self._benefits: list[int] = []

    def add_item(self, benefits: dict[int, int], units: int = 1) -> None:
        """An item with what each of its units gains in each target that it may go to."""
        self._units.append(units)
        self._arc_counts.append(len(benefits))
        self._targets += benefits.keys()
        self._benefits += benefits.values()

    def solve(self) -> list[int]:
        """For each item, the target that gets most of it. There must be room for every unit."""
        if not self._units:
            return []
        units, targets = np.array(self._units), np.array(self._targets)
        items = np.repeat(np.arange(len(units)), self._arc_counts)
        sent = transport(units, np.array(self._room), items, targets, np.array(self._costs()))
        fullest_last = np.lexsort((sent, items))
        chosen: list[int] = targets[fullest_last[np.cumsum(self._arc_counts) - 1]].tolist()
        return chosen

    def _costs(self) -> list[int]:
        """Rounded if the benefits are too large or too fine; callers judge the result exactly."""
        best = max(self._benefits)
        step = (best - min(self._benefits)) // LARGEST_COST + 1
        return [(best - benefit) // step for benefit in self._benefits]

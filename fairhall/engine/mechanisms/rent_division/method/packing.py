"""Who gets a bed when pools compete for rooms that any one of them may have.

That depends only on counts: rooms of each shape, and students of each sort. The sorts of pool `p`
are `2p`, without an access need, and `2p + 1`, with one.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.rent_division.problem import Array, Problem
from fairhall.engine.mechanisms.solvers.integer_program import Program

NODES = 2_000


class Shape(NamedTuple):
    beds: int
    accessible: bool


class Packing:
    def __init__(self, problem: Problem, pools: Sequence[str], clock: Clock) -> None:
        self.problem, self.pools, self.clock = problem, pools, clock
        number = {pool: p for p, pool in enumerate(pools)}
        self.sort_of = np.array(  # by group
            [2 * number.get(g.needs.pool, 0) + g.needs.access for g in problem.groups], int
        )
        self.open_rooms: Counter[Shape] = Counter()
        self._own_beds = np.zeros((len(pools), 2), int)  # all of them, and the accessible ones
        for r, kind in problem.on_offer.items():
            if kind.pool is None:
                self.open_rooms[Shape(kind.capacity, kind.accessible)] += 1
            elif kind.pool in number:
                self._own_beds[number[kind.pool]] += problem.places[r] * np.r_[1, kind.accessible]
        self._shapes = sorted(self.open_rooms, reverse=True)
        self._open_beds = sum(shape.beds * n for shape, n in self.open_rooms.items())
        # Open rooms for each pool that house all who have been admitted.
        self.plan: list[Counter[Shape]] = [Counter() for _ in pools]

    def admit(self, queue: Array) -> Array:
        """As many of each priority as fit with those before them, and among those by lot."""
        groups = self.problem.groups
        priorities = [groups[g].priority for g in queue]
        changes = [a != b for a, b in pairwise(priorities)]
        level = np.zeros(len(groups), int)
        level[queue[1:]] = np.cumsum(changes)
        kept = queue[:0]
        while len(queue):
            ends = [0, *(np.flatnonzero(np.diff(level[queue])) + 1).tolist(), len(queue)]
            whole = self._longest_run(kept, queue, ends, target=0)
            kept = np.concatenate([kept, queue[: ends[whole]]])
            if ends[whole] == len(queue):
                break
            contested, queue = queue[ends[whole] : ends[whole + 1]], queue[ends[whole + 1] :]
            kept = self._admit_most(kept, contested)
            turned_away = self.sort_of[np.setdiff1d(contested, kept)]
            queue = queue[~np.isin(self.sort_of[queue], turned_away)]
        return kept

    def counts(self, students: Array) -> Array:
        return np.bincount(self.sort_of[students], minlength=2 * len(self.pools))

    def require_beds(
        self, program: Program, p: int, rooms: Mapping[int, Shape], students: Sequence[int]
    ) -> None:
        """That the pool's own beds and these rooms hold its two sorts, all given as variables."""
        for access in (False, True):
            terms: dict[int, float] = dict.fromkeys(students[access:], 1)
            terms |= {x: -shape.beds for x, shape in rooms.items() if shape.accessible >= access}
            program.require(terms, most=self._own_beds[p, int(access)])

    def _admit_most(self, kept: Array, contested: Array) -> Array:
        low = self.counts(kept)
        target = self._most(low, low + self.counts(contested))
        while len(contested) and len(kept) != target:
            run = self._longest_run(kept, contested, range(len(contested) + 1), target or 0)
            kept, contested = np.concatenate([kept, contested[:run]]), contested[run:]
            contested = contested[self.sort_of[contested] != self.sort_of[contested[:1]]]
        return kept

    def _longest_run(self, kept: Array, queue: Array, ends: Sequence[int], target: int) -> int:
        """The last of `ends` up to which the queue fits, with `target` students still in reach."""
        held = self.counts(kept)
        everyone = held + self.counts(queue)

        def fits(index: int) -> bool:
            low = held + self.counts(queue[: ends[index]])
            if self._shortfall(low)[:, 0].sum() > self._open_beds:
                return False
            if low.sum() >= target or not self.clock.has_time():
                return self._first_fit(low) or self._most(low, low) is not None
            return self._most(low, everyone, target) is not None

        return _last_true(fits, len(ends) - 1)

    def _shortfall(self, counts: Array) -> Array:
        """The beds, and the accessible beds, that each pool needs in open rooms."""
        access = np.maximum(0, counts[1::2] - self._own_beds[:, 1])
        beds = np.maximum(access, counts[::2] + counts[1::2] - self._own_beds[:, 0])
        return np.column_stack([beds, access])

    def _first_fit(self, counts: Array) -> bool:
        """A quick plan, which spares most integer programs and stands in once time is up."""
        left, plan = self.open_rooms.copy(), [Counter[Shape]() for _ in self.pools]
        shortfall = self._shortfall(counts).tolist()
        for access in (True, False):
            shapes = [shape for shape in self._shapes if shape.accessible >= access]
            for rooms, needed in zip(plan, shortfall, strict=True):
                need = needed[access] - sum(shape.beds * n for shape, n in rooms.items())
                for shape in shapes:
                    taken = min(left[shape], max(0, need) // shape.beds)
                    rooms[shape] += taken
                    left[shape] -= taken
                    need -= taken * shape.beds
                if need > 0:
                    smallest = next((shape for shape in reversed(shapes) if left[shape]), None)
                    if smallest is None:
                        return False
                    rooms[smallest] += 1
                    left[smallest] -= 1
        self.plan = plan
        return True

    def _most(self, low: Array, high: Array, target: int | None = None) -> int | None:
        """The most students within these counts that fit, or `target` of them. None if none do."""
        program, cost = Program(), -1 if target is None else 0
        students = [program.variable(b, a, cost) for a, b in zip(low, high, strict=True)]
        program.require(dict.fromkeys(students, 1), least=target or 0)
        rooms = [
            {s: program.variable(self.open_rooms[s]) for s in self._shapes} for _ in self.pools
        ]
        for shape in self._shapes:
            program.require({own[shape]: 1 for own in rooms}, most=self.open_rooms[shape])
        for p, own in enumerate(rooms):
            shapes = {x: shape for shape, x in own.items()}
            self.require_beds(program, p, shapes, students[2 * p : 2 * p + 2])
        solution = program.minimise(nodes=NODES, gap=0, clock=self.clock).rounded
        if solution is None:
            return None
        self.plan = [Counter({s: int(solution[x]) for s, x in own.items()}) for own in rooms]
        return int(solution[students].sum())


def _last_true(holds: Callable[[int], bool], last: int) -> int:
    """The largest index up to `last` that holds, given that 0 does. It is often `last` or small."""
    if holds(last):
        return last
    good, bad = 0, last
    while bad - good > 1:
        index = 1 if good == 0 else (good + bad) // 2
        good, bad = (index, bad) if holds(index) else (good, index)
    return good

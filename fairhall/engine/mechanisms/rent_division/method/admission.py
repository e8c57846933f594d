"""Who is placed. Money has no part in it."""

from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence

import numpy as np

from fairhall.engine.mechanisms.rent_division.method.assignment import Stock
from fairhall.engine.mechanisms.rent_division.problem import (
    Array,
    Needs,
    Problem,
    RoomClass,
    positions_by_label,
)


def draw_queue(problem: Problem, rng: np.random.Generator) -> Array:
    """The groups without a fixed room: by priority, then larger first, then by lot."""
    groups = problem.groups
    queue = [g for g in rng.permutation(len(groups)).tolist() if groups[g].fixed_room is None]
    queue.sort(
        key=lambda g: (groups[g].priority is None, groups[g].priority or 0, -groups[g].needs.beds)
    )
    return np.array(queue, int)


def seat(queue: Sequence[Needs], stock: Stock) -> Array:
    """Some class for each group that can be housed with those kept before it, and else -1."""
    classes_of: dict[RoomClass, list[int]] = defaultdict(list)
    for k, kind in enumerate(stock.classes):
        classes_of[kind._replace(value_class=0)].append(k)
    shapes = sorted(classes_of, key=lambda s: (s.capacity, s.accessible, s.pool is None))
    beds = [np.repeat(classes_of[shape], stock.places[classes_of[shape]]) for shape in shapes]
    kinds = {need: n for n, need in enumerate(dict.fromkeys(queue))}
    fits = [[s for s, shape in enumerate(shapes) if need.met_by(shape)] for need in kinds]
    seating = _Seating(fits, [len(own) for own in beds])
    kind_of = np.array([kinds[need] for need in queue], int)
    for kind_number in kind_of.tolist():
        seating.add(kind_number)

    # Those of one kind are kept in the order of the queue, until the first is turned away.
    seats, waiting = np.full(len(queue), -1), positions_by_label(kind_of, len(kinds))
    for own, held in zip(beds, seating.held, strict=True):
        for n, count in held.items():
            seats[waiting[n][:count]] = own[:count]
            waiting[n], own = waiting[n][count:], own[count:]
    return seats


def most_seated(groups: Sequence[Needs], places: Mapping[RoomClass, int]) -> int:
    """How many of these groups the places can take."""
    kinds = Counter(groups)
    fits = [[s for s, shape in enumerate(places) if need.met_by(shape)] for need in kinds]
    seating = _Seating(fits, list(places.values()))
    for kind, count in enumerate(kinds.values()):
        for _ in range(count):
            seating.add(kind)
    return sum(held.total() for held in seating.held)


class _Seating:
    """A matching of kinds of group to shapes of room, by counts, grown by augmenting paths."""

    def __init__(self, fits: list[list[int]], free: list[int]) -> None:
        self.fits, self.free = fits, free
        self.held: list[Counter[int]] = [Counter() for _ in free]
        self.turned_away: set[int] = set()

    def add(self, kind: int) -> None:
        if kind in self.turned_away:
            return
        left: dict[int, tuple[int, int] | None] = {kind: None}  # the shape left, and for whom
        movers = deque([kind])
        while movers:
            mover = movers.popleft()
            for shape in self.fits[mover]:
                if self.free[shape]:
                    self._move(mover, shape, left)
                    return
            for shape in self.fits[mover]:
                for other, count in self.held[shape].items():
                    if count and other not in left and other not in self.turned_away:
                        left[other] = shape, mover
                        movers.append(other)
        self.turned_away.update(left)

    def _move(self, mover: int, shape: int, left: dict[int, tuple[int, int] | None]) -> None:
        self.free[shape] -= 1
        self.held[shape][mover] += 1
        while step := left[mover]:
            shape, follower = step
            self.held[shape][mover] -= 1
            self.held[shape][follower] += 1
            mover = follower

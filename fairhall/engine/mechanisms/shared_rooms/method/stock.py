"""Whether so many students of each pool and need can be housed, avoid pairs aside."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.housing import Housing


class Need(NamedTuple):
    """All that the count of beds asks about a student."""

    pool: str
    access: bool


class Size(NamedTuple):
    """All that the count of beds asks about a room."""

    beds: int
    accessible: bool


Demand = Counter[Need]
Grants = dict[str, Counter[Size]]  # for each pool, the rooms it gets of those that have none


def demand_of(housing: Housing, students: Iterable[int]) -> Demand:
    people = (housing.students[i] for i in students)
    counted = Counter((student.pool, student.needs_access) for student in people)
    return Counter({Need(*need): count for need, count in counted.items()})


def beds_in(rooms: Counter[Size], accessible: bool = False) -> int:
    return sum(size.beds * count for size, count in rooms.items() if size.accessible >= accessible)


@dataclass(frozen=True)
class Stock:
    """The free beds of a campus. `Need(pool, False)` counts all of a pool's, accessible or not."""

    owned: Counter[Need]  # beds that only one pool can take
    open: Counter[Size]  # empty rooms that any one pool can take

    @classmethod
    def of(cls, housing: Housing) -> "Stock":
        stock = cls(Counter(), Counter())
        for r, room in enumerate(housing.rooms):
            pool, beds = housing.pool_of(r), housing.free_beds(r)
            if pool is None:
                stock.open[Size(beds, room.accessible)] += 1
            else:
                stock.owned[Need(pool, False)] += beds
                stock.owned[Need(pool, True)] += beds * room.accessible
        return stock

    @property
    def beds(self) -> int:
        owned = sum(beds for need, beds in self.owned.items() if not need.access)
        return owned + beds_in(self.open)

    def shortfall(self, demand: Demand, pool: str, access: bool) -> int:
        """The beds, or the accessible beds, that the pool needs beyond those it owns."""
        heads = demand[Need(pool, True)] + (0 if access else demand[Need(pool, False)])
        return heads - self.owned[Need(pool, access)]

    def rules_out(self, demand: Demand) -> bool:
        """A quick proof that the demand cannot be met; False proves nothing."""
        pools = {need.pool for need in demand}
        for access in (False, True):
            step = math.gcd(*(size.beds for size in self.open if size.accessible >= access)) or 1
            short = [max(0, self.shortfall(demand, pool, access)) for pool in pools]
            if sum(beds + -beds % step for beds in short) > beds_in(self.open, access):
                return True
            largest = max((size.beds for size in self.open), default=1)
            if sum(-(-beds // largest) for beds in short) > self.open.total():
                return True
        return False

    def share_out(self, demand: Demand) -> tuple[Grants, bool]:
        """A like mix of rooms for each pool, and whether that meets the demand."""
        pools = list(dict.fromkeys(need.pool for need in demand))
        pools.sort(key=lambda pool: self.shortfall(demand, pool, False))
        grants: Grants = {pool: Counter() for pool in pools}
        left, met = self.open.copy(), True
        for access in (True, False):
            for pool in pools:
                short = self.shortfall(demand, pool, access) - beds_in(grants[pool], access)
                if short > 0:
                    rooms = _take(left, short, access)
                    grants[pool].update(rooms)
                    left -= rooms
                    met &= beds_in(rooms) >= short
        return grants, met


def _take(left: Counter[Size], beds: int, access: bool) -> Counter[Size]:
    """Rooms of every size in proportion, topped up to hold so many beds with few to spare."""
    sizes = sorted(size for size in left if size.accessible >= access)
    total = max(beds, beds_in(left, access))
    taken = Counter({size: left[size] * beds // total for size in sizes})
    beds -= beds_in(taken)
    while beds > 0 and (sizes := [size for size in sizes if taken[size] < left[size]]):
        size = max((size for size in sizes if size.beds <= beds), default=sizes[0])
        taken[size] += 1
        beds -= size.beds
    return +taken

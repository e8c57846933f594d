"""Keeps a bed for every admitted student while others pick, by counting."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.stock import (
    Grants,
    Need,
    Size,
    Stock,
    beds_in,
    demand_of,
)


class Quotas:
    """A pool opens only the rooms granted to it and those that no pool needs."""

    def __init__(self, housing: Housing, waiting: list[int], grants: Grants) -> None:
        stock, demand = Stock.of(housing), demand_of(housing, waiting)
        self.housing = housing
        self.grants = defaultdict(Counter, {pool: own.copy() for pool, own in grants.items()})
        self.spare = stock.open
        for own in grants.values():
            self.spare.subtract(own)
        self.slack: Counter[Need] = Counter()  # a pool's beds beyond those that it still needs
        for pool in {need.pool for need in demand}:
            for access in (False, True):
                granted = beds_in(self.grants[pool], access)
                self.slack[Need(pool, access)] = granted - stock.shortfall(demand, pool, access)

    def bucket(self, r: int) -> Hashable:
        return self.housing.free_beds(r), self.housing.rooms[r].accessible

    def allows(self, group: Group, r: int) -> bool:
        pool = self.housing.students[group[0]].pool
        if self._needs_spare(pool, r):
            return self.spare[self._size(r)] > 0
        used = self._accessible_beds_lost(group, r)
        return not used or used <= self.slack[Need(pool, True)]

    def record(self, group: Group, r: int) -> None:
        pool = self.housing.students[group[0]].pool
        self.slack[Need(pool, True)] -= self._accessible_beds_lost(group, r)
        if self.housing.pool_of(r) is None:
            if self._needs_spare(pool, r):
                self._grant(pool, self._size(r), 1)
            self.grants[pool][self._size(r)] -= 1
            self._give_back(pool)

    def _size(self, r: int) -> Size:
        return Size(self.housing.rooms[r].capacity, self.housing.rooms[r].accessible)

    def _needs_spare(self, pool: str, r: int) -> bool:
        return self.housing.pool_of(r) is None and not self.grants[pool][self._size(r)]

    def _accessible_beds_lost(self, group: Group, r: int) -> int:
        if not self.housing.rooms[r].accessible:
            return 0
        return sum(not self.housing.students[i].needs_access for i in group)

    def _grant(self, pool: str, size: Size, count: int) -> None:
        self.grants[pool][size] += count
        self.spare[size] -= count
        self.slack[Need(pool, False)] += size.beds * count
        self.slack[Need(pool, True)] += size.beds * count * size.accessible

    def _give_back(self, pool: str) -> None:
        """Free for other pools the granted rooms that this one can now do without."""
        if self.slack[Need(pool, False)]:
            for size, count in self.grants[pool].most_common():
                slack = min(self.slack[Need(pool, False)], self.slack[Need(pool, size.accessible)])
                if surplus := min(count, slack // size.beds):
                    self._grant(pool, size, -surplus)

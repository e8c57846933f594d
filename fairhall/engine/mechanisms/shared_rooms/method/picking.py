"""Groups pick rooms in turn, and no pick leaves an admitted student without a bed."""

from collections import OrderedDict, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Protocol

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing

_ANY_LOT = -1

_Shelf = OrderedDict[int, None]  # unlike a dict, quick to read after many deletions


class Guard(Protocol):
    """Knows which picks leave a bed for everyone still to come."""

    def shelf(self, r: int) -> Hashable:
        """Rooms of one pool and one shelf have as many free beds, and get the same verdict."""

    def allows(self, group: Group, r: int) -> bool: ...

    def record(self, group: Group, r: int) -> None:
        """Told of each pick before the group moves in."""


class Picker:
    def __init__(self, housing: Housing, guard: Guard) -> None:
        self.housing, self.guard = housing, guard
        self.turns: list[Group] = []  # the groups as they came to pick, after any parting
        self._shelves: dict[tuple[int, str | None], dict[Hashable, _Shelf]] = defaultdict(dict)
        for r in range(len(housing.rooms)):
            self._shelve(r)

    def pick(self, group: Group, advised_lot: int | None = None) -> None:
        """Seat the group in its best room. If none has beds for all, its last picks apart."""
        waiting = [group]
        while waiting:
            group = waiting.pop()
            r = self._best_room(group, advised_lot)
            if r is None and len(group) > 1:
                waiting += [group[-1:], group[:-1]]
                continue
            self.turns.append(group)
            if r is not None:
                self._seat(group, r)

    def pick_blind(self, i: int) -> None:
        """Seat the student with no regard to choices or friends."""
        offers = self._offers((i,), [_ANY_LOT], set())
        if (r := min(offers, key=self._snugness, default=None)) is not None:
            self._seat((i,), r)

    def _best_room(self, group: Group, advised_lot: int | None) -> int | None:
        housing = self.housing
        linked = {r for i in group for r in housing.linked_rooms(i)}
        rooms = [r for r in linked if housing.fits(group, r) and self.guard.allows(group, r)]
        for lots in self._lots_best_first(group, advised_lot):
            if offers := list(self._offers(group, lots, linked)):
                rooms.append(min(offers, key=self._snugness))
                break
        if len(rooms) < 2:
            return rooms[0] if rooms else None
        return min(
            rooms, key=lambda r: (-sum(housing.utility(i, r) for i in group), self._snugness(r))
        )

    def _snugness(self, r: int) -> tuple[int, bool, int]:
        return self.housing.free_beds(r), self.housing.rooms[r].accessible, r

    def _lots_best_first(self, group: Group, advised_lot: int | None) -> Iterator[Iterable[int]]:
        if advised_lot is not None:
            yield [advised_lot]
        worth: Mapping[int, int] = self.housing.worth(group)
        if min(worth.values(), default=0) < 0:  # then "any lot" might be worse than an unlisted one
            worth = {lot: worth.get(lot, 0) for lot in range(self.housing.problem.lots)}
        else:
            worth = {lot: value for lot, value in worth.items() if value} | {_ANY_LOT: 0}
        best_first = sorted(worth, key=worth.__getitem__, reverse=True)
        for _, equals in groupby(best_first, key=worth.__getitem__):
            yield equals

    def _offers(self, group: Group, lots: Iterable[int], besides: set[int]) -> Iterator[int]:
        """One room that the group may take from each shelf of these lots."""
        housing, pools = self.housing, (self.housing.students[group[0]].pool, None)
        needs_access = any(housing.students[i].needs_access for i in group)
        for lot in lots:
            for pool in pools:
                for shelf in self._shelves.get((lot, pool), {}).values():
                    first = next(iter(shelf))
                    if (
                        housing.free_beds(first) >= len(group)
                        and housing.rooms[first].accessible >= needs_access
                    ):
                        rooms = (r for r in shelf if r not in besides and housing.fits(group, r))
                        r = next(rooms, None)
                        if r is not None and self.guard.allows(group, r):
                            yield r

    def _seat(self, group: Group, r: int) -> None:
        label = self.guard.shelf(r)
        for shelves in self._shelves_for(r):
            del shelves[label][r]
            if not shelves[label]:
                del shelves[label]
        self.guard.record(group, r)
        for i in group:
            self.housing.move(i, r)
        self._shelve(r)

    def _shelve(self, r: int) -> None:
        if self.housing.free_beds(r):
            label = self.guard.shelf(r)
            for shelves in self._shelves_for(r):
                shelves.setdefault(label, OrderedDict())[r] = None

    def _shelves_for(self, r: int) -> tuple[dict[Hashable, _Shelf], ...]:
        pool = self.housing.pool_of(r)
        return self._shelves[self.housing.rooms[r].lot, pool], self._shelves[_ANY_LOT, pool]

"""Groups pick rooms in turn, and no pick leaves an admitted student without a bed."""

from collections import OrderedDict, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Protocol

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing

_ANY_CLASS = -1

_Bucket = OrderedDict[int, None]  # unlike a dict, quick to read after many deletions


class Reservations(Protocol):
    """Knows which picks leave a bed for everyone still to come."""

    def bucket(self, r: int) -> Hashable:
        """Rooms of one pool and one bucket have as many free beds, and get the same verdict."""

    def allows(self, group: Group, r: int) -> bool: ...

    def record(self, group: Group, r: int) -> None:
        """Told of each pick before the group moves in."""


class Picker:
    def __init__(self, housing: Housing, reservations: Reservations) -> None:
        self.housing, self.reservations = housing, reservations
        self.turns: list[Group] = []  # the groups as they came to pick, after any parting
        self._buckets: dict[tuple[int, str | None], dict[Hashable, _Bucket]] = defaultdict(dict)
        for r in range(len(housing.rooms)):
            self._add_to_buckets(r)

    def pick(self, group: Group, advised_class: int | None = None) -> None:
        """Seat the group in its best room. If none has beds for all, its last picks apart."""
        waiting = [group]
        while waiting:
            group = waiting.pop()
            r = self._best_room(group, advised_class)
            if r is None and len(group) > 1:
                waiting += [group[-1:], group[:-1]]
                continue
            self.turns.append(group)
            if r is not None:
                self._seat(group, r)

    def pick_blind(self, i: int) -> None:
        """Seat the student with no regard to choices or friends."""
        offers = self._offers((i,), [_ANY_CLASS], set())
        if (r := min(offers, key=self._snugness, default=None)) is not None:
            self._seat((i,), r)

    def _best_room(self, group: Group, advised_class: int | None) -> int | None:
        housing = self.housing
        linked = {r for i in group for r in housing.linked_rooms(i)}
        rooms = [r for r in linked if housing.fits(group, r) and self.reservations.allows(group, r)]
        for classes in self._classes_best_first(group, advised_class):
            if offers := list(self._offers(group, classes, linked)):
                rooms.append(min(offers, key=self._snugness))
                break
        if len(rooms) < 2:
            return rooms[0] if rooms else None
        return min(
            rooms, key=lambda r: (-sum(housing.utility(i, r) for i in group), self._snugness(r))
        )

    def _snugness(self, r: int) -> tuple[int, bool, int]:
        return self.housing.free_beds(r), self.housing.rooms[r].accessible, r

    def _classes_best_first(
        self, group: Group, advised_class: int | None
    ) -> Iterator[Iterable[int]]:
        if advised_class is not None:
            yield [advised_class]
        worth: Mapping[int, int] = self.housing.class_values(group)
        if min(worth.values(), default=0) < 0:  # then "any class" might be worse than the unlisted
            worth = {c: worth.get(c, 0) for c in range(self.housing.problem.class_count)}
        else:
            worth = {c: value for c, value in worth.items() if value} | {_ANY_CLASS: 0}
        best_first = sorted(worth, key=worth.__getitem__, reverse=True)
        for _, equals in groupby(best_first, key=worth.__getitem__):
            yield equals

    def _offers(self, group: Group, classes: Iterable[int], besides: set[int]) -> Iterator[int]:
        """One room that the group may take from each bucket of these classes."""
        housing, pools = self.housing, (self.housing.students[group[0]].pool, None)
        needs_access = any(housing.students[i].needs_access for i in group)
        for room_class in classes:
            for pool in pools:
                for bucket in self._buckets.get((room_class, pool), {}).values():
                    first = next(iter(bucket))
                    if (
                        housing.free_beds(first) >= len(group)
                        and housing.rooms[first].accessible >= needs_access
                    ):
                        rooms = (r for r in bucket if r not in besides and housing.fits(group, r))
                        r = next(rooms, None)
                        if r is not None and self.reservations.allows(group, r):
                            yield r

    def _seat(self, group: Group, r: int) -> None:
        label = self.reservations.bucket(r)
        for buckets in self._buckets_for(r):
            del buckets[label][r]
            if not buckets[label]:
                del buckets[label]
        self.reservations.record(group, r)
        for i in group:
            self.housing.move(i, r)
        self._add_to_buckets(r)

    def _add_to_buckets(self, r: int) -> None:
        if self.housing.free_beds(r):
            label = self.reservations.bucket(r)
            for buckets in self._buckets_for(r):
                buckets.setdefault(label, OrderedDict())[r] = None

    def _buckets_for(self, r: int) -> tuple[dict[Hashable, _Bucket], ...]:
        room_class, pool = self.housing.rooms[r].room_class, self.housing.pool_of(r)
        return self._buckets[room_class, pool], self._buckets[_ANY_CLASS, pool]

"""Many moves at once, by min-cost flow: of groups to classes, of whole rooms, and of loners."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.envy_penalties import EnvyPenalties
from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.transport import Transport

FEWEST_ARCS, ARCS_IN_ALL = 8, 40_000  # an item's best targets; small rounds can afford more
RANDOM_ARCS = 2
FINENESS = 60  # lets a value be split among a group, and staying put win only ties


class _Target(NamedTuple):
    room_class: int
    capacity: int
    pool: str | None


class _Destinations:
    """Places (rooms or beds, each known by its room) in classes that are all alike to an item."""

    def __init__(self, places: Iterable[tuple[_Target, int]], items: int, rng: Random) -> None:
        rooms = defaultdict(list)
        for target, r in places:
            rooms[target].append(r)
        self.targets, self.rooms = list(rooms), list(rooms.values())
        self.number = {target: t for t, target in enumerate(self.targets)}
        self._rng, self._width = rng, max(FEWEST_ARCS, ARCS_IN_ALL // max(1, items))
        self._by_pool: dict[str | None, list[int]] = defaultdict(list)
        for t, target in enumerate(self.targets):
            self._by_pool[target.pool].append(t)
        self._lawful: dict[tuple[str, int], tuple[list[int], dict[int, list[int]]]] = {}

    def shortlist(self, worth: Mapping[int, int], pool: str, size: int) -> list[int]:
        """The best targets for so many students of the pool, and a few at random."""
        anywhere, by_class = self._lawful.get((pool, size)) or self._index(pool, size)
        if len(anywhere) <= self._width:
            return anywhere.copy()
        chosen: list[int] = []
        for room_class in sorted(worth, key=worth.__getitem__, reverse=True):
            chosen += by_class.get(room_class, ())
            if len(chosen) >= self._width:
                break
        return chosen + self._rng.choices(anywhere, k=RANDOM_ARCS)

    def _index(self, pool: str, size: int) -> tuple[list[int], dict[int, list[int]]]:
        suited = self._by_pool[pool] + self._by_pool[None]
        anywhere = [t for t in suited if self.targets[t].capacity >= size]
        by_class = defaultdict(list)
        for t in anywhere:
            by_class[self.targets[t].room_class].append(t)
        self._lawful[pool, size] = anywhere, by_class
        return anywhere, by_class


def advise(empty: Housing, groups: Sequence[Group], rng: Random) -> list[int | None]:
    """The class in which each group should pick, were groups free to straddle its rooms."""
    beds = (
        (_Target(room.room_class, empty.free_beds(r), empty.pool_of(r)), r)
        for r, room in enumerate(empty.rooms)
        for _ in range(empty.free_beds(r))
    )
    destinations = _Destinations(beds, len(groups), rng)
    elsewhere = len(destinations.targets)
    transport = Transport([*map(len, destinations.rooms), len(empty.students)])
    for group in groups:
        worth, size = empty.class_values(group), len(group)
        benefits = {
            t: FINENESS * worth.get(destinations.targets[t].room_class, 0) // size
            for t in destinations.shortlist(worth, empty.students[group[0]].pool, size)
        }
        # Without a room that holds it, a group loses the company of one another too.
        parted = FINENESS * empty.problem.friend_weight * (size - 1)
        benefits[elsewhere] = min([0, *benefits.values()]) - parted - 1
        transport.add_item(benefits, units=size)
    return [
        None if t == elsewhere else destinations.targets[t].room_class for t in transport.solve()
    ]


def move_rooms(housing: Housing, rng: Random, penalties: EnvyPenalties | None = None) -> None:
    """Move whole rooms of people to the rooms that they like best together."""

    def target_of(r: int) -> _Target:
        room = housing.rooms[r]
        return _Target(room.room_class, room.capacity, room.pool)

    def is_held(i: int) -> bool:
        student = housing.students[i]
        return student.needs_access or student.fixed_room is not None

    rooms = [r for r, living in enumerate(housing.living) if not any(map(is_held, living))]
    groups = [tuple(housing.living[r]) for r in rooms if housing.living[r]]
    destinations = _Destinations(((target_of(r), r) for r in rooms), len(groups), rng)
    for group, free in _reassign(housing, groups, destinations, target_of, penalties):
        r = free.pop()
        for i in group:
            housing.move(i, r)


def move_loners(housing: Housing, rng: Random, penalties: EnvyPenalties | None = None) -> None:
    """Move students with no friend beside them among their own beds and the empty ones."""
    loners = [i for i in housing.placed() if housing.is_loner(i)]
    if not loners:
        return
    pools = [housing.pool_of(r) for r in range(len(housing.rooms))]
    for r, pool in enumerate(pools):
        if pool is None:  # an empty room is offered to one pool, so that two never meet in it
            pools[r] = housing.students[rng.choice(loners)].pool

    def target_of(r: int) -> _Target:
        return _Target(housing.rooms[r].room_class, min(2, housing.rooms[r].capacity), pools[r])

    beds = [r for r in range(len(housing.rooms)) for _ in range(housing.free_beds(r))]
    beds += [housing.where[i] for i in loners]
    destinations = _Destinations(((target_of(r), r) for r in beds), len(loners), rng)
    groups = [(i,) for i in loners]
    for (i,), free in _reassign(housing, groups, destinations, target_of, penalties):
        congenial = (n for n in reversed(range(len(free))) if housing.company(i, free[n]) >= 0)
        housing.move(i, free.pop(next(congenial, -1)))


def _reassign(
    housing: Housing,
    groups: Sequence[Group],
    destinations: _Destinations,
    target_of: Callable[[int], _Target],
    penalties: EnvyPenalties | None,
) -> list[tuple[Group, list[int]]]:
    """Take out the groups that should move. Returns each with the free places of its target."""
    homes = [housing.where[group[0]] for group in groups]
    present = [destinations.number[target_of(r)] for r in homes]
    transport = Transport([len(rooms) for rooms in destinations.rooms])
    for group, now in zip(groups, present, strict=True):
        worth = housing.class_values(group)
        pool = housing.students[group[0]].pool
        shortlist = [now, *destinations.shortlist(worth, pool, len(group))]
        benefits = {
            t: FINENESS * worth.get(destinations.targets[t].room_class, 0) for t in shortlist
        }
        if penalties and penalties.concern(group):
            for t in benefits:
                room_class, capacity, _ = destinations.targets[t]
                benefits[t] -= FINENESS * penalties.of(group, room_class, capacity)
        benefits[now] += 1
        transport.add_item(benefits)

    movers, kept = [], [0] * len(housing.rooms)
    for group, home, now, new in zip(groups, homes, present, transport.solve(), strict=True):
        if new == now:
            kept[home] += 1
        else:
            movers.append((group, new))
            for i in group:
                housing.move(i, NOWHERE)
    free: list[list[int]] = [[] for _ in destinations.rooms]
    for t, rooms in enumerate(destinations.rooms):
        for r in rooms:
            if kept[r]:
                kept[r] -= 1
            else:
                free[t].append(r)
    return [(group, free[t]) for group, t in movers]

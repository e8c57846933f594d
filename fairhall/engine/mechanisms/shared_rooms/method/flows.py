"""Many moves at once, by min-cost flow: of groups to lots, of whole rooms, and of lone students."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.fines import EnvyPenalties
from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.transport import Transport

FEWEST_ARCS, ARCS_IN_ALL = 8, 40_000  # an item's best targets; small rounds can afford more
RANDOM_ARCS = 2
FINENESS = 60  # lets a value be split among a group, and staying put win only ties


class _Target(NamedTuple):
    lot: int
    capacity: int
    pool: str | None


class _Market:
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
        anywhere, by_lot = self._lawful.get((pool, size)) or self._index(pool, size)
        if len(anywhere) <= self._width:
            return anywhere.copy()
        chosen: list[int] = []
        for lot in sorted(worth, key=worth.__getitem__, reverse=True):
            chosen += by_lot.get(lot, ())
            if len(chosen) >= self._width:
                break
        return chosen + self._rng.choices(anywhere, k=RANDOM_ARCS)

    def _index(self, pool: str, size: int) -> tuple[list[int], dict[int, list[int]]]:
        suited = self._by_pool[pool] + self._by_pool[None]
        anywhere = [t for t in suited if self.targets[t].capacity >= size]
        by_lot = defaultdict(list)
        for t in anywhere:
            by_lot[self.targets[t].lot].append(t)
        self._lawful[pool, size] = anywhere, by_lot
        return anywhere, by_lot


def advise(empty: Housing, groups: Sequence[Group], rng: Random) -> list[int | None]:
    """The lot in which each group should pick, were groups free to straddle its rooms."""
    beds = (
        (_Target(room.lot, empty.free_beds(r), empty.pool_of(r)), r)
        for r, room in enumerate(empty.rooms)
        for _ in range(empty.free_beds(r))
    )
    market = _Market(beds, len(groups), rng)
    elsewhere = len(market.targets)
    transport = Transport([*map(len, market.rooms), len(empty.students)])
    for group in groups:
        worth, size = empty.worth(group), len(group)
        benefits = {
            t: FINENESS * worth.get(market.targets[t].lot, 0) // size
            for t in market.shortlist(worth, empty.students[group[0]].pool, size)
        }
        # Without a room that holds it, a group loses the company of one another too.
        parted = FINENESS * empty.problem.friend_weight * (size - 1)
        benefits[elsewhere] = min([0, *benefits.values()]) - parted - 1
        transport.add_item(benefits, units=size)
    return [None if t == elsewhere else market.targets[t].lot for t in transport.solve()]


def move_rooms(housing: Housing, rng: Random, fines: EnvyPenalties | None = None) -> None:
    """Move whole rooms of people to the rooms that they like best together."""

    def target_of(r: int) -> _Target:
        room = housing.rooms[r]
        return _Target(room.lot, room.capacity, room.pool)

    def is_held(i: int) -> bool:
        student = housing.students[i]
        return student.needs_access or student.fixed_room is not None

    rooms = [r for r, living in enumerate(housing.living) if not any(map(is_held, living))]
    groups = [tuple(housing.living[r]) for r in rooms if housing.living[r]]
    market = _Market(((target_of(r), r) for r in rooms), len(groups), rng)
    for group, free in _reassign(housing, groups, market, target_of, fines):
        r = free.pop()
        for i in group:
            housing.move(i, r)


def move_loners(housing: Housing, rng: Random, fines: EnvyPenalties | None = None) -> None:
    """Move students with no friend beside them among their own beds and the empty ones."""
    loners = [i for i in housing.placed() if housing.is_loner(i)]
    if not loners:
        return
    pools = [housing.pool_of(r) for r in range(len(housing.rooms))]
    for r, pool in enumerate(pools):
        if pool is None:  # an empty room is offered to one pool, so that two never meet in it
            pools[r] = housing.students[rng.choice(loners)].pool

    def target_of(r: int) -> _Target:
        return _Target(housing.rooms[r].lot, min(2, housing.rooms[r].capacity), pools[r])

    beds = [r for r in range(len(housing.rooms)) for _ in range(housing.free_beds(r))]
    beds += [housing.where[i] for i in loners]
    market = _Market(((target_of(r), r) for r in beds), len(loners), rng)
    for (i,), free in _reassign(housing, [(i,) for i in loners], market, target_of, fines):
        congenial = (n for n in reversed(range(len(free))) if housing.company(i, free[n]) >= 0)
        housing.move(i, free.pop(next(congenial, -1)))


def _reassign(
    housing: Housing,
    groups: Sequence[Group],
    market: _Market,
    target_of: Callable[[int], _Target],
    fines: EnvyPenalties | None,
) -> list[tuple[Group, list[int]]]:
    """Take out the groups that should move. Returns each with the free places of its target."""
    homes = [housing.where[group[0]] for group in groups]
    present = [market.number[target_of(r)] for r in homes]
    transport = Transport([len(rooms) for rooms in market.rooms])
    for group, now in zip(groups, present, strict=True):
        worth = housing.worth(group)
        shortlist = [now, *market.shortlist(worth, housing.students[group[0]].pool, len(group))]
        benefits = {t: FINENESS * worth.get(market.targets[t].lot, 0) for t in shortlist}
        if fines and fines.concern(group):
            for t in benefits:
                lot, capacity, _ = market.targets[t]
                benefits[t] -= FINENESS * fines.of(group, lot, capacity)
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
    free: list[list[int]] = [[] for _ in market.rooms]
    for t, rooms in enumerate(market.rooms):
        for r in rooms:
            if kept[r]:
                kept[r] -= 1
            else:
                free[t].append(r)
    return [(group, free[t]) for group, t in movers]

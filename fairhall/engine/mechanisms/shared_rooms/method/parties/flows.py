"""Many lawful moves at once, by min-cost flow: of picks to classes, of suites, and of loners."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.flows import FINENESS
from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.parties.picking import Pick
from fairhall.engine.mechanisms.shared_rooms.method.transport import Transport

BEST_CLASSES, RANDOM_ARCS = 7, 2
FEW_TARGETS = 16  # up to here, all are tried


class _Beds(NamedTuple):
    room_class: int
    in_room: int
    in_suite: int
    pool: str | None


def advise(empty: Housing, picks: Sequence[Pick], rng: Random) -> list[Pick]:
    """The picks with the class in which each should pick, were they free to straddle its suites.

    Whoever takes only listed rooms competes like anyone else, and picks last if that gives none.
    """
    stock: Counter[_Beds] = Counter()
    categories: dict[_Beds, int] = defaultdict(int)
    for r, room in enumerate(empty.rooms):
        if beds := empty.free_beds(r):
            kind = _Beds(
                room.room_class, beds, empty.spare_beds(empty.suite_of[r]), empty.pool_of(r)
            )
            stock[kind] += beds
            categories[kind] |= 1 << room.category
    targets, by_class = list(stock), defaultdict(list)
    for t, kind in enumerate(targets):
        by_class[kind.room_class].append(t)
    offered, elsewhere = [categories[kind] for kind in targets], len(targets)

    transport = Transport([*stock.values(), len(empty.students)])
    for students, one_room, _ in picks:
        worth, size = empty.class_values(students), len(students)
        members = [empty.students[i] for i in students]
        needs, pools = {student.categories for student in members}, (None, members[0].pool)
        links = sum(len(student.links.intersection(students)) for student in members)
        company = empty.problem.sign * empty.problem.friend_weight * links
        shortlist = [t for c in _best(worth, 2 * BEST_CLASSES) for t in by_class.get(c, ())]
        benefits = {}
        for t in shortlist + rng.choices(range(elsewhere), k=RANDOM_ARCS * size):
            room_class, in_room, in_suite, pool = targets[t]
            large_enough = (in_room if one_room else in_suite) >= size
            if large_enough and pool in pools and all(map(offered[t].__and__, needs)):
                together = company * (min(in_room, size) - 1) // max(1, size - 1)
                benefits[t] = FINENESS * (worth.get(room_class, 0) + together) // size
        benefits[elsewhere] = min([0, *benefits.values()]) - 1
        transport.add_item(benefits, units=size)

    first, last = list[Pick](), list[Pick]()
    for pick, t in zip(picks, transport.solve(), strict=True):
        advised = None if t == elsewhere else targets[t].room_class
        choosy = [empty.students[i] for i in pick.students if empty.students[i].only_listed]
        unlisted = any(advised is None or s.class_values.get(advised, 0) <= 0 for s in choosy)
        easy = len(pick.students) == 1 and not empty.is_bound(pick.students[0])
        if unlisted or (easy and advised is None):
            last.append(pick)
        else:
            first.append(pick._replace(advised_class=advised))
    return first + last


class _Place(NamedTuple):
    """A suite or a bed. Those of one key may trade their people, room for room."""

    trade_key: Hashable
    rooms: Sequence[int]
    people: Sequence[Group]  # for each of the rooms; none at all if it is vacant


def move_suites(housing: Housing, rng: Random) -> None:
    """Move whole suites of people among the suites with the same sizes of room."""
    places = []
    for suite, rooms in enumerate(housing.suites):
        residents = housing.residents(suite)
        if all(housing.students[i].fixed_room is None for i in residents):
            usable = [r for r in rooms if housing.rooms[r].capacity]
            usable.sort(key=lambda r: housing.rooms[r].capacity)
            trade_key = tuple(housing.rooms[r].capacity for r in usable), _tiers(housing, residents)
            people = [tuple(housing.living[r]) for r in usable] if residents else []
            places.append(_Place(trade_key, usable, people))
    _trade(housing, places, rng)


def move_loners(housing: Housing, rng: Random) -> None:
    """Move students with no tie to a suite among their own beds and their cohort's empty ones."""
    places = []
    for r, living in enumerate(housing.living):
        if cohort := housing.cohort_in(housing.suite_of[r]):
            places += [_Place((cohort, ()), (r,), ())] * housing.free_beds(r)
            for i in filter(lambda i: _is_loner(housing, i), living):
                places.append(_Place((cohort, _tiers(housing, [i])), (r,), [(i,)]))
    _trade(housing, places, rng)


def _is_loner(housing: Housing, i: int) -> bool:
    student = housing.students[i]
    if student.fixed_room is not None or student.avoids or len(housing.bound_to(i)) > 1:
        return False
    return not (housing.company(i, housing.where[i]) if housing.problem.sign > 0 else student.links)


def _tiers(housing: Housing, students: Group) -> tuple[int, ...]:
    """Under seniority, only like priorities trade."""
    problem = housing.problem
    return tuple(sorted({problem.tiers[i] for i in students})) if problem.seniority else ()


def _best(worth: Mapping[int, int], count: int) -> list[int]:
    return sorted(worth, key=worth.__getitem__, reverse=True)[:count]


def _trade(housing: Housing, places: list[_Place], rng: Random) -> None:
    numbers: dict[Hashable, int] = {}
    alike: dict[int, list[_Place]] = defaultdict(list)  # by target
    by_class: dict[Hashable, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    by_trade_key: dict[Hashable, dict[int, None]] = defaultdict(dict)
    for place in places:
        rooms = [housing.rooms[r] for r in place.rooms]
        key = place.trade_key, tuple((room.room_class, room.category) for room in rooms)
        alike[t := numbers.setdefault(key, len(numbers))].append(place)
        by_trade_key[place.trade_key][t] = None
        for room_class in {room.room_class for room in rooms}:
            by_class[place.trade_key][room_class].append(t)

    held = [(t, place) for t, own in alike.items() for place in own if place.people]
    transport = Transport([len(own) for own in alike.values()])
    for now, (trade_key, _, people) in held:
        shortlist = by_trade_key[trade_key]
        if len(shortlist) > FEW_TARGETS:
            classes = by_class[trade_key]
            worth = housing.class_values([i for group in people for i in group])
            best = _best({c: value for c, value in worth.items() if c in classes}, BEST_CLASSES)
            arcs = [t for c in best for t in rng.choices(classes[c], k=RANDOM_ARCS)]
            shortlist = dict.fromkeys([now, *arcs])
        values = ((t, _value(housing, people, alike[t][0].rooms)) for t in shortlist)
        transport.add_item({t: FINENESS * v + (t == now) for t, v in values if v is not None})

    moves = [(now, new, place) for (now, place), new in zip(held, transport.solve(), strict=True)]
    free = {t: [place for place in own if not place.people] for t, own in alike.items()}
    for now, new, place in moves:
        if new != now:
            free[now].append(place)
    for now, new, place in moves:
        if new != now:
            for group, r in zip(place.people, free[new].pop().rooms, strict=True):
                for i in group:
                    housing.move(i, r)


def _value(housing: Housing, people: Sequence[Group], rooms: Sequence[int]) -> int | None:
    """None if one of them may not have the room."""
    total = 0
    for group, r in zip(people, rooms, strict=True):
        for i in group:
            if not housing.problem.suits(i, r):
                return None
            total += housing.value(i, r)
    return total

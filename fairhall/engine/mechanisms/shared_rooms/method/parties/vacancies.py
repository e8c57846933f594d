"""Suites with empty beds, shelved so that a party need try only one of each shelf."""

import sys
from collections import OrderedDict, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group
from fairhall.engine.mechanisms.shared_rooms.method.parties.journal import Journal, Reader
from fairhall.engine.mechanisms.shared_rooms.method.parties.seating import (
    Seats,
    arrange,
    utility_of,
)
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort

OFFERS = 4  # suites that a group compares
SENIORS_TASTE = 3  # further times that a room's value counts for a group, under seniority


class _Vacancy(NamedTuple):
    lot: int
    category: int
    beds: int


@dataclass(eq=False, slots=True)
class _Shelf:
    """Suites that only the avoid pairs and friendships of their residents tell apart."""

    cohort: Cohort | None
    rooms: tuple[_Vacancy, ...]
    spare: int
    widest: int  # the most empty beds in one room
    categories: int
    snugness: tuple[int, ...]  # the least is taken first, which keeps what others may need
    suites: OrderedDict[int, None] = field(default_factory=OrderedDict)


class _Request(NamedTuple):
    party: Group
    one_room: bool
    cohort: Cohort
    categories: set[int]  # those of each member
    most_beds: int = sys.maxsize  # of an empty suite that it may open
    besides: Collection[int] = ()  # suites


class Vacancies:
    def __init__(self, housing: Journal) -> None:
        self.housing, self._reader = housing, Reader(housing)
        self._shelves: dict[tuple[Cohort | None, tuple[_Vacancy, ...]], _Shelf] = {}
        self._shelf_of: dict[int, _Shelf] = {}
        # With each shelf, the categories of its vacant rooms in that lot.
        self._by_lot: dict[Cohort | None, dict[int, dict[_Shelf, int]]] = defaultdict(dict)
        self._by_spare: dict[Cohort | None, dict[int, dict[_Shelf, int]]] = defaultdict(dict)

    def any_for(self, party: Group) -> Seats | None:
        """The snuggest empty beds for an unplaced party. None only if it fits nowhere."""
        request = self._request(party, one_room=False)
        return request and next((seats for _, seats in self._anywhere(request)), None)

    def best_for(
        self, party: Group, most_beds: int, *, one_room: bool = False, advised: int | None = None
    ) -> Seats | None:
        """Well-liked empty beds. It opens a suite of over `most_beds` only if nothing else fits."""
        housing, request = self.housing, self._request(party, one_room)
        if not request or not (snuggest := next(self._anywhere(request), None)):
            return None
        shelf, last_resort = snuggest
        linked = sorted({housing.suite_of[r] for i in party for r in housing.linked_rooms(i)})
        most_beds = max(most_beds, len(party), 0 if shelf.cohort else shelf.spare)
        offers = self._offers(request._replace(most_beds=most_beds, besides=linked), advised)
        offers += filter(None, (arrange(housing, party, s, one_room=one_room) for s in linked))
        if len(offers) < 2:
            return offers[0] if offers else last_resort
        return max(offers, key=self._appeal)

    def _appeal(self, seats: Seats) -> int:
        """Under seniority the room counts for more: a whole group gets its due only as it picks."""
        housing = self.housing
        values = (housing.value(i, r) for i, r in seats.items() if housing.students[i].group)
        return utility_of(housing, seats) + SENIORS_TASTE * housing.problem.seniority * sum(values)

    def rooms_in(self, lot: int, i: int) -> Iterator[int]:
        """Every room of the lot with an empty bed that cohort and category leave to the student."""
        self._catch_up()
        housing, student = self.housing, self.housing.students[i]
        for cohort in (student.cohort, None):
            for shelf, categories in self._by_lot[cohort].get(lot, {}).items():
                if categories & student.categories:
                    rooms = (r for suite in shelf.suites for r in housing.suites[suite])
                    yield from (
                        r for r in rooms if housing.rooms[r].lot == lot and housing.free_beds(r)
                    )

    def _request(self, party: Group, one_room: bool) -> _Request | None:
        """None if its members may not live together."""
        self._catch_up()
        members = [self.housing.students[i] for i in party]
        cohort = members[0].cohort
        if any(s.cohort != cohort or not s.avoids.isdisjoint(party) for s in members[1:]):
            return None
        return _Request(party, one_room, cohort, {s.categories for s in members})

    def _offers(self, request: _Request, advised: int | None) -> list[Seats]:
        """Seats in the advised lot, or else in the best lots that have any."""
        if advised is not None and (found := next(self._in_lots(request, [advised]), None)):
            return [found[1]]
        worth = self.housing.worth(request.party)
        enough = 1 if request.one_room or len(request.party) == 1 else OFFERS
        offers: list[Seats] = []
        best_first = sorted(filter(worth.__getitem__, worth), key=worth.__getitem__, reverse=True)
        for value, lots in groupby(best_first, key=worth.__getitem__):
            if len(offers) >= enough or (offers and value < 0):
                break
            kinds: set[tuple[int, int]] = set()
            for shelf, seats in islice(self._in_lots(request, lots), enough):
                if (kind := (shelf.widest, shelf.rooms[0].lot)) in kinds:
                    break
                kinds.add(kind)
                offers.append(seats)
        if not offers or utility_of(self.housing, offers[0]) < 0:
            for shelf, seats in self._anywhere(request):
                if all(worth.get(room.lot, 0) >= 0 for room in shelf.rooms):
                    return [*offers, seats]
        return offers

    def _in_lots(self, request: _Request, lots: Iterable[int]) -> Iterator[tuple[_Shelf, Seats]]:
        own, empty, size = self._by_lot[request.cohort], self._by_lot[None], len(request.party)
        wanted = 0
        for categories in request.categories:
            wanted |= categories
        shelves = [
            shelf
            for lot in lots
            for index in (own, empty)
            if lot in index
            for shelf, categories in index[lot].items()
            if shelf.spare >= size and categories & wanted
        ]
        return self._try(request, sorted(shelves, key=lambda shelf: shelf.snugness))

    def _anywhere(self, request: _Request) -> Iterator[tuple[_Shelf, Seats]]:
        """The suites of its own cohort before the empty ones, and the smallest first."""
        for i in request.party:
            if (student := self.housing.students[i]).only_listed:
                return self._in_lots(request, (lot for lot, v in student.worth.items() if v > 0))
        shelves = (
            shelf
            for index in (self._by_spare[request.cohort], self._by_spare[None])
            for spare in sorted(index)
            if spare >= len(request.party)
            for shelf in index[spare]
        )
        return self._try(request, shelves)

    def _try(self, request: _Request, shelves: Iterable[_Shelf]) -> Iterator[tuple[_Shelf, Seats]]:
        housing, (party, one_room, _, categories, most_beds, besides) = self.housing, request
        for shelf in shelves:
            if (one_room and shelf.widest < len(party)) or (
                shelf.spare > most_beds and not shelf.cohort
            ):
                continue
            if all(map(shelf.categories.__and__, categories)):
                for suite in shelf.suites:
                    if suite in besides:
                        continue
                    if seats := arrange(housing, party, suite, one_room=one_room):
                        yield shelf, seats
                        break
                    if housing.may_share(party, suite):
                        break  # the rooms are at fault, and all on the shelf are alike

    def _catch_up(self) -> None:
        housing = self.housing
        for suite in self._reader.news():
            if shelf := self._shelf_of.pop(suite, None):
                del shelf.suites[suite]
                if not shelf.suites:
                    self._withdraw(shelf)
            rooms = [
                _Vacancy(housing.rooms[r].lot, housing.rooms[r].category, beds)
                for r in housing.suites[suite]
                if (beds := housing.free_beds(r))
            ]
            if rooms:
                key = housing.cohort_in(suite), tuple(sorted(rooms))
                shelf = self._shelves.get(key) or self._new_shelf(*key, suite)
                if not shelf.suites:
                    self._display(shelf)
                shelf.suites[suite], self._shelf_of[suite] = None, shelf

    def _new_shelf(self, cohort: Cohort | None, rooms: tuple[_Vacancy, ...], suite: int) -> _Shelf:
        housing, beds = self.housing, [room.beds for room in rooms]
        terms = [housing.rooms[r].terms for r in housing.suites[suite] if housing.free_beds(r)]
        snugness = (
            cohort is None,
            -max(len(each.requires) for each in terms),
            sum(beds),
            any(each.accessible for each in terms),
            all(each.pool is None for each in terms),
        )
        categories = sum({1 << room.category for room in rooms})
        shelf = _Shelf(cohort, rooms, sum(beds), max(beds), categories, snugness)
        self._shelves[cohort, rooms] = shelf
        return shelf

    def _display(self, shelf: _Shelf) -> None:
        self._by_spare[shelf.cohort].setdefault(shelf.spare, {})[shelf] = shelf.categories
        for room in shelf.rooms:
            in_lot = self._by_lot[shelf.cohort].setdefault(room.lot, {})
            in_lot[shelf] = in_lot.get(shelf, 0) | 1 << room.category

    def _withdraw(self, shelf: _Shelf) -> None:
        places = [(self._by_lot[shelf.cohort], lot) for lot in {room.lot for room in shelf.rooms}]
        for index, key in [*places, (self._by_spare[shelf.cohort], shelf.spare)]:
            del index[key][shelf]
            if not index[key]:
                del index[key]

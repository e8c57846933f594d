"""Suites with empty beds, in buckets, so that a party need try only one of each."""

import sys
from collections import OrderedDict, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group
from fairhall.engine.mechanisms.shared_rooms.method.parties.seating import (
    Seats,
    arrange,
    utility_of,
)
from fairhall.engine.mechanisms.shared_rooms.method.parties.tracked_housing import (
    ChangedSuites,
    TrackedHousing,
)
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort

OFFERS = 4  # suites that a group compares
SENIORS_TASTE = 3  # further times that a room's value counts for a group, under seniority


class _Vacancy(NamedTuple):
    room_class: int
    category: int
    beds: int


@dataclass(eq=False, slots=True)
class _Bucket:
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
    def __init__(self, housing: TrackedHousing) -> None:
        self.housing, self._changed_suites = housing, ChangedSuites(housing)
        self._buckets: dict[tuple[Cohort | None, tuple[_Vacancy, ...]], _Bucket] = {}
        self._bucket_of: dict[int, _Bucket] = {}
        # With each bucket, the categories of its vacant rooms in that class.
        self._by_class: dict[Cohort | None, dict[int, dict[_Bucket, int]]] = defaultdict(dict)
        self._by_spare: dict[Cohort | None, dict[int, dict[_Bucket, int]]] = defaultdict(dict)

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
        bucket, last_resort = snuggest
        linked = sorted({housing.suite_of[r] for i in party for r in housing.linked_rooms(i)})
        most_beds = max(most_beds, len(party), 0 if bucket.cohort else bucket.spare)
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

    def rooms_in(self, room_class: int, i: int) -> Iterator[int]:
        """The class's rooms with an empty bed that cohort and category leave to the student."""
        self._catch_up()
        housing, student = self.housing, self.housing.students[i]
        for cohort in (student.cohort, None):
            for bucket, categories in self._by_class[cohort].get(room_class, {}).items():
                if categories & student.categories:
                    rooms = (r for suite in bucket.suites for r in housing.suites[suite])
                    yield from (
                        r
                        for r in rooms
                        if housing.rooms[r].room_class == room_class and housing.free_beds(r)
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
        """Seats in the advised class, or else in the best classes that have any."""
        if advised is not None and (found := next(self._in_classes(request, [advised]), None)):
            return [found[1]]
        worth = self.housing.class_values(request.party)
        enough = 1 if request.one_room or len(request.party) == 1 else OFFERS
        offers: list[Seats] = []
        best_first = sorted(filter(worth.__getitem__, worth), key=worth.__getitem__, reverse=True)
        for value, classes in groupby(best_first, key=worth.__getitem__):
            if len(offers) >= enough or (offers and value < 0):
                break
            kinds: set[tuple[int, int]] = set()
            for bucket, seats in islice(self._in_classes(request, classes), enough):
                if (kind := (bucket.widest, bucket.rooms[0].room_class)) in kinds:
                    break
                kinds.add(kind)
                offers.append(seats)
        if not offers or utility_of(self.housing, offers[0]) < 0:
            for bucket, seats in self._anywhere(request):
                if all(worth.get(room.room_class, 0) >= 0 for room in bucket.rooms):
                    return [*offers, seats]
        return offers

    def _in_classes(
        self, request: _Request, classes: Iterable[int]
    ) -> Iterator[tuple[_Bucket, Seats]]:
        own, empty, size = self._by_class[request.cohort], self._by_class[None], len(request.party)
        wanted = 0
        for categories in request.categories:
            wanted |= categories
        buckets = [
            bucket
            for c in classes
            for index in (own, empty)
            if c in index
            for bucket, categories in index[c].items()
            if bucket.spare >= size and categories & wanted
        ]
        return self._try(request, sorted(buckets, key=lambda bucket: bucket.snugness))

    def _anywhere(self, request: _Request) -> Iterator[tuple[_Bucket, Seats]]:
        """The suites of its own cohort before the empty ones, and the smallest first."""
        for i in request.party:
            if (student := self.housing.students[i]).only_listed:
                return self._in_classes(
                    request, (c for c, v in student.class_values.items() if v > 0)
                )
        buckets = (
            bucket
            for index in (self._by_spare[request.cohort], self._by_spare[None])
            for spare in sorted(index)
            if spare >= len(request.party)
            for bucket in index[spare]
        )
        return self._try(request, buckets)

    def _try(
        self, request: _Request, buckets: Iterable[_Bucket]
    ) -> Iterator[tuple[_Bucket, Seats]]:
        housing, (party, one_room, _, categories, most_beds, besides) = self.housing, request
        for bucket in buckets:
            if (one_room and bucket.widest < len(party)) or (
                bucket.spare > most_beds and not bucket.cohort
            ):
                continue
            if all(map(bucket.categories.__and__, categories)):
                for suite in bucket.suites:
                    if suite in besides:
                        continue
                    if seats := arrange(housing, party, suite, one_room=one_room):
                        yield bucket, seats
                        break
                    if housing.may_share(party, suite):
                        break  # the rooms are at fault, and all in the bucket are alike

    def _catch_up(self) -> None:
        housing = self.housing
        for suite in self._changed_suites.since_last_call():
            if bucket := self._bucket_of.pop(suite, None):
                del bucket.suites[suite]
                if not bucket.suites:
                    self._remove_from_indexes(bucket)
            rooms = [
                _Vacancy(housing.rooms[r].room_class, housing.rooms[r].category, beds)
                for r in housing.suites[suite]
                if (beds := housing.free_beds(r))
            ]
            if rooms:
                key = housing.cohort_in(suite), tuple(sorted(rooms))
                bucket = self._buckets.get(key) or self._new_bucket(*key, suite)
                if not bucket.suites:
                    self._add_to_indexes(bucket)
                bucket.suites[suite], self._bucket_of[suite] = None, bucket

    def _new_bucket(
        self, cohort: Cohort | None, rooms: tuple[_Vacancy, ...], suite: int
    ) -> _Bucket:
        housing, beds = self.housing, [room.beds for room in rooms]
        attributes = [
            housing.rooms[r].attributes for r in housing.suites[suite] if housing.free_beds(r)
        ]
        snugness = (
            cohort is None,
            -max(len(each.requires) for each in attributes),
            sum(beds),
            any(each.accessible for each in attributes),
            all(each.pool is None for each in attributes),
        )
        categories = sum({1 << room.category for room in rooms})
        bucket = _Bucket(cohort, rooms, sum(beds), max(beds), categories, snugness)
        self._buckets[cohort, rooms] = bucket
        return bucket

    def _add_to_indexes(self, bucket: _Bucket) -> None:
        self._by_spare[bucket.cohort].setdefault(bucket.spare, {})[bucket] = bucket.categories
        for room in bucket.rooms:
            in_class = self._by_class[bucket.cohort].setdefault(room.room_class, {})
            in_class[bucket] = in_class.get(bucket, 0) | 1 << room.category

    def _remove_from_indexes(self, bucket: _Bucket) -> None:
        places = [
            (self._by_class[bucket.cohort], c) for c in {room.room_class for room in bucket.rooms}
        ]
        for index, key in [*places, (self._by_spare[bucket.cohort], bucket.spare)]:
            del index[key][bucket]
            if not index[key]:
                del index[key]

"""The open beds that a student would rather have, found without comparing all pairs.

A student has company only in the few rooms where a link lives, and those are tried one by one. In
every other room company is 0, so only the room's class matters, and the first open bed of a class
stands for all. Beds are put in buckets, within which only an avoid pair, a holder's list or a
priority tells two apart. A whole group's beds are in none, since they change hands only within
their suite.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import chain, islice, product
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.checks.housing import Bed, Housing
from fairhall.engine.mechanisms.shared_rooms.checks.rules import is_off_limits
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort

_ANY = -1  # every category


class _Bucket(NamedTuple):
    category: int
    holders_categories: int
    beds: list[Bed]


_BucketKey = tuple[int, int, int]  # room class, category, and the holder's categories
Buckets = dict[int, list[_Bucket]]  # by class


class BetterBed(NamedTuple):
    """A bed, and what a student would gain by having it in place of their own."""

    bed: Bed
    more_value: int
    more_company: int
    more_utility: int

    @property
    def better_on_both(self) -> bool:
        return self.more_value > 0 and self.more_company > 0


class _CohortKey(NamedTuple):
    """Who may live in a bed's suite, and who would come in exchange."""

    takes: Cohort | None  # None: any
    empty: bool
    holder: Cohort | None  # None: any


class Beds(Enum):
    ALL = auto()
    EMPTY = auto()
    OF_JUNIORS = auto()  # held by a worse priority than that of whoever asks


class BedIndex:
    """The beds of one sort that could change hands."""

    def __init__(self, housing: Housing, sort: Beds = Beds.ALL) -> None:
        self.housing, self.problem, self._sort = housing, housing.problem, sort
        self._by_priority = sort is Beds.OF_JUNIORS or self.problem.seniority
        self._by_cohorts: dict[_CohortKey, dict[_BucketKey, list[Bed]]] = defaultdict(dict)
        self._buckets: dict[tuple[object, ...], Buckets] = {}
        beds = [bed for r in range(len(self.problem.rooms)) for bed in self._beds(r)]
        if self._by_priority:
            beds.sort(key=self._tier, reverse=True)
        for bed in beds:
            room = self.problem.rooms[bed.room]
            theirs = _ANY if bed.holder is None else self.problem.students[bed.holder].categories
            alike = room.room_class, room.category, theirs
            for key in self._cohort_keys(bed):
                self._by_cohorts[key].setdefault(alike, []).append(bed)

    def has_better(self, i: int) -> bool:
        """Whether an open bed has more value to a placed student, and no less company."""
        return any(better.more_value > 0 <= better.more_company for better in self.envied(i))

    def envied(self, i: int, enough: int = 1) -> list[BetterBed]:
        """Open beds of more utility to a placed student, one a room, Pareto-envied and best first.

        These are all such rooms of their links or their suite, and the best `enough` others.
        """
        if self.housing.is_fixed(i):
            return []
        better_beds = []
        linked = self.linked_rooms(i) | self._rest_of_suite(i)
        for r, links in linked.items():
            for better in self.tempting(i, r, links):
                if self.housing.rule_closing(i, better.bed) is None:
                    better_beds.append(better)
                    break
        better_beds += islice(self._among_strangers(i, {*linked, self.housing.home[i]}), enough)
        return sorted(
            better_beds, key=lambda better: (not better.better_on_both, -better.more_utility)
        )

    def linked_rooms(self, i: int) -> dict[int, int]:
        """How many of the student's links live in each other room."""
        home, links = self.housing.home, self.problem.students[i].links
        counts: dict[int, int] = {}
        for r in sorted([home[k] for k in links if home.get(k, home[i]) != home[i]]):
            counts[r] = counts.get(r, 0) + 1
        return counts

    def _rest_of_suite(self, i: int) -> dict[int, int]:
        """The same for the other rooms of the student's suite."""
        problem, home = self.problem, self.housing.home[i]
        rooms, links = problem.suites[problem.suite_of[home]], problem.students[i].links
        return {r: len(links.intersection(self.housing.living[r])) for r in rooms if r != home}

    def tempting(self, i: int, r: int, links: int) -> Iterator[BetterBed]:
        """The beds of more utility, open or not, in a room with so many links; best first."""
        own, sign = self.problem.students[i].links, self.problem.sign
        more_value = self.problem.value(i, r) - self.housing.value[i]
        for ousts_link in (False, True)[::sign]:
            more_company = sign * (links - ousts_link) - self.housing.company[i]
            more_utility = more_value + self.problem.friend_weight * more_company
            if more_utility > 0:
                beds = (b for b in self._beds_for(i, r) if (b.holder in own) == ousts_link)
                yield from (BetterBed(bed, more_value, more_company, more_utility) for bed in beds)

    def open_beds(self, i: int, classes: Iterable[int]) -> Iterator[Bed]:
        """The beds of these classes that are open to a placed student, class by class."""
        near = self._rest_of_suite(i)
        for room_class in classes:
            rooms = (r for r in near if self.problem.rooms[r].room_class == room_class)
            beds = (bed for r in rooms for bed in self._beds_for(i, r))
            yield from (bed for bed in beds if self.housing.rule_closing(i, bed) is None)
            yield from self._bucketed_for(i, [room_class])

    def _bucketed_for(self, i: int, classes: Iterable[int]) -> Iterator[Bed]:
        housing, student, home = self.housing, self.problem.students[i], self.housing.home[i]
        if student.fixed_room is not None or i in housing.in_whole_group:
            return
        buckets, own, least = (
            self._buckets_for(i),
            self.problem.rooms[home].category,
            self._least(i),
        )
        for room_class in filter(buckets.__contains__, classes):
            if is_off_limits(student, room_class):
                continue
            for category, theirs, beds in buckets[room_class]:
                for bed in beds if student.categories >> category & theirs >> own & 1 else ():
                    if least and self._tier(bed) < least:
                        break
                    if bed.room != home and housing.rule_closing(i, bed) is None:
                        yield bed

    def _among_strangers(self, i: int, seen: set[int]) -> Iterator[BetterBed]:
        housing, utility = self.housing, self.housing.utility(i)
        choices = self.problem.students[i].choices
        if utility >= 0 and (not choices or utility >= choices[0].value):
            return
        for bed in self._bucketed_for(i, self._classes_above(i, utility)):
            if bed.room not in seen:
                seen.add(bed.room)
                value = self.problem.value(i, bed.room)
                yield BetterBed(bed, value - housing.value[i], -housing.company[i], value - utility)

    def _classes_above(self, i: int, floor: int) -> Iterable[int]:
        """The classes that are worth more than `floor`, best first."""
        worth = self.problem.students[i].class_values
        listed = [c for c, value in worth.items() if value > floor]
        listed.sort(key=worth.__getitem__, reverse=True)
        if floor >= 0:
            return listed
        unlisted = (c for c in self._buckets_for(i) if c not in worth)
        wanted = sum(worth[c] > 0 for c in listed)
        return chain(listed[:wanted], unlisted, listed[wanted:])

    def _beds(self, r: int) -> Iterable[Bed]:
        if self._sort is Beds.EMPTY:
            return [Bed(r, None)] if self.housing.empty_beds[r] > 0 else []
        if self._sort is Beds.OF_JUNIORS:
            return [Bed(r, holder) for holder in self.housing.living[r]]
        return self.housing.beds(r)

    def _beds_for(self, i: int, r: int) -> Iterable[Bed]:
        if self._sort is Beds.OF_JUNIORS:
            return (bed for bed in self._beds(r) if self._tier(bed) >= self._least(i))
        return self._beds(r)

    def _tier(self, bed: Bed) -> int:
        """An empty bed counts as one of the very worst priority."""
        return len(self.problem.students) if bed.holder is None else self.problem.tiers[bed.holder]

    def _least(self, i: int) -> int:
        """The best tier whose beds the student may ask for."""
        return self.problem.tiers[i] + (self._sort is Beds.OF_JUNIORS) if self._by_priority else 0

    def _cohort_keys(self, bed: Bed) -> list[_CohortKey]:
        """The buckets in which a bed belongs: none if nobody from elsewhere could take it."""
        cohorts = self.housing.cohorts_binding(bed)
        if len(cohorts) > 1 or self.housing.empty_beds[bed.room] < 0:
            return []
        takes = min(cohorts, default=None)
        if bed.holder is None:
            return [_CohortKey(takes, True, None)]
        holder = self.problem.students[bed.holder]
        if holder.fixed_room is not None or bed.holder in self.housing.in_whole_group:
            return []
        return [_CohortKey(takes, False, cohort) for cohort in (holder.cohort, None)]

    def _buckets_for(self, i: int) -> Buckets:
        housing, home = self.housing, self.housing.home[i]
        beside = housing.cohorts_binding(Bed(home, i))
        key = self.problem.students[i].cohort, beside, housing.empty_beds[home] < 0
        if key not in self._buckets:
            self._buckets[key] = self._gather(*key)
        return self._buckets[key]

    def _gather(self, cohort: Cohort, beside: frozenset[Cohort], home_overfull: bool) -> Buckets:
        """The beds that cohorts leave open to such a student, the empty ones first."""
        holders: list[tuple[bool, Cohort | None]] = [(True, None)]
        if len(beside) <= 1 and not home_overfull:
            holders.append((False, min(beside, default=None)))
        buckets: Buckets = {}
        for holder, takes in product(holders, (cohort, None)):
            alike = self._by_cohorts[_CohortKey(takes, *holder)]
            for (room_class, category, theirs), beds in alike.items():
                buckets.setdefault(room_class, []).append(_Bucket(category, theirs, beds))
        for own in buckets.values():
            own.sort(key=self._plainest_first)
        return buckets

    def _plainest_first(self, bucket: _Bucket) -> tuple[bool, ...]:
        """Of equal beds, staff are shown one that is empty, or that no access need claims."""
        bed = bucket.beds[0]
        room = self.problem.rooms[bed.room]
        needed = bed.holder is not None and self.problem.students[bed.holder].needs_access
        unbound = room.pool is None and not self.housing.cohorts_binding(bed)
        return bed.holder is not None, needed, unbound, room.accessible

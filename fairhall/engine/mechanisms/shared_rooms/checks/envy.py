"""The open beds that a student would rather have, found without comparing all pairs.

A student has company only in the few rooms where a link lives, and those are tried one by one. In
every other room company is 0, so only the lot matters, and the first open bed of a lot stands for
all. Beds are shelved so that only an avoid pair, a holder's list or a priority tells two of one
shelf apart. A whole group's beds are on none, since they change hands only within their suite.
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


class _Shelf(NamedTuple):
    category: int
    holders_categories: int
    beds: list[Bed]


Shelves = dict[int, list[_Shelf]]  # by lot


class BetterBed(NamedTuple):
    """A bed, and what a student would gain by having it in place of their own."""

    bed: Bed
    more_value: int
    more_company: int
    more_utility: int

    @property
    def better_on_both(self) -> bool:
        return self.more_value > 0 and self.more_company > 0


class _Terms(NamedTuple):
    """Who may live in a bed's suite, and who would come in exchange."""

    takes: Cohort | None  # None: any
    empty: bool
    holder: Cohort | None  # None: any


class Beds(Enum):
    ALL = auto()
    EMPTY = auto()
    OF_JUNIORS = auto()  # held by a worse priority than that of whoever asks


class Market:
    """The beds of one sort that could change hands."""

    def __init__(self, housing: Housing, sort: Beds = Beds.ALL) -> None:
        self.housing, self.problem, self._sort = housing, housing.problem, sort
        self._by_priority = sort is Beds.OF_JUNIORS or self.problem.seniority
        self._stock: dict[_Terms, dict[tuple[int, int, int], list[Bed]]] = defaultdict(dict)
        self._shelves: dict[tuple[object, ...], Shelves] = {}
        beds = [bed for r in range(len(self.problem.rooms)) for bed in self._beds(r)]
        if self._by_priority:
            beds.sort(key=self._tier, reverse=True)
        for bed in beds:
            room = self.problem.rooms[bed.room]
            theirs = _ANY if bed.holder is None else self.problem.students[bed.holder].categories
            for terms in self._terms(bed):
                self._stock[terms].setdefault((room.lot, room.category, theirs), []).append(bed)

    def has_better(self, i: int) -> bool:
        """Whether an open bed has more value to a placed student, and no less company."""
        return any(offer.more_value > 0 <= offer.more_company for offer in self.envied(i))

    def envied(self, i: int, enough: int = 1) -> list[BetterBed]:
        """Open beds of more utility to a placed student, one a room, Pareto-envied and best first.

        These are all such rooms of their links or their suite, and the best `enough` others.
        """
        if self.housing.is_fixed(i):
            return []
        offers = []
        linked = self.linked_rooms(i) | self._rest_of_suite(i)
        for r, links in linked.items():
            for offer in self.tempting(i, r, links):
                if self.housing.rule_closing(i, offer.bed) is None:
                    offers.append(offer)
                    break
        offers += islice(self._among_strangers(i, {*linked, self.housing.home[i]}), enough)
        return sorted(offers, key=lambda offer: (not offer.better_on_both, -offer.more_utility))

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

    def open_beds(self, i: int, lots: Iterable[int]) -> Iterator[Bed]:
        """The beds of these lots that are open to a placed student, lot by lot."""
        near = self._rest_of_suite(i)
        for lot in lots:
            beds = (
                b for r in near if self.problem.rooms[r].lot == lot for b in self._beds_for(i, r)
            )
            yield from (bed for bed in beds if self.housing.rule_closing(i, bed) is None)
            yield from self._shelved_for(i, [lot])

    def _shelved_for(self, i: int, lots: Iterable[int]) -> Iterator[Bed]:
        housing, student, home = self.housing, self.problem.students[i], self.housing.home[i]
        if student.fixed_room is not None or i in housing.in_whole_group:
            return
        shelves, own, least = (
            self._shelves_for(i),
            self.problem.rooms[home].category,
            self._least(i),
        )
        for lot in filter(shelves.__contains__, lots):
            if is_off_limits(student, lot):
                continue
            for category, theirs, beds in shelves[lot]:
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
        for bed in self._shelved_for(i, self._lots_above(i, utility)):
            if bed.room not in seen:
                seen.add(bed.room)
                value = self.problem.value(i, bed.room)
                yield BetterBed(bed, value - housing.value[i], -housing.company[i], value - utility)

    def _lots_above(self, i: int, floor: int) -> Iterable[int]:
        """The lots that are worth more than `floor`, best first."""
        worth = self.problem.students[i].worth
        listed = [lot for lot, value in worth.items() if value > floor]
        listed.sort(key=worth.__getitem__, reverse=True)
        if floor >= 0:
            return listed
        unlisted = (lot for lot in self._shelves_for(i) if lot not in worth)
        wanted = sum(worth[lot] > 0 for lot in listed)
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

    def _terms(self, bed: Bed) -> list[_Terms]:
        """The shelves on which a bed belongs: none if nobody from elsewhere could take it."""
        cohorts = self.housing.cohorts_binding(bed)
        if len(cohorts) > 1 or self.housing.empty_beds[bed.room] < 0:
            return []
        takes = min(cohorts, default=None)
        if bed.holder is None:
            return [_Terms(takes, True, None)]
        holder = self.problem.students[bed.holder]
        if holder.fixed_room is not None or bed.holder in self.housing.in_whole_group:
            return []
        return [_Terms(takes, False, cohort) for cohort in (holder.cohort, None)]

    def _shelves_for(self, i: int) -> Shelves:
        housing, home = self.housing, self.housing.home[i]
        beside = housing.cohorts_binding(Bed(home, i))
        key = self.problem.students[i].cohort, beside, housing.empty_beds[home] < 0
        if key not in self._shelves:
            self._shelves[key] = self._gather(*key)
        return self._shelves[key]

    def _gather(self, cohort: Cohort, beside: frozenset[Cohort], home_overfull: bool) -> Shelves:
        """The beds that cohorts leave open to such a student, the empty ones first."""
        holders: list[tuple[bool, Cohort | None]] = [(True, None)]
        if len(beside) <= 1 and not home_overfull:
            holders.append((False, min(beside, default=None)))
        shelves: Shelves = {}
        for holder, takes in product(holders, (cohort, None)):
            for (lot, category, theirs), beds in self._stock[_Terms(takes, *holder)].items():
                shelves.setdefault(lot, []).append(_Shelf(category, theirs, beds))
        for own in shelves.values():
            own.sort(key=self._plainest_first)
        return shelves

    def _plainest_first(self, shelf: _Shelf) -> tuple[bool, ...]:
        """Of equal beds, staff are shown one that is empty, or that no access need claims."""
        bed = shelf.beds[0]
        room = self.problem.rooms[bed.room]
        needed = bed.holder is not None and self.problem.students[bed.holder].needs_access
        unbound = room.pool is None and not self.housing.cohorts_binding(bed)
        return bed.holder is not None, needed, unbound, room.accessible

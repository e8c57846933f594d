"""The open beds that a student would rather have, found without comparing all pairs.

A student has company only in the few rooms where a link lives, and those are tried one by one. In
every other room company is 0, so only the lot matters, and the first open bed of a lot stands for
all. Beds are shelved so that nothing but an avoid pair tells two of one shelf apart.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice, product
from typing import NamedTuple

from mechanisms.shared_rooms.checks.housing import Bed, Housing

Shelves = dict[int, list[list[Bed]]]  # by lot


class Offer(NamedTuple):
    """A bed, and what a student would gain by having it in place of their own."""

    bed: Bed
    more_value: int
    more_company: int
    more_utility: int

    @property
    def better_on_both(self) -> bool:
        return self.more_value > 0 and self.more_company > 0


class _Terms(NamedTuple):
    """What a bed asks of whoever takes it, and its holder of the bed given in exchange."""

    takes_pool: str | None  # None: any
    accessible: bool
    empty: bool
    holder_pool: str | None  # None: any
    holder_needs_access: bool


class Market:
    """The beds that could change hands: all of them, or only the empty ones."""

    def __init__(self, housing: Housing, *, only_empty: bool = False) -> None:
        self.housing, self.problem = housing, housing.problem
        self._only_empty = only_empty
        self._stock: dict[_Terms, dict[int, list[Bed]]] = defaultdict(lambda: defaultdict(list))
        self._shelves: dict[tuple[object, ...], Shelves] = {}
        for r, room in enumerate(self.problem.rooms):
            for bed in self._beds(r):
                for terms in self._terms(bed):
                    self._stock[terms][room.lot].append(bed)

    def envied(self, i: int, enough: int = 1) -> list[Offer]:
        """Open beds of more utility to a placed student, one a room, Pareto-envied and best first.

        These are all such rooms where a link lives, and the best `enough` of the others.
        """
        if self.housing.is_fixed(i):
            return []
        offers = []
        linked = self.linked_rooms(i)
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

    def tempting(self, i: int, r: int, links: int) -> Iterator[Offer]:
        """The beds of more utility, open or not, in a room with so many links; best first."""
        own, sign = self.problem.students[i].links, self.problem.sign
        more_value = self.problem.value(i, r) - self.housing.value[i]
        for ousts_link in (False, True)[::sign]:
            more_company = sign * (links - ousts_link) - self.housing.company[i]
            more_utility = more_value + self.problem.friend_weight * more_company
            if more_utility > 0:
                beds = (bed for bed in self._beds(r) if (bed.holder in own) == ousts_link)
                yield from (Offer(bed, more_value, more_company, more_utility) for bed in beds)

    def open_beds(self, i: int, lots: Iterable[int]) -> Iterator[Bed]:
        """The beds of these lots that are open to a placed student, lot by lot."""
        if self.housing.is_fixed(i):
            return
        shelves, home = self._shelves_for(i), self.housing.home[i]
        for lot in filter(shelves.__contains__, lots):
            for bed in chain.from_iterable(shelves[lot]):
                if bed.room != home and self.housing.rule_closing(i, bed) is None:
                    yield bed

    def _among_strangers(self, i: int, seen: set[int]) -> Iterator[Offer]:
        housing, utility = self.housing, self.housing.utility(i)
        choices = self.problem.students[i].choices
        if utility >= 0 and (not choices or utility >= choices[0].value):
            return
        for bed in self.open_beds(i, self._lots_above(i, utility)):
            if bed.room not in seen:
                seen.add(bed.room)
                value = self.problem.value(i, bed.room)
                yield Offer(bed, value - housing.value[i], -housing.company[i], value - utility)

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
        if self._only_empty:
            return [Bed(r, None)] if self.housing.empty_beds[r] > 0 else []
        return self.housing.beds(r)

    def _terms(self, bed: Bed) -> list[_Terms]:
        """The shelves on which a bed belongs: none if nobody could take it."""
        pools = self.housing.pools_binding(bed)
        if len(pools) > 1 or self.housing.empty_beds[bed.room] < 0:
            return []
        takes, accessible = min(pools, default=None), self.problem.rooms[bed.room].accessible
        if bed.holder is None:
            return [_Terms(takes, accessible, True, None, False)]
        holder = self.problem.students[bed.holder]
        if holder.fixed_room is not None:
            return []
        return [
            _Terms(takes, accessible, False, pool, holder.needs_access)
            for pool in (holder.pool, None)
        ]

    def _shelves_for(self, i: int) -> Shelves:
        student, home = self.problem.students[i], self.housing.home[i]
        key = (
            student.pool,
            student.needs_access,
            self.housing.pools_binding(Bed(home, i)),
            self.problem.rooms[home].accessible,
            self.housing.empty_beds[home] < 0,
        )
        if key not in self._shelves:
            self._shelves[key] = self._gather(*key)
        return self._shelves[key]

    def _gather(
        self,
        pool: str,
        needs_access: bool,
        home_pools: frozenset[str],
        home_accessible: bool,
        home_overfull: bool,
    ) -> Shelves:
        """The beds that pool and access leave open to such a student, the empty ones first."""
        holders: list[tuple[bool, str | None, bool]] = [(True, None, False)]
        if len(home_pools) <= 1 and not home_overfull:
            home_takes = min(home_pools, default=None)
            holders += [(False, home_takes, needs) for needs in {False, home_accessible}]
        shelves: Shelves = {}
        for holder, takes, accessible in product(holders, (pool, None), {True, needs_access}):
            for lot, beds in self._stock.get(_Terms(takes, accessible, *holder), {}).items():
                shelves.setdefault(lot, []).append(beds)
        return shelves

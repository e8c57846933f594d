"""Who is Pareto-envious of which rooms, kept up to date as students trade beds."""

from collections.abc import Iterable

from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Exchange, Housing


def offers_more_company(housing: Housing, i: int, r: int) -> bool:
    """Whether a bed of this other room is open to the student and has more company."""
    links, sign, home = housing.students[i].links, housing.problem.sign, housing.where[i]
    surplus = housing.company(i, r) - housing.company(i, home)
    return surplus + (sign < 0) > 0 and any(
        surplus > sign * len(links.intersection(holder))
        and not (holder and _outranks(housing, holder[0], i))
        and housing.allows(Exchange(home, r, (i,), holder))
        for holder in housing.holders(r)
    )


def _outranks(housing: Housing, holder: int, i: int) -> bool:
    return housing.problem.seniority and housing.problem.tiers[holder] < housing.problem.tiers[i]


class ParetoEnvyIndex:
    def __init__(self, housing: Housing) -> None:
        self.housing = housing
        self.work = 0  # students recounted so far; searches stop by it
        self._dislikes = housing.problem.sign < 0
        self.rooms_by_class: list[list[int]] = [[] for _ in range(housing.problem.class_count)]
        for r, room in enumerate(housing.rooms):
            self.rooms_by_class[room.room_class].append(r)
        placed = housing.placed()
        self._uneasy = {i for i in placed if self._is_uneasy(i)}
        self.envied = {i: rooms for i in placed if (rooms := self._envied_by(i))}

    def __len__(self) -> int:
        return len(self.envied)

    def forecast(self, exchange: Exchange) -> int:
        """How many more students the exchange would leave Pareto-envious."""
        self.housing.exchange(exchange)
        changes = self._recount(exchange)
        self.housing.exchange(exchange.undone())
        return sum(bool(rooms) - (i in self.envied) for i, rooms in changes.items())

    def apply(self, exchange: Exchange) -> None:
        self.housing.exchange(exchange)
        for i, rooms in self._recount(exchange).items():
            if rooms:
                self.envied[i] = rooms
            else:
                self.envied.pop(i, None)
            if self._is_uneasy(i):
                self._uneasy.add(i)
            else:
                self._uneasy.discard(i)

    def _recount(self, exchange: Exchange) -> dict[int, set[int]]:
        """The rooms now envied by each student for whom the exchange may have changed them."""
        housing = self.housing
        ends = (exchange.here, exchange.there)
        both = {r for end in ends for r in housing.suites[housing.suite_of[end]]}
        changes = {i: self._envied_by(i) for r in both for i in housing.living[r]}
        if self._dislikes:
            watchers = self._uneasy
        else:
            watchers = set().union(*(housing.students[i].links for i in changes))
        self.work += len(watchers)
        for i in watchers:
            if i not in changes and housing.where[i] != NOWHERE:
                now = self._envied_among(i, both)
                if now or i in self.envied:
                    changes[i] = now | (self.envied.get(i, both) - both)
        return changes

    def _is_uneasy(self, i: int) -> bool:
        return self._dislikes and self.housing.company(i, self.housing.where[i]) < 0

    def _envied_by(self, i: int) -> set[int]:
        self.work += 1
        if not self._dislikes:
            return self._envied_among(i, self.housing.linked_rooms(i))
        if not self._is_uneasy(i):
            return set()
        worth = self.housing.students[i].class_values
        own = self.housing.value(i, self.housing.where[i])
        classes = worth if own >= 0 else range(len(self.rooms_by_class))
        rooms = [r for c in classes if worth.get(c, 0) > own for r in self.rooms_by_class[c]]
        self.work += len(rooms)
        return self._envied_among(i, rooms)

    def _envied_among(self, i: int, rooms: Iterable[int]) -> set[int]:
        housing, worth = self.housing, self.housing.students[i].class_values
        own = worth.get(housing.rooms[housing.where[i]].room_class, 0)
        return {
            r
            for r in rooms
            if worth.get(housing.rooms[r].room_class, 0) > own
            and offers_more_company(housing, i, r)
        }

"""Local search by exchanges between two rooms: for more utility, and for less Pareto envy."""

from collections.abc import Iterator
from random import Random
from typing import TypeVar

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.shared_rooms.method.envy import ParetoEnvyIndex
from fairhall.engine.mechanisms.shared_rooms.method.housing import LARGE_ROOM, Exchange

MOST_ROOMS = 12  # of friends, or envied, to try at a time
MOST_BEDS = 6  # of one room to try at a time
LONGEST_DETOUR = 5  # exchanges that may pass envy on before one ends it
PATIENCE = 12  # rounds of detours without success

T = TypeVar("T")


class Swapper:
    def __init__(self, envy_index: ParetoEnvyIndex, rng: Random, clock: Clock) -> None:
        self.envy_index, self.housing, self.rng = envy_index, envy_index.housing, rng
        self.clock = clock
        self._limit = 0  # of the index's work, for the search under way

    def raise_utility(self, work: int, *, strangers: int, mind_envy: bool = True) -> None:
        """Give each student the exchange that adds most, trying so many rooms without a friend."""
        housing, envy_index = self.housing, self.envy_index
        self._limit, placed = envy_index.work + work, housing.placed()
        for i in self.rng.sample(placed, len(placed)):
            uneasy = housing.company(i, housing.where[i]) < 0
            rooms = self._friends_rooms(i) + self._liked_rooms(i, strangers + MOST_ROOMS * uneasy)
            if not rooms:
                continue
            if self._must_stop():
                return
            gains = [(housing.gain(swap), swap) for r in rooms for swap in self._swaps(i, r)]
            for _, swap in sorted((pair for pair in gains if pair[0] > 0), reverse=True):
                if housing.may_trade(swap) and not (mind_envy and envy_index.forecast(swap) > 0):
                    envy_index.apply(swap)
                    break

    def lower_envy(self, work: int) -> None:
        """End as much Pareto envy as this much recounting allows, at the least cost in utility."""
        envy_index, failures = self.envy_index, 0
        self._limit = envy_index.work + work
        while envy_index.envied and failures < PATIENCE:
            before = len(envy_index)
            for i in sorted(envy_index.envied):
                if self._must_stop():
                    return
                if i in envy_index.envied:
                    self._relieve(i, steps=LONGEST_DETOUR if failures else 1)
            failures = failures + 1 if len(envy_index) == before else min(failures, 1)

    def _must_stop(self) -> bool:
        return self.envy_index.work > self._limit or not self.clock.has_time()

    def _relieve(self, i: int, steps: int) -> None:
        """Follow the envy from student to student until there is less; else undo it all."""
        envy_index, before = self.envy_index, len(self.envy_index)
        done: list[Exchange] = []
        for _ in range(steps):
            if (swap := self._best_remedy(i, {k for swap in done for k in swap.going})) is None:
                break
            envious = set(envy_index.envied) if steps > 1 else set()
            envy_index.apply(swap)
            done.append(swap)
            if len(envy_index) < before:
                return
            if steps > 1 and (newly := envy_index.envied.keys() - envious):
                i = self.rng.choice(sorted(newly))
            if i not in envy_index.envied:
                break
        for swap in reversed(done):
            envy_index.apply(swap.undone())

    def _best_remedy(self, i: int, settled: set[int]) -> Exchange | None:
        """The exchange of most utility that lowers envy; failing that, one that raises it least."""
        housing = self.housing
        lawful = [
            swap
            for swap in self._remedies(i)
            if settled.isdisjoint((*swap.going, *swap.coming)) and housing.may_trade(swap)
        ]
        self.envy_index.work += len(lawful) + MOST_ROOMS
        lawful.sort(key=housing.gain, reverse=True)
        forecasts = []
        for swap in lawful:
            if self._must_stop():
                return None
            if (change := self.envy_index.forecast(swap)) < 0:
                return swap
            forecasts.append((change, self.rng.random(), swap))
        return min(forecasts)[-1] if forecasts else None

    def _remedies(self, i: int) -> Iterator[Exchange]:
        """Exchanges that might leave the student with nothing to envy."""
        housing, home = self.housing, self.housing.where[i]
        envied = self._some(sorted(self.envy_index.envied[i]), MOST_ROOMS)
        for r in {*envied, *self._friends_rooms(i), *self._liked_rooms(i, MOST_BEDS)}:
            yield from self._swaps(i, r)
        if housing.problem.sign < 0:
            disliked = housing.students[i].links.intersection(housing.living[home])
            for k in self._some(sorted(disliked), MOST_BEDS):
                for r in self._liked_rooms(k, MOST_BEDS):
                    yield from self._swaps(k, r)
            return
        friends = housing.students[i].links.intersection(housing.living[self.rng.choice(envied)])
        for k in self._some(sorted(friends), MOST_BEDS):  # they come over, or go somewhere worse
            for r in {home, *self._liked_rooms(k, MOST_BEDS), *self._friends_rooms(k)}:
                if housing.value(i, r) <= housing.value(i, home):
                    yield from self._swaps(k, r)

    def _swaps(self, i: int, r: int) -> list[Exchange]:
        """The student's moves to the beds of the room, and the trade of the two whole rooms."""
        home = self.housing.where[i]
        if r == home:
            return []
        holders = self._some(self.housing.holders(r), MOST_BEDS)
        swaps = [Exchange(home, r, (i,), holder) for holder in holders]
        if len(self.housing.living[home]) + len(self.housing.living[r]) <= 2 * LARGE_ROOM:
            swaps.append(self.housing.room_swap(home, r))
        return swaps

    def _friends_rooms(self, i: int) -> list[int]:
        if self.housing.problem.sign < 0 or not self.housing.students[i].links:
            return []
        return self._some(sorted(self.housing.linked_rooms(i)), MOST_ROOMS)

    def _liked_rooms(self, i: int, count: int) -> list[int]:
        """Rooms at random, most from classes that the student likes no less than their own."""
        if not count:
            return []
        housing, rng = self.housing, self.rng
        own = housing.value(i, housing.where[i])
        classes = [c for c, value in housing.students[i].class_values.items() if value >= own]
        classes += [
            housing.rooms[r].room_class
            for r in (housing.where[i], rng.randrange(len(housing.rooms)))
        ]
        return [
            rng.choice(self.envy_index.rooms_by_class[c]) for c in rng.choices(classes, k=count)
        ]

    def _some(self, items: list[T], most: int) -> list[T]:
        return list(items) if len(items) <= most else self.rng.sample(items, most)

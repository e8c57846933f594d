"""Decides any goal in a tiny round, by listing all of its assignments."""

from collections.abc import Iterator
from itertools import combinations, permutations, product

import numpy as np

from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Flags, Ints

MOST_ASSIGNMENTS = 20_000


def is_tiny(instance: Instance) -> bool:
    choices = len(_destinations(instance))
    return bool(choices ** min(instance.m, MOST_ASSIGNMENTS.bit_length()) <= MOST_ASSIGNMENTS)


def _destinations(instance: Instance) -> range:
    return range(WAITLIST if instance.seats < instance.m else 0, instance.n)


class AllAssignments:
    """Every assignment within the hard rules, a row each, by rising total rank."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        # A last row stands for the waitlist.
        self.score = np.vstack([instance.score, np.zeros(instance.m, np.int64)])
        self.rank = np.vstack([instance.rank, np.full(instance.m, instance.n + 1)])
        everyone = np.arange(instance.m)
        every = np.array(list(product(_destinations(instance), repeat=instance.m)))
        sizes = self._sum_by_community(every, np.ones_like(every))
        every = every[(sizes <= instance.quota).all(axis=1) & (sizes.sum(axis=1) == instance.seats)]
        self.places = every[np.argsort(self.rank[every, everyone].sum(axis=1), kind="stable")]
        self.own_score = self.score[self.places, everyone]
        self.own_rank = self.rank[self.places, everyone]

    def stable(self) -> Ints | None:
        steady = ~self._has_swap() & ~self._has_harmless_move()
        return next((self.places[k] for k in self._without_envy(steady)), None)

    def efficient(self) -> Ints | None:
        gains = np.hstack([self._sum_by_community(self.places, self.own_score), -self.own_rank])
        unbeaten = np.ones(len(gains), bool)
        for k in self._without_envy(unbeaten):
            (better,) = np.nonzero(_beats(gains, gains[k]))
            if not len(better):
                return np.asarray(self.places[k])
            unbeaten &= ~_beats(gains[better[0]], gains)
        return None

    def least_envious_justified(self) -> tuple[Ints, int]:
        """Of those without justified envy, one with the fewest envious pairs, and that number."""
        met = []
        for places in self.places[~self._has_justified_envy()]:
            met.append((places, Envy.of(self.instance, places).pairs))
            if not met[-1][1]:
                break
        return min(met, key=lambda entry: entry[1])

    def _without_envy(self, among: Flags) -> Iterator[int]:
        """`among` may shrink meanwhile."""
        for k, places in enumerate(self.places):
            if among[k] and not Envy.of(self.instance, places).pairs:
                yield k

    def _sum_by_community(self, places: Ints, amounts: Ints) -> Ints:
        sums = np.zeros((len(places), self.instance.n + 1), np.int64)
        np.add.at(sums, (np.arange(len(places))[:, None], places), amounts)
        return sums[:, :-1]

    def _has_swap(self) -> Flags:
        found = np.zeros(len(self.places), bool)
        for p, s in combinations(range(self.instance.m), 2):
            i, j = self.places[:, p], self.places[:, s]
            after = [self.score[i, s], self.score[j, p], -self.rank[j, p], -self.rank[i, s]]
            before = [self.score[i, p], self.score[j, s], -self.rank[i, p], -self.rank[j, s]]
            found |= (i != j) & _beats(np.column_stack(after), np.column_stack(before))
        return found

    def _has_harmless_move(self) -> Flags:
        has_seat = (
            self._sum_by_community(self.places, np.ones_like(self.places)) < self.instance.quota
        )
        found = np.zeros(len(self.places), bool)
        for p in range(self.instance.m):
            wanted = self.instance.rank[:, p] < self.own_rank[:, [p]]
            welcome = (has_seat & wanted & (self.instance.score[:, p] >= 0)).any(axis=1)
            found |= welcome & (self.own_score[:, p] <= 0)
        return found

    def _has_justified_envy(self) -> Flags:
        found = np.zeros(len(self.places), bool)
        for p, s in permutations(range(self.instance.m), 2):
            j = self.places[:, s]
            wanted = self.rank[j, p] < self.own_rank[:, p]
            found |= wanted & (self.score[j, p] > self.own_score[:, s])
        return found


def _beats(one: Ints, other: Ints) -> Flags:
    """By row: better for some party, and worse for none."""
    return np.asarray((one >= other).all(axis=-1) & (one > other).any(axis=-1))

"""The definitions, in fractions and on single homes, for rounds whose values name homes."""

import math
from fractions import Fraction
from itertools import permutations


class Definitions:
    """An assignment maps each placed family to its home."""

    def __init__(self, tables):
        families = list(tables["families"].rows("family_id", "size", "weight", "needs_access"))
        self.homes = list(tables["rooms"]["room"])
        self.weight = {id: Fraction(weight or size) for id, size, weight, _ in families}
        told = {(id, home): Fraction(value) for id, home, value in tables["preferences"].rows()}
        self.value = {
            id: {
                home: told.get((id, home), 0)
                for home, capacity, accessible in tables["rooms"].rows(
                    "room", "capacity", "accessible"
                )
                if capacity >= size and accessible >= needs
            }
            for id, size, _, needs in families
        }

    def assignments(self, families, fill=False):
        for homes in permutations(self.homes, len(families)):
            given = dict(zip(families, homes, strict=True))
            fitting = all(home in self.value[id] for id, home in given.items())
            if fitting and not (fill and self.prefer_empty(given)):
                yield given

    def arcs(self, given):
        return {
            (i, j): self.value[i][home] / self.weight[j] - self.value[i][own] / self.weight[i]
            for i, own in given.items()
            for j, home in given.items()
            if i != j and home in self.value[i]
        }

    def envious(self, given):
        return {i for (i, _), length in self.arcs(given).items() if length > 0}

    def prefer_empty(self, given):
        return {
            id
            for id, own in given.items()
            for home, value in self.value[id].items()
            if home not in given.values() and value > self.value[id][own]
        }

    def total(self, given):
        return sum(self.value[id][home] for id, home in given.items())

    def subsidies(self, given, slack, budget=math.inf):
        """In cents; None with a positive cycle, or over the budget."""
        arcs, longest = self.arcs(given), dict.fromkeys(given, 0)
        for _ in range(len(given) + 1):
            before = dict(longest)
            for (i, j), length in arcs.items():
                longest[i] = max(longest[i], length - Fraction(slack, 100) + longest[j])
            if longest == before:
                cents = {id: math.ceil(100 * self.weight[id] * longest[id]) for id in given}
                return cents if sum(cents.values()) <= budget else None
        return None

    def slack(self, given, budget=math.inf):
        low, high = -1, math.ceil(100 * max([0, *self.arcs(given).values()]))
        while high - low > 1:
            middle = (low + high) // 2
            enough = self.subsidies(given, middle, budget) is not None
            low, high = (low, middle) if enough else (middle, high)
        return high

    def free_upgrades(self, given):
        envious = self.envious(given)
        for i, own in given.items():
            for home in (h for h, value in self.value[i].items() if value > self.value[i][own]):
                j = next((j for j in given if given[j] == home), None)
                if j is None:
                    free = self.envious(given | {i: home}) <= envious
                else:
                    unhurt = self.value[j].get(own, -1) >= self.value[j][home]
                    free = unhurt and self.weight[i] == self.weight[j]
                if free:
                    yield i, home

"""The definitions, word for word, over every assignment of a tiny round."""

from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations, product


class Round:
    """An assignment is a tuple of each student's community, with None for the waitlist."""

    def __init__(self, scores, ranks, quotas):
        self.v, self.n, self.m = scores, len(scores), len(scores[0])
        self.lists = [[row[p] or 99 for row in ranks] for p in range(self.m)]
        self.q = [self.m if quota is None else min(quota, self.m) for quota in quotas]

    def rank(self, p, i):
        return self.n + 1 if i is None else 1 + sum(r < self.lists[p][i] for r in self.lists[p])

    def total_rank(self, a):
        return sum(self.rank(p, i) for p, i in enumerate(a) if i is not None)

    def intake(self, a, of, by):
        return sorted((self.v[by][p] for p, i in enumerate(a) if i == of), reverse=True)

    @cached_property
    def gains(self):
        """For each assignment within the hard rules, what every party gets."""
        return {
            a: [sum(self.intake(a, i, i)) for i in range(self.n)]
            + [-self.rank(p, i) for p, i in enumerate(a)]
            for a in product([None, *range(self.n)], repeat=self.m)
            if all(a.count(i) <= self.q[i] for i in range(self.n))
            and a.count(None) == max(0, self.m - sum(self.q))
        }

    def improves(self, b, a):
        pairs = zip(self.gains[b], self.gains[a], strict=True)
        return self.gains[b] != self.gains[a] and all(new >= old for new, old in pairs)

    def envious_pairs(self, a, excuse=max, cut=True):
        count = 0
        for i, j in permutations(range(self.n), 2):
            mine = self.intake(a, i, i)[: self.q[j] if cut else None]
            theirs = self.intake(a, j, i)[: self.q[i] if cut else None]
            count += sum(theirs) - sum(mine) > excuse([-min([0, *mine]), max([0, *theirs])])
        return count

    def swaps(self, a):
        for p, s in combinations(range(self.m), 2):
            b = list(a)
            b[p], b[s] = a[s], a[p]
            if self.improves(tuple(b), a):
                yield from [(p, s), (s, p)]

    def wishes(self, a):
        pairs = product(range(self.m), range(self.n))
        return [(p, j) for p, j in pairs if self.rank(p, j) < self.rank(p, a[p])]

    def moves(self, a):
        return [(p, j) for p, j in self.wishes(a) if a.count(j) < self.q[j]]

    def justified_envy(self, a):
        return [
            (p, j) for p, j in self.wishes(a) if any(self.v[j][p] > v for v in self.intake(a, j, j))
        ]

    def holds(self, a, name):
        pairs = list(product(range(self.n), repeat=2))
        return not {
            "ef1": lambda: self.envious_pairs(a, max, cut=False),
            "ef11": lambda: self.envious_pairs(a, sum, cut=False),
            "quota-ef1": lambda: self.envious_pairs(a, max),
            "quota-ef11": lambda: self.envious_pairs(a, sum),
            "weighted-ef1": lambda: any(
                self.q[j] * sum(self.intake(a, i, i)) < self.q[i] * sum(self.intake(a, j, i)[1:])
                for i, j in pairs
            ),
            "balanced": lambda: any(a.count(j) - a.count(i) > 1 for i, j in pairs),
            "quota-balanced": lambda: any(
                a.count(j) - a.count(i) > 1 and a.count(i) < self.q[i] for i, j in pairs
            ),
            "swap-stable": lambda: list(self.swaps(a)),
            "individually-stable": lambda: any(
                self.v[a[p]][p] <= 0 <= self.v[j][p] for p, j in self.moves(a)
            ),
            "non-wasteful": lambda: self.moves(a),
            "justified-envy-free": lambda: self.justified_envy(a),
            "pareto-optimal": lambda: any(self.improves(b, a) for b in self.gains),
        }[name]()

    def keeping(self, promised):
        return (a for a in self.gains if all(self.holds(a, name) for name in promised))

    def claims(self, a, order, proportional):
        """The score of each turn, or None if the sizes are not those of the turns."""
        due = sorted(
            (Fraction(had, self.q[i] if proportional else 1), position, i, had)
            for position, i in enumerate(order)
            for had in range(self.q[i])
        )[: self.m]
        if any(had >= a.count(i) for *_, i, had in due):
            return None
        return [self.intake(a, i, i)[had] for *_, i, had in due]

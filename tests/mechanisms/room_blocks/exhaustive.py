"""The definitions, room by room, and every assignment of a small round."""

from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, product

from fairhall.engine.mechanisms.room_blocks.problem import Notion


@cache
def solvable(rows):
    """Whether some y > 0 makes every row at least 0, by Fourier-Motzkin elimination."""
    if not rows:
        return True
    width = len(rows[0])
    # Each inequality reads: coefficients @ y >= last entry. Any y > 0 scales to y >= 1.
    system = {(*row, 0) for row in rows}
    system |= {(*(int(k == j) for k in range(width)), 1) for j in range(width)}
    for k in range(width):
        pairs = product((r for r in system if r[k] > 0), (r for r in system if r[k] < 0))
        joined = {tuple(a * -q[k] + b * p[k] for a, b in zip(p, q, strict=True)) for p, q in pairs}
        system = joined | {row for row in system if row[k] == 0}
    return all(row[-1] <= 0 for row in system)


class Round:
    def __init__(self, rankings, entitlements):
        self.levels = {d: list(accumulate(map(set, t), set.union)) for d, t in rankings.items()}
        total = sum(map(Fraction, entitlements))
        self.parts = {d: Fraction(e) / total for d, e in zip(rankings, entitlements, strict=True)}
        self.rooms = sorted(next(iter(self.levels.values()))[-1])

    @cached_property
    def everything(self):
        deals = product(self.levels, repeat=len(self.rooms))
        return [Division(self, dict(zip(self.rooms, deal, strict=True))) for deal in deals]

    @cached_property
    def merged_tiers(self):
        depths = range(1, len(self.rooms) + 1)
        return next((d for d in depths if any(a.share(d) for a in self.everything)), None)


class Division:
    def __init__(self, round, owners):
        self.round, self.owners = round, owners
        self.own = {i: self.has(i, i) for i in round.levels}
        self.ratios = {
            i: [own / (len(s) * round.parts[i]) for own, s in zip(self.own[i], sets, strict=True)]
            for i, sets in round.levels.items()
        }

    def has(self, i, j):
        return [sum(self.owners[room] == j for room in level) for level in self.round.levels[i]]

    def share(self, merged=1):
        return min(min(r[min(merged or 1, len(r)) - 1 :]) for r in self.ratios.values())

    @property
    def weak_share(self):
        return min((max(r), min(r) == max(r) > 0) for r in self.ratios.values())

    @cached_property
    def content(self):
        """For each notion, the departments that have it."""
        found, parts = {notion: set() for notion in Notion}, self.round.parts
        for i, ratios in self.ratios.items():
            seen = {j: zip(self.own[i], self.has(i, j), strict=True) for j in parts}
            leads = [tuple(parts[j] * a - parts[i] * b for a, b in seen[j]) for j in parts]
            behind = tuple(lead for lead in leads if min(lead) < 0)
            weak = all(max(lead) > 0 for lead in behind)
            due = min(ratios) >= 1
            answers = (not behind, due, weak and solvable(behind), weak, due or max(ratios) > 1)
            for notion, answer in zip(Notion, answers, strict=True):
                if answer:
                    found[notion].add(i)
        return found

    def is_fair(self, notion):
        return len(self.content[notion]) == len(self.own)

    def improvements(self):
        def counts(division):
            return [rooms for own in division.own.values() for rooms in own]

        mine = counts(self)
        return [
            other
            for other in self.round.everything
            if (theirs := counts(other)) != mine and all(map(int.__ge__, theirs, mine))
        ]

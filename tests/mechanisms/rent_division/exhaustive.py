"""Every assignment of a tiny round, and its rents by a linear program with a row for each pair."""

from collections import Counter
from itertools import product

import numpy as np
from scipy.optimize import linprog


class Reference:
    """Reads the tables itself. Values must be given by room."""

    def __init__(self, tables, by_bed=False):
        self.by_bed = by_bed
        self.rooms = {
            row[0]: row[1:]
            for row in tables["rooms"].rows("room", "capacity", "accessible", "pool")
        }
        self.groups, self.needs = {}, {}
        columns = ("student_id", "group_id", "needs_access", "pool", "priority")
        for id, group, *needs in tables["students"].rows(*columns):
            self.groups.setdefault(group, []).append(id)
            self.needs[group] = needs
        rows = tables["preferences"].rows("student_id", "choice", "value")
        self.value = {(id, room): float(value) for id, room, value in rows}

    def fits(self, group, room):
        (beds, accessible, own_pool), (access, pool, _) = self.rooms[room], self.needs[group]
        return len(self.groups[group]) <= beds and access <= accessible and own_pool in ("", pool)

    def worth(self, group, room):
        return sum(self.value[id, room] for id in self.groups[group])

    def plans(self):
        choices = [[None, *(r for r in self.rooms if self.fits(g, r))] for g in self.groups]
        for rooms in product(*choices):
            plan = {g: r for g, r in zip(self.groups, rooms, strict=True) if r}
            limits = {r: self.rooms[r][0] if self.by_bed else 1 for r in plan.values()}
            pools = {(r, self.needs[g][1]) for g, r in plan.items()}
            taken = Counter(plan.values())
            if len(pools) == len(taken) and all(taken[r] <= limits[r] for r in taken):
                yield plan

    def plan_of(self, room_of):
        return {g: room_of[own[0]] for g, own in self.groups.items() if room_of[own[0]]}

    def housed(self, plan):
        """Students placed at each priority, the first priority first."""
        return [
            sum(len(self.groups[g]) for g in plan if self.needs[g][2] == priority)
            for priority in (1, 2, None)
        ]

    def total_value(self, plan):
        return sum(self.worth(g, r) for g, r in plan.items())

    def best(self, plan, sharing, strong, total=None, floor=None):
        """The largest total that overcharges nobody, or for a total the largest least margin."""
        unit = dict(zip(self.rooms, np.eye(len(self.rooms) + 1), strict=False))
        margin = np.eye(len(self.rooms) + 1)[-1]
        rows, limits = [], []
        for group, own in plan.items():
            members = self.groups[group]
            least = len(members) * min(self.value[id, own] for id in members)
            rows.append(unit[own] + len(members) * margin)
            limits.append(least if sharing == "equal" else self.worth(group, own))
            for other in (r for r in self.rooms if self.fits(group, r)):
                for party in [[id] for id in members] if strong else [members]:
                    here, there = (self._terms(party, group, r, sharing) for r in (own, other))
                    rows.append(here[1] * unit[own] - there[1] * unit[other])
                    limits.append(here[0] - there[0])
        paid = sum(unit[room] for room in plan.values())
        bounds = [(floor, None)] * len(self.rooms)
        if total is None:
            solved = linprog(-paid, rows, limits, bounds=[*bounds, (0, 0)])
        else:
            solved = linprog(-margin, rows, limits, [paid], [total], [*bounds, (None, None)])
        return None if solved.status else -solved.fun

    def _terms(self, party, group, room, sharing):
        """What the room is worth to these members, and their part of its rent."""
        value, whole = sum(self.value[id, room] for id in party), self.worth(group, room)
        by_value = sharing == "proportional" and whole
        return value, value / whole if by_value else len(party) / len(self.groups[group])

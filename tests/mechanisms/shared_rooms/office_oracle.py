"""The slow oracle with the office's rules, and rounds that are thick with them."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, product
from random import Random

from hypothesis import strategies as st

from tests.mechanisms.shared_rooms.exhaustive import Oracle, make_tables, option_sets

KINDS = ["friend", "friend", "dislike"]


def _tags(cell):
    return {tag.strip().lower() for tag in re.split("[,;]", cell) if tag.strip()}


class OfficeOracle(Oracle):
    def __init__(self, tables, options=None):
        super().__init__(tables, options)
        self.same = [name for name in tables["students"].header if name.startswith("same_")]
        self.fixed = {i: me["fixed_room"] for i, me in self.students.items() if me["fixed_room"]}
        marks = ["requires", "only_listed", "max_rent", "group_id", "suite", "held_beds"]
        rows = [*self.rooms.values(), *self.students.values()]
        self.office = self.options.priority == "rooms" or any(
            row.get(mark) for row in rows for mark in marks + self.same
        )
        for room in self.rooms.values():
            room["capacity"] -= room["held_beds"] or 0

    def suite(self, room):
        key = self.rooms[room]["building"], self.rooms[room]["suite"]
        together = [r for r, it in self.rooms.items() if (it["building"], it["suite"]) == key]
        return together if key[1] else [room]

    def party(self, i):
        name = self.students[i]["group_id"]
        members = [j for j, me in self.students.items() if me["group_id"] == name]
        return [j for j in members if j not in self.fixed] if name and i not in self.fixed else [i]

    def groups(self):
        return sorted({tuple(self.party(i)) for i in self.students if len(self.party(i)) > 1})

    def may_split(self, party):
        return all(self.students[i]["may_split"] for i in party)

    def priority(self, i):
        own = (self.students[j]["priority"] for j in self.party(i))
        return max(Decimal("inf") if priority is None else priority for priority in own)

    def alike(self, i, j):
        return all(self.students[i][c] == self.students[j][c] for c in ["pool", *self.same])

    def suits(self, i, room):
        me, it = self.students[i], self.rooms[room]
        own_rules = (
            _tags(me["requires"]) <= _tags(it["tags"])
            and _tags(it["requires"]) <= _tags(me["tags"])
            and (me["max_rent"] is None or it["rent"] <= me["max_rent"])
            and (not me["only_listed"] or self.value(i, room) > 0)
        )
        return (
            all(self.rooms[r]["pool"] in ("", me["pool"]) for r in self.suite(room))
            and it["accessible"] >= me["needs_access"]
            and it["capacity"] > 0
            and (own_rules or i in self.fixed)
        )

    def at_home(self, assignment, i):
        """Whether i's own bed keeps every rule but that of groups."""
        room = assignment[i]
        mates = [j for j in assignment if j != i and assignment[j] in self.suite(room)]
        return self.may_join(i, room, self.living(assignment, room, i)) and all(
            self.alike(i, j) and not self.kept_apart(i, j) for j in mates
        )

    def whole(self, assignment, party):
        return all(i in assignment for i in party) and all(
            assignment[i] in self.suite(assignment[party[0]]) for i in party
        )

    def split_groups(self, assignment):
        begun = [group for group in self.groups() if any(i in assignment for i in group)]
        return [group for group in begun if not self.whole(assignment, group)]

    def lawful(self, assignment):
        return (
            self.fixed.keys() <= assignment.keys()
            and all(self.at_home(assignment, i) for i in assignment)
            and all(map(self.may_split, self.split_groups(assignment)))
        )

    def seatings(self, assignment, party):
        """Every way to add the party, all in one suite, while nobody else moves."""
        for suite in sorted({tuple(self.suite(room)) for room in self.rooms}):
            for rooms in product(suite, repeat=len(party)):
                after = assignment | dict(zip(party, rooms, strict=True))
                if all(self.at_home(after, i) for i in party):
                    yield after

    def fits(self, assignment, party):
        return next(self.seatings(assignment, party), None) is not None

    def open_beds(self, assignment, i):
        home, (value, company) = assignment[i], self.standing(assignment, i)
        for room in sorted(self.rooms.keys() - {home}):
            for holder in [None, *self.living(assignment, room)]:
                moves = {i: room} | ({} if holder is None else {holder: home})
                after = assignment | moves
                senior = holder and self.priority(holder) < self.priority(i)
                if senior and self.options.priority == "rooms":
                    continue
                if all(self._may_move(assignment, after, k) for k in moves):
                    stay = self.living(assignment, room, holder)
                    yield room, holder, self.value(i, room) - value, self.company(i, stay) - company

    def _may_move(self, before, after, i):
        party = self.party(i)
        leaves = after[i] not in self.suite(before[i])
        parts = len(party) > 1 and self.whole(before, party) and leaves
        return i not in self.fixed and self.at_home(after, i) and not parts

    def not_pareto_proportional(self, assignment):
        return None if self.office else super().not_pareto_proportional(assignment)

    def applicants_by_figure(self, assignment):
        shut_out, passed_over = set(), set()
        for i in self.students.keys() - assignment.keys() - self.fixed.keys():
            party = [j for j in self.party(i) if j not in assignment]
            party = [i] if self.may_split(self.party(i)) else party
            betters = {j: r for j, r in assignment.items() if self.priority(j) <= self.priority(i)}
            if not self.fits(self.fixed, party):
                shut_out.add(i)
            elif self.fits(betters | self.fixed, party):
                passed_over.add(i)
        outranked = {
            i
            for i in assignment
            for _, holder, value, company in self.open_beds(assignment, i)
            if holder and self.priority(holder) > self.priority(i) and value > 0 <= company
        }
        return super().applicants_by_figure(assignment) | {
            "shut-out": shut_out,
            "bed-inversions": passed_over,
            "room-inversions": outranked,
            **{key: {i for g in own for i in g} for key, own in self._fates(assignment).items()},
        }

    def _fates(self, assignment):
        return {
            "groups-whole": [g for g in self.groups() if self.whole(assignment, g)],
            "groups-split": self.split_groups(assignment),
            "groups-waitlisted": [g for g in self.groups() if assignment.keys().isdisjoint(g)],
        }

    def figures(self, assignment):
        properties, metrics = super().figures(assignment)
        return properties, metrics | {k: len(own) for k, own in self._fates(assignment).items()}

    def some_assignment(self, rng, lawful):
        if not lawful:
            return {i: rng.choice(list(self.rooms)) for i in self.students if rng.random() < 0.8}
        assignment = dict(self.fixed)
        for whole in sorted({tuple(self.party(i)) for i in self.students if i not in self.fixed}):
            apart = self.may_split(whole) and rng.random() < 0.5
            for party in [[i] for i in whole] if apart else [whole]:
                if rng.random() < 0.85:
                    assignment = rng.choice(list(self.seatings(assignment, party)) or [assignment])
        return assignment


def office_round(seed, most=12):
    """Tables that `building.build` accepts, in which each rule is absent, rare or common."""
    rng, rates = Random(seed), {}

    def some(rule, *cells, otherwise=""):
        rate = rates.setdefault(rule, rng.choice([0, 0.15, 0.4]))
        return rng.choice(cells) if rng.random() < rate else otherwise

    rooms = [
        {
            "room": f"r{suite}{letter}",
            "building": hall,
            "room_type": rng.choice(["plain", "large"]),
            "suite": f"S{suite}",
            "capacity": rng.randint(1, 3),
            "held_beds": some("held", 1, otherwise=None),
            "pool": some("room pool", "x", "y") * (letter == "a"),
            "accessible": rng.random() < 0.4,
            "rent": Decimal(rng.choice([5, 6, 7])),
            "tags": rng.choice(["", "Quiet", "quiet; low"]),
            "requires": some("honours", "honours"),
        }
        for suite in range(rng.randint(1, most // 3))
        for hall in [rng.choice(["Elm", "Oak", "Yew"])]
        for letter in "abc"[: rng.randint(1, 3)]
    ]
    students = []
    while len(students) < most * rng.uniform(0.3, 1):
        shared = {"pool": some("pool", "y", otherwise="x"), "same_age": some("age", "17")}
        shared |= {"group_id": f"g{len(students)}", "may_split": rng.random() < 0.5}
        for _ in range(rng.choice([1, 1, 1, 2, 2, 3, 4])):
            own = {
                "student_id": f"s{len(students)}",
                "priority": rng.choice([None, Decimal(1), Decimal(2), Decimal(3)]),
                "needs_access": some("access", True, otherwise=False),
                "tags": rng.choice(["", "HONOURS"]),
                "requires": some("requires", "quiet", "low,quiet"),
                "only_listed": some("listed", True, otherwise=False),
                "max_rent": some("rent", Decimal(5), Decimal(6), otherwise=None),
                "habit_sleep": rng.choice(["early", "late"]),
            }
            odd = {"same_age": "30"} if rng.random() < 0.03 else {}
            students.append(shared | own | odd | some("alone", {"group_id": ""}, otherwise={}))
    ids = [student["student_id"] for student in students]
    names = sorted({room[column] for room in rooms for column in ("room", "room_type", "building")})
    preferences = [
        {"student_id": i, "choice": name, "value": Decimal(rng.choice([3, 2, 1, 1, 0, -1]))}
        for i in ids
        for name in rng.sample(names, rng.randint(0, 3))
    ]
    friends = [
        {"student_id": one, "other_id": other, "kind": kind}
        for i, j in combinations(ids, 2)
        if rng.random() < 4 / most and (kind := some("avoid", "avoid") or rng.choice(KINDS))
        for one, other in ((i, j), (j, i))
    ]
    oracle = OfficeOracle(make_tables(rooms, students, preferences, friends))
    room = rng.choice(rooms)["room"]
    if rng.random() < 0.4 and oracle.suits(ids[0], room):
        students[0]["fixed_room"] = room
    return make_tables(rooms, students, preferences, friends)


def office_rounds(most=12):
    return st.integers(0, 10**6).map(lambda seed: office_round(seed, most))


def office_options():
    return st.builds(replace, option_sets(), priority=st.sampled_from(["beds", "rooms"]))

"""Who may move where in a rent round, and what they then pay.

Prices stay with the rooms: whoever moves pays the rent of the new room, split as the run splits.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from fairhall.engine.mechanisms.edit_rules import (
    EditRules,
    Home,
    Party,
    Places,
    Seating,
    last_if_none,
)
from fairhall.engine.mechanisms.rent_division.method.cents import split_rent
from fairhall.engine.mechanisms.rent_division.method.outcome import assignments_table, rents_table
from fairhall.engine.mechanisms.rent_division.problem import Group, Problem, to_cents
from fairhall.engine.spreadsheets.table import Table


class RentEditRules(EditRules):
    problem: Problem

    @cached_property
    def subjects(self) -> Sequence[str]:
        return [student.id for student in self.problem.students]

    @cached_property
    def homes(self) -> Sequence[Home]:
        return [(room.id,) for room in self.problem.rooms]

    def has_space(self, home: Home, living: Places) -> bool:
        room = self.problem.rooms[self.problem.room_number[home[0]]]
        return len(living) < (room.kind.capacity if self.problem.by_bed else 1)

    def arrange(self, party: Party, among: Home, living: Places) -> Seating | None:
        problem, group = self.problem, self._group(party[0])
        r, others = problem.room_number[among[0]], [problem.student_number[who] for who in living]
        if not (
            self.has_space(among, living)
            and group.fixed_room in (None, r)
            and group.needs.met_by(problem.rooms[r].kind)
            and all(problem.students[k].pool == group.needs.pool for k in others)
            and all(problem.avoids.get(i, frozenset()).isdisjoint(others) for i in group.members)
        ):
            return None
        gain = sum(self._values(group.members, r)) - self._prices[r]
        return Seating(gain, dict.fromkeys(party, among[0]))

    def party(self, subject: str) -> Party:
        return tuple(self.subjects[i] for i in self._group(subject).members)

    def fixed_place(self, subject: str) -> str:
        fixed = self._group(subject).fixed_room
        return "" if fixed is None else self.problem.rooms[fixed].id

    def urgency(self, subject: str) -> Any:
        return last_if_none(self._group(subject).priority)

    def output(self, places: Places) -> dict[str, Table]:
        problem, payers = self.problem, defaultdict(list)
        for who, room in sorted(places.items()):
            if room and not self.fixed_place(who):
                payers[problem.room_number[room]].append(problem.student_number[who])
        prices = dict(self._prices)
        shares = {i: s for r, own in payers.items() for i, s in self._shares(r, own).items()}
        missing = 0 if problem.total is None else problem.total - sum(shares.values())
        if missing and payers and not self.prior.is_binding:
            shares = self._to_total(payers, prices)
        room_of = {i: r for r, own in payers.items() for i in own}
        collected = {r: sum(shares[i] for i in own) for r, own in payers.items()}
        offered = {r: prices[r] for r in problem.on_offer}
        return {
            "assignments": assignments_table(problem, room_of, shares, None),
            "rents": rents_table(problem, collected, offered),
        }

    def _shares(self, r: int, payers: list[int]) -> dict[int, int]:
        paid = self._paid.get(r, {})
        if self.problem.by_bed:
            return {i: paid.get(self.subjects[i], self._prices[r]) for i in payers}
        if paid.keys() == {self.subjects[i] for i in payers}:
            return {i: paid[self.subjects[i]] for i in payers}
        return self._split(r, payers, self._prices[r])

    def _to_total(self, payers: Mapping[int, list[int]], prices: dict[int, int]) -> dict[int, int]:
        """Every price shifts alike, which changes nobody's preference among the rooms."""
        by_bed = self.problem.by_bed
        units = [(r, [i]) for r in payers for i in payers[r]] if by_bed else list(payers.items())
        missing = (self.problem.total or 0) - sum(prices[r] for r, _ in units)
        each, more = divmod(missing, len(units))
        for r in prices:
            prices[r] += each
        shares: dict[int, int] = {}
        self.rng.shuffle(units)
        for n, (r, own) in enumerate(units):
            shares |= self._split(r, own, prices[r] + (n < more))
        return shares

    def _split(self, r: int, payers: list[int], rent: int) -> dict[int, int]:
        tickets = self.rng.sample(range(len(payers)), len(payers))
        shares = split_rent(self.problem, self._values(payers, r), rent, tickets)
        return dict(zip(payers, shares, strict=True))

    def _group(self, subject: str) -> Group:
        return self.problem.groups[self.problem.group_of[self.problem.student_number[subject]]]

    def _values(self, students: Sequence[int], r: int) -> list[int]:
        return [
            int(self.problem.values[i, self.problem.rooms[r].kind.value_class]) for i in students
        ]

    @cached_property
    def _paid(self) -> dict[int, dict[str, int]]:
        """By room, what each of its payers paid before."""
        paid: dict[int, dict[str, int]] = defaultdict(dict)
        for who, room, share in self.prior.output["assignments"].rows(
            "student_id", "room", "share"
        ):
            if share is not None and room in self.problem.room_number:
                paid[self.problem.room_number[room]][who] = to_cents(share)
        return paid

    @cached_property
    def _prices(self) -> dict[int, int]:
        """Of each room, or of a bed. One that had none costs as its like do, or its list price."""
        problem, by_bed = self.problem, self.problem.by_bed
        known = {r: (min if by_bed else sum)(paid.values()) for r, paid in self._paid.items()}
        for rents in filter(None, (self.prior.origin.get("rents"), self.prior.output.get("rents"))):
            for room, amount in rents.rows("room", "bed_price" if by_bed else "rent"):
                if amount is not None and room in problem.room_number:
                    known[problem.room_number[room]] = to_cents(amount)
        alike = {problem.rooms[r].kind: price for r, price in known.items()}

        def price(r: int) -> int:
            room = problem.rooms[r]
            listed = (room.list_price or 0) * (1 if by_bed else room.kind.capacity)
            return known.get(r, alike.get(room.kind, listed))

        return {r: price(r) for r in range(len(problem.rooms))}

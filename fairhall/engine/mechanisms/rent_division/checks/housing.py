"""An assignment as it was written: who lives where, who pays what, and what each room costs."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.rent_division.problem import Needs, Problem, RoomClass, to_cents
from fairhall.engine.spreadsheets.table import Table


class PricedClass(NamedTuple):
    """A class of rooms, by its cheapest."""

    kind: RoomClass
    rooms: list[int]  # the cheapest first
    price: int  # of a room, or of a bed where beds are priced


class Housing:
    """A household is a paying group; a group that was split makes one in each of its rooms."""

    def __init__(self, problem: Problem, assignments: Table, rents: Table | None) -> None:
        self.problem = problem
        self.room_of: dict[int, int] = {}
        self.share_of: dict[int, int] = {}
        self.unusable_rows: list[
            str
        ] = []  # a sentence for each row that could not be taken as it is
        self._read(assignments)
        self.written_rent = self._amounts(rents, "rent")
        self._written_price = self._amounts(rents, "bed_price" if problem.by_bed else "rent")
        self.living: dict[int, list[int]] = defaultdict(list)
        households: dict[tuple[int, int], list[int]] = defaultdict(list)
        for i, r in sorted(self.room_of.items()):
            self.living[r].append(i)
            if problem.groups[g := problem.group_of[i]].fixed_room is None:
                households[g, r].append(i)

        self.needs = [
            Needs(len(own), *problem.groups[g].needs[1:]) for (g, _room), own in households.items()
        ]
        self.rooms = [r for _group, r in households]
        self.sizes = np.array([len(own) for own in households.values()], int)
        self.starts = np.cumsum(self.sizes) - self.sizes
        # These four and `gains` go by payer, a household at a time.
        self.payers = np.array([i for own in households.values() for i in own], int)
        self.household = np.repeat(np.arange(len(households)), self.sizes)
        self.shares = np.array([self.share_of.get(i, 0) for i in self.payers.tolist()], int)
        value_classes = np.array([problem.rooms[r].kind.value_class for r in self.rooms], int)
        self.own_values = problem.values[self.payers, value_classes[self.household]]
        self.gains = self.own_values - self.shares

    @cached_property
    def collected(self) -> dict[int, list[int]]:
        """The shares of the payers in each room that has some."""
        shares = defaultdict(list)
        for i, share in zip(self.payers.tolist(), self.shares.tolist(), strict=True):
            shares[self.room_of[i]].append(share)
        return dict(shares)

    @cached_property
    def price(self) -> dict[int, int]:
        """What each room in the round costs, or a bed in it, as far as that is known."""
        by_bed, offered = self.problem.by_bed, self.problem.on_offer
        paid = {r: min(own) if by_bed else sum(own) for r, own in self.collected.items()}
        return {r: cents for r, cents in (paid | self._written_price).items() if r in offered}

    @cached_property
    def kind_of(self) -> dict[int, RoomClass]:
        """The class of every room. Where beds are let, a room has the pool of those in it."""
        problem = self.problem
        kinds = {r: room.kind for r, room in enumerate(problem.rooms)} | dict(problem.on_offer)
        if problem.by_bed:
            pools = {group.needs.pool for group in problem.groups if group.fixed_room is None}
            only = pools.pop() if len(pools) == 1 else None
            for r, kind in kinds.items():
                if kind.pool is None:
                    pool = problem.students[self.living[r][0]].pool if r in self.living else only
                    kinds[r] = kind._replace(pool=pool)
        return kinds

    @cached_property
    def priced_classes(self) -> list[PricedClass]:
        rooms = defaultdict(list)
        for r in sorted(self.price, key=lambda r: (self.price[r], r)):
            rooms[self.kind_of[r]].append(r)
        return [PricedClass(kind, own, self.price[own[0]]) for kind, own in rooms.items()]

    @cached_property
    def priced_class_of(self) -> dict[int, int]:
        return {r: k for k, priced in enumerate(self.priced_classes) for r in priced.rooms}

    def _read(self, assignments: Table) -> None:
        students, rooms, seen = self.problem.student_number, self.problem.room_number, set()
        for id, room, share in assignments.rows("student_id", "room", "share"):
            if id not in students:
                self.unusable_rows.append(
                    _('Student "%(student)s" is not in this round.') % {"student": id}
                )
            elif id in seen:
                self.unusable_rows.append(
                    _('Student "%(student)s" has more than one row.') % {"student": id}
                )
            elif room and room not in rooms:
                self.unusable_rows.append(
                    _('Student "%(student)s" is in the unknown room "%(room)s".')
                    % {"student": id, "room": room}
                )
            else:
                seen.add(id)
                if room:
                    self.room_of[students[id]] = rooms[room]
                if share is not None:
                    self.share_of[students[id]] = to_cents(share)

    def _amounts(self, rents: Table | None, column: str) -> dict[int, int]:
        number = self.problem.room_number
        rows = rents.rows("room", column) if rents else ()
        return {number[id]: to_cents(x) for id, x in rows if x is not None and id in number}

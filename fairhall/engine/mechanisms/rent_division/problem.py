"""A rent round as numbers: what the mechanisms, the checks and the explanations all read.

Students and rooms are sorted by ID and known by their position, so that the order of the rows
changes nothing. Money is whole cents. Where beds are priced, every student is a group of one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhall.engine.mechanisms.preferences import RoomClasses
from fairhall.engine.spreadsheets.table import Tables

Array = NDArray[Any]


def to_cents(amount: Decimal) -> int:
    return round(amount * 100)


def to_amount(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


class RoomClass(NamedTuple):
    """What rooms have in common if nobody can tell them apart."""

    value_class: int  # every student gives the rooms of one such class the same value
    capacity: int
    accessible: bool
    pool: str | None  # None: any one pool


class Needs(NamedTuple):
    beds: int
    access: bool
    pool: str  # the empty pool is a pool like any other

    def met_by(self, room: RoomClass) -> bool:
        return (
            self.beds <= room.capacity
            and self.access <= room.accessible
            and room.pool in (None, self.pool)
        )


@dataclass(frozen=True, slots=True)
class Room:
    id: str
    building: str
    room_type: str
    kind: RoomClass  # with the room's own pool, whoever lives there
    list_price: int | None  # of one bed; shown beside the new rents, and otherwise unused


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    pool: str
    needs_access: bool
    row: int  # the position in the table of students


@dataclass(frozen=True, slots=True)
class Group:
    id: str  # empty for a student alone
    members: tuple[int, ...]
    needs: Needs
    priority: Decimal | None  # lower goes first, and None last
    fixed_room: int | None


@dataclass(frozen=True)
class Problem:
    students: tuple[Student, ...]
    groups: tuple[Group, ...]
    rooms: tuple[Room, ...]
    value_classes: RoomClasses
    avoids: Mapping[int, frozenset[int]]  # symmetric; absent for most students
    by_bed: bool
    sharing: str
    fairness: str
    avoid_rebates: bool
    total: int | None
    tables: Tables

    @cached_property
    def student_number(self) -> Mapping[str, int]:
        return {student.id: i for i, student in enumerate(self.students)}

    @cached_property
    def room_number(self) -> Mapping[str, int]:
        return {room.id: r for r, room in enumerate(self.rooms)}

    @cached_property
    def group_of(self) -> Mapping[int, int]:
        return {i: g for g, group in enumerate(self.groups) for i in group.members}

    @cached_property
    def fixed_in(self) -> Mapping[int, list[Group]]:
        """The groups that staff have put in each room."""
        fixed: dict[int, list[Group]] = {}
        for group in self.groups:
            if group.fixed_room is not None:
                fixed.setdefault(group.fixed_room, []).append(group)
        return fixed

    @cached_property
    def places(self) -> Sequence[int]:
        """How many groups each room has left for the round: its free beds, or else 1 or 0."""
        return [
            (room.kind.capacity if self.by_bed else 1) - len(self.fixed_in.get(r, ()))
            for r, room in enumerate(self.rooms)
        ]

    @cached_property
    def on_offer(self) -> Mapping[int, RoomClass]:
        """The rooms with a place left. One in which a student is fixed has that student's pool."""
        return {
            r: room.kind._replace(pool=self.fixed_in[r][0].needs.pool)
            if r in self.fixed_in
            else room.kind
            for r, room in enumerate(self.rooms)
            if self.places[r]
        }

    @cached_property
    def hopeless(self) -> frozenset[Needs]:
        """The groups' needs that no room on offer meets."""
        kinds, needs = set(self.on_offer.values()), {group.needs for group in self.groups}
        return frozenset(need for need in needs if not any(map(need.met_by, kinds)))

    @cached_property
    def values(self) -> Array:
        """Each student's value for each value class. The most specific choice counts."""
        table = self.tables["preferences"]
        names = {name: n for n, name in enumerate(set(table["choice"]))}
        cents = {amount: to_cents(amount) for amount in set(table["value"])}
        who = _looked_up(self.student_number, table["student_id"])
        what, amounts = _looked_up(names, table["choice"]), _looked_up(cents, table["value"])
        rows_of = positions_by_label(what, len(names))
        values = np.zeros((len(self.students), self.value_classes.count), dtype=np.int64)
        for covered in self.value_classes.covered:
            for name in covered.keys() & names.keys():
                rows = rows_of[names[name]]
                values[who[rows, None], covered[name]] = amounts[rows, None]
        return values


def fitting(needs: Sequence[Needs], classes: Sequence[RoomClass]) -> Array:
    """Whether each class fits each of these groups."""
    distinct = {need: n for n, need in enumerate(dict.fromkeys(needs))}
    table = np.array([[need.met_by(room) for room in classes] for need in distinct], dtype=bool)
    return table.reshape(len(distinct), len(classes))[_looked_up(distinct, needs)]


def positions_by_label(labels: Array, count: int) -> list[Array]:
    """Where each of the labels from 0 up to `count` stands, in order."""
    ends = np.cumsum(np.bincount(labels, minlength=count))
    return np.split(np.argsort(labels, kind="stable"), ends)[:-1]


def _looked_up(numbers: Mapping[Any, int], keys: Sequence[Any]) -> Array:
    return np.fromiter(map(numbers.__getitem__, keys), dtype=np.int64, count=len(keys))

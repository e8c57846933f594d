"""Rooms in categories that no student's rules tell apart, and the categories open to each student.

A set of categories is a number with one bit for each.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from functools import cache
from typing import NamedTuple


class Attributes(NamedTuple):
    """What a room offers and asks, whoever lives there."""

    pool: str | None
    accessible: bool
    tags: frozenset[str]
    requires: frozenset[str]
    rent: Decimal | None


class Needs(NamedTuple):
    """What a student brings to a room and asks of it."""

    pool: str
    access: bool
    tags: frozenset[str]
    requires: frozenset[str]
    max_rent: Decimal | None


class Categories:
    def __init__(self, rooms: Iterable[Attributes], students: Collection[Needs]) -> None:
        wanted = frozenset[str]().union(*(needs.requires for needs in students))
        ceilings = sorted({needs.max_rent for needs in students if needs.max_rent is not None})
        numbers: dict[Attributes, int] = {}
        self.of_room: dict[Attributes, int] = {}
        for attributes in rooms:
            # A rent counts as the lowest ceiling that covers it, and as None above them all.
            step = (
                len(ceilings) if attributes.rent is None else bisect_left(ceilings, attributes.rent)
            )
            rent = ceilings[step] if step < len(ceilings) else None
            category = attributes._replace(tags=attributes.tags & wanted, rent=rent)
            self.of_room[attributes] = numbers.setdefault(category, len(numbers))

        def where(test: Callable[[Attributes], bool]) -> int:
            return sum(1 << number for attributes, number in numbers.items() if test(attributes))

        by_pool = cache(lambda pool: where(lambda room: room.pool in (None, pool)))
        by_access = cache(lambda access: where(lambda room: room.accessible >= access))
        by_tags = cache(lambda tags: where(lambda room: room.requires <= tags))
        by_requires = cache(lambda requires: where(lambda room: requires <= room.tags))
        by_ceiling = cache(lambda most: where(lambda room: _is_within(room.rent, most)))
        self.open_to = {
            needs: by_pool(needs.pool)
            & by_access(needs.access)
            & by_tags(needs.tags)
            & by_requires(needs.requires)
            & by_ceiling(needs.max_rent)
            for needs in students
        }


def _is_within(rent: Decimal | None, ceiling: Decimal | None) -> bool:
    return ceiling is None or (rent is not None and rent <= ceiling)

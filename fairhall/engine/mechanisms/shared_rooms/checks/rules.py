"""The hard rules by name, and those of them that concern only one student and one room."""

from collections.abc import Iterable, Iterator
from enum import StrEnum

from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Room, Student


class Rule(StrEnum):
    POOL = "pool"
    ACCESS = "access"
    REQUIRES = "requires"  # the room lacks a tag that the student requires
    TAGS = "tags"  # the student lacks a tag that the room requires
    MAX_RENT = "max_rent"
    ONLY_LISTED = "only_listed"
    SAME = "same"
    GROUP = "group"
    FIXED = "fixed"
    AVOID = "avoid"
    PRIORITY = "priority"
    HELD = "held_beds"
    CAPACITY = "capacity"


def rules_of_category(student: Student, room: Room) -> Iterator[Rule]:
    """The rules that keep the student out of every room of this one's category."""
    needs, attributes = student.needs, room.attributes
    if attributes.pool not in (None, needs.pool):
        yield Rule.POOL
    if needs.access and not attributes.accessible:
        yield Rule.ACCESS
    if not needs.requires <= attributes.tags:
        yield Rule.REQUIRES
    if not attributes.requires <= needs.tags:
        yield Rule.TAGS
    if needs.max_rent is not None and (attributes.rent is None or attributes.rent > needs.max_rent):
        yield Rule.MAX_RENT


def is_off_limits(student: Student, room_class: int) -> bool:
    """Whether the student takes only listed rooms, and those of this class are not."""
    return student.only_listed and student.class_values.get(room_class, 0) <= 0


def rule_of_room(student: Student, room: Room) -> Rule | None:
    """What keeps the student out of the room, whoever else lives there."""
    for rule in rules_of_category(student, room):
        return rule
    return Rule.ONLY_LISTED if is_off_limits(student, room.room_class) else None


def rule_of_sharing(student: Student, cohorts: Iterable[Cohort]) -> Rule | None:
    """What keeps the student from a suite in which these cohorts live."""
    rule = None
    for cohort in cohorts:
        if cohort != student.cohort:
            if cohort[0] != student.pool:
                return Rule.POOL
            rule = Rule.SAME
    return rule

"""A sentence for each hard rule that an assignment breaks."""

from collections.abc import Iterable, Iterator

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.shared_rooms.checks.housing import Housing
from fairhall.engine.mechanisms.shared_rooms.checks.rules import (
    Rule,
    is_off_limits,
    rules_of_category,
)
from fairhall.engine.mechanisms.shared_rooms.problem import Room, Student
from fairhall.engine.mechanisms.wording import count_beds, count_students, pool_name


def broken_rules(housing: Housing) -> list[str]:
    problem, sentences = housing.problem, list(housing.unusable_rows)
    for r, suite in enumerate(problem.suite_of):
        sentences += _in_room(housing, r)
        if r == problem.suites[suite][0]:
            sentences += _in_suite(housing, suite)
    for i in range(len(problem.students)):
        sentences += _for_student(housing, i)
    for name, members in problem.groups.items():
        group, placed = problem.students[members[0]].group, sum(i in housing.home for i in members)
        if placed and members[0] not in housing.in_whole_group and group and not group.may_split:
            text = (
                _('Group "%(group)s" is in several suites, but may not be split.')
                if placed == len(members)
                else _('Group "%(group)s" is placed only in part, but may not be split.')
            )
            sentences.append(text % {"group": name})
    return sentences


def in_quotes(words: Iterable[str]) -> str:
    return ", ".join(f'"{word}"' for word in sorted(words))


def _in_room(housing: Housing, r: int) -> Iterator[str]:
    if housing.empty_beds[r] < 0:
        room = housing.problem.rooms[r]
        beds, students = (
            count_beds(room.capacity + room.held),
            count_students(len(housing.living[r])),
        )
        if room.held:
            yield ngettext(
                'Room "%(room)s" has %(beds)s, %(count)s of them held, but holds %(students)s.',
                'Room "%(room)s" has %(beds)s, %(count)s of them held, but holds %(students)s.',
                room.held,
            ) % {"room": room.id, "beds": beds, "count": f"{room.held:,}", "students": students}
        else:
            yield _('Room "%(room)s" has %(beds)s but holds %(students)s.') % {
                "room": room.id,
                "beds": beds,
                "students": students,
            }


def _in_suite(housing: Housing, suite: int) -> Iterator[str]:
    if len(housing.cohorts_in[suite]) < 2:
        return
    problem = housing.problem
    room = problem.rooms[problem.suites[suite][0]]
    people = [problem.students[i] for r in problem.suites[suite] for i in housing.living[r]]
    if room.pool is None and len(mixed := {student.pool for student in people}) > 1:
        text = (
            _("Suite %(home)s mixes pools: %(pools)s.")
            if room.suite
            else _("Room %(home)s mixes pools: %(pools)s.")
        )
        pools = ", ".join(f'"{pool}"' if pool else pool_name(pool) for pool in sorted(mixed))
        yield text % {"home": _home(room), "pools": pools}
    for column in problem.differences(people):
        text = (
            _("Suite %(home)s holds students who differ on %(column)s.")
            if room.suite
            else _("Room %(home)s holds students who differ on %(column)s.")
        )
        yield text % {"home": _home(room), "column": column}


def _for_student(housing: Housing, i: int) -> Iterator[str]:
    problem = housing.problem
    student, r = problem.students[i], housing.home.get(i)
    if student.fixed_room is not None and student.fixed_room != r:
        fixed = problem.rooms[student.fixed_room].id
        if r is None:
            yield _('Student "%(student)s" is fixed in room "%(fixed)s" but has no bed.') % {
                "student": student.id,
                "fixed": fixed,
            }
        else:
            yield _('Student "%(student)s" is fixed in room "%(fixed)s" but is in "%(room)s".') % {
                "student": student.id,
                "fixed": fixed,
                "room": problem.rooms[r].id,
            }
    if r is None:
        return
    room = problem.rooms[r]
    for rule in rules_of_category(student, room):
        yield _unmet(rule, student, room)
    if is_off_limits(student, room.room_class):
        yield _(
            'Student "%(student)s" takes only listed rooms, but did not list room "%(room)s".'
        ) % {"student": student.id, "room": room.id}
    for k in sorted(student.avoids):
        if k > i and housing.suite_of(k) == problem.suite_of[r]:
            text = (
                _(
                    'Student "%(student)s" shares suite %(home)s with "%(other)s", but they must '
                    "be kept apart."
                )
                if room.suite
                else _(
                    'Student "%(student)s" shares room %(home)s with "%(other)s", but they must '
                    "be kept apart."
                )
            )
            yield text % {
                "student": student.id,
                "home": _home(room),
                "other": problem.students[k].id,
            }


def _unmet(rule: Rule, student: Student, room: Room) -> str:
    needs, attributes = student.needs, room.attributes
    names = {"student": student.id, "room": room.id}
    match rule:
        case Rule.POOL:
            text = _(
                'Student "%(student)s" is in room "%(room)s", which is only for pool "%(pool)s".'
            )
            return text % {**names, "pool": room.pool}
        case Rule.ACCESS:
            return (
                _('Student "%(student)s" needs access, but room "%(room)s" is not accessible.')
                % names
            )
        case Rule.REQUIRES:
            text = _('Student "%(student)s" requires %(tags)s, which room "%(room)s" lacks.')
            return text % {**names, "tags": in_quotes(needs.requires - attributes.tags)}
        case Rule.TAGS:
            text = _('Student "%(student)s" lacks %(tags)s, which room "%(room)s" requires.')
            return text % {**names, "tags": in_quotes(attributes.requires - needs.tags)}
    text = _('Student "%(student)s" can pay at most %(most)s, but room "%(room)s" costs %(rent)s.')
    return text % {**names, "most": needs.max_rent, "rent": attributes.rent}


def _home(room: Room) -> str:
    """The name of its suite, or its own."""
    if room.suite and room.building:
        return _('"%(suite)s" of "%(building)s"') % {"suite": room.suite, "building": room.building}
    return f'"{room.suite or room.id}"'

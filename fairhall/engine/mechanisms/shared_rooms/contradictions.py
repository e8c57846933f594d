"""Input whose rules contradict one another, so that no assignment could keep them all."""

from collections import defaultdict
from collections.abc import Iterator

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.shared_rooms.problem import Problem, Room, Student
from fairhall.engine.mechanisms.wording import all_of, count_beds, count_students, pool_name
from fairhall.engine.spreadsheets.faults import Fault, listed
from fairhall.engine.spreadsheets.table import Table

LARGEST_GROUP = 8


def contradictions(problem: Problem) -> list[Fault]:
    rooms, students = problem.tables["rooms"], problem.tables["students"]
    return [
        *_too_many_held(rooms),
        *_suites_of_two_pools(rooms),
        *_missing_rents(rooms, students),
        *_large_groups(problem, students),
        *_fixed_room_faults(problem, students),
    ]


def _too_many_held(rooms: Table) -> Iterator[Fault]:
    for row, (room, beds, held) in enumerate(rooms.rows("room", "capacity", "held_beds")):
        if held and held > beds:
            problem = ngettext(
                'Room "%(room)s" has %(beds)s, but %(count)s is held.',
                'Room "%(room)s" has %(beds)s, but %(count)s are held.',
                held,
            ) % {"room": room, "beds": count_beds(beds), "count": f"{held:,}"}
            yield rooms.fault(row, "held_beds", problem, _("Hold fewer, or correct the capacity."))


def _suites_of_two_pools(rooms: Table) -> Iterator[Fault]:
    first: dict[tuple[str, str], tuple[str, str]] = {}
    cells = rooms.rows("room", "building", "suite", "pool")
    for row, (room, building, suite, pool) in enumerate(cells):
        if suite and pool:
            other, its_pool = first.setdefault((building, suite), (room, pool))
            if its_pool != pool:
                problem = _(
                    'Room "%(room)s" is for pool "%(pool)s", but "%(other)s", also in suite '
                    '"%(suite)s", is for pool "%(its_pool)s".'
                ) % {
                    "room": room,
                    "pool": pool,
                    "other": other,
                    "suite": suite,
                    "its_pool": its_pool,
                }
                remedy = _("A suite has one pool: correct one of the two, or part the suite.")
                yield rooms.fault(row, "pool", problem, remedy)


def _missing_rents(rooms: Table, students: Table) -> list[Fault]:
    ceilings = students.rows("student_id", "max_rent")
    if (who := next((id for id, most in ceilings if most not in (None, "")), None)) is None:
        return []
    return listed(
        [row for row, rent in enumerate(rooms["rent"]) if rent is None],
        lambda row: rooms.fault(
            row,
            "rent",
            _('Room "%(room)s" has no rent, but student "%(student)s" has a max_rent.')
            % {"room": rooms["room"][row], "student": who},
            _("Give every room a rent, or clear the column max_rent."),
        ),
    )


def _large_groups(problem: Problem, table: Table) -> Iterator[Fault]:
    for name, members in problem.groups.items():
        if len(members) > LARGEST_GROUP:
            yield table.fault(
                sorted(problem.students[i].row for i in members)[LARGEST_GROUP],
                "group_id",
                _('Group "%(group)s" has %(students)s, and %(most)s is the most.')
                % {"group": name, "students": count_students(len(members)), "most": LARGEST_GROUP},
                _("Make smaller groups of it."),
            )


def _fixed_room_faults(problem: Problem, table: Table) -> Iterator[Fault]:
    fixed = [(s.row, i, s.fixed_room) for i, s in enumerate(problem.students)]
    in_suite: dict[int, list[int]] = defaultdict(list)
    for row, i, r in sorted((row, i, r) for row, i, r in fixed if r is not None):
        student, room = problem.students[i], problem.rooms[r]
        earlier = in_suite[problem.suite_of[r]]
        taken = sum(problem.students[k].fixed_room == r for k in earlier)
        for clash in (*_with_room(student, room, taken), *_with_others(problem, i, room, earlier)):
            yield table.fault(row, "fixed_room", *clash)
        earlier.append(i)


def _with_room(student: Student, room: Room, taken: int) -> Iterator[tuple[str, str]]:
    """Each hard rule that the student breaks by being fixed in the room, with a remedy."""
    names = {"student": student.id, "room": room.id}
    if taken >= room.capacity and room.held:
        text = (
            _(
                'Student "%(student)s" is fixed in room "%(room)s", where every bed is held or '
                "fixed for others."
            )
            if taken
            else _('Student "%(student)s" is fixed in room "%(room)s", where every bed is held.')
        )
        yield text % names, _("Hold fewer beds there, or choose another room.")
    elif taken >= room.capacity:
        text = ngettext(
            'Student "%(student)s" is fixed in room "%(room)s", whose only bed is already fixed '
            "for others.",
            'Student "%(student)s" is fixed in room "%(room)s", whose %(count)s beds are already '
            "fixed for others.",
            room.capacity,
        ) % {"student": student.id, "room": room.id, "count": f"{room.capacity:,}"}
        yield text, _("Fix fewer students there, or correct the room's capacity.")
    if student.needs_access and not room.accessible:
        text = _(
            'Student "%(student)s" is fixed in room "%(room)s", which is not accessible, but '
            "needs access."
        )
        yield text % names, _("Choose an accessible room, or mark this one as accessible.")
    if room.pool not in (None, student.pool):
        text = (
            _(
                'Student "%(student)s" (%(own)s) is fixed in room "%(room)s", whose suite is for '
                'pool "%(pool)s".'
            )
            if room.suite
            else _(
                'Student "%(student)s" (%(own)s) is fixed in room "%(room)s", which is for pool '
                '"%(pool)s".'
            )
        )
        pools = {"own": pool_name(student.pool), "pool": room.pool}
        yield text % (names | pools), _("Choose another room, or correct one of the two pools.")


def _with_others(
    problem: Problem, i: int, room: Room, earlier: list[int]
) -> Iterator[tuple[str, str]]:
    """Likewise by joining those who are fixed in the room or its suite."""
    if not earlier:
        return
    student, other = problem.students[i], problem.students[earlier[0]]
    names = {"student": student.id, "room": room.id, "other": other.id}
    if room.pool is None and other.pool != student.pool:
        text = (
            _(
                'Student "%(student)s" (%(own)s) is fixed in room "%(room)s", but "%(other)s" '
                "(%(theirs)s) is fixed in that suite too."
            )
            if room.suite
            else _(
                'Student "%(student)s" (%(own)s) is fixed in room "%(room)s", but "%(other)s" '
                "(%(theirs)s) is fixed there too."
            )
        )
        pools = {"own": pool_name(student.pool), "theirs": pool_name(other.pool)}
        remedy = _("Roommates have the same pool: choose another room for one of them.")
        yield text % (names | pools), remedy
    if columns := problem.differences([student, other]):
        text = (
            _(
                'Student "%(student)s" is fixed in room "%(room)s", but differs on %(columns)s '
                'from "%(other)s", who is fixed in that suite too.'
            )
            if room.suite
            else _(
                'Student "%(student)s" is fixed in room "%(room)s", but differs on %(columns)s '
                'from "%(other)s", who is fixed there too.'
            )
        )
        remedy = _("Choose another room for one of them, or correct the answers.")
        yield text % (names | {"columns": all_of(columns)}), remedy
    for k in sorted(student.avoids.intersection(earlier)):
        text = (
            _(
                'Student "%(student)s" is fixed in room "%(room)s", in one suite with '
                '"%(other)s", but the two must be kept apart.'
            )
            if room.suite
            else _(
                'Student "%(student)s" is fixed in room "%(room)s" with "%(other)s", but the two '
                "must be kept apart."
            )
        )
        remedy = _("Choose another room for one of them, or remove the avoid row.")
        yield text % (names | {"other": problem.students[k].id}), remedy

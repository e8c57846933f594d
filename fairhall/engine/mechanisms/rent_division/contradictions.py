"""Input whose rules contradict one another, so that no assignment could keep them all."""

from collections.abc import Iterator

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.rent_division.problem import (
    Group,
    Problem,
    Room,
)
from fairhall.engine.mechanisms.wording import count_beds, count_students, pool_name
from fairhall.engine.spreadsheets.faults import Fault


def contradictions(problem: Problem) -> list[Fault]:
    faults = [*_group_faults(problem), *_fixed_room_faults(problem)]
    return sorted(faults, key=lambda fault: fault.row or 0)


def _group_faults(problem: Problem) -> Iterator[Fault]:
    table, students = problem.tables["students"], problem.students
    fixed = table["fixed_room"]
    for group in (group for group in problem.groups if len(group.members) > 1):
        first = students[group.members[0]]
        room = "" if group.fixed_room is None else problem.rooms[group.fixed_room].id
        for position, i in enumerate(group.members):
            student = students[i]
            names = {"student": student.id, "group": group.id}
            if student.pool != first.pool:
                text = _(
                    'Student "%(student)s" (%(own)s) is in group "%(group)s" with "%(other)s" '
                    "(%(theirs)s)."
                )
                pools = {"own": pool_name(student.pool), "theirs": pool_name(first.pool)}
                yield table.fault(
                    student.row,
                    "pool",
                    text % {**names, **pools, "other": first.id},
                    _("Roommates have the same pool: correct the pool, or split the group."),
                )
            if fixed[student.row] not in ("", room):
                text = _(
                    'Student "%(student)s" of group "%(group)s" is fixed in room "%(room)s", but '
                    'another member in room "%(other)s".'
                )
                yield table.fault(
                    student.row,
                    "fixed_room",
                    text % {**names, "room": fixed[student.row], "other": room},
                    _("A group takes one room: choose one of them, or split the group."),
                )
            for k in sorted(problem.avoids.get(i, frozenset()) & set(group.members[:position])):
                text = _(
                    'Student "%(student)s" of group "%(group)s" must be kept apart from '
                    '"%(other)s", who is in the same group.'
                )
                yield table.fault(
                    student.row,
                    "group_id",
                    text % {**names, "other": students[k].id},
                    _("Split the group, or remove the avoid row from friends."),
                )


def _fixed_room_faults(problem: Problem) -> Iterator[Fault]:
    table = problem.tables["students"]
    fixed = table["fixed_room"]
    for r, groups in problem.fixed_in.items():
        for position, group in enumerate(groups):
            row = next(row for i in group.members if fixed[row := problem.students[i].row])
            for clash in _clashes(problem, group, problem.rooms[r], groups[:position]):
                yield table.fault(row, "fixed_room", *clash)


def _clashes(
    problem: Problem, group: Group, room: Room, earlier: list[Group]
) -> Iterator[tuple[str, str]]:
    """Each hard rule that the group breaks by joining those fixed in the room, with a remedy."""
    needs, kind, who = group.needs, room.kind, _named(problem, group)
    if earlier and not problem.by_bed:
        text = _(
            'Room "%(room)s" is fixed for %(who)s and for %(other)s, but a group takes a whole '
            "room."
        ) % {"room": room.id, "who": who, "other": _named(problem, earlier[0])}
        yield text, _("Put them in one group, or choose another room.")
        earlier = []
    if (heads := len(earlier) + needs.beds) > kind.capacity:
        text = _('Room "%(room)s" is fixed for %(who)s, but has %(beds)s for %(students)s.') % {
            "room": room.id,
            "who": who,
            "beds": count_beds(kind.capacity),
            "students": count_students(heads),
        }
        yield text, _("Fix fewer students there, or correct the room's capacity.")
    if needs.access and not kind.accessible:
        text = _(
            'Room "%(room)s" is not accessible, but is fixed for %(who)s, who needs access.'
        ) % {"room": room.id, "who": who}
        yield text, _("Choose an accessible room, or mark this one as accessible.")
    if kind.pool not in (None, needs.pool):
        text = _('Room "%(room)s" is for pool "%(pool)s", but is fixed for %(who)s (%(own)s).') % {
            "room": room.id,
            "pool": kind.pool,
            "who": who,
            "own": pool_name(needs.pool),
        }
        yield text, _("Choose another room, or correct one of the two pools.")
    elif kind.pool is None and earlier and earlier[0].needs.pool != needs.pool:
        text = _(
            'Room "%(room)s" is fixed for %(who)s and for %(other)s, who is of another pool.'
        ) % {"room": room.id, "who": who, "other": _named(problem, earlier[0])}
        yield text, _("Roommates have the same pool: choose another room for one of them.")
    for other in earlier:
        if other.members[0] in problem.avoids.get(group.members[0], ()):
            text = _(
                'Room "%(room)s" is fixed for %(who)s and for %(other)s, but the two must be kept '
                "apart."
            ) % {"room": room.id, "who": who, "other": _named(problem, other)}
            yield text, _("Choose another room for one of them, or remove the avoid row.")


def _named(problem: Problem, group: Group) -> str:
    if group.id:
        return _('group "%(group)s"') % {"group": group.id}
    return _('student "%(student)s"') % {"student": problem.students[group.members[0]].id}

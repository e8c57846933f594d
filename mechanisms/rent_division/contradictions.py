"""Input whose rules contradict one another, so that no assignment could keep them all."""

from collections.abc import Iterator

from mechanisms.rent_division.problem import (
    Group,
    Problem,
    RoomClass,
)
from spreadsheets.faults import Fault, counted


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
            who = f'Student "{student.id}" of group "{group.id}"'
            if student.pool != first.pool:
                yield table.fault(
                    student.row,
                    "pool",
                    f'{who} {_in_pool(student.pool)}, but "{first.id}" {_in_pool(first.pool)}.',
                    "Roommates have the same pool: correct the pool, or split the group.",
                )
            if fixed[student.row] not in ("", room):
                yield table.fault(
                    student.row,
                    "fixed_room",
                    f'{who} is fixed in room "{fixed[student.row]}", '
                    f'but another member in room "{room}".',
                    "A group takes one room: choose one of them, or split the group.",
                )
            for k in sorted(problem.avoids.get(i, frozenset()) & set(group.members[:position])):
                yield table.fault(
                    student.row,
                    "group_id",
                    f'{who} must be kept apart from "{students[k].id}", who is in the same group.',
                    "Split the group, or remove the avoid row from friends.",
                )


def _fixed_room_faults(problem: Problem) -> Iterator[Fault]:
    table = problem.tables["students"]
    fixed = table["fixed_room"]
    for r, groups in problem.fixed_in.items():
        room = problem.rooms[r]
        for position, group in enumerate(groups):
            row = next(row for i in group.members if fixed[row := problem.students[i].row])
            for clash, remedy in _clashes(problem, group, room.kind, groups[:position]):
                text = f'The {_named(problem, group)} is fixed in room "{room.id}", {clash}.'
                yield table.fault(row, "fixed_room", text, remedy)


def _clashes(
    problem: Problem, group: Group, room: RoomClass, earlier: list[Group]
) -> Iterator[tuple[str, str]]:
    """Each hard rule that the group breaks by joining those fixed in the room, with a remedy."""
    needs = group.needs
    if earlier and not problem.by_bed:
        yield (
            f"but so is {_named(problem, earlier[0])}, and a group takes a whole room",
            "Put them in one group, or choose another room.",
        )
        earlier = []
    if len(earlier) + needs.beds > room.capacity:
        yield (
            f"which has {counted(room.capacity, 'bed')} for {len(earlier) + needs.beds} students",
            "Fix fewer students there, or correct the room's capacity.",
        )
    if needs.access and not room.accessible:
        yield (
            "which is not accessible, but needs access",
            "Choose an accessible room, or mark this one as accessible.",
        )
    if room.pool not in (None, needs.pool):
        yield (
            f'which is for pool "{room.pool}", but {_in_pool(needs.pool)}',
            "Choose another room, or correct one of the two pools.",
        )
    elif room.pool is None and earlier and earlier[0].needs.pool != needs.pool:
        yield (
            f"but so is {_named(problem, earlier[0])}, who is of another pool",
            "Roommates have the same pool: choose another room for one of them.",
        )
    for other in earlier:
        if other.members[0] in problem.avoids.get(group.members[0], ()):
            yield (
                f"but so is {_named(problem, other)}, and the two must be kept apart",
                "Choose another room for one of them, or remove the avoid row.",
            )


def _named(problem: Problem, group: Group) -> str:
    if group.id:
        return f'group "{group.id}"'
    return f'student "{problem.students[group.members[0]].id}"'


def _in_pool(pool: str) -> str:
    return f'is in pool "{pool}"' if pool else "has no pool"

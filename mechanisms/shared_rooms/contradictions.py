"""Input whose rules contradict one another, so that no assignment could keep them all."""

from collections import defaultdict
from collections.abc import Iterator

from mechanisms.shared_rooms.problem import Problem, Room, Student
from spreadsheets.faults import Fault, counted, listed
from spreadsheets.table import Table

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
            problem = f'Room "{room}" has {counted(beds, "bed")}, but {held:,} are held.'
            yield rooms.fault(row, "held_beds", problem, "Hold fewer, or correct the capacity.")


def _suites_of_two_pools(rooms: Table) -> Iterator[Fault]:
    first: dict[tuple[str, str], tuple[str, str]] = {}
    cells = rooms.rows("room", "building", "suite", "pool")
    for row, (room, building, suite, pool) in enumerate(cells):
        if suite and pool:
            other, its_pool = first.setdefault((building, suite), (room, pool))
            if its_pool != pool:
                yield rooms.fault(
                    row,
                    "pool",
                    f'Room "{room}" is for pool "{pool}", but "{other}", also in suite "{suite}", '
                    f'is for pool "{its_pool}".',
                    "A suite has one pool: correct one of the two, or part the suite.",
                )


def _missing_rents(rooms: Table, students: Table) -> list[Fault]:
    ceilings = students.rows("student_id", "max_rent")
    if (who := next((id for id, most in ceilings if most not in (None, "")), None)) is None:
        return []
    return listed(
        [row for row, rent in enumerate(rooms["rent"]) if rent is None],
        lambda row: rooms.fault(
            row,
            "rent",
            f'Room "{rooms["room"][row]}" has no rent, but student "{who}" has a max_rent.',
            "Give every room a rent, or clear the column max_rent.",
        ),
    )


def _large_groups(problem: Problem, table: Table) -> Iterator[Fault]:
    for name, members in problem.groups.items():
        if len(members) > LARGEST_GROUP:
            yield table.fault(
                sorted(problem.students[i].row for i in members)[LARGEST_GROUP],
                "group_id",
                f'Group "{name}" has {len(members):,} students, and {LARGEST_GROUP} is the most.',
                "Make smaller groups of it.",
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
    fixed = f'Student "{student.id}" is fixed in room "{room.id}"'
    if taken >= room.capacity and room.held:
        yield (
            f"{fixed}, where every bed is held{' or fixed for others' if taken else ''}.",
            "Hold fewer beds there, or choose another room.",
        )
    elif taken >= room.capacity:
        beds = "only bed is" if room.capacity == 1 else f"{room.capacity} beds are"
        yield (
            f"{fixed}, whose {beds} already fixed for others.",
            "Fix fewer students there, or correct the room's capacity.",
        )
    if student.needs_access and not room.accessible:
        yield (
            f"{fixed}, which is not accessible, but needs access.",
            "Choose an accessible room, or mark this one as accessible.",
        )
    if room.pool not in (None, student.pool):
        which = "whose suite" if room.suite else "which"
        yield (
            f'{fixed}, {which} is for pool "{room.pool}", but {_pool_in_words(student)}.',
            "Choose another room, or correct one of the two pools.",
        )


def _with_others(
    problem: Problem, i: int, room: Room, earlier: list[int]
) -> Iterator[tuple[str, str]]:
    """Likewise by joining those who are fixed in the room or its suite."""
    if not earlier:
        return
    student, other = problem.students[i], problem.students[earlier[0]]
    fixed = f'Student "{student.id}" is fixed in room "{room.id}"'
    there = "in that suite" if room.suite else "there"
    if room.pool is None and other.pool != student.pool:
        yield (
            f'{fixed} and {_pool_in_words(student)}, but "{other.id}", who is fixed {there} too, '
            f"{_pool_in_words(other)}.",
            "Roommates have the same pool: choose another room for one of them.",
        )
    if columns := problem.differences([student, other]):
        yield (
            f'{fixed}, but differs on {", ".join(columns)} from "{other.id}", '
            f"who is fixed {there} too.",
            "Choose another room for one of them, or correct the answers.",
        )
    for k in sorted(student.avoids.intersection(earlier)):
        beside = ", in one suite with" if room.suite else " with"
        yield (
            f'{fixed}{beside} "{problem.students[k].id}", but the two must be kept apart.',
            "Choose another room for one of them, or remove the avoid row.",
        )


def _pool_in_words(student: Student) -> str:
    return f'is in pool "{student.pool}"' if student.pool else "has no pool"

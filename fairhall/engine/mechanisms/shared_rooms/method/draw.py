"""The seeded order of students and rooms."""

from dataclasses import replace
from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms.shared_rooms.problem import Problem, Student


def shuffled(problem: Problem, rng: Random) -> Problem:
    """The same round, with students and rooms numbered by lot."""
    students = rng.sample(range(len(problem.students)), len(problem.students))
    rooms = rng.sample(range(len(problem.rooms)), len(problem.rooms))
    ticket = {old: new for new, old in enumerate(students)}
    room_number = {old: new for new, old in enumerate(rooms)}

    def renumber(others: frozenset[int]) -> frozenset[int]:
        return others and frozenset(sorted([ticket[k] for k in others]))

    def redraw(student: Student) -> Student:
        fixed = student.fixed_room
        if fixed is None and not (student.links or student.avoids or student.named):
            return student
        return replace(
            student,
            fixed_room=None if fixed is None else room_number[fixed],
            links=renumber(student.links),
            avoids=renumber(student.avoids),
            named=renumber(student.named),
        )

    return replace(
        problem,
        students=tuple(redraw(problem.students[i]) for i in students),
        rooms=tuple(problem.rooms[r] for r in rooms),
    )


def tier(student: Student) -> Decimal:
    """The student's priority as a number that sorts: none at all comes last."""
    return Decimal("Infinity") if student.priority is None else student.priority


def queue(problem: Problem) -> list[int]:
    """The students without a fixed room, by priority and then by their party's ticket."""
    students = problem.students
    # One member's number serves the group: the best of them all would favour large groups.
    tickets = {
        name: min(members, key=lambda i: students[i].id) for name, members in problem.groups.items()
    }

    def place(i: int) -> tuple[int, int]:
        group = students[i].group
        return problem.tiers[i], tickets[group.id] if group else i

    return sorted((i for i, s in enumerate(students) if s.fixed_room is None), key=place)

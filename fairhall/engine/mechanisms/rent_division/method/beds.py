"""The beds of one class dealt to its students, with those who must be kept apart parted."""

from collections.abc import Sequence

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.rent_division.problem import Problem
from fairhall.engine.mechanisms.solvers.integer_program import Program

LARGEST_PROGRAM = 2_000  # students with someone to avoid, times rooms
NODES = 500


def deal(
    problem: Problem, students: Sequence[int], rooms: Sequence[int], clock: Clock
) -> dict[int, int]:
    """The room of each student. Rooms are filled one by one, so that spare ones stay whole."""
    rooms = sorted(rooms, key=lambda r: r not in problem.fixed_in)
    living = {r: [g.members[0] for g in problem.fixed_in.get(r, ())] for r in rooms}
    present = {*students, *(i for own in living.values() for i in own)}
    wary = [i for i in students if not present.isdisjoint(problem.avoids.get(i, ()))]
    wary.sort(key=lambda i: -len(problem.avoids[i] & present))
    seating = _Seating(problem, living)
    parted = all([seating.add(i) for i in wary])  # noqa: C419 (everyone must be seated)
    room_of = seating.room_of
    if not parted and len(wary) * len(rooms) <= LARGEST_PROGRAM:
        room_of = _fewest_clashes(problem, wary, rooms, clock) or room_of
    free = {r: problem.places[r] for r in rooms}
    for r in room_of.values():
        free[r] -= 1
    beds = (r for r, count in free.items() for _ in range(count))
    return room_of | dict(zip((i for i in students if i not in room_of), beds, strict=False))


class _Seating:
    def __init__(self, problem: Problem, living: dict[int, list[int]]) -> None:
        self.problem, self.living = problem, living
        self.free = {r: problem.places[r] for r in living}  # only rooms with a bed left
        self.room_of: dict[int, int] = {}

    def add(self, student: int) -> bool:
        """Seats the student, moving one other if need be. False if that leaves a clash."""
        if (room := self._calm_room(student)) is not None:
            self._enter(student, room)
            return True
        for other, r in self.room_of.items():
            stay = (i for i in self.living[r] if i != other)
            if not self.problem.avoids[student].isdisjoint(stay):
                continue
            if (room := self._calm_room(other, besides=r)) is not None:
                self.living[r][self.living[r].index(other)] = student
                self.room_of[student] = r
                self._enter(other, room)
                return True
        self._enter(student, next(iter(self.free)))
        return False

    def _calm_room(self, student: int, besides: int | None = None) -> int | None:
        avoided = self.problem.avoids[student]
        calm = (r for r in self.free if r != besides and avoided.isdisjoint(self.living[r]))
        return next(calm, None)

    def _enter(self, student: int, room: int) -> None:
        self.room_of[student] = room
        self.living[room].append(student)
        self.free[room] -= 1
        if not self.free[room]:
            del self.free[room]


def _fewest_clashes(
    problem: Problem, students: Sequence[int], rooms: Sequence[int], clock: Clock
) -> dict[int, int] | None:
    program, takes = Program(), {}
    for i in students:
        for r in rooms:
            fixed = (group.members[0] for group in problem.fixed_in.get(r, ()))
            takes[i, r] = program.variable(1, cost=len(problem.avoids[i].intersection(fixed)))
        program.require({takes[i, r]: 1 for r in rooms}, 1, 1)
    for r in rooms:
        program.require({takes[i, r]: 1 for i in students}, most=problem.places[r])
    for i in students:
        for other in sorted(k for k in problem.avoids[i].intersection(students) if k > i):
            clash = program.variable(1, cost=1)
            for r in rooms:
                program.require({takes[i, r]: 1, takes[other, r]: 1, clash: -1}, most=1)
    solution = program.minimise(nodes=NODES, gap=0, clock=clock).rounded
    return None if solution is None else {i: r for (i, r), x in takes.items() if solution[x]}

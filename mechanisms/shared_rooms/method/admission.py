"""Who is placed. It is settled first, and neither choices nor friendships have any part in it."""

from collections.abc import Iterable
from dataclasses import dataclass

from mechanisms.shared_rooms.method import draw
from mechanisms.shared_rooms.method.completions import Completions, best_admission, is_tiny
from mechanisms.shared_rooms.method.headcount import count_in
from mechanisms.shared_rooms.method.housing import NOWHERE, Group, Housing
from mechanisms.shared_rooms.method.making_way import force_way, make_way
from mechanisms.shared_rooms.method.picking import Picker
from mechanisms.shared_rooms.method.quotas import Quotas
from mechanisms.shared_rooms.method.stock import Grants
from mechanisms.shared_rooms.problem import Problem


@dataclass(frozen=True)
class Admission:
    problem: Problem
    admitted: list[int]  # beside the fixed students
    stranded: list[int]  # would have had a bed but for an avoid pair
    grants: Grants | None = None  # None in a round so small that each pick is tested exactly
    lawful: Housing | None = None  # one way to house them, where avoid pairs might be in the way

    def picker(self) -> Picker:
        housing = Housing.of_fixed(self.problem)
        if self.grants is None:
            return Picker(housing, Completions(housing, self.admitted))
        return Picker(housing, Quotas(housing, self.admitted, self.grants))

    def seat(self, picks: Iterable[tuple[Group, int | None]]) -> tuple[Housing, list[Group]]:
        """Let the groups pick, each in its advised lot if it has one. Also returns their turns."""
        picker = self.picker()
        for group, advised_lot in picks:
            picker.pick(group, advised_lot)
        housing = picker.housing
        if self.lawful is not None:
            for i in self.admitted:
                if housing.where[i] == NOWHERE and not make_way(housing, i):
                    force_way(housing, i, self.lawful)
        return housing, picker.turns


def admit(problem: Problem) -> Admission:
    empty, queue = Housing.of_fixed(problem), draw.queue(problem)
    if is_tiny(problem):
        admitted = best_admission(empty, queue)
        by_count = count_in(empty, queue)[0] if len(admitted) < len(queue) else []
        wary = (i for i in by_count if problem.students[i].avoids)
        return Admission(problem, admitted, [i for i in wary if i not in admitted])

    stranded: list[int] = []
    while True:
        admitted, grants = count_in(empty, queue)
        admission = Admission(problem, admitted, stranded, grants)
        if not any(problem.students[i].avoids for i in admitted):
            return admission
        lawful = _seat_blind(admission)
        left = [i for i in admitted if lawful.where[i] == NOWHERE and not make_way(lawful, i)]
        if not left:
            return Admission(problem, admitted, stranded, grants, lawful)
        stranded += left
        queue = [i for i in queue if i not in left]  # their beds go to the next in line


def _seat_blind(admission: Admission) -> Housing:
    picker, students = admission.picker(), admission.problem.students
    for i in sorted(admission.admitted, key=lambda i: not students[i].avoids):
        picker.pick_blind(i)
    return picker.housing

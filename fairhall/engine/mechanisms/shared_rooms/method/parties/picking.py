"""Groups, friends and lone students pick in turn. Who finds no place waits for the last step."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.parties.queue import Queue
from fairhall.engine.mechanisms.shared_rooms.method.parties.tracked_housing import TrackedHousing
from fairhall.engine.mechanisms.shared_rooms.method.parties.vacancies import Vacancies
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Problem


class Pick(NamedTuple):
    students: Group
    one_room: bool  # friends, who want one room but can be parted; else a group, in one suite
    advised_class: int | None = None

    def precedence(self, problem: Problem) -> tuple[int, bool]:
        """Under seniority the best priority picks first; then those with an access need."""
        tier = problem.tiers[self.students[0]] if problem.seniority else 0
        return tier, not any(problem.students[i].needs_access for i in self.students)


def picks_for(queue: Queue, gather: Callable[[Problem, list[int]], list[Group]]) -> list[Pick]:
    """The admitted groups, and the friends whom `gather` finds among the other admitted."""
    problem, admitted = queue.problem, list(queue.admitted())
    alone = [party[0] for party in admitted if len(party) == 1]
    friends = gather(_within_priorities(problem) if problem.seniority else problem, alone)
    groups = [Pick(party, one_room=False) for party in admitted if len(party) > 1]
    return groups + [Pick(circle, one_room=True) for circle in friends]


def _within_priorities(problem: Problem) -> Problem:
    """The round without the friendships by which a junior would pick in a senior's turn."""
    students, tiers = list(problem.students), problem.tiers
    for i, student in enumerate(students):
        if others := {k for k in student.links if tiers[k] != tiers[i]}:
            students[i] = replace(student, links=student.links - others)
    return replace(problem, students=tuple(students))


def pick_in_turn(problem: Problem, picks: Sequence[Pick]) -> tuple[Housing, list[Group]]:
    """Also returns the turns, after any parting of friends."""
    housing, turns = TrackedHousing.of_fixed(problem), []
    vacancies, quota = Vacancies(housing), _Quota(housing, picks)
    waiting = list(reversed(picks))
    while waiting:
        students, one_room, advised = pick = waiting.pop()
        cohort = problem.students[students[0]].cohort
        most_beds = quota.most_beds(cohort)
        seats = vacancies.best_for(students, most_beds, one_room=one_room, advised=advised)
        if seats is None and one_room and len(students) > 1:
            waiting += [pick._replace(students=part) for part in (students[-1:], students[:-1])]
            continue
        turns.append(students)
        if seats is None:
            quota.need(cohort, -len(students))
        else:
            quota.record(cohort, housing.suite_of[seats[students[0]]])
            housing.seat(seats)
    return housing, turns


class _Quota:
    """A cohort opens an empty suite only if it still needs those beds, or nobody does."""

    def __init__(self, housing: Housing, picks: Sequence[Pick]) -> None:
        self._housing = housing
        self._short: Counter[Cohort] = Counter()  # students to come, less the cohort's empty beds
        self._slack = 0  # beds in empty suites, less all that cohorts are short of
        for suite in range(len(housing.suites)):
            if cohort := housing.cohort_in(suite):
                self.need(cohort, -housing.spare_beds(suite))
            else:
                self._slack += housing.spare_beds(suite)
        for pick in picks:
            self.need(housing.students[pick.students[0]].cohort, len(pick.students))

    def most_beds(self, cohort: Cohort) -> int:
        return max(0, self._short[cohort]) + max(0, self._slack)

    def need(self, cohort: Cohort, beds: int) -> None:
        self._slack -= max(0, self._short[cohort] + beds) - max(0, self._short[cohort])
        self._short[cohort] += beds

    def record(self, cohort: Cohort, suite: int) -> None:
        """Told of each pick before the party moves in."""
        if self._housing.cohort_in(suite) is None:
            self._slack -= self._housing.spare_beds(suite)
            self.need(cohort, -self._housing.spare_beds(suite))

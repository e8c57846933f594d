"""Who sits where, and what each student would rather have."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.communities.checks.envy import Envy, measure_envy
from fairhall.engine.mechanisms.communities.checks.swaps import Swaps, find_swaps
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Flags, Ints, Problem, numbering
from fairhall.engine.spreadsheets.faults import quoted
from fairhall.engine.spreadsheets.table import Table


@dataclass(frozen=True, eq=False)
class Seating:
    """Grids are by community and student, like the problem's."""

    problem: Problem
    places: Ints  # each student's community, or WAITLIST

    def own(self, grid: Ints, if_waitlisted: int) -> Ints:
        """For each student, the entry of their own community."""
        return np.where(self.placed, grid[self.places, np.arange(len(self.places))], if_waitlisted)

    @cached_property
    def placed(self) -> Flags:
        return np.not_equal(self.places, WAITLIST)

    @cached_property
    def intakes(self) -> list[Ints]:
        return [np.flatnonzero(self.places == i) for i in range(len(self.problem.communities))]

    @cached_property
    def sizes(self) -> Ints:
        return np.array([len(intake) for intake in self.intakes])

    @cached_property
    def has_seat(self) -> Flags:
        return self.sizes < self.problem.quota

    @cached_property
    def rank(self) -> Ints:
        return self.own(self.problem.rank, len(self.problem.communities) + 1)

    @cached_property
    def prefers(self) -> Flags:
        return self.problem.rank < self.rank

    @cached_property
    def moves(self) -> Flags:
        """The student prefers the community, and it has an empty seat."""
        return self.prefers & self.has_seat[:, None]

    @cached_property
    def harmless_moves(self) -> Flags:
        """The moves by which neither community would lose."""
        score = self.problem.score
        return self.moves & (score >= 0) & (self.own(score, 0) <= 0)

    @cached_property
    def justified_envy(self) -> Flags:
        """The student prefers the community, and it holds someone whom it scores lower."""
        score, above_all = self.problem.score, np.iinfo(np.int64).max
        lowest = [score[i, intake].min(initial=above_all) for i, intake in enumerate(self.intakes)]
        return self.prefers & (score > np.array(lowest)[:, None])

    @cached_property
    def plain_envy(self) -> Envy:
        no_limit = np.full_like(self.problem.quota, len(self.places))
        return measure_envy(self.problem.score, self.intakes, no_limit)

    @cached_property
    def quota_envy(self) -> Envy:
        return measure_envy(self.problem.score, self.intakes, self.problem.quota)

    @cached_property
    def swaps(self) -> Swaps:
        return find_swaps(self.problem, self.intakes)


def read_seating(problem: Problem, assignments: Table) -> tuple[Seating, list[str]]:
    """With a sentence for each unusable row. A student without a valid row is on the waitlist."""
    students = numbering(problem.students)
    communities = numbering(problem.communities) | {"": WAITLIST}
    places, seen, unusable = np.full(len(students), WAITLIST), set(), []
    for student, community in assignments.rows("student_id", "community"):
        if student not in students:
            unusable.append(
                _("Student %(student)s is not in this round.") % {"student": quoted(student)}
            )
        elif student in seen:
            unusable.append(
                _("Student %(student)s is listed more than once.") % {"student": quoted(student)}
            )
        elif community not in communities:
            unusable.append(
                _("Student %(student)s is in %(community)s, which is unknown.")
                % {"student": quoted(student), "community": quoted(community)}
            )
        else:
            places[students[student]] = communities[community]
        seen.add(student)
    return Seating(problem, places), unusable

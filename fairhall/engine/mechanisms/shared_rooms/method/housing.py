"""Who lives where, and the one test of the hard rules."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Self

from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Problem

NOWHERE = -1
LARGE_ROOM = 12  # people, above which it pays not to go through them all

Group = Sequence[int]  # students who move together


class Exchange(NamedTuple):
    """Some people of one room trade places with some of another. Either side may be nobody."""

    here: int
    there: int
    going: Group
    coming: Group

    def undone(self) -> "Exchange":
        return Exchange(self.here, self.there, self.coming, self.going)


class Housing:
    def __init__(self, problem: Problem, where: Iterable[int] = ()) -> None:
        self.problem = problem
        self.students, self.rooms = problem.students, problem.rooms
        self.suites, self.suite_of = problem.suites, problem.suite_of
        self.where = [NOWHERE] * len(self.students)
        self.living: list[list[int]] = [[] for _ in self.rooms]
        for i, r in enumerate(where):
            if r != NOWHERE:
                self.move(i, r)

    @classmethod
    def of_fixed(cls, problem: Problem) -> Self:
        """The campus with only the fixed students in."""
        fixed = (student.fixed_room for student in problem.students)
        return cls(problem, (NOWHERE if r is None else r for r in fixed))

    def copy(self) -> "Housing":
        return Housing(self.problem, self.where)

    def move(self, i: int, r: int) -> None:
        if self.where[i] != NOWHERE:
            self.living[self.where[i]].remove(i)
        self.where[i] = r
        if r != NOWHERE:
            self.living[r].append(i)

    def exchange(self, exchange: Exchange) -> None:
        for i in exchange.going:
            self.move(i, exchange.there)
        for i in exchange.coming:
            self.move(i, exchange.here)

    def placed(self) -> list[int]:
        return [i for i, r in enumerate(self.where) if r != NOWHERE]

    # The hard rules

    def fits(self, group: Group, r: int, leaving: Collection[int] = ()) -> bool:
        """Whether the hard rules let the group into the room, once `leaving` have gone."""
        staying = [k for k in self.living[r] if k not in leaving]
        if len(staying) + len(group) > self.rooms[r].capacity:
            return False
        for i in group:
            if self.students[i].fixed_room not in (None, r) or not self.problem.suits(i, r):
                return False
        return self.may_share(group, self.suite_of[r], leaving)

    def may_share(self, group: Group, suite: int, leaving: Collection[int] = ()) -> bool:
        """The part of `fits` that holds across a suite: cohorts and avoid pairs."""
        inside = [k for r in self.suites[suite] for k in self.living[r] if k not in leaving]
        for i in group:
            student = self.students[i]
            if inside and (
                self.students[inside[0]].cohort != student.cohort
                or not student.avoids.isdisjoint(inside)
            ):
                return False
            inside.append(i)
        return True

    def allows(self, exchange: Exchange) -> bool:
        """Whether the hard rules hold after it, and every group that was whole still is."""
        here, there, going, coming = exchange
        if here == there or not (
            self.fits(going, there, coming) and self.fits(coming, here, going)
        ):
            return False
        return (
            not self.problem.groups
            or self.suite_of[here] == self.suite_of[there]
            or all(k in side for side in (going, coming) for i in side for k in self.bound_to(i))
        )

    def may_trade(self, exchange: Exchange) -> bool:
        """Whether a search may make the exchange: under seniority, only within one priority."""
        if self.problem.seniority:
            tiers = {self.problem.tiers[i] for i in (*exchange.going, *exchange.coming)}
            if len(tiers) > 1:
                return False
        return self.allows(exchange)

    def bound_to(self, i: int) -> Group:
        """Those who leave the suite if this placed student does: a whole group, or just the one."""
        party, where, suite_of = self.problem.party_of(i), self.where, self.suite_of
        suite = suite_of[where[i]]
        for k in party:
            if where[k] == NOWHERE or suite_of[where[k]] != suite:
                return (i,)
        return party

    def is_bound(self, i: int) -> bool:
        """Whether a rule other than capacity and pool limits where the student may go."""
        student = self.students[i]
        return student.needs_access or student.fixed_room is not None or bool(student.avoids)

    def free_beds(self, r: int) -> int:
        return self.rooms[r].capacity - len(self.living[r])

    def pool_of(self, r: int) -> str | None:
        """The only pool that the room can take now, or None if it can take any."""
        living = self.living[r]
        return self.students[living[0]].pool if living else self.rooms[r].pool

    def residents(self, suite: int) -> list[int]:
        return [k for r in self.suites[suite] for k in self.living[r]]

    def cohort_in(self, suite: int) -> Cohort | None:
        """The only cohort that the suite can take now, or None if nobody lives there."""
        for r in self.suites[suite]:
            if self.living[r]:
                return self.students[self.living[r][0]].cohort
        return None

    def spare_beds(self, suite: int) -> int:
        return sum(map(self.free_beds, self.suites[suite]))

    def holders(self, r: int) -> list[Group]:
        """For each bed of the room, who would have to give it up; empty beds count once."""
        held: list[Group] = [(k,) for k in self.living[r]]
        return [(), *held] if self.free_beds(r) else held

    def room_swap(self, here: int, there: int) -> Exchange:
        return Exchange(here, there, tuple(self.living[here]), tuple(self.living[there]))

    # Utility

    def value(self, i: int, r: int) -> int:
        return self.students[i].class_values.get(self.rooms[r].room_class, 0)

    def company(self, i: int, r: int) -> int:
        return self.problem.sign * self._links_in(i, r)

    def _links_in(self, i: int, r: int) -> int:
        links, living = self.students[i].links, self.living[r]
        if len(living) > LARGE_ROOM and len(living) > len(links):
            return sum(self.where[k] == r for k in links)
        return len(links.intersection(living))

    def is_loner(self, i: int) -> bool:
        """Whether the student has no friend to leave behind, and may take any bed of the pool."""
        return not self.is_bound(i) and self.company(i, self.where[i]) <= 0

    def utility(self, i: int, r: int) -> int:
        return self.value(i, r) + self.problem.friend_weight * self.company(i, r)

    def total_utility(self) -> int:
        return sum(self.utility(i, self.where[i]) for i in self.placed())

    def gain(self, exchange: Exchange) -> int:
        """What the exchange would add to the total utility."""
        here, there, going, coming = exchange
        return self._gain(going, here, there, coming) + self._gain(coming, there, here, going)

    def _gain(self, group: Group, old: int, new: int, leaving: Group) -> int:
        old_class, new_class = self.rooms[old].room_class, self.rooms[new].room_class
        value = links = 0
        for i in group:
            student = self.students[i]
            value += student.class_values.get(new_class, 0) - student.class_values.get(old_class, 0)
            if own := student.links:
                links += self._links_in(i, new) - len(own.intersection(leaving))
                links -= self._links_in(i, old) - len(own.intersection(group))
        return value + 2 * self.problem.sign * self.problem.friend_weight * links  # both ends count

    def class_values(self, group: Group) -> Mapping[int, int]:
        """What each class is worth to the group's members together; 0 where absent."""
        if len(group) == 1:
            return self.students[group[0]].class_values
        total: dict[int, int] = {}
        for i in group:
            for room_class, value in self.students[i].class_values.items():
                total[room_class] = total.get(room_class, 0) + value
        return total

    def linked_rooms(self, i: int) -> set[int]:
        """The rooms, other than the student's own, of those linked to the student."""
        return {self.where[k] for k in self.students[i].links} - {NOWHERE, self.where[i]}

"""Who lives where, and the one test of the hard rules."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Self

from mechanisms.shared_rooms.problem import Problem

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
        inside = [k for k in self.living[r] if k not in leaving]
        if len(inside) + len(group) > self.rooms[r].capacity:
            return False
        for i in group:
            student = self.students[i]
            if (
                (inside and self.students[inside[0]].pool != student.pool)
                or student.fixed_room not in (None, r)
                or not self.problem.suits(i, r)
                or not student.avoids.isdisjoint(inside)
            ):
                return False
            inside.append(i)
        return True

    def allows(self, exchange: Exchange) -> bool:
        here, there, going, coming = exchange
        return here != there and self.fits(going, there, coming) and self.fits(coming, here, going)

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

    def holders(self, r: int) -> list[Group]:
        """For each bed of the room, who would have to give it up; empty beds count once."""
        held: list[Group] = [(k,) for k in self.living[r]]
        return [(), *held] if self.free_beds(r) else held

    def room_swap(self, here: int, there: int) -> Exchange:
        return Exchange(here, there, tuple(self.living[here]), tuple(self.living[there]))

    # Utility

    def value(self, i: int, r: int) -> int:
        return self.students[i].worth.get(self.rooms[r].lot, 0)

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
        old_lot, new_lot = self.rooms[old].lot, self.rooms[new].lot
        value = links = 0
        for i in group:
            student = self.students[i]
            value += student.worth.get(new_lot, 0) - student.worth.get(old_lot, 0)
            if own := student.links:
                links += self._links_in(i, new) - len(own.intersection(leaving))
                links -= self._links_in(i, old) - len(own.intersection(group))
        return value + 2 * self.problem.sign * self.problem.friend_weight * links  # both ends count

    def worth(self, group: Group) -> Mapping[int, int]:
        """What each lot is worth to the group's members together; 0 where absent."""
        if len(group) == 1:
            return self.students[group[0]].worth
        total: dict[int, int] = {}
        for i in group:
            for lot, value in self.students[i].worth.items():
                total[lot] = total.get(lot, 0) + value
        return total

    def linked_rooms(self, i: int) -> set[int]:
        """The rooms, other than the student's own, of those linked to the student."""
        return {self.where[k] for k in self.students[i].links} - {NOWHERE, self.where[i]}

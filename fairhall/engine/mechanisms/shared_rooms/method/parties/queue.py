"""The parties in the order of their claim to a bed, without those for whom no room can do."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from fairhall.engine.mechanisms.shared_rooms.method import draw
from fairhall.engine.mechanisms.shared_rooms.method.housing import Group
from fairhall.engine.mechanisms.shared_rooms.method.parties.tracked_housing import TrackedHousing
from fairhall.engine.mechanisms.shared_rooms.method.parties.vacancies import Vacancies
from fairhall.engine.mechanisms.shared_rooms.problem import Problem

FIXED = -1  # the rank of a fixed student, who gives way to nobody


class Queue:
    """A group that can only be placed split is in it as parties of one, all of one rank."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._empty = problem, TrackedHousing.of_fixed(problem)
        self.rank = [FIXED] * len(problem.students)  # by priority, then by ticket
        self.last_rank_of_tier: dict[int, int] = {}
        self._parties: list[Group] = []
        self._vacancies = Vacancies(self._empty)
        self._known: dict[object, bool] = {}
        for rank, (party, _) in enumerate(groupby(draw.queue(problem), key=problem.party_of)):
            self.last_rank_of_tier[problem.tiers[party[0]]] = rank
            for i in party:
                self.rank[i] = rank
            if self._has_hope(party):
                self._parties.append(party)
            elif self.may_split(party):
                self._parties += [(i,) for i in party if self._has_hope((i,))]

    def __iter__(self) -> Iterator[Group]:
        return iter(self._parties)

    def may_split(self, party: Group) -> bool:
        group = self.problem.students[party[0]].group
        return len(party) > 1 and group is not None and group.may_split

    def is_choosy(self, party: Group) -> bool:
        return any(self.problem.students[i].only_listed for i in party)

    def is_ordinary(self, party: Group) -> bool:
        """Whether `profile` says all about where the party fits."""
        return not self.is_choosy(party) and not any(self.problem.students[i].avoids for i in party)

    def profile(self, party: Group) -> object:
        members = (self.problem.students[i] for i in party)
        return tuple(sorted((student.cohort, student.categories) for student in members))

    def admitted(self) -> Iterator[Group]:
        """An estimate of who will be placed, by counting the beds of each pool and of none."""
        beds: Counter[str | None] = Counter()
        for r in range(len(self._empty.rooms)):
            beds[self._empty.pool_of(r)] += self._empty.free_beds(r)
        for party in self:
            pool = self.problem.students[party[0]].pool
            own = min(len(party), beds[pool])
            if len(party) - own <= beds[None]:
                beds[pool] -= own
                beds[None] -= len(party) - own
                yield party

    def _has_hope(self, party: Group) -> bool:
        key = self.profile(party) if self.is_ordinary(party) else tuple(party)
        if key not in self._known:
            self._known[key] = self._vacancies.any_for(party) is not None
        return self._known[key]

"""Beds for waitlisted parties, and one suite for split groups."""

import heapq
from collections import Counter
from itertools import islice
from random import Random

from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Group
from fairhall.engine.mechanisms.shared_rooms.method.parties.displacement import DisplacementIndex
from fairhall.engine.mechanisms.shared_rooms.method.parties.queue import FIXED, Queue
from fairhall.engine.mechanisms.shared_rooms.method.parties.seating import Seats, arrange
from fairhall.engine.mechanisms.shared_rooms.method.parties.vacancies import Vacancies

PASSES_MAKING_WAY = 2
TRIES = 10  # suites of each sort in which to ask others to make way
PATIENCE = 4  # like parties in a row for whom nobody could, after which the rest do not ask
COMPARED = 3  # suites from which others could be turned out


class Waitlist:
    def __init__(self, vacancies: Vacancies, queue: Queue, rng: Random) -> None:
        self.housing, self.vacancies = vacancies.housing, vacancies
        self.queue, self.rng = queue, rng
        self._displacement = DisplacementIndex(self.housing, queue.rank)
        self._passes = 0
        self._refusals: Counter[object] = Counter()

    def serve(self) -> bool:
        """Give each waiting party its turn, best claim first. Returns whether any was placed."""
        self._passes += 1
        self._refusals.clear()
        queue, changed = self.queue, False
        waiting = [(queue.rank[party[0]], party) for party in self._waiting()]
        hopeless: set[object] = set()  # if one party finds nothing, nor will a later like it
        while waiting:
            rank, party = heapq.heappop(waiting)
            profile = queue.profile(party)
            turned_out = None if profile in hopeless else self._place(party, profile)
            if turned_out is not None:
                changed = True
                for others in turned_out:
                    hopeless.clear()
                    heapq.heappush(waiting, (queue.rank[others[0]], tuple(others)))
                continue
            if queue.is_ordinary(party):
                hopeless.add(profile)
            for i in party if queue.may_split(party) else ():
                heapq.heappush(waiting, (rank, (i,)))
        return changed

    def reunite(self) -> bool:
        """Put each split group together where it fits. Returns whether any was."""
        housing, changed = self.housing, False
        for party in filter(self.queue.may_split, self.queue):
            placed = [i for i in party if housing.where[i] != NOWHERE]
            if placed and len(housing.bound_to(placed[0])) == 1:
                before = housing.unseat(placed)
                seats = self.vacancies.best_for(party, len(party))
                housing.seat(seats or before)
                changed |= seats is not None
        return changed

    def _waiting(self) -> list[tuple[int, ...]]:
        where, parties = self.housing.where, list[tuple[int, ...]]()
        for party in self.queue:
            if left := [i for i in party if where[i] == NOWHERE]:
                parties += [tuple(left)] if len(left) == len(party) else [(i,) for i in left]
        return parties

    def _place(self, party: Group, profile: object) -> list[Group] | None:
        """Returns the parties that lost their beds to this one, or None if it still waits."""
        if seats := self.vacancies.best_for(party, len(party)):
            self.housing.seat(seats)
            return []
        if self.queue.is_choosy(party):  # else a short list would buy a first choice
            tier = self.housing.problem.tiers[party[0]]
            return self._turn_out(party, self.queue.last_rank_of_tier[tier])
        if self._passes <= PASSES_MAKING_WAY and self._refusals[profile] < PATIENCE:
            if self._make_way(party):
                self._refusals[profile] = 0
                return []
            self._refusals[profile] += 1
        return self._turn_out(party, self.queue.rank[party[0]])

    def _make_way(self, party: Group) -> bool:
        """Take a suite whose displaced parties all fit elsewhere."""
        if self._displacement.empty_beds() < len(party):
            return False
        for suite in self._displacement.easily_cleared(party, TRIES, self.rng):
            if (displaced := self._displacement.in_the_way(party, suite, FIXED)) is None:
                continue
            before = self._take(party, suite, displaced)
            for others in sorted(displaced, key=len, reverse=True):
                if not (seats := self.vacancies.best_for(others, len(others))):
                    self.housing.seat(before)
                    break
                self.housing.seat(seats)
            else:
                return True
        return False

    def _turn_out(self, party: Group, after: int) -> list[Group] | None:
        """Take the beds of the last parties after this rank whose beds will do."""
        options = (
            (suite, displaced)
            for suite in self._displacement.latest_first(party, after)
            if (displaced := self._displacement.in_the_way(party, suite, after))
        )
        if not (some := list(islice(options, COMPARED))):
            return None
        suite, displaced = max(some, key=lambda option: self.queue.rank[option[1][0][0]])
        self._take(party, suite, displaced)
        return displaced

    def _take(self, party: Group, suite: int, displaced: list[Group]) -> Seats:
        """Returns the seats that undo it."""
        before = self.housing.unseat(k for others in displaced for k in others)
        seats = arrange(self.housing, party, suite)
        assert seats is not None
        return self.housing.seat(seats) | before

"""Moves to better beds that stand empty or, under seniority, that a worse priority holds."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator

from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Exchange
from fairhall.engine.mechanisms.shared_rooms.method.parties.queue import Queue
from fairhall.engine.mechanisms.shared_rooms.method.parties.tracked_housing import ChangedSuites
from fairhall.engine.mechanisms.shared_rooms.method.parties.vacancies import Vacancies
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort

_Holder = tuple[int, int]  # minus a tier, so that the worst priority sorts first, and a student
_Buckets = dict[tuple[int, int], list[_Holder]]  # by the room's category and the holder's


class Upgrades:
    def __init__(self, vacancies: Vacancies, queue: Queue) -> None:
        self.housing = housing = vacancies.housing
        self.problem, self.vacancies = housing.problem, vacancies
        self._changed_suites = ChangedSuites(housing)
        self._students = [i for party in queue for i in party]
        # A student looks again only at what has changed since the last look. Time counts moves.
        self._looked = [0] * len(housing.students)
        self._class_changed = [0] * self.problem.class_count
        self._suite_changed = [0] * len(housing.suites)
        # By class and cohort. Whoever has a suite alone is also under None: any cohort may follow.
        self._holders: dict[tuple[int, Cohort | None], _Buckets] = defaultdict(dict)
        self._filed: dict[int, list[tuple[list[_Holder], _Holder]]] = {}

    def offer(self) -> bool:
        """Best priority first, give each their best better bed. Returns whether anyone moved."""
        housing, changed = self.housing, False
        self._catch_up()
        for i in self._students:
            if housing.where[i] != NOWHERE:
                exchange = self._best(i)
                self._looked[i] = len(housing.changes)
                if exchange:
                    housing.exchange(exchange)
                    self._catch_up()
                    changed = True
        return changed

    def _best(self, i: int) -> Exchange | None:
        housing, home = self.housing, self.housing.where[i]
        worth, own, suite = (
            housing.students[i].class_values,
            housing.value(i, home),
            housing.suite_of[home],
        )
        since = self._looked[i] if self._suite_changed[suite] <= self._looked[i] else 0
        classes = [
            c
            for c in (worth if own >= 0 else range(self.problem.class_count))
            if worth.get(c, 0) > own and self._class_changed[c] > since
        ]
        if not classes:
            return None
        company, whole = housing.company(i, home), len(housing.bound_to(i)) > 1
        near = sorted(housing.linked_rooms(i)) if company > 0 else housing.suites[suite]
        if whole or company > 0:
            classes = sorted({housing.rooms[r].room_class for r in near}.intersection(classes))
        for room_class in sorted(classes, key=lambda c: worth.get(c, 0), reverse=True):
            rooms = (r for r in near if housing.rooms[r].room_class == room_class)
            beds = ((r, k) for r in rooms for k in housing.holders(r))
            offers = [self._first(i, company, (Exchange(home, r, (i,), k) for r, k in beds))]
            if not whole and company <= 0:
                offers += self._among_strangers(i, company, room_class)
            if found := [offer for offer in offers if offer]:
                return max(found, key=lambda offer: (not offer.coming, housing.gain(offer)))
        return None

    def _among_strangers(self, i: int, company: int, room_class: int) -> Iterator[Exchange | None]:
        """An empty bed of the class, or else the bed of the worst priority in each bucket."""
        housing, home, student = self.housing, self.housing.where[i], self.housing.students[i]
        moves = (Exchange(home, r, (i,), ()) for r in self.vacancies.rooms_in(room_class, i))
        yield (move := self._first(i, company, moves))
        if move or not self.problem.seniority:
            return
        alone = len(housing.residents(housing.suite_of[home])) == 1
        tier, own_category = self.problem.tiers[i], housing.rooms[home].category
        for cohort in (student.cohort, None) if alone else (student.cohort,):
            for (category, theirs), holders in self._holders.get((room_class, cohort), {}).items():
                if (
                    holders
                    and -holders[0][0] > tier
                    and student.categories >> category & theirs >> own_category & 1
                ):
                    juniors = (holders[n][1] for n in range(bisect_left(holders, (-tier, 0))))
                    swaps = (Exchange(home, housing.where[k], (i,), (k,)) for k in juniors)
                    yield self._first(i, company, swaps)

    def _first(self, i: int, company: int, offers: Iterable[Exchange]) -> Exchange | None:
        """The first that is the student's due, and costs no company."""
        housing, tiers, links = self.housing, self.problem.tiers, self.housing.students[i].links
        for offer in offers:
            if all(self.problem.seniority and tiers[k] > tiers[i] for k in offer.coming):
                ousted = self.problem.sign * len(links.intersection(offer.coming))
                if housing.company(i, offer.there) - ousted >= company and housing.allows(offer):
                    return offer
        return None

    def _catch_up(self) -> None:
        housing, now = self.housing, len(self.housing.changes)
        for suite in self._changed_suites.since_last_call():
            self._suite_changed[suite] = now
            for r in housing.suites[suite]:
                self._class_changed[housing.rooms[r].room_class] = now
            if self.problem.seniority:
                self._file_holders(suite)

    def _file_holders(self, suite: int) -> None:
        for holders, holder in self._filed.get(suite, ()):
            del holders[bisect_left(holders, holder)]
        housing, residents = self.housing, self.housing.residents(suite)
        filed = self._filed[suite] = []
        for k in residents:
            student, room = housing.students[k], housing.rooms[housing.where[k]]
            if student.fixed_room is None and len(housing.bound_to(k)) == 1:
                for cohort in (student.cohort, None) if len(residents) == 1 else (student.cohort,):
                    buckets = self._holders[room.room_class, cohort]
                    holders = buckets.setdefault((room.category, student.categories), [])
                    insort(holders, holder := (-self.problem.tiers[k], k))
                    filed.append((holders, holder))

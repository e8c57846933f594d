"""Moves to better beds that stand empty or, under seniority, that a worse priority holds."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator

from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Exchange
from fairhall.engine.mechanisms.shared_rooms.method.parties.journal import Reader
from fairhall.engine.mechanisms.shared_rooms.method.parties.queue import Queue
from fairhall.engine.mechanisms.shared_rooms.method.parties.vacancies import Vacancies
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort

_Holder = tuple[int, int]  # minus a tier, so that the worst priority sorts first, and a student
_Shelves = dict[tuple[int, int], list[_Holder]]  # by the room's category and the holder's


class Upgrades:
    def __init__(self, vacancies: Vacancies, queue: Queue) -> None:
        self.housing = housing = vacancies.housing
        self.problem, self.vacancies, self._reader = housing.problem, vacancies, Reader(housing)
        self._students = [i for party in queue for i in party]
        # A student looks again only at what has changed since the last look. Time counts moves.
        self._looked = [0] * len(housing.students)
        self._lot_changed = [0] * self.problem.lots
        self._suite_changed = [0] * len(housing.suites)
        # By lot and cohort. Whoever has a suite alone is also under None: any cohort may follow.
        self._holders: dict[tuple[int, Cohort | None], _Shelves] = defaultdict(dict)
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
            housing.students[i].worth,
            housing.value(i, home),
            housing.suite_of[home],
        )
        since = self._looked[i] if self._suite_changed[suite] <= self._looked[i] else 0
        lots = [
            lot
            for lot in (worth if own >= 0 else range(self.problem.lots))
            if worth.get(lot, 0) > own and self._lot_changed[lot] > since
        ]
        if not lots:
            return None
        company, whole = housing.company(i, home), len(housing.bound_to(i)) > 1
        near = sorted(housing.linked_rooms(i)) if company > 0 else housing.suites[suite]
        if whole or company > 0:
            lots = sorted({housing.rooms[r].lot for r in near}.intersection(lots))
        for lot in sorted(lots, key=lambda lot: worth.get(lot, 0), reverse=True):
            beds = ((r, k) for r in near if housing.rooms[r].lot == lot for k in housing.holders(r))
            offers = [self._first(i, company, (Exchange(home, r, (i,), k) for r, k in beds))]
            if not whole and company <= 0:
                offers += self._among_strangers(i, company, lot)
            if found := [offer for offer in offers if offer]:
                return max(found, key=lambda offer: (not offer.coming, housing.gain(offer)))
        return None

    def _among_strangers(self, i: int, company: int, lot: int) -> Iterator[Exchange | None]:
        """An empty bed of the lot, or else the bed of the worst priority on each shelf."""
        housing, home, student = self.housing, self.housing.where[i], self.housing.students[i]
        moves = (Exchange(home, r, (i,), ()) for r in self.vacancies.rooms_in(lot, i))
        yield (move := self._first(i, company, moves))
        if move or not self.problem.seniority:
            return
        alone = len(housing.residents(housing.suite_of[home])) == 1
        tier, own_category = self.problem.tiers[i], housing.rooms[home].category
        for cohort in (student.cohort, None) if alone else (student.cohort,):
            for (category, theirs), holders in self._holders.get((lot, cohort), {}).items():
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
        for suite in self._reader.news():
            self._suite_changed[suite] = now
            for r in housing.suites[suite]:
                self._lot_changed[housing.rooms[r].lot] = now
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
                    shelves = self._holders[room.lot, cohort]
                    holders = shelves.setdefault((room.category, student.categories), [])
                    insort(holders, holder := (-self.problem.tiers[k], k))
                    filed.append((holders, holder))

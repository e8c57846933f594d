"""CapTwo, which leaves nobody in double rooms Pareto-envious.

It is Algorithm 1 of Li and Li, Fair Resource Sharing and Dorm Assignment. Everyone ends up either
beside a friend or in a room that is no worse than that of any friend. The paper's Tutte set A is
`inner` here, and its L, one student from each odd component, is `loose`.
"""

from collections import OrderedDict, defaultdict, deque
from collections.abc import Iterable, Mapping

from fairhall.engine.mechanisms.shared_rooms.method.envy import ParetoEnvyIndex
from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Housing
from fairhall.engine.mechanisms.shared_rooms.method.matching import (
    UNMATCHED,
    Neighbours,
    maximum_matching,
)

Pair = tuple[int, int]


def end_envy(housing: Housing) -> None:
    """Run CapTwo in each pool that has Pareto envy, around the students whom a hard rule binds."""
    while True:
        pools = {housing.students[i].pool for i in ParetoEnvyIndex(housing).envied}
        rooms = defaultdict(list)
        for r, living in enumerate(housing.living):
            if living and housing.pool_of(r) in pools and not any(map(housing.is_bound, living)):
                rooms[housing.pool_of(r)].append(r)
        for own in rooms.values():
            _CapTwo(housing, own).run()
        # An empty room tempts anyone beside a disliked roommate. Each that is taken parts one
        # such pair, and CapTwo never makes more of them, so this ends.
        if not _take_empty_rooms(housing):
            return


def _take_empty_rooms(housing: Housing) -> bool:
    empty = [r for r, living in enumerate(housing.living) if not living]
    before = len(empty)
    for i in housing.placed() if housing.problem.sign < 0 else ():
        if housing.company(i, housing.where[i]) < 0:
            lawful = [r for r in empty if housing.fits((i,), r)]
            if lawful:
                housing.move(i, max(lawful, key=lambda r: housing.value(i, r)))
                empty.remove(housing.where[i])
    return len(empty) < before


class _CapTwo:
    """One pool's rooms. Vertices are their beds: a student, or a dummy where the bed is empty."""

    def __init__(self, housing: Housing, rooms: list[int]) -> None:
        self.housing = housing
        self.student: list[int | None] = [i for r in rooms for i in (*housing.living[r], None)[:2]]
        self.home = [r for r in rooms for _ in range(2)]
        self.class_values: list[Mapping[int, int]] = [
            {} if i is None else housing.students[i].class_values for i in self.student
        ]
        self.neighbours = self._graph()
        self.free: OrderedDict[int, OrderedDict[int, None]] = OrderedDict()  # rooms by class
        for r in rooms:
            self.free.setdefault(housing.rooms[r].room_class, OrderedDict())[r] = None

        roommates = [(v, v + 1) for v in range(0, len(self.home), 2)]
        start = [(v, w) for v, w in roommates if self._get_on(v, w)]
        self.matching = maximum_matching(len(self.home), self.neighbours, start)
        self.mate = self.matching.mate
        self.inner, self.loose = set(self.matching.inner), set(self.matching.odd_components)
        self.options = {
            a: [v for v in self.neighbours(a) if v in self.loose] for a in sorted(self.inner)
        }
        self.first_at: dict[int, int] = {}  # for a class, a loose student whose best it is
        self.unsorted: list[int] = []  # loose students whose best class is yet to be looked up

    def _graph(self) -> Neighbours:
        vertex = {i: v for v, i in enumerate(self.student) if i is not None}
        links = [() if i is None else self.housing.students[i].links for i in self.student]
        linked = [{vertex[k] for k in own if k in vertex} for own in links]
        if self.housing.problem.sign > 0:
            return linked.__getitem__
        everyone = set(range(len(linked)))
        return lambda v: everyone - linked[v] - {v}  # too dense to be stored

    def _get_on(self, v: int, w: int) -> bool:
        i, k = self.student[v], self.student[w]
        linked = i is not None and k in self.housing.students[i].links
        return linked == (self.housing.problem.sign > 0)

    def run(self) -> None:
        components = self.matching.odd_components
        odd = {v for members in components.values() for v in members}
        even = (v for v in range(len(self.home)) if v not in odd and v not in self.inner)
        self._house_anywhere(self._pairs_among(even))  # step 6
        for v, members in components.items():  # step 8
            self._house_in_worst(v, self._pairs_among(w for w in members if w != v))
        self._house_unconnected()
        self.unsorted = sorted(self.loose)
        while len(self.loose) > len(self.inner):
            self._settle(*self._rivals())
        self._house_anywhere(self._release(sorted(self.inner)))  # step 15

    def _pairs_among(self, vertices: Iterable[int]) -> list[Pair]:
        return [(v, self.mate[v]) for v in vertices if v < self.mate[v]]

    def _house_unconnected(self) -> None:
        """Case 1: loose students with no friend in the Tutte set may live anywhere."""
        alone = self.loose.difference(*self.options.values())
        order = sorted(alone, key=lambda v: (v ^ 1 not in alone, v))  # roommates stay together
        pairs = list(zip(order[::2], order[1::2], strict=False))
        self.loose.difference_update(*pairs)
        self._house_anywhere(pairs)

    def _rivals(self) -> tuple[int, int, int]:
        """Two loose students with the same best class: there are more of them than rooms."""
        while True:
            v = self.unsorted.pop()
            if v in self.loose:
                room_class = self._extreme_class(self.class_values[v], 1, (v,))
                rival = self.first_at.pop(room_class, UNMATCHED)
                if rival in self.loose:
                    return rival, v, room_class
                self.first_at[room_class] = v

    def _settle(self, first: int, second: int, room_class: int) -> None:
        self.unsorted += (first, second)  # either may still be loose afterwards
        if tight := self._set_free(first, sparing=UNMATCHED):
            self._house_anywhere(self._release(tight))  # case 2
        elif tight := self._set_free(second, sparing=first):
            if any(first in self.options[a] for a in tight):
                self._house_in_worst(first, self._release(tight))  # case 3
            else:
                self._house_anywhere(self._release(tight))  # case 2
        else:
            self.loose -= {first, second}
            self._house((first, second), room_class)  # case 4

    def _set_free(self, v: int, sparing: int) -> list[int]:
        """Give v's partner another by an alternating path; else return the inner ones reached."""
        if self.mate[v] == UNMATCHED:
            return []
        reached_from = {self.mate[v]: UNMATCHED}
        queue = deque(reached_from)
        while queue:
            a = queue.popleft()
            for w in self.options[a]:
                if w not in self.loose or w == sparing:
                    continue
                if self.mate[w] == UNMATCHED:
                    while a != UNMATCHED:
                        self.mate[w], self.mate[a], w = a, w, self.mate[a]
                        a = reached_from[a]
                    self.mate[v] = UNMATCHED
                    return []
                if self.mate[w] not in reached_from:
                    reached_from[self.mate[w]] = a
                    queue.append(self.mate[w])
        return list(reached_from)

    def _release(self, inner: list[int]) -> list[Pair]:
        """Take these inner students and their partners out of the graph."""
        self.inner.difference_update(inner)
        self.loose.difference_update(self.mate[a] for a in inner)
        return [(a, self.mate[a]) for a in inner]

    def _house_anywhere(self, pairs: list[Pair]) -> None:
        """Each pair in the present room of one of them if it is free, the rest as they like."""
        displaced = []
        for pair in pairs:
            homes = (self.home[v] for v in pair)
            r = next((r for r in homes if r in self.free.get(self._class_of(r), ())), NOWHERE)
            if r == NOWHERE:
                displaced.append(pair)
            else:
                self._house(pair, self._class_of(r))
        for pair in displaced:
            worth = self.housing.class_values(self._students(pair))
            self._house(pair, self._extreme_class(worth, 1, pair))

    def _house_in_worst(self, v: int, pairs: list[Pair]) -> None:
        for pair in pairs:
            self._house(pair, self._extreme_class(self.class_values[v], -1, pair))

    def _extreme_class(self, worth: Mapping[int, int], sign: int, movers: Iterable[int]) -> int:
        """The best free class, or with sign -1 the worst; of equals, one where the movers live."""
        classes = [*(self._class_of(self.home[v]) for v in movers), *worth]
        classes.append(next((c for c in self.free if c not in worth), classes[0]))
        free = (c for c in classes if c in self.free)
        return max(free, key=lambda c: sign * worth.get(c, 0))

    def _house(self, pair: Pair, room_class: int) -> None:
        rooms = self.free[room_class]
        r = next((self.home[v] for v in pair if self.home[v] in rooms), next(iter(rooms)))
        del rooms[r]
        if not rooms:
            del self.free[room_class]
            if room_class in self.first_at:
                self.unsorted.append(self.first_at.pop(room_class))
        for i in self._students(pair):
            self.housing.move(i, r)

    def _students(self, pair: Pair) -> list[int]:
        return [i for v in pair if (i := self.student[v]) is not None]

    def _class_of(self, r: int) -> int:
        return self.housing.rooms[r].room_class

"""The peer: Algorithm 1 of Li and Li, Fair Resource Sharing and Dorm Assignment, as printed.

networkx finds the matching, and an "arbitrary" room is a random one. The loop goes by the proof of
Lemma 5.6. It takes a plain round of friends, in doubles, with beds for all.

    python -m benchmarks.shared_rooms.literal_captwo INPUT OUT
"""

import gc
import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random

import networkx

from benchmarks.measuring import measure_call
from fairhall.cli import GC_THRESHOLD
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.shared_rooms.kind import SHARED_ROOMS
from fairhall.engine.mechanisms.shared_rooms.method.matching import Matching, maximum_matching
from fairhall.engine.mechanisms.shared_rooms.problem import Problem
from fairhall.engine.mechanisms.shared_rooms.tables import ASSIGNMENTS
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.writing.files import csv_bytes

Pair = tuple[int, int]

EMPTY_BED = -1  # a friendless, indifferent student, who makes up an odd pool


def read_job(folder: Path) -> runner.Job:
    files = [(path.name, path.read_bytes()) for path in sorted(folder.glob("*.csv"))]
    return runner.prepare(read_input(files, SHARED_ROOMS.tables).tables, "captwo", {})


def friendships(problem: Problem) -> list[Pair]:
    return [(i, k) for i, student in enumerate(problem.students) for k in student.links if i < k]


def match(problem: Problem) -> list[Pair]:
    return sorted(networkx.max_weight_matching(networkx.Graph(friendships(problem))))


def assign(problem: Problem, matched: list[Pair]) -> Table:
    students, rng = problem.students, Random(0)
    # networkx has no Gallai-Edmonds decomposition. Ours reads it off the matching, unchanged.
    matching = maximum_matching(len(students), lambda i: students[i].links, matched)
    homes: dict[int, int] = {}
    for people, rooms in _share_rooms(problem, rng):
        homes |= _Pool(problem, matching, people, rooms).assign()
    rows = ((student.id, problem.rooms[homes[i]].id) for i, student in enumerate(students))
    return Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows)


def _share_rooms(problem: Problem, rng: Random) -> Iterator[tuple[list[int], list[int]]]:
    """The paper has one pool and no spare room, so each pool gets just the rooms that it fills."""
    people, free = defaultdict(list), defaultdict(list)
    for i, student in enumerate(problem.students):
        people[student.pool].append(i)
    for r in rng.sample(range(len(problem.rooms)), len(problem.rooms)):
        free[problem.rooms[r].pool].append(r)
    for pool, own in people.items():
        rooms = [(free[pool] or free[None]).pop() for _ in range((len(own) + 1) // 2)]
        yield own, rng.sample(rooms, len(rooms))


class _Pool:
    """`tutte` is the paper's A, and `loose` its L, each with their friends in A."""

    def __init__(
        self, problem: Problem, matching: Matching, people: list[int], rooms: list[int]
    ) -> None:
        self.problem, self.people, self.homes = problem, people, dict[int, int]()
        self.free = dict.fromkeys(rooms)  # in random order
        self.by_class: dict[int, dict[int, None]] = {}
        for r in rooms:
            self.by_class.setdefault(problem.rooms[r].room_class, {})[r] = None
        self.components = {
            i: matching.odd_components[i] for i in people if i in matching.odd_components
        }
        self.mate = {i: matching.mate[i] for i in people if matching.mate[i] >= 0}
        self.tutte = matching.inner.intersection(people)
        self.loose = {i: self.tutte & problem.students[i].links for i in self.components}
        if len(people) % 2:
            self.loose[EMPTY_BED] = set()

    def assign(self) -> dict[int, int]:
        even = set(self.people).difference(self.tutte, *self.components.values())
        for pair in self._pairs(even):  # steps 4 and 6
            self._house(pair)
        for i, component in self.components.items():  # step 8
            for pair in self._pairs(set(component) - {i}):
                self._house(pair, self._worst_class(i))
        while len(self.loose) > len(self.tutte):
            self._take_a_case()
        for a in sorted(self.tutte):  # step 15
            self._house((a, self.mate[a]))
        return self.homes

    def _take_a_case(self) -> None:
        lonely = [i for i, friends in self.loose.items() if not friends]
        if len(lonely) >= 2:  # case 1
            for pair in zip(lonely[::2], lonely[1::2], strict=False):
                self._house(pair)
            return
        one, other, room_class = self._rivals()
        if tight := self._release(one, {one}) or self._release(other, {one, other}):
            left_over = one not in self.mate and not self.loose[one].isdisjoint(tight)
            for a in tight:  # case 3 if someone is left over, and else case 2
                self._house((a, self.mate[a]), self._worst_class(one) if left_over else None)
        else:  # case 4
            self._house((one, other), room_class)

    def _rivals(self) -> tuple[int, int, int]:
        """Two of L with the same best room. L outnumbers the rooms, so there are two."""
        wanted: dict[int, int] = {}
        for i in self.loose:
            room_class = max(self.by_class, key=lambda c: self._worth(i, c))
            if wanted.setdefault(room_class, i) != i:
                return wanted[room_class], i, room_class
        raise AssertionError("L does not outnumber the rooms")

    def _release(self, i: int, barred: set[int]) -> list[int]:
        """Rematch A without `i` and the barred. On failure, the part of A that cannot spare `i`."""
        if i not in self.mate:
            return []
        reached, came_from = [self.mate[i]], dict[int, int]()
        for a in reached:
            for k in self.problem.students[a].links:
                if k in self.loose and k not in barred and k not in came_from:
                    came_from[k] = a
                    if k in self.mate:
                        reached.append(self.mate[k])
                        continue
                    while k != i:
                        a = came_from[k]
                        self.mate[k], self.mate[a], k = a, k, self.mate[a]
                    del self.mate[i]
                    return []
        return reached

    def _pairs(self, matched: Iterable[int]) -> list[Pair]:
        return [(i, self.mate[i]) for i in sorted(matched) if i < self.mate[i]]

    def _worth(self, i: int, room_class: int) -> int:
        return 0 if i == EMPTY_BED else self.problem.students[i].class_values.get(room_class, 0)

    def _worst_class(self, i: int) -> int:
        return min(self.by_class, key=lambda c: self._worth(i, c))

    def _house(self, pair: Pair, room_class: int | None = None) -> None:
        r = next(iter(self.free if room_class is None else self.by_class[room_class]))
        room_class = self.problem.rooms[r].room_class
        del self.free[r], self.by_class[room_class][r]
        if not self.by_class[room_class]:
            del self.by_class[room_class]
        for i in pair:
            self.homes[i] = r
            self.loose.pop(i, None)
            if i in self.tutte:
                self.tutte.remove(i)
                for k in self.problem.students[i].links:
                    self.loose.get(k, set()).discard(i)


def main(folder: Path, out: Path) -> None:
    """Reads, checks and writes as `fairhall solve` does, so that only the algorithms differ."""
    gc.set_threshold(GC_THRESHOLD)
    job = read_job(folder)
    matched, cost = measure_call(lambda: match(job.problem))
    assignments = assign(job.problem, matched)
    report = runner.audit(job, assignments) | {"matching": {"pairs": len(matched), "cost": cost}}
    out.mkdir()
    (out / "assignments.csv").write_bytes(csv_bytes(assignments))
    (out / "report.json").write_text(json.dumps(report), encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))

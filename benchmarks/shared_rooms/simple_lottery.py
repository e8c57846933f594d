"""A simple lottery under the office's rules, to be run as `python -m ... INPUT OUT PRIORITY`.

Parties pick once, by priority and ticket, the class that they like best of those with a suite for
them. A lone student brings one friend, and nobody makes way.
"""

import json
import sys
from collections import defaultdict
from itertools import chain, groupby
from pathlib import Path
from random import Random

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import Status
from fairhall.engine.mechanisms.shared_rooms.kind import SHARED_ROOMS
from fairhall.engine.mechanisms.shared_rooms.method import draw
from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.outcome import result_of
from fairhall.engine.mechanisms.shared_rooms.method.parties.seating import arrange
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Problem
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.writing.files import csv_bytes


class _Vacancies:
    """The suites with empty beds, by class (None: any), by cohort and by how many."""

    def __init__(self, housing: Housing) -> None:
        self.housing = housing
        self._suites: dict[tuple[int | None, Cohort | None], dict[int, dict[int, None]]]
        self._suites = defaultdict(lambda: defaultdict(dict))
        for suite in range(len(housing.suites)):
            for listing in self._listings(suite):
                listing[suite] = None

    def seat(self, party: Group) -> bool:
        housing, worth = self.housing, self.housing.class_values(party)
        students = [housing.students[i] for i in party]
        if len({student.cohort for student in students}) > 1:
            return False
        anywhere = [] if any(student.only_listed for student in students) else [None]
        for room_class in chain(sorted(worth, key=worth.__getitem__, reverse=True), anywhere):
            own, empty = (self._suites[room_class, cohort] for cohort in (students[0].cohort, None))
            for beds in sorted(beds for beds in {*own, *empty} if beds >= len(party)):
                for suite in chain(own[beds], empty[beds]):
                    if seats := arrange(housing, party, suite):
                        self._take(suite, seats)
                        return True
        return False

    def _take(self, suite: int, seats: dict[int, int]) -> None:
        for listing in self._listings(suite):
            del listing[suite]
        for i, r in seats.items():
            self.housing.move(i, r)
        for listing in self._listings(suite):
            listing[suite] = None

    def _listings(self, suite: int) -> list[dict[int, None]]:
        housing = self.housing
        classes = {
            housing.rooms[r].room_class for r in housing.suites[suite] if housing.free_beds(r)
        }
        cohort, beds = housing.cohort_in(suite), housing.spare_beds(suite)
        return [self._suites[c, cohort][beds] for c in (*classes, None) if beds]


def assign(problem: Problem, seed: int = 0) -> Table:
    problem = draw.shuffled(problem, Random(seed))
    housing = Housing.of_fixed(problem)
    vacancies, students, tiers = _Vacancies(housing), problem.students, problem.tiers
    for party, _ in groupby(draw.queue(problem), key=problem.party_of):
        first = party[0]
        if group := students[first].group:
            for i in party if not vacancies.seat(party) and group.may_split else ():
                vacancies.seat((i,))
        elif housing.where[first] == NOWHERE:
            free = (k for k in sorted(students[first].links) if housing.where[k] == NOWHERE)
            peers = [k for k in free if not students[k].group and tiers[k] == tiers[first]]
            if not (peers and vacancies.seat((first, peers[0]))):
                vacancies.seat(party)
    return result_of(housing, (), Status.FOUND).assignments


def main(folder: Path, out: Path, priority: str) -> None:
    files = [(path.name, path.read_bytes()) for path in sorted(folder.glob("*.csv"))]
    tables = read_input(files, SHARED_ROOMS.tables).tables
    job = runner.prepare(tables, "lottery", {"priority": priority})
    assignments = assign(job.problem)
    out.mkdir(exist_ok=True)
    (out / "assignments.csv").write_bytes(csv_bytes(assignments))
    (out / "report.json").write_text(json.dumps(runner.audit(job, assignments)), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])

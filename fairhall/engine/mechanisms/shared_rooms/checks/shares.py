"""Proportionality, as in Li and Li, Fair Resource Sharing and Dorm Assignment.

Two slips of the paper are put right: a share counts the mean number of roommates, and Pareto
proportionality counts the other rooms that are no better than one's own.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache

from fairhall.engine.mechanisms.shared_rooms.checks.housing import Housing
from fairhall.engine.mechanisms.shared_rooms.problem import Problem, Student


class _Stock:
    """The rooms with a bed, counted by class and category."""

    def __init__(self, problem: Problem) -> None:
        self._rooms: dict[int | None, Counter[int]] = defaultdict(Counter)  # None: in any class
        self._roommates: dict[int | None, Counter[int]] = defaultdict(Counter)
        for room in problem.rooms:
            for room_class in (room.room_class, None) if room.capacity else ():
                self._rooms[room_class][room.category] += 1
                self._roommates[room_class][room.category] += room.capacity - 1
        self.rooms = cache(lambda categories, c: _among(self._rooms[c], categories))
        self.roommates = cache(lambda categories, c: _among(self._roommates[c], categories))

    def open_to(self, student: Student) -> tuple[int, int, int]:
        """Of the rooms that the student may have: how many, their roommates, and their worth."""
        own, worth = student.categories, student.class_values
        classes: list[int | None] = [None]
        if student.only_listed:
            worth = {c: value for c, value in worth.items() if value > 0}
            classes = list(worth)
        return (
            sum([self.rooms(own, c) for c in classes]),
            sum([self.roommates(own, c) for c in classes]),
            sum([value * self.rooms(own, c) for c, value in worth.items()]),
        )


def _among(counts: Counter[int], categories: int) -> int:
    return sum(count for category, count in counts.items() if categories >> category & 1)


def below_share(housing: Housing) -> tuple[list[int], Fraction]:
    """The placed, unfixed students with less than their share, and the least part of one had."""
    problem, stock = housing.problem, _Stock(housing.problem)
    heads = Counter(problem.students[i].cohort for i in housing.home)
    short, alpha = [], Fraction(1)
    for i in housing.home:
        if housing.is_fixed(i):
            continue
        student = problem.students[i]
        rooms, roommates, worth = stock.open_to(student)
        peers = max(1, heads[student.cohort] - 1)
        links = problem.sign * sum(k in housing.home for k in student.links)
        # Both sides are multiplied by rooms and by peers, to stay whole.
        share = worth * peers + problem.friend_weight * roommates * links
        has = housing.utility(i) * max(1, rooms) * peers
        if has < share:
            short.append(i)
            if share > 0:
                alpha = min(alpha, Fraction(has, share))
    return short, alpha


def not_pareto_proportional(housing: Housing) -> list[int] | None:
    """Those with neither a room in their better half nor their due of friends.

    None unless the round is the paper's: plain, of friends, one pool, and equal rooms, all full.
    """
    problem = housing.problem
    n, m = len(problem.students), len(problem.rooms)
    capacities = {room.capacity for room in problem.rooms}
    if not (
        problem.plain
        and problem.sign > 0
        and len(capacities) == len({student.pool for student in problem.students}) == 1
        and len(housing.home) == n
        and not any(housing.empty_beds)
    ):
        return None
    roommates, peers = capacities.pop() - 1, max(1, n - 1)
    by_class = Counter(room.room_class for room in problem.rooms)
    short = []
    for i, student in enumerate(problem.students):
        due = (2 * roommates * len(student.links) + peers) // (2 * peers)  # rounded half up
        if housing.company[i] >= due:
            continue
        own = housing.value[i]
        better = sum(by_class[c] for c, value in student.class_values.items() if value > own)
        if own < 0:
            better += m - sum(by_class[c] for c in student.class_values)
        if 2 * (m - 1 - better) < m:
            short.append(i)
    return short

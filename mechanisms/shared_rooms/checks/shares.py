"""Proportionality, as in Li and Li, Fair Resource Sharing and Dorm Assignment.

Two slips of the paper are put right: a share counts the mean number of roommates, and Pareto
proportionality counts the other rooms that are no better than one's own.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from mechanisms.shared_rooms.checks.housing import Housing


class _Stock(NamedTuple):
    """Some rooms, in sum."""

    rooms: int
    roommates: int
    by_lot: Counter[int]


def below_share(housing: Housing) -> tuple[list[int], Fraction]:
    """The placed, unfixed students with less than their share, and the least part of one had."""
    problem = housing.problem
    heads = Counter(problem.students[i].pool for i in housing.home)
    by_pool = defaultdict(list)
    for room in problem.rooms:
        by_pool[room.pool].append(room)

    @cache
    def suitable(pool: str, needs_access: bool) -> _Stock:
        rooms = [room for room in by_pool[None] + by_pool[pool] if room.accessible >= needs_access]
        roommates = sum(room.capacity - 1 for room in rooms)
        return _Stock(len(rooms), roommates, Counter(room.lot for room in rooms))

    short, alpha = [], Fraction(1)
    for i in housing.home:
        if housing.is_fixed(i):
            continue
        student = problem.students[i]
        stock, peers = suitable(student.pool, student.needs_access), max(1, heads[student.pool] - 1)
        links = problem.sign * sum(k in housing.home for k in student.links)
        worth = sum([value * stock.by_lot.get(lot, 0) for lot, value in student.worth.items()])
        # Both sides are multiplied by rooms and by peers, to stay whole.
        share = worth * peers + problem.friend_weight * stock.roommates * links
        has = housing.utility(i) * max(1, stock.rooms) * peers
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
    by_lot = Counter(room.lot for room in problem.rooms)
    short = []
    for i, student in enumerate(problem.students):
        due = (2 * roommates * len(student.links) + peers) // (2 * peers)  # rounded half up
        if housing.company[i] >= due:
            continue
        own = housing.value[i]
        better = sum(by_lot[lot] for lot, value in student.worth.items() if value > own)
        if own < 0:
            better += m - sum(by_lot[lot] for lot in student.worth)
        if 2 * (m - 1 - better) < m:
            short.append(i)
    return short

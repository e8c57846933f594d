"""Better rooms without new envy: trades towards an efficient assignment, one cycle at a time."""

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.flows import efficient_assignment
from fairhall.engine.mechanisms.room_blocks.method.local_search import LocalSearch, Moves
from fairhall.engine.mechanisms.room_blocks.problem import Array

MOST_TRIALS = 2_000
MOST_CELLS = 3_000_000  # trials x departments x levels
PATIENCE = 40  # cycles in a row that cannot be used


def improve_rooms(search: LocalSearch, needs: Array) -> None:
    """Lowers the sum of tiers of an assignment that succeeds, and keeps it at these needs."""
    instance, context = search.instance, search.context
    search.limits = search.limits._replace(needs=needs)
    totals = search.held.sum(axis=1, keepdims=True)
    target = efficient_assignment(instance, np.hstack([needs[:, :-1], totals]))
    trials, refused = min(MOST_TRIALS, MOST_CELLS // instance.sizes.size), 0
    tolerated = len(search.troubled())  # each needs a slow, exact test after every trade
    while trials > 0 and refused < PATIENCE and (search.held != target).any():
        if not context.clock.has_time():
            return
        cycle = _cycle(target - search.held, context.random)
        refused += 1
        most = int(cycle.amount[0])
        gains = search.falls(cycle).sum() < 0
        for amount in sorted({most, most - 1, most // 3} - {0}, reverse=True) if gains else ():
            trials -= 1 + tolerated
            trade = cycle._replace(amount=np.full_like(cycle.amount, amount))
            search.apply(trade)
            if len(search.troubled()) <= tolerated and search.succeeds():
                refused = 0
                break
            search.apply(trade._replace(giver=trade.taker, taker=trade.giver))


def _cycle(wanted: Array, random: np.random.Generator) -> Moves:
    """A short cycle of trades within a difference of two assignments; large trades are likelier."""

    def draw(rooms: Array) -> int:
        running = rooms.clip(0).cumsum()
        return int(running.searchsorted(random.integers(running[-1]), side="right"))

    givers, classes = [draw(wanted.clip(0).sum(axis=1))], []
    while True:
        classes.append(draw(-wanted[givers[-1]]))
        taker = draw(wanted[:, classes[-1]])
        if taker in givers:
            break
        givers.append(taker)
    start = givers.index(taker)
    giver, given = np.array(givers[start:]), np.array(classes[start:])
    takers = np.roll(giver, -1)
    # A class may be traded twice in the cycle, but by different departments.
    amount = min(-wanted[giver, given].max(), wanted[takers, given].min())
    return Moves(giver, takers, given, given, np.full_like(giver, amount), np.zeros_like(giver))

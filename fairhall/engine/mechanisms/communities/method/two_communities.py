"""Algorithms 3, 5 and 6, for a free round of two communities."""

import heapq
from fractions import Fraction

import numpy as np

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import Ints


def adjusted_winner(instance: Instance) -> Ints:
    """Algorithm 3: EF1 and Pareto optimal, for scores of any sign."""
    first, second = instance.score
    places: Ints = np.where(
        first == second, instance.rank.argmin(axis=0), instance.score.argmax(axis=0)
    )
    (contested,) = np.nonzero(np.sign(first) * np.sign(second) > 0)
    places[contested] = first[contested] < 0

    def turn_to_move(p: int) -> tuple[Fraction, int]:
        reluctance = instance.rank[1 - places[p], p] - instance.rank[places[p], p]
        return Fraction(int(first[p]), int(second[p])), int(reluctance)

    line = np.array(sorted(contested.tolist(), key=turn_to_move), np.int64)
    # After each number of moves: the second's envy, and the most that one student accounts for.
    stakes = abs(second[line])
    envy = second[places == 0].sum() - second[places == 1].sum() - 2 * np.append(0, stakes.cumsum())
    excused = np.append(np.maximum.accumulate(stakes[::-1])[::-1], 0)
    moved = line[: np.argmax(envy <= excused)]
    places[moved] = 1 - places[moved]
    return places


def cut_and_choose(instance: Instance) -> Ints:
    """Algorithm 6: EF1 without justified envy, when both give the same scores, none negative."""
    score, is_fan = instance.score[0], instance.rank[0] < instance.rank[1]
    valley = np.lexsort((np.where(is_fan, -score, score), ~is_fan))
    running = score[valley].cumsum()
    cut = int(np.argmax(2 * running >= running[-1]))
    before, after = running[cut] - score[valley[cut]], running[-1] - running[cut]
    places = np.ones(instance.m, np.int64)
    places[valley[: cut + (before <= after)]] = 0
    return places


def give_up_fans(instance: Instance) -> Ints | None:
    """Algorithm 5, when no score is negative and no student is indifferent.

    None proves that no assignment is EF1 without justified envy.
    """
    favourite = instance.rank.argmin(axis=0)
    places, score = favourite.tolist(), instance.score.tolist()
    envy, theirs, spare = [], [], []  # for each side: a number, a heap, and whom it may take
    for i in (0, 1):
        others = np.flatnonzero(favourite != i)
        envy.append(int(2 * instance.score[i, others].sum() - instance.score[i].sum()))
        theirs.append(sorted((-score[i][p], p) for p in others.tolist()))
        order = np.lexsort((instance.score[i, others], -instance.score[1 - i, others]))
        spare.append(others[order].tolist())

    def is_envious(i: int) -> bool:
        while theirs[i] and places[theirs[i][0][1]] == i:
            heapq.heappop(theirs[i])
        return bool(theirs[i] and envy[i] > -theirs[i][0][0])

    while (taker := next(filter(is_envious, (0, 1)), None)) is not None:
        if not spare[taker]:
            return None
        p, giver = spare[taker].pop(), 1 - taker
        places[p] = taker
        envy[taker] -= 2 * score[taker][p]
        envy[giver] += 2 * score[giver][p]
        heapq.heappush(theirs[giver], (-score[giver][p], p))

    result = np.array(places)
    for i in (0, 1):
        refused = instance.score[i, (favourite == i) & (result != i)]
        held = instance.score[i, result == i]
        if len(refused) and (held < refused.max()).any():
            return None
    return result

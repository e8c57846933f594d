"""Algorithm 4, for a free round of three communities that give the same scores, none negative."""

import numpy as np

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import Ints


def applies(instance: Instance) -> bool:
    """Each student must also be the fan of one, and indifferent between the other two."""
    all_are_fans = instance.n == 3 and bool((np.sort(instance.rank, axis=0).T == (1, 2, 2)).all())
    return (
        all_are_fans and instance.is_free and instance.scores_alike and not instance.has_negatives
    )


def poorest_picks(instance: Instance) -> Ints:
    """EF1 and Pareto optimal."""
    places: Ints = instance.rank.argmin(axis=0)
    score = instance.score[0].tolist()
    rising = [p for p in instance.best_first[0, ::-1].tolist() if score[p]]
    fans = [[p for p in rising if places[p] == i] for i in range(3)]
    totals = [0, 0, 0]
    prospects = [sum(score[p] for p in own) for own in fans]  # totals with all the fans left
    for _ in rising:
        taker = min(range(3), key=lambda i: (totals[i], not fans[i]))
        with_fans = [i for i in range(3) if fans[i]]
        giver = taker if fans[taker] else max(with_fans, key=prospects.__getitem__)
        p = fans[giver].pop()
        places[p] = taker
        totals[taker] += score[p]
        prospects[giver] -= score[p]
        prospects[taker] += score[p]
    return places

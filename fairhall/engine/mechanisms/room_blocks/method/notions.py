"""Which departments have a notion, as the searches need to know it."""

from collections.abc import Iterable, Iterator

import numpy as np

from fairhall.engine.mechanisms.room_blocks.checks.inequalities import has_positive_solution
from fairhall.engine.mechanisms.room_blocks.method.instance import FULL, Instance
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

PROPORTIONAL = (Notion.SD_PROPORTIONAL, Notion.WEAK_SD_PROPORTIONAL)


def satisfied(instance: Instance, held: Array, notion: Notion) -> Array:
    """For each department, whether it has the notion."""
    if notion in PROPORTIONAL:
        return has_due(instance, instance.by_level(held), notion)
    return np.array(list(without_envy(instance, held, notion, range(instance.departments))))


def without_envy(
    instance: Instance, held: Array, notion: Notion, among: Iterable[int]
) -> Iterator[bool]:
    """For each of these departments in turn, whether it has an envy notion."""
    holders, classes = held.nonzero()
    amounts = held[holders, classes]
    for i in among:
        tiers = instance.tiers[i]
        mine = tiers[held[i] > 0]
        levels = np.unique(np.r_[mine, (mine - 1).clip(0), instance.depths[i] - 1])
        cells = holders * len(levels) + levels.searchsorted(tiers[classes])
        rooms = np.bincount(cells, amounts, instance.departments * len(levels)).astype(np.int64)
        has = rooms.reshape(1, instance.departments, -1).cumsum(axis=2)
        yield bool(is_content(instance, i, has, notion)[0])


def has_due(instance: Instance, own: Array, notion: Notion) -> Array:
    """`own` is departments x levels, for one assignment or for a stack of them."""
    enough = (own >= instance.to_reach(FULL)).all(axis=-1)
    if notion is Notion.WEAK_SD_PROPORTIONAL:
        enough |= (own >= instance.to_exceed(FULL)).any(axis=-1)
    return np.asarray(enough)


def is_content(instance: Instance, i: int, has: Array, notion: Notion) -> Array:
    """Whether i has an envy notion. `has` is assignments x holders x the levels of i."""
    has = has.astype(instance.weights.dtype)
    lead = instance.weights[:, None] * has[:, [i]] - has * instance.weights[i]
    behind, ahead = (lead < 0).any(axis=2), lead > 0
    if notion is Notion.SD_ENVY_FREE:
        return np.asarray(~behind.any(axis=1))
    content = np.asarray((~behind | ahead.any(axis=2)).all(axis=1))
    if notion is Notion.POSSIBLE_ENVY_FREE:
        leads_all = (ahead | ~behind[:, :, None]).all(axis=1).any(axis=1)
        for row in np.flatnonzero(content & ~leads_all):
            content[row] = has_positive_solution(lead[row, behind[row]])
    return content

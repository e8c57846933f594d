"""Whether a weighted envy-free assignment exists: the paper's Algorithm 1, with floors.

A type's floor is the level of the lightest weight that may live there (`Town.levels`), so barring
a weight lowers the number, and 0 closes the type.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.family_housing.method.flows import cheapest, crowd
from fairhall.engine.mechanisms.family_housing.method.town import Instance, classes
from fairhall.engine.mechanisms.family_housing.problem import Array


class Step(NamedTuple):
    kind: str
    families: Array
    types: Array
    level: int = 0  # barred from the types, with all that are lighter


@dataclass(frozen=True)
class Barring:
    steps: list[Step]
    floors: Array  # the last under which everyone could be housed
    held: Array | None = None  # without envy, and with everyone's best share

    @property
    def impossible(self) -> bool:
        return bool(self.steps) and self.steps[-1].kind == "shortage"


def bar(town: Instance, clock: Clock) -> Barring:
    floors = feasible = np.full(len(town.count), len(town.levels) - 1)
    needs = classes(town.fits)[1] * len(town.levels) + town.level
    _, first, group, members = np.unique(
        needs, return_index=True, return_inverse=True, return_counts=True
    )
    steps: list[Step] = []
    while True:
        allowed = town.fits & (town.level[:, None] <= floors)
        if short := crowd(allowed[first], members, town.count):
            families = np.flatnonzero(np.isin(group, short.rows))
            return Barring([*steps, Step("shortage", families, short.types)], feasible)
        feasible = floors.copy()
        best = (town.value * allowed).max(axis=1)
        found = list(_envy(town, floors, best * town.per))
        if not found:
            favourites = allowed & (town.value == best[:, None])
            found = list(_crowds(town, floors, favourites, np.flatnonzero(best > 0)))
            if not found:
                return Barring(steps, feasible, _match(town, favourites, best))
        if not clock.has_time():
            return Barring(steps, feasible)
        steps += found
        floors = floors.copy()
        for step in found:
            floors[step.types] = step.level - 1


def _envy(town: Instance, floors: Array, share: Array) -> Iterator[Step]:
    """Bars at once every weight that some family would envy, whatever home it got itself."""
    families, types = np.nonzero(town.value * town.levels[floors] > share[:, None])
    borne = share[families] // town.value[families, types]  # the highest `per` that is not envied
    barred = np.searchsorted(town.levels, borne, side="right")
    heaviest = floors + 1
    np.minimum.at(heaviest, types, barred)
    decisive = barred == heaviest[types]
    types, first = np.unique(types[decisive], return_index=True)
    witnesses = families[decisive][first]
    for level in np.unique(heaviest[types])[::-1].tolist():
        chosen = heaviest[types] == level
        yield Step("envy", np.unique(witnesses[chosen]), types[chosen], level)


def _crowds(town: Instance, floors: Array, favourites: Array, keen: Array) -> Iterator[Step]:
    """With no envy step left, a keen family's favourites have its own weight as their floor."""
    if found := crowd(favourites[keen], np.ones(len(keen), int), town.count):
        families = keen[found.rows]
        for level in np.unique(town.level[families])[::-1].tolist():
            types = found.types[floors[found.types] == level]
            yield Step("crowd", families[town.level[families] == level], types, level)


def _match(town: Instance, favourites: Array, best: Array) -> Array | None:
    """Fills first the homes that somebody would otherwise see empty and prefer."""
    coveted = (town.value > best[:, None]).any(axis=0)
    return cheapest(np.broadcast_to(1 - coveted, favourites.shape), favourites, town.count)

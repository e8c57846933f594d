"""Assignments that the searches start from."""

import numpy as np

from fairhall.engine.mechanisms.family_housing.method.flows import cheapest
from fairhall.engine.mechanisms.family_housing.method.paths import longest_paths
from fairhall.engine.mechanisms.family_housing.method.town import Instance
from fairhall.engine.mechanisms.family_housing.problem import Array


def tightness(town: Instance) -> Array:
    """The cost that puts the fewest beds first, and the most value second."""
    capacities = [town.problem.types[t][0].capacity for t in town.types]
    # Which sets of homes have the fewest beds depends only on the order of the capacities.
    order = np.unique(capacities, return_inverse=True)[1]
    bed = (int(town.worth.max()) + 1) * min(len(town), len(town.count))
    return np.asarray(order * bed - town.worth)


def tight_fit(town: Instance) -> Array:
    return _house_all(town, tightness(town))


def most_valuable(town: Instance) -> Array:
    """It leaves no preferred home empty, and no round of exchanges that adds value."""
    held = _house_all(town, -town.worth)
    if (town.value % town.grain).any():  # the solver saw rounded values
        while _move_to_empty(town, held) or _rotate(town, held):
            pass
    return held


def _house_all(town: Instance, cost: Array) -> Array:
    held = cheapest(cost, town.may, town.count)
    assert held is not None, "only families who can all be housed are admitted"
    return held


def _move_to_empty(town: Instance, held: Array) -> bool:
    wishful = np.flatnonzero(town.best_empty(held) > town.own(held))
    if wishful.size:
        held[wishful[0]] = (town.value[wishful[0]] * (town.vacancies(held) > 0)).argmax()
    return bool(wishful.size)


def _rotate(town: Instance, held: Array) -> bool:
    types = np.unique(held)
    gain = town.value[:, types] - town.own(held)[:, None]
    gain[~town.fits[:, types]] = -(int(gain.max()) + 1) * (len(types) + 4)
    tenants = [np.flatnonzero(held == t) for t in types]
    cycle = longest_paths(np.array([gain[rows].max(axis=0) for rows in tenants])).cycle
    for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        held[tenants[a][gain[tenants[a], b].argmax()]] = types[b]
    return bool(cycle)

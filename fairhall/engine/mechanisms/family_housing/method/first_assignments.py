"""Assignments that the searches start from."""

import numpy as np

from fairhall.engine.mechanisms.family_housing.method.flows import cheapest
from fairhall.engine.mechanisms.family_housing.method.instance import Instance
from fairhall.engine.mechanisms.family_housing.method.paths import longest_paths
from fairhall.engine.mechanisms.family_housing.problem import Array


def tightness(instance: Instance) -> Array:
    """The cost that puts the fewest beds first, and the most value second."""
    capacities = [instance.problem.types[t][0].capacity for t in instance.types]
    # Which sets of homes have the fewest beds depends only on the order of the capacities.
    order = np.unique(capacities, return_inverse=True)[1]
    bed = (int(instance.coarse_value.max()) + 1) * min(len(instance), len(instance.count))
    return np.asarray(order * bed - instance.coarse_value)


def tight_fit(instance: Instance) -> Array:
    return _house_all(instance, tightness(instance))


def most_valuable(instance: Instance) -> Array:
    """It leaves no preferred home empty, and no round of exchanges that adds value."""
    held = _house_all(instance, -instance.coarse_value)
    if (instance.value % instance.coarse_unit).any():  # the solver saw rounded values
        while _move_to_empty(instance, held) or _rotate(instance, held):
            pass
    return held


def _house_all(instance: Instance, cost: Array) -> Array:
    held = cheapest(cost, instance.may_have, instance.count)
    assert held is not None, "only families who can all be housed are admitted"
    return held


def _move_to_empty(instance: Instance, held: Array) -> bool:
    prefers_empty = np.flatnonzero(instance.best_empty(held) > instance.own(held))
    if prefers_empty.size:
        held[prefers_empty[0]] = (
            instance.value[prefers_empty[0]] * (instance.vacancies(held) > 0)
        ).argmax()
    return bool(prefers_empty.size)


def _rotate(instance: Instance, held: Array) -> bool:
    types = np.unique(held)
    gain = instance.value[:, types] - instance.own(held)[:, None]
    gain[~instance.fits[:, types]] = -(int(gain.max()) + 1) * (len(types) + 4)
    tenants = [np.flatnonzero(held == t) for t in types]
    cycle = longest_paths(np.array([gain[rows].max(axis=0) for rows in tenants])).cycle
    for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        held[tenants[a][gain[tenants[a], b].argmax()]] = types[b]
    return bool(cycle)

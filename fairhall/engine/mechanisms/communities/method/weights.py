"""Raise the weight of envious communities in a sum whose every optimum is efficient."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.flows import cheapest, whole
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import Floats, Ints

MOST_FLOWS = 40
LAST_FLOWS = 3  # for a large round in whose sample no weights would do
FIRST_WEIGHT = 2.0
SAMPLE = 3_000  # students on whom a round more than twice as large is tuned first
STEP = _("Weighing students' wishes against even intakes")


def search(instance: Instance, clock: Clock) -> Ints | None:
    """A quota-EF1, Pareto optimal assignment, if one is met. There must be seats for all."""
    # If all students' wishes weighed the same, those with equal scores would move in herds.
    keenness = np.random.default_rng(clock.search.seed).uniform(0.5, 1.5, instance.m)
    wishes = keenness * instance.rank
    merits = instance.score / np.ptp(instance.score, axis=1, keepdims=True).clip(min=1)
    weights, flows = np.full(instance.n, FIRST_WEIGHT), MOST_FLOWS
    if instance.m > 2 * SAMPLE:
        sample = replace(
            instance.only(np.arange(SAMPLE)), quota=-(-instance.quota * SAMPLE // instance.m)
        )
        tries = clock.tries(MOST_FLOWS, STEP, 0.1, 0.2)
        tuned, weights = _tune(sample, wishes[:, :SAMPLE], merits[:, :SAMPLE], weights, tries)
        flows = LAST_FLOWS if tuned is None else MOST_FLOWS
    return _tune(instance, wishes, merits, weights, clock.tries(flows, STEP, 0.2, 0.5))[0]


def _tune(
    instance: Instance, wishes: Floats, merits: Floats, weights: Floats, tries: Iterable[int]
) -> tuple[Ints | None, Floats]:
    for _try in tries:
        places = _assign(wishes - weights[:, None] * merits, instance.quota)
        excess = Envy.of(instance, places).excess_shares
        if not (excess > 0).any():
            return places, weights
        weights = weights * np.where(excess > 0, 1.03 + excess.clip(max=0.5), 1)
    return None, weights


def _assign(cost: Floats, quota: Ints) -> Ints:
    student, community = (grid.ravel() for grid in np.indices(cost.T.shape))
    costs = whole(cost - cost.min(axis=0))[community, student]
    return np.asarray(community[cheapest(student, community, costs, 0 * quota, quota)])

"""Give students their wishes, above a floor under each community's total that envy raises.

This serves where communities score nearly alike, so that weights make students stampede. The
duals of the linear program are weights under which any rounding of its vertex is Pareto optimal.
"""

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.flows import cheapest, whole
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.method.relaxation import Relaxation
from fairhall.engine.mechanisms.communities.problem import Floats, Ints

MOST_PAIRS = 2_000_000
MOST_PROGRAMS = 20
MOST_ROUNDINGS = 40  # of each vertex
TOLERANCE = 1e-6


def search(instance: Instance, round_robin: Ints, clock: Clock) -> Ints | None:
    """A quota-EF1, Pareto optimal assignment, if one is met. There must be seats for all."""
    if instance.n * instance.m > MOST_PAIRS:
        return None
    rng = np.random.default_rng(clock.search.seed)
    scale = abs(instance.score).max(axis=1).clip(min=1)
    merit = instance.score / scale[:, None]
    relaxation = Relaxation(instance.rank - merit / 10, merit, instance.quota)
    floors = Envy.of(instance, round_robin).totals / scale
    floors -= 0.02 * abs(floors)
    for _try in clock.tries(MOST_PROGRAMS, _("Raising the weakest intakes"), 0.5, 0.9):
        shares = relaxation.vertex(floors, clock)
        if shares is None:
            floors -= 0.005 * abs(floors)
            continue
        places, envy = _least_envious_rounding(instance, shares, merit, rng)
        if not envy.pairs:
            return places
        excess = envy.excess.max(axis=1)
        raised = np.maximum((envy.totals + excess) / scale + 0.1, floors + 0.05)
        floors = np.where(excess > 0, raised, floors)
    return None


def _least_envious_rounding(
    instance: Instance, shares: Floats, merit: Floats, rng: np.random.Generator
) -> tuple[Ints, Envy]:
    """Each rounding uses only pairs that the vertex uses, and takes each size up or down.

    Whoever is envious after one has more say in the next.
    """
    student, community = np.nonzero(shares.T * instance.m > TOLERANCE)
    sizes = shares.sum(axis=1)
    least = np.floor(sizes + TOLERANCE).astype(np.int64)
    most = np.ceil(sizes - TOLERANCE).astype(np.int64)
    say, met = np.ones(instance.n), []
    for _rounding in range(MOST_ROUNDINGS if len(student) > instance.m else 1):
        worth = (say * rng.uniform(0.8, 1.2, instance.n))[community] * merit[community, student]
        places = community[cheapest(student, community, whole(-worth), least, most)]
        envy = Envy.of(instance, places)
        met.append((places, envy))
        if not envy.pairs:
            break
        say[envy.excess_shares > 0] *= 1.5
    return min(met, key=lambda entry: entry[1].excess_shares.sum())

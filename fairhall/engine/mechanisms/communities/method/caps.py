"""Even intakes without justified envy: deferred acceptance leaves none under any caps."""

from collections.abc import Iterator

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.problem import Floats, Ints

MOST_ADJUSTMENTS = 60


def search(proposals: Proposals, clock: Clock) -> Iterator[tuple[Ints, Envy]]:
    """Assignments under caps below the quotas, each more generous to the last one's envious."""
    instance = proposals.instance
    if instance.quota.sum() <= instance.m:
        return  # every seat must be filled

    def attempt(caps: Ints) -> tuple[Ints, Envy]:
        places = proposals.run(caps)
        return places, Envy.of(instance, places)

    if np.count_nonzero(instance.quota) >= instance.m:
        yield attempt(instance.quota.clip(max=1))
    shares = _fill(np.ones(instance.n), instance)
    for _try in clock.tries(
        1 + MOST_ADJUSTMENTS, _("Adjusting sizes to even out the intakes"), 0.2, 0.8
    ):
        places, envy = attempt(_round(shares, instance))
        yield places, envy
        shares = _fill(shares * np.exp(_pull(envy, instance) / 2), instance)


def _pull(envy: Envy, instance: Instance) -> Floats:
    """Each community's largest envy as a share, with the sign of the change that would ease it."""
    rivals = (instance.quota > 0) & ~np.eye(instance.n, dtype=bool)
    largest: Floats = (envy.gap / envy.larger).max(axis=1, where=rivals, initial=-2)
    return np.where(envy.totals < 0, -largest, largest)


def _fill(wanted: Floats, instance: Instance) -> Floats:
    """Shares in these proportions that add up to the students, with none above its quota."""
    full = instance.quota == 0
    while True:
        scale = (instance.m - instance.quota[full].sum()) / wanted[~full].sum()
        shares = np.where(full, instance.quota, wanted * scale)
        if not (over := shares > instance.quota).any():
            return shares
        full |= over


def _round(shares: Floats, instance: Instance) -> Ints:
    """By largest remainder."""
    caps = shares.astype(np.int64)
    remainders = np.where(caps < instance.quota, shares - caps, -1)
    caps[np.argsort(-remainders, kind="stable")[: instance.m - caps.sum()]] += 1
    return caps

"""Even intakes without justified envy: deferred acceptance leaves none under any caps."""

from collections.abc import Iterator

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.communities.method.draw import Draw
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.problem import Floats, Ints

MOST_ADJUSTMENTS = 60


def search(proposals: Proposals, clock: Clock) -> Iterator[tuple[Ints, Envy]]:
    """Assignments under caps below the quotas, each more generous to the last one's envious."""
    draw = proposals.draw
    if draw.quota.sum() <= draw.m:
        return  # every seat must be filled

    def attempt(caps: Ints) -> tuple[Ints, Envy]:
        places = proposals.run(caps)
        return places, Envy.of(draw, places)

    if np.count_nonzero(draw.quota) >= draw.m:
        yield attempt(draw.quota.clip(max=1))
    shares = _fill(np.ones(draw.n), draw)
    for _try in clock.tries(
        1 + MOST_ADJUSTMENTS, _("Adjusting sizes to even out the intakes"), 0.2, 0.8
    ):
        places, envy = attempt(_round(shares, draw))
        yield places, envy
        shares = _fill(shares * np.exp(_pull(envy, draw) / 2), draw)


def _pull(envy: Envy, draw: Draw) -> Floats:
    """Each community's largest envy as a share, with the sign of the change that would ease it."""
    rivals = (draw.quota > 0) & ~np.eye(draw.n, dtype=bool)
    largest: Floats = (envy.gap / envy.larger).max(axis=1, where=rivals, initial=-2)
    return np.where(envy.totals < 0, -largest, largest)


def _fill(wanted: Floats, draw: Draw) -> Floats:
    """Shares in these proportions that add up to the students, with none above its quota."""
    full = draw.quota == 0
    while True:
        scale = (draw.m - draw.quota[full].sum()) / wanted[~full].sum()
        shares = np.where(full, draw.quota, wanted * scale)
        if not (over := shares > draw.quota).any():
            return shares
        full |= over


def _round(shares: Floats, draw: Draw) -> Ints:
    """By largest remainder."""
    caps = shares.astype(np.int64)
    remainders = np.where(caps < draw.quota, shares - caps, -1)
    caps[np.argsort(-remainders, kind="stable")[: draw.m - caps.sum()]] += 1
    return caps

"""A sentence for each hard rule that an assignment breaks."""

from collections.abc import Iterator

import numpy as np

from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.communities.checks.seating import Seating
from fairhall.engine.spreadsheets.faults import quoted


def broken_rules(seating: Seating) -> Iterator[str]:
    names, quota = seating.problem.communities, seating.problem.quota
    for i in np.flatnonzero(seating.sizes > quota):
        community, size = quoted(names[i]), int(seating.sizes[i])
        yield ngettext(
            "%(community)s has %(count)s student, over its quota of %(quota)s.",
            "%(community)s has %(count)s students, over its quota of %(quota)s.",
            size,
        ) % {"community": community, "count": f"{size:,}", "quota": f"{quota[i]:,}"}
    if waiting := int((~seating.placed).sum()):
        for i in np.flatnonzero(seating.has_seat):
            yield ngettext(
                "%(community)s has an empty seat, with %(count)s student on the waitlist.",
                "%(community)s has an empty seat, with %(count)s students on the waitlist.",
                waiting,
            ) % {"community": quoted(names[i]), "count": f"{waiting:,}"}

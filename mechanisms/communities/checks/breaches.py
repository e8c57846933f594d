"""A sentence for each hard rule that an assignment breaks."""

from collections.abc import Iterator

import numpy as np

from mechanisms.communities.checks.seating import Seating
from spreadsheets.faults import counted, quoted


def broken_rules(seating: Seating) -> Iterator[str]:
    names, quota = seating.problem.communities, seating.problem.quota
    for i in np.flatnonzero(seating.sizes > quota):
        size = counted(seating.sizes[i], "student")
        yield f"{quoted(names[i])} has {size}, over its quota of {quota[i]:,}."
    if waiting := int((~seating.placed).sum()):
        for i in np.flatnonzero(seating.has_seat):
            waitlist = counted(waiting, "student")
            yield f"{quoted(names[i])} has an empty seat, with {waitlist} on the waitlist."

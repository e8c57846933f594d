"""What an applicant's own page shows beside the reasons."""

from collections.abc import Iterable
from typing import Any

from allocations.models import Placement, Revision
from kinds.room_blocks.figures import LADDER
from kinds.room_blocks.remarks import case


def result(placement: Placement) -> dict[str, Any]:
    return case(placement)


def promised(revision: Revision) -> Iterable[str]:
    return LADDER

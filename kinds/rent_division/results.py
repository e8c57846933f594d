"""What an applicant's own page shows beside the reasons."""

from typing import Any

from allocations.models import Placement
from kinds.results import room_and_roommates


def result(placement: Placement) -> dict[str, Any]:
    return room_and_roommates(placement)

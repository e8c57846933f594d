"""What an applicant's own page shows beside the reasons."""

from typing import Any

from allocations.models import Placement
from kinds.results import let_room


def result(placement: Placement) -> dict[str, Any]:
    return {"room": let_room(placement), "subsidy": placement.details.get("subsidy-cents")}

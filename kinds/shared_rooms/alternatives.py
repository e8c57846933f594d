"""The settings that are worth comparing with a run's own."""

from decimal import Decimal

from django.utils.translation import gettext as _

from allocations.models import Run
from allocations.runs import Variant

FRIEND_WEIGHTS = ("0", "0.25", "0.5", "1", "2")


def alternatives(run: Run) -> dict[str, Variant]:
    weights = sorted({*FRIEND_WEIGHTS, run.options["friend_weight"]}, key=Decimal)
    return {
        _("Weight %(weight)s") % {"weight": weight}: Variant(
            run.mechanism_key, run.options | {"friend_weight": weight}
        )
        for weight in weights
    }

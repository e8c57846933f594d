"""The settings that are worth comparing with a run's own."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Run
from allocations.runs import Variant
from fairhall.engine.mechanisms.room_blocks.options import BEST_SHARE, BEST_WEAK_SHARE, STRONGEST

RULES = {
    STRONGEST: gettext_lazy("The strongest promise"),
    BEST_SHARE: gettext_lazy("Nearest to every due"),
    BEST_WEAK_SHARE: gettext_lazy("Most above the due, at one rank"),
}


def alternatives(run: Run) -> dict[str, Variant]:
    variants = {
        str(label): Variant(run.mechanism_key, {"fairness": rule}) for rule, label in RULES.items()
    }
    if any(variant.all_options == run.options for variant in variants.values()):
        return variants
    return {_("As you set it"): Variant(run.mechanism_key, run.options), **variants}

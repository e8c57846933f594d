"""The settings that are worth comparing with a run's own."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Run
from allocations.runs import Variant
from intake.snapshots import snapshot_tables
from rounds.models import Round

VACANCIES = {
    "fill": gettext_lazy("Fill wanted homes"),
    "allow": gettext_lazy("Let homes stay empty"),
}


def preset(round: Round) -> dict[str, Any]:
    return {"vacancies": "fill"}  # few offices may keep a wanted home empty


def alternatives(run: Run) -> dict[str, Variant]:
    shared = {key: text for key, text in run.options.items() if key != "budget"}
    variants = {
        str(label): Variant("wef", shared | {"vacancies": key}) for key, label in VACANCIES.items()
    }
    in_money = "top-value" in shared or not any(
        snapshot_tables(run.snapshot)["preferences"]["rank"]
    )
    if in_money or run.mechanism_key == "wef-subsidy":
        for key, label in VACANCIES.items():
            paid = _("%(setting)s, with subsidies") % {"setting": label}
            variants[paid] = Variant("wef-subsidy", run.options | {"vacancies": key})
    return variants

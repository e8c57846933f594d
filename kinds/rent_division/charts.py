"""The charts of the review page."""

from typing import Any

from django.utils.translation import gettext as _

from allocations.models import Revision
from kinds.charts import Pair, Pairs
from kinds.placements import links_to
from kinds.words import money


def charts_context(revision: Revision) -> dict[str, Any]:
    overview, currency = revision.overview, revision.run.round.currency
    rows = [
        Pair(
            entry["label"] if entry["occupied"] else _("%(label)s (empty: asking rent)") % entry,
            (entry["bed_rent"], listed or 0),
            [
                money(entry["bed_rent"], currency),
                _("none") if listed is None else money(listed, currency),
            ],
        )
        for entry in sorted(overview["classes"], key=lambda entry: -entry["bed_rent"])
        for listed in [entry["list_price"]]
    ]
    worst = overview["worst_off"]
    return {
        "totals": overview["totals"],
        "chart": Pairs(_("Rent of a bed"), _("New rent"), _("List price"), rows),
        "worst": worst,
        "worst_link": worst and links_to(revision.pk, [worst["student_id"]])[worst["student_id"]],
    }

"""The charts of the review page, and the one of each department."""

from typing import Any

from django.utils.translation import gettext as _

from allocations.models import Placement, Revision
from kinds.charts import Pair, Pairs
from kinds.room_blocks.applicant_text import due_text
from kinds.room_blocks.figures import LADDER


def charts_context(revision: Revision) -> dict[str, Any]:
    overview = revision.overview
    rows = [
        Pair(
            d["department"],
            (d["top_held"] / d["top_due"], d["round_robin_top_held"] / d["top_due"]),
            [f"{d[key] / d['top_due']:.0%}" for key in ("top_held", "round_robin_top_held")]
            + [f"{d['top_held']} / {due_text(d['top_due'])}"],
        )
        for d in overview["departments"]
    ]
    return {
        "ladder": [(LADDER[rung["notion"]], rung) for rung in overview["ladder"]],
        "chart": Pairs(
            _("First choices, as a part of the due"),
            _("This run"),
            _("Taking turns"),
            rows,
            [_("Held / due")],
        ),
    }


def rooms_by_rank(placement: Placement) -> dict[str, Any]:
    rows = [
        Pair(
            _("Everything else too")
            if level["unlisted"]
            else ", ".join(level["choices"]) + " …" * bool(level["more_choices"]),
            (level["held"], level["due"]),
            [f"{level['held']:,}", due_text(level["due"])],
        )
        for level in placement.details["levels"]
    ]
    return {"chart": Pairs(_("Rooms down to each rank"), _("Held"), _("Due"), rows)}

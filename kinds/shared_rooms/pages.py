import re
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Placement, Revision
from intake.snapshots import thaw
from kinds.charts import bars
from kinds.interface import Figure, KindPages, SampleRound
from kinds.shared_rooms import exports, reasons, remarks
from kinds.shared_rooms.figures import FIGURES, PROPERTIES
from mechanisms.shared_rooms.sample import campus
from spreadsheets.table import Table


class SharedRoomsPages(KindPages):
    templates = "kinds/shared_rooms"
    place_label = gettext_lazy("Room")
    figures = FIGURES
    properties = PROPERTIES
    sheets = exports.SHEETS
    tabs = {"unplaced": gettext_lazy("Unplaced"), "envious": gettext_lazy("Envy")}

    def figure(self, key: str) -> Figure | None:
        if place := _choice_place(key):
            return Figure(reasons.choice_label(place))
        return super().figure(key)

    def summary(self, revision: Revision) -> dict[str, Any]:
        counts = revision.counts
        places = sorted(place for key in counts if (place := _choice_place(key)))
        labels = {f"choice-{place}": reasons.choice_label(place) for place in places}
        labels |= {k: str(FIGURES[k].label) for k in ("choice-none", "no-list", "unplaced")}
        return {"choices": bars((labels[k], k, counts[k]) for k in labels if k in counts)}

    def case(self, placement: Placement) -> dict[str, Any]:
        tables, code = thaw(placement.revision.snapshot), placement.identity.code
        lists = tables["preferences"].rows("student_id", "choice", "rank", "value")
        choices = [(choice, rank, value) for who, choice, rank, value in lists if who == code]
        said = set(tables["friends"].rows("student_id", "other_id", "kind"))
        named = sorted((other, kind) for who, other, kind in said if who == code)
        placements = placement.revision.placements.select_related("identity")
        others = placements.filter(identity__code__in=[other for other, _ in named])
        by_code = {other.identity.code: other for other in others}
        labels = tables["friends"].spec.column("kind").words
        return {
            "choices": sorted(choices, key=lambda entry: entry[1] or -entry[2]),
            "requests": [
                (by_code[other], labels[kind], (other, code, kind) in said) for other, kind in named
            ],
            "roommates": placements.filter(place=placement.place).exclude(pk=placement.pk)
            if placement.place
            else [],
            "closed": remarks.closed_beds(placement) if placement.place else [],
        }

    def outcome(self, placement: Placement) -> str:
        return reasons.outcome(placement.details, placement.figures)

    def reasons(self, placement: Placement) -> list[str]:
        return reasons.reasons(placement.details)

    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        return remarks.remarks(placements)

    def exports(self, revision: Revision) -> dict[str, Table]:
        return exports.exports(revision)

    def samples(self, students: int) -> list[SampleRound]:
        returners = students * 2 // 5
        return [
            SampleRound(
                _("Returning students"),
                campus(returners, 1, halls=["Juniper", "Larch", "Rowan", "Willow"]),
                seed=1,
                published_by="captwo",
            ),
            SampleRound(
                _("First-years"),
                campus(
                    students - returners,
                    2,
                    halls=["Alder", "Birch", "Cedar", "Elm", "Hazel"],
                    first_id=returners + 1,
                ),
                seed=2,
            ),
        ]


def _choice_place(key: str) -> int | None:
    match = re.fullmatch(r"choice-([1-9][0-9]{0,8})", key)
    return int(match[1]) if match else None

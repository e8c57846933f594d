"""Who envies whom: family by family in a small round, and as heat maps at any size."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from allocations.models import Revision
from kinds.charts import Cell, HeatMap
from kinds.interface import as_decimal
from kinds.words import money

RADIUS, GAP, LABEL_LENGTH = 150, 9, 11
MOST_ARCS = 25  # above this, only each family's greatest envy is drawn


@dataclass(frozen=True)
class Node:
    label: str
    envious: bool
    degrees: str
    flipped: bool  # so that a label on the left is not upside down


@dataclass(frozen=True)
class Arc:
    ends: list[str]  # x1, y1, x2, y2
    width: str
    title: str


def envy_text(revision: Revision, cents: int) -> str:
    """Ranks without a top value are no money."""
    if revision.overview["in-money"]:
        return money(cents, revision.run.round.currency)
    return as_decimal(cents / 100)


def heat_maps(revision: Revision) -> list[HeatMap]:
    by_weight, by_place = revision.overview["by-weight"], revision.overview["by-place"]
    return [
        _heat_map(revision, by_weight, _("Envy, by the weight of the envied family")),
        _heat_map(revision, by_place, _("Envy, by where the envied family lives")),
    ]


def envy_graph(revision: Revision) -> dict[str, Any] | None:
    """The families that envy or are envied, on a circle."""
    if not (arcs := revision.overview["arcs"]):
        return None
    thinned = len(arcs) > MOST_ARCS
    if thinned:
        arcs = list(
            {arc["from"]: arc for arc in sorted(arcs, key=lambda arc: arc["cents"])}.values()
        )
    codes = {arc[end] for arc in arcs for end in ("from", "to")}
    found = revision.placements.filter(identity__code__in=codes).select_related("identity")
    families = list(found.order_by("place"))
    angles = {f.identity.code: math.tau * i / len(families) for i, f in enumerate(families)}
    largest = max(arc["cents"] for arc in arcs)
    return {
        "thinned": thinned,
        "nodes": [
            Node(
                family.identity.code[-LABEL_LENGTH:],
                "envious" in family.figures,
                f"{math.degrees(angle):.1f}",
                math.cos(angle) < 0,
            )
            for family, angle in zip(families, angles.values(), strict=True)
        ],
        "arcs": [
            Arc(
                _chord(angles[arc["from"]], angles[arc["to"]]),
                f"{0.6 + 3 * arc['cents'] / largest:.1f}",
                f"{arc['from']} → {arc['to']}: {envy_text(revision, arc['cents'])}",
            )
            for arc in arcs
        ],
    }


def _chord(start: float, end: float) -> list[str]:
    """It stops short of the envied family, to leave room for the arrowhead."""
    a, b = (RADIUS * complex(math.cos(angle), math.sin(angle)) for angle in (start, end))
    b -= (b - a) * GAP / abs(b - a)
    return [f"{number:.1f}" for number in (a.real, a.imag, b.real, b.imag)]


def _heat_map(revision: Revision, data: Mapping[str, Any], title: str) -> HeatMap:
    def cell(counts: Mapping[str, int]) -> Cell:
        if not counts["envious"]:
            return Cell("0")
        most = envy_text(revision, counts["largest-cents"])
        return Cell(str(counts["envious"]), counts["envious"] / counts["of"], most)

    rows = [
        (_("Weight %(label)s (%(families)s)") % row, [cell(counts) for counts in cells])
        for row, cells in zip(data["rows"], data["cells"], strict=True)
    ]
    return HeatMap(title, _("Envious families"), [c["label"] for c in data["columns"]], rows)

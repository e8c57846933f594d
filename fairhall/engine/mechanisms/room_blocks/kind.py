"""The registry's entry for room blocks."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Card, Holds, Kind, Mechanism
from fairhall.engine.mechanisms.room_blocks import build_problem, preflight
from fairhall.engine.mechanisms.room_blocks.options import Options
from fairhall.engine.mechanisms.room_blocks.tables import ASSIGNMENTS, DEPARTMENTS, PREFERENCES
from fairhall.engine.mechanisms.tables import ROOMS


def _on_demand(name: str) -> Callable[..., Any]:
    """The checks use SciPy, which a process should load only if it runs them."""
    return lambda *arguments: resolve_name(f"fairhall.engine.mechanisms.room_blocks.{name}")(
        *arguments
    )


BLOCKS = Mechanism(
    "blocks",
    _("Fair blocks"),
    Card(
        use_when=_(
            "Departments with different entitlements rank the rooms, and each fills a block."
        ),
        guarantees=_(
            "Every room is given out, with the strongest of five kinds of fairness that the "
            "search can reach. If it reaches none, the department that is furthest from its "
            "due is as near it as possible."
        ),
        cannot=_(
            "Always give every department its full due, since rooms cannot be split. "
            "A room counts as one whatever its beds, and pools and access are not read."
        ),
        misreporting=_("Yes. Claiming that several rooms tie for first can win a better block."),
        source=(
            "Aziz, Gaspers, Mackenzie and Walsh, "  # not translated: a citation
            "Fair Assignment of Indivisible Objects under Ordinal Preferences"
        ),
    ),
    Options,
    "fairhall.engine.mechanisms.room_blocks.blocks:solve",
    refusals=preflight.refuse,
    holds=Holds.NOTHING,
)

ROOM_BLOCKS = Kind(
    key="room-blocks",
    title=_("Room blocks"),
    summary=_("Departments rank the rooms, and each gets a block in line with its entitlement."),
    tables=(ROOMS, DEPARTMENTS, PREFERENCES),
    applicants="departments",
    named=False,
    assignments=ASSIGNMENTS,
    mechanisms=(BLOCKS,),
    build=build_problem.build,
    warn=preflight.warn,
    check=_on_demand("checks:check"),
    explanations=_on_demand("explanations:explanations"),
    edit_rules="fairhall.engine.mechanisms.room_blocks.edit_rules:BlocksEditRules",
    chart_data=_on_demand("chart_data:chart_data"),
)

"""The options of the room-blocks mechanism."""

from dataclasses import dataclass

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.options import option
from fairhall.engine.mechanisms.room_blocks.problem import Notion
from fairhall.engine.spreadsheets.schema import Type

STRONGEST = "strongest"
BEST_SHARE = "optimal-proportional"
BEST_WEAK_SHARE = "optimal-weak-proportional"

PROMISES: dict[str, str] = {
    Notion.SD_ENVY_FREE.value: _("no envy, whatever the values behind a ranking"),
    Notion.SD_PROPORTIONAL.value: _("the full due at every level of a ranking"),
    Notion.POSSIBLE_ENVY_FREE.value: _("no envy, under some values that fit a ranking"),
    Notion.WEAK_SD_ENVY_FREE.value: _("no other block is plainly better"),
    Notion.WEAK_SD_PROPORTIONAL.value: _("the full due, under some values that fit a ranking"),
    BEST_SHARE: _("as near the due as possible, at every level"),
    BEST_WEAK_SHARE: _("as far above the due as possible, at one level"),
}


@dataclass(frozen=True)
class Options:
    fairness: str = option(
        STRONGEST,
        Type.WORD,
        _("Fairness to seek"),
        _("If it cannot be had, every department gets as near its due as possible."),
        words={STRONGEST: _("the strongest that can be had"), **PROMISES},
    )
    satisfy: str = option(
        "all",
        Type.WORD,
        _("Seek it for"),
        _(
            "The last two need one of the five named kinds of fairness, "
            "and can leave a department with very little."
        ),
        words={
            "all": _("every department"),
            "maximum": _("as many departments as possible"),
            "maximal": _("one department after another, until no more can be added"),
        },
    )

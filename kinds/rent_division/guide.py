from django.utils.translation import gettext_lazy as _

from kinds.guide import Advice, GuideQuestion, Reply

_GROUPS = Advice(
    "group-rent",
    _(
        "Rooms went by priority, never by money. Rents come from what students said the rooms "
        "are worth, and are set so that no group would rather have another room at its rent."
    ),
)
_BEDS = Advice(
    "bed-rent",
    _(
        "Beds went by priority, never by money. Prices come from what students said the beds "
        "are worth, and are set so that nobody would rather have another bed at its price."
    ),
)

GUIDE = Reply(
    _("Rooms whose rents are still to be set"),
    _("Better rooms should cost more. Students say what each is worth to them in money."),
    GuideQuestion(
        _("How do students apply?"),
        {
            "groups": Reply(
                _("In groups, each for a whole room or flat"),
                _("Roommates split its rent."),
                _GROUPS,
            ),
            "alone": Reply(
                _("Alone, each for a bed"), _("Every bed in a room costs the same."), _BEDS
            ),
        },
    ),
)

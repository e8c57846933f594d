from django.utils.translation import gettext_lazy as _

from kinds.guide import Advice, GuideQuestion, Reply

_HOMES = Advice(
    "wef",
    _(
        "Homes went by priority, and every family fits its home. Allowing more to larger "
        "families, we looked for the homes that leave the fewest preferring another’s."
    ),
)
_SUBSIDIES = Advice(
    "wef-subsidy",
    _(
        "Homes went by priority, and every family fits its home. Within the budget, subsidies "
        "make up for lesser homes, so that families have as little cause as we could find to "
        "prefer another’s home and subsidy."
    ),
)

GUIDE = Reply(
    _("Whole homes, to families"),
    _("Nobody shares, and a larger family has a larger claim."),
    GuideQuestion(
        _("Can you pay families who get a lesser home?"),
        {
            "homes": Reply(
                _("No, there is no money for that"),
                _("Where several want the same home, some go without."),
                _HOMES,
            ),
            "subsidies": Reply(
                _("Yes, from a budget"), _("A rent reduction counts as a payment."), _SUBSIDIES
            ),
        },
    ),
)

"""The registry's entry for family housing."""

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.family_housing import build_problem, checks, preflight
from fairhall.engine.mechanisms.family_housing.chart_data import chart_data
from fairhall.engine.mechanisms.family_housing.explanations import explanations
from fairhall.engine.mechanisms.family_housing.options import Options, SubsidyOptions
from fairhall.engine.mechanisms.family_housing.tables import ASSIGNMENTS, FAMILIES, PREFERENCES
from fairhall.engine.mechanisms.interface import Card, Holds, Kind, Mechanism
from fairhall.engine.mechanisms.tables import ROOMS

# not translated: a citation
_SOURCE = "Dai, Chen, Wu, Xu and Zhang, Weighted Envy-Freeness in House Allocation"

WEF = Mechanism(
    "wef",
    _("Fair family homes"),
    Card(
        use_when=_(
            "Each family gets a whole home, larger ones deserve more, and no money is paid."
        ),
        guarantees=_(
            "Every family fits its home, and homes go by priority to as many families as fit. "
            "It then seeks the fewest families who envy another, per unit of weight, and "
            "after that the highest total value. Where it says that envy is unavoidable, it "
            "shows why."
        ),
        cannot=_(
            "Remove all envy in most real rounds: when alike families want the same few homes, "
            "some must go without."
        ),
        misreporting=_("Yes. Playing down a second choice can win a family the first."),
        source=_SOURCE,
    ),
    Options,
    "fairhall.engine.mechanisms.family_housing.wef:solve",
    holds=Holds.ROOM,
)

WEF_SUBSIDY = Mechanism(
    "wef-subsidy",
    _("Fair family homes with subsidies"),
    Card(
        use_when=_("Each family gets a whole home, and you can pay those who get a lesser one."),
        guarantees=_(
            "Every family fits its home, homes go by priority to as many families as fit, and "
            "subsidies stay within the budget. It then seeks the least envy per unit of "
            "weight, the lowest total subsidy and the highest total value, in that order."
        ),
        cannot=_(
            "Always remove envy, at any price: among families of different weights, "
            "a subsidy that calms one can make another envious."
        ),
        misreporting=_(
            "Yes. Playing down a second choice can win a family the first, or a higher subsidy."
        ),
        source=_SOURCE,
    ),
    SubsidyOptions,
    "fairhall.engine.mechanisms.family_housing.wef_subsidy:solve",
    holds=Holds.ROOM,
)

FAMILY_HOUSING = Kind(
    key="family-housing",
    title=_("Family housing"),
    summary=_("Each family gets a whole home, and a larger family has a larger claim."),
    tables=(ROOMS, FAMILIES, PREFERENCES),
    applicants="families",
    assignments=ASSIGNMENTS,
    mechanisms=(WEF, WEF_SUBSIDY),
    build=build_problem.build,
    warn=preflight.warn,
    check=checks.check,
    explanations=explanations,
    edit_rules="fairhall.engine.mechanisms.family_housing.edit_rules:FamilyEditRules",
    runs_around_pins=True,
    chart_data=chart_data,
    baseline="fairhall.engine.mechanisms.family_housing.lottery:solve",
)

"""The registry's entry for communities."""

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.communities import build_problem, checks, preflight
from fairhall.engine.mechanisms.communities.chart_data import chart_data
from fairhall.engine.mechanisms.communities.explanations import explanations
from fairhall.engine.mechanisms.communities.options import Options
from fairhall.engine.mechanisms.communities.tables import (
    ASSIGNMENTS,
    COMMUNITIES,
    PREFERENCES,
    SCORES,
    STUDENTS,
)
from fairhall.engine.mechanisms.interface import Card, Holds, Kind, Mechanism

# not translated: a citation
_PAPER = "Igarashi, Kawase, Suksompong and Sumita, Fair Division with Two-Sided Preferences"

PLACEMENT = Mechanism(
    "communities",
    _("Fair communities"),
    Card(
        use_when=_("Students rank communities, and communities score students."),
        guarantees=_(
            "No quota is passed, and nobody waits while a seat is empty. With the first goal, "
            "sizes are as even as the quotas allow, no community gets a much weaker intake "
            "than another, and no swap of two students helps anyone without hurting someone."
        ),
        cannot=_(
            "Keep every promise at once, so you choose a goal. With finely graded scores that "
            "goal all but ignores students' wishes: put the scores in bands, or choose "
            "the goal that gives wishes much weight."
        ),
        misreporting=_("A community can gain. So can a student, except under deferred acceptance."),
        source=_PAPER,
    ),
    Options,
    "fairhall.engine.mechanisms.communities.goals:solve",
    refusals=preflight.refuse,
    holds=Holds.NOTHING,
)

COMMUNITY_PLACEMENT = Kind(
    key="communities",
    title=_("Communities"),
    summary=_("Students join residential colleges or communities, and both sides have a say."),
    tables=(COMMUNITIES, STUDENTS, PREFERENCES, SCORES),
    applicants="students",
    assignments=ASSIGNMENTS,
    mechanisms=(PLACEMENT,),
    build=build_problem.build,
    warn=preflight.warn,
    check=checks.check,
    explanations=explanations,
    edit_rules="fairhall.engine.mechanisms.communities.edit_rules:CommunitiesEditRules",
    runs_around_pins=True,
    chart_data=chart_data,
    baseline="fairhall.engine.mechanisms.communities.goals:baseline",
)

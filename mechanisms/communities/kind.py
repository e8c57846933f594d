"""The registry's entry for communities."""

from mechanisms.communities import checks, explain, preflight, problem
from mechanisms.communities.options import Options
from mechanisms.communities.tables import ASSIGNMENTS, COMMUNITIES, PREFERENCES, SCORES, STUDENTS
from mechanisms.interface import Card, Holds, Kind, Mechanism

_PAPER = "Igarashi, Kawase, Suksompong and Sumita, Fair Division with Two-Sided Preferences"
_BOTH_CAN_GAIN = "Yes. A student can gain by another ranking, and a community by other scores."
_EVEN_INTAKES = "No community prefers another's intake by more than one student."

# For the page on which staff compare the goals.
GOAL_CARDS = {
    "balanced": Card(
        use_when="Sizes must be even, and scores are coarse, such as 1 to 5.",
        guarantees=(
            "Sizes are as even as the quotas allow. No community prefers another's intake by "
            "more than one student (one on each side, if there are scores below 0). No swap of "
            "two students helps anyone without hurting someone."
        ),
        cannot="Follow students' wishes, except among equal scores.",
        misreporting=_BOTH_CAN_GAIN,
        source=_PAPER,
    ),
    "stable": Card(
        use_when="Sizes may differ, and many scores are 0 or below.",
        guarantees=(
            f"{_EVEN_INTAKES} No swap helps anyone without hurting someone, and no student "
            "could move to a seat that they prefer without a community losing."
        ),
        cannot=(
            "Follow students' wishes, except among equal scores. With quotas, and scores both "
            "above and below 0, there may be no such result."
        ),
        misreporting=_BOTH_CAN_GAIN,
        source=_PAPER,
    ),
    "efficient": Card(
        use_when="Students' wishes should weigh heavily. This suits finely graded scores.",
        guarantees=(
            f"{_EVEN_INTAKES} No other assignment is better for a student or a community "
            "without being worse for another."
        ),
        cannot="Always succeed. If the search fails, you get the result for even sizes.",
        misreporting=_BOTH_CAN_GAIN,
        source=_PAPER,
    ),
    "justified": Card(
        use_when="Each refusal must be explained by the scores, and intakes should still be even.",
        guarantees=(
            f"{_EVEN_INTAKES} No student is refused by a community that took someone whom it "
            "scored lower."
        ),
        cannot=(
            "Always succeed: often there is no such result. You then get one in which nobody is "
            "passed over, with intakes as even as the search could make them."
        ),
        misreporting=_BOTH_CAN_GAIN,
        source=_PAPER,
    ),
    "deferred-acceptance": Card(
        use_when="You want the usual method of school choice, and intakes may be uneven.",
        guarantees=(
            "No student is refused by a community that has a seat, or that took someone whom it "
            "scored lower."
        ),
        cannot="Promise the communities anything. Popular ones get much stronger intakes.",
        misreporting="Not for a student. A community can gain by other scores.",
        source="Gale and Shapley, College Admissions and the Stability of Marriage",
    ),
}

PLACEMENT = Mechanism(
    "communities",
    "Fair communities",
    Card(
        use_when="Students rank communities, and communities score students.",
        guarantees=(
            "No quota is passed, and nobody waits while a seat is empty. With the usual goal, "
            "sizes are as even as the quotas allow, no community gets a much weaker intake than "
            "another, and no swap of two students helps anyone without hurting someone."
        ),
        cannot=(
            "Keep every promise at once, so you choose a goal. With finely graded scores the "
            "usual goal all but ignores students' wishes: put the scores in bands, or choose "
            "the goal that gives wishes much weight."
        ),
        misreporting="A community can gain. So can a student, except under deferred acceptance.",
        source=_PAPER,
    ),
    Options,
    "mechanisms.communities.goals:solve",
    refusals=preflight.refuse,
    holds=Holds.NOTHING,
)

COMMUNITY_PLACEMENT = Kind(
    key="communities",
    title="Communities",
    summary="Students join residential colleges or communities, and both sides have a say.",
    tables=(COMMUNITIES, STUDENTS, PREFERENCES, SCORES),
    applicants="students",
    assignments=ASSIGNMENTS,
    mechanisms=(PLACEMENT,),
    build=problem.build,
    warn=preflight.warn,
    check=checks.check,
    explain=explain.explain,
    overview=explain.overview,
    baseline="mechanisms.communities.goals:baseline",
)

"""The names of what the checks measure."""

from django.utils.translation import gettext_lazy as _

from allocations.models import Revision
from kinds.figures import WAITLIST, Figure, Property, as_decimal
from kinds.glossary import Glossary

GOALS = {
    "efficient": _("Students’ wishes, with even intakes"),
    "balanced": _("Even sizes"),
    "stable": _("No harmless swap or move"),
    "justified": _("Nobody passed over, with even intakes"),
    "deferred-acceptance": _("Deferred acceptance"),
}
GUARANTEES = {
    "efficient": _("Even intakes; no change helps one and hurts none"),
    "balanced": _("Even sizes; nearly even intakes; no harmless swap"),
    "stable": _("Even intakes; no harmless swap or move"),
    "justified": _("Even intakes; nobody passed over for a lower score"),
    "deferred-acceptance": _("Nobody passed over; no wanted seat empty"),
}

FIGURES = {
    "placed": Figure(_("Placed"), _("Students who have a community.")),
    "waitlisted": WAITLIST,
    "unplaced": WAITLIST,
    "first-choice": Figure(
        _("First choice"), _("They prefer no other community."), more_is_better=True
    ),
    "mean-rank": Figure(
        _("Mean rank"),
        _("1 if everyone has their first choice. Lower is better."),
        as_decimal,
        opens="placed",
    ),
    "total-rank": Figure(_("Total rank"), _("The ranks of all placed students."), opens="placed"),
    "envious-pairs": Figure(
        _("Envy between communities"),
        _(
            "Cases in which one finds another’s intake better than its own, by more than "
            "one student."
        ),
        page="office:review",
        anchor="envy",
    ),
    "justified-envious": Figure(
        _("Passed over"), _("A community that they prefer took someone whom it scores lower.")
    ),
    "could-swap": Figure(
        _("Could gain by a swap"), _("An exchange would help them and hurt nobody.")
    ),
    "could-move": Figure(
        _("Could gain by a move"), _("They prefer a community with an empty seat.")
    ),
    "choice-none": Figure(_("Off their list")),
    "no-list": Figure(_("Listed nothing")),
}

PROPERTIES = {
    "quota-ef1": Property(
        _("No community finds another’s intake better by more than one student"),
        _("Envy-free up to one, within quotas"),
        _("By its own scores, after cutting each intake to as many as the other could take."),
    ),
    "quota-ef11": Property(
        _("No community finds another’s intake better by more than one student on each side"),
        _("Envy-free up to one and one, within quotas"),
        _("The same, leaving out both its own worst student and the other’s best."),
    ),
    "weighted-ef1": Property(
        _("Intakes are even in proportion to quotas"),
        _("Weighted envy-free up to one"),
        _("Each community compares scores per seat, leaving out the other’s best student."),
    ),
    "quota-balanced": Property(
        _("Sizes are even, as far as quotas allow"),
        _("Balanced within quotas"),
        _("A community that is two or more students smaller than another is full."),
    ),
    "swap-stable": Property(
        _("No swap of two students helps someone and hurts nobody"),
        _("Swap-stable"),
        _("Both students count, and both communities."),
    ),
    "individually-stable": Property(
        _("No student could move to an empty seat without a community losing"),
        _("Individually stable"),
        _(
            "A community loses if a student whom it wants leaves, or one whom it does not "
            "want joins."
        ),
    ),
    "non-wasteful": Property(
        _("No student prefers a community with an empty seat"),
        _("Non-wasteful"),
        _("Even intakes can require a wanted seat to stay empty."),
        "could-move",
    ),
    "justified-envy-free": Property(
        _("No student is passed over for someone with a lower score"),
        _("Justified-envy-free"),
        _("No community that a student prefers holds someone whom it scores lower."),
        "justified-envious",
    ),
    "pareto-optimal": Property(
        _("No other assignment helps someone and hurts nobody"),
        _("Pareto optimal"),
        _("Students and communities both count. In a large round this cannot always be decided."),
    ),
    "ef1": Property(
        _("Intakes are even up to one student, whatever the quotas"),
        _("Envy-free up to one"),
        _("Unequal quotas usually rule this out."),
    ),
    "ef11": Property(
        _("Intakes are even up to one student on each side, whatever the quotas"),
        _("Envy-free up to one and one"),
        _("Unequal quotas usually rule this out."),
    ),
    "balanced": Property(
        _("Sizes differ by at most one"), _("Balanced"), _("Whatever the quotas.")
    ),
}

GLOSSARY: Glossary = [
    (
        _("Hard rule"),
        _(
            "A rule that is never traded for fairness: no community is over its quota, and "
            "nobody waits while a seat is empty."
        ),
    ),
    (_("Quota"), _("The most students that a community can take.")),
    (
        _("Intake"),
        _("The students whom a community gets. It judges them by the scores that it gave."),
    ),
    (
        _("Envy"),
        _(
            "A community is envious if, by its own scores, another’s intake is better than its "
            "own. Intakes count as even if leaving out one student would close the gap."
        ),
    ),
    (
        _("Passed over"),
        _(
            "A community that the student prefers took someone whom it scores lower. That is "
            "the price of keeping intakes even, and of following other students’ wishes."
        ),
    ),
    (
        _("Deferred acceptance"),
        _(
            "The usual method of school choice. Students apply down their lists, and each "
            "community keeps those whom it scores highest. Nobody is passed over, but a popular "
            "community can take all of the best."
        ),
    ),
    (
        _("Mean rank"),
        _(
            "How far down their lists students are placed, on average. 1 is a first choice for "
            "everyone."
        ),
    ),
]


def compared(revision: Revision) -> dict[str, Figure]:
    return {
        key: FIGURES[key]
        for key in ("first-choice", "mean-rank", "envious-pairs", "justified-envious")
    }


def outcome_figures(revision: Revision) -> dict[str, Figure]:
    return {key: FIGURES[key] for key in ("waitlisted", "first-choice", "justified-envious")}

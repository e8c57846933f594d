"""The names of what the checks measure."""

from django.utils.translation import gettext_lazy as _

from allocations.models import Revision
from kinds.figures import Figure, Property, as_decimal, as_percent
from kinds.glossary import LOTTERY, POOL, PRIORITY, Glossary

FIGURES = {
    "placed": Figure(_("Placed"), _("Students who have a bed.")),
    "unplaced": Figure(
        _("Waitlisted"),
        _("Students for whom the hard rules leave no bed, in the order of the waitlist."),
        order="details__waitlist",
    ),
    "first-choice": Figure(
        _("First choice"), _("In a room that they put first."), more_is_better=True
    ),
    "with-friend": Figure(
        _("With a friend"), _("Sharing with at least one friend."), more_is_better=True
    ),
    "off-list": Figure(
        _("Off their list"), _("In a room that they did not list. Fixed rooms do not count.")
    ),
    "with-disliked": Figure(
        _("With someone they would rather not"),
        _("Counted only in a run that follows dislikes instead of friendships."),
    ),
    "envious": Figure(
        _("Envious"),
        _("Would rather have another bed that the rules allow, weighing both room and friends."),
    ),
    "pareto-envious": Figure(
        _("Worse off on both counts"),
        _("Another bed that the rules allow has both a better room and better company."),
    ),
    "could-move": Figure(
        _("Could move to an empty bed"), _("An empty bed has a better room and no worse company.")
    ),
    "bed-inversions": Figure(
        _("Passed over"),
        _("On the waitlist, though a bed that suits them is empty or went to a worse priority."),
    ),
    "room-inversions": Figure(
        _("Better room went to a worse priority"),
        _("A student of worse priority has a bed with a better room and no worse company."),
    ),
    "shut-out": Figure(
        _("Shut out"), _("On the waitlist because no room meets their rules, or their group’s.")
    ),
    "groups-whole": Figure(
        _("Groups placed whole"),
        _("All of the members are in one suite."),
        more_is_better=True,
        listed=_("Members of groups placed whole"),
    ),
    "groups-split": Figure(
        _("Groups split"),
        _("Some members have a bed, but they are not all in one suite."),
        listed=_("Members of split groups"),
    ),
    "groups-waitlisted": Figure(
        _("Groups on the waitlist"),
        _("No member has a bed."),
        listed=_("Members of groups on the waitlist"),
    ),
    "empty-beds": Figure(_("Empty beds"), _("Beds that nobody has."), page="office:buildings"),
    "habit-agreement": Figure(
        _("Habits shared by strangers"),
        _("The share of habits on which roommates who are not friends gave the same answer."),
        as_percent,
        more_is_better=True,
        opens="habit-mismatch",
    ),
    "total-utility": Figure(
        _("Total satisfaction"),
        _("What every room is worth to those in it, plus the weight of each friend there."),
        as_decimal,
        opens="placed",
    ),
    "proportional-alpha": Figure(
        _("Least part of a fair share"),
        _("How much of their fair share the worst-served student has."),
        as_percent,
        opens="below-share",
    ),
    "below-share": Figure(_("Below their fair share"), _("Less than an average room and company.")),
    "not-pareto-proportional": Figure(
        _("Below average on both counts"), _("In the worse half of rooms, and short of friends.")
    ),
    "habit-mismatch": Figure(
        _("Differ from a roommate on a habit"), _("Roommates who are friends do not count.")
    ),
    "choice-none": Figure(
        _("Off their list, counting fixed rooms"), _("In a room that they did not list.")
    ),
    "no-list": Figure(_("Listed nothing"), _("Placed, but they named no room, type or building.")),
}

PROPERTIES = {
    "pareto-envy-free": Property(
        _("No placed student is worse off than another on both room and roommate"),
        _("Pareto envy-free"),
        _(
            "No student could take another bed, by a swap or a move that the hard rules allow, "
            "and get both a room that they rank higher and more friends as roommates."
        ),
        "pareto-envious",
    ),
    "envy-free": Property(
        _("Nobody would swap beds at all"),
        _("Envy-free"),
        _(
            "No student would gain by another bed, counting room and friends together. "
            "Where many want the same hall this is impossible, and no mechanism promises it."
        ),
        "envious",
    ),
    "proportional": Property(
        _("Everyone has at least a fair share"),
        _("Proportional"),
        _(
            "Each student is as satisfied as with an average room, of those that suit them, "
            "and roommates picked by chance. No mechanism promises it."
        ),
        "below-share",
    ),
    "pareto-proportional": Property(
        _("Everyone has a room in their better half, or their share of friends"),
        _("Pareto-proportional"),
        _(
            "It applies only where all rooms are full and of one size, there is one pool, "
            "and nobody has a fixed room, an access need or someone to be kept apart from."
        ),
        "not-pareto-proportional",
    ),
}

GLOSSARY: Glossary = [
    (
        _("Hard rule"),
        _(
            "A rule that is never traded for fairness: the beds in a room, pools, access needs, "
            "fixed rooms, who must be kept apart, and any rules that your office set."
        ),
    ),
    (
        _("Envy"),
        _(
            "A student is envious if, by their own answers, they would rather have another bed "
            "that the rules allow. Where many want the same hall, some always are."
        ),
    ),
    (
        _("Pareto envy"),
        _(
            "The envy that is hardest to defend: the other bed has both a better room and "
            "better company, so nothing makes up for the loss. Those who have it are worse off "
            "on both counts."
        ),
    ),
    LOTTERY,
    POOL,
    PRIORITY,
]


def compared(revision: Revision) -> dict[str, Figure]:
    company = "with-disliked" if revision.run.options["roommates"] == "dislikes" else "with-friend"
    keys = [
        "unplaced",
        "first-choice",
        "off-list",
        company,
        "envious",
        "pareto-envious",
        "habit-agreement",
    ]
    if any(revision.figure(f"groups-{fate}") for fate in ("whole", "split", "waitlisted")):
        keys.insert(4, "groups-whole")
    return {key: FIGURES[key] for key in keys if revision.figure(key) is not None}


def outcome_figures(revision: Revision) -> dict[str, Figure]:
    of_others = ("groups-whole", "habit-agreement")
    return {key: f for key, f in compared(revision).items() if key not in of_others}

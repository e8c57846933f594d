"""What staff should hear before a run. None of it stops one."""

from collections.abc import Iterator, Sequence

from mechanisms.family_housing.method.admission import Headroom
from mechanisms.family_housing.problem import Family, Problem
from mechanisms.family_housing.reasons import families_in_words
from spreadsheets.faults import Fault, counted

EXAMPLES = 5


def warn(problem: Problem) -> list[Fault]:
    return [
        *_fit_nowhere(problem),
        *_shortage(problem),
        *_listed_nothing(problem),
        *_money(problem),
    ]


def _fit_nowhere(problem: Problem) -> Iterator[Fault]:
    largest = max((home.capacity for home in problem.homes), default=0)
    misfits = problem.fitting_nowhere
    if large := [family for family in misfits if family.size > largest]:
        text = f"No home is large enough for {_named(large)}: the largest holds {largest}."
        remedy = "Check the size, or add a larger home. A family that fits no home is waitlisted."
        yield problem.tables["families"].fault(large[0].row, "size", text, remedy)
    if barred := [family for family in misfits if family.size <= largest]:
        text = f"No accessible home is large enough for {_named(barred)}."
        remedy = "Mark or add an accessible home. A family that fits no home is waitlisted."
        yield problem.tables["families"].fault(barred[0].row, "needs_access", text, remedy)


def _shortage(problem: Problem) -> Iterator[Fault]:
    """How many must wait is the same in whichever order the families are taken."""
    headroom, seeking = Headroom(problem), len(problem.families) - len(problem.fitting_nowhere)
    if waiting := seeking - sum(map(headroom.admit, problem.families)):
        cause = (
            f"There {'is' if len(problem.homes) == 1 else 'are'} only "
            f"{counted(len(problem.homes), 'home')}"
            if seeking - waiting == len(problem.homes)
            else "Too few homes are large enough or accessible"
        )
        yield Fault(
            f"{cause} for {families_in_words(seeking)}, so {waiting:,} will be waitlisted.",
            "Add homes, or give priorities to say who is placed first; ties are drawn by lot.",
            "rooms",
        )


def _listed_nothing(problem: Problem) -> Iterator[Fault]:
    if silent := [family for family in problem.families if not family.choices]:
        yield Fault(
            f"There are no choices for {_named(silent)}.",
            "A family without choices counts as content with any home that it fits.",
            "preferences",
        )


def _money(problem: Problem) -> Iterator[Fault]:
    if problem.pays and not problem.in_money:
        yield Fault(
            "Families gave ranks, so subsidies are set as if a first choice were worth 1.00.",
            "Say what a first choice is worth in money (the option top-value).",
        )
    if problem.pays and problem.budget is None:
        yield Fault(
            "Subsidies have no budget, so any sum is spent that lessens envy, however little.",
            "Set the most that they may total (the option budget).",
        )


def _named(families: Sequence[Family]) -> str:
    if len(families) == 1:
        return f"family {families[0].id}"
    ids = ", ".join(family.id for family in families[:EXAMPLES])
    rest = f" and {len(families) - EXAMPLES:,} more" if families[EXAMPLES:] else ""
    return f"{len(families):,} families ({ids}{rest})"

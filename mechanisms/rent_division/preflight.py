"""What staff should hear before a run. None of it stops one."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mechanisms.rent_division.method.admission import most_seated
from mechanisms.rent_division.problem import Group, Problem, RoomClass, to_amount, to_cents
from spreadsheets.faults import Fault, counted

EXAMPLES = 5
LARGEST_RANK = 10


def warn(problem: Problem) -> list[Fault]:
    waiting = [group for group in problem.groups if group.fixed_room is None]
    return [
        *_fit_no_room(problem, [group for group in waiting if group.needs in problem.hopeless]),
        *_shortage(problem, [group for group in waiting if group.needs not in problem.hopeless]),
        *_gave_no_value(problem, waiting),
        *_values_like_ranks(problem),
        *_total_beyond_values(problem, waiting),
        *_unused_wishes(problem),
    ]


def _fit_no_room(problem: Problem, groups: list[Group]) -> Iterator[Fault]:
    if groups:
        cases = [f"{_name(problem, group)} ({_needs(group)})" for group in groups]
        yield Fault(
            f"No room fits {_count(problem, len(groups))}, who will be left without one: "
            f"{_some(cases)}.",
            "Add a room that fits, or check the group, pool and access need.",
            table="students",
        )


def _shortage(problem: Problem, groups: list[Group]) -> Iterator[Fault]:
    places: Counter[RoomClass] = Counter()
    for r, kind in problem.on_offer.items():
        places[kind._replace(lot=0)] += problem.places[r]
    left_out = len(groups) - most_seated([group.needs for group in groups], places)
    if left_out:
        free = counted(places.total(), "free bed" if problem.by_bed else "free room")
        why = ", not all of which fit" if left_out > len(groups) - places.total() else ""
        yield Fault(
            f"The round has {_count(problem, len(groups))} to place and {free}{why}, "
            f"so at least {_count(problem, left_out)} will be on the waitlist.",
            "Add rooms, or check the priorities: they decide who is placed, and money does not.",
            table="rooms",
        )


def _gave_no_value(problem: Problem, waiting: list[Group]) -> Iterator[Fault]:
    answered = set(problem.tables["preferences"]["student_id"])
    ids = sorted(problem.students[i].id for group in waiting for i in group.members)
    if silent := [id for id in ids if id not in answered]:
        yield Fault(
            f"{counted(len(silent), 'student')} gave no value: {_some(silent)}. Every room counts "
            "as worth 0 to them, which can pull all rents down or leave them overcharged.",
            "Add their values, or give them a fixed room.",
            table="preferences",
        )


def _values_like_ranks(problem: Problem) -> Iterator[Fault]:
    values = set(problem.tables["preferences"]["value"])
    if 1 < len(values) <= LARGEST_RANK and values == set(range(1, len(values) + 1)):
        yield Fault(
            f"The values run from 1 to {len(values)}, like ranks, but are read as money: "
            "higher is better.",
            "If they are ranks, ask instead what each room is worth in money.",
            table="preferences",
            column="value",
        )


def _total_beyond_values(problem: Problem, waiting: list[Group]) -> Iterator[Fault]:
    if not problem.total:
        return
    best: dict[str, int] = {}
    table = problem.tables["preferences"]
    cents = {value: to_cents(value) for value in set(table["value"])}
    for id, value in table.rows("student_id", "value"):
        if cents[value] > best.get(id, 0):
            best[id] = cents[value]
    most = sum(best.get(problem.students[i].id, 0) for group in waiting for i in group.members)
    if problem.total > most:
        yield Fault(
            f"The total of {to_amount(problem.total):,.2f} is more than the students' highest "
            f"values together ({to_amount(most):,.2f}), so it cannot be collected without "
            "overcharging someone.",
            "Lower it, leave it empty, or check that it covers the same period as the values.",
        )


def _unused_wishes(problem: Problem) -> Iterator[Fault]:
    names = Counter(problem.tables["students"]["group_id"])
    groups = sum(count > 1 for name, count in names.items() if name)
    if problem.by_bed and groups:
        yield Fault(
            f"Beds are priced one by one, so {counted(groups, 'group')} will not be kept together.",
            'To keep groups together, use "Rents for groups" (group-rent).',
            table="students",
            column="group_id",
        )
    friends = problem.tables.get("friends")
    if friends and (wishes := sum(kind != "avoid" for kind in friends["kind"])):
        yield Fault(
            f"This round ignores {counted(wishes, 'roommate request')}; only avoid rows count.",
            "Give students who want to live together one group_id, and price whole rooms.",
            table="friends",
        )


def _count(problem: Problem, groups: int) -> str:
    return counted(groups, "student" if problem.by_bed else "group")


def _name(problem: Problem, group: Group) -> str:
    return group.id or problem.students[group.members[0]].id


def _needs(group: Group) -> str:
    beds, access, pool = group.needs
    parts = (counted(beds, "bed"), access and "accessible", pool and f'pool "{pool}"')
    return ", ".join(part for part in parts if part)


def _some(items: Sequence[str]) -> str:
    rest = f" and {len(items) - EXAMPLES:,} more" if len(items) > EXAMPLES else ""
    return ", ".join(items[:EXAMPLES]) + rest

"""A sentence for each hard rule that an assignment breaks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from mechanisms.family_housing.checks.housing import Housing
from mechanisms.family_housing.problem import Family, Home


def broken_rules(housing: Housing) -> tuple[list[str], list[str]]:
    """All of them, and those that are `Findings.departures`."""
    departures = [*_passed_over(housing), *_left_empty(housing)]
    in_homes = [*housing.unusable_rows, *_shared_homes(housing), *_misfits(housing)]
    return [*in_homes, *departures, *_overpaid(housing)], departures


def _shared_homes(housing: Housing) -> Iterator[str]:
    tenants = defaultdict(list)
    for family, home in zip(housing.families, housing.homes, strict=True):
        tenants[home.id].append(family.id)
    for id, ids in tenants.items():
        if len(ids) > 1:
            yield f"Home {id} is given to {len(ids)} families: {', '.join(ids)}."


def _misfits(housing: Housing) -> Iterator[str]:
    for family, home in zip(housing.families, housing.homes, strict=True):
        if family.size > home.capacity:
            yield (
                f"Family {family.id} has {family.size} people, "
                f"but home {home.id} holds {home.capacity}."
            )
        if family.needs_access and not home.accessible:
            yield f"Family {family.id} needs access, but home {home.id} is not accessible."


def _passed_over(housing: Housing) -> Iterator[str]:
    """Of waiting families with the same needs, the first has the strongest case."""
    first: dict[tuple[int, bool], Family] = {}
    for family in sorted(housing.waiting, key=lambda family: family.priority):
        first.setdefault((family.size, family.needs_access), family)
    for family in first.values():
        ahead = [other for other in housing.families if other.priority <= family.priority]
        if _can_house([*ahead, family], housing.problem.homes):
            yield (
                f"Family {family.id} has no home, although it could be housed "
                "with every placed family of the same or an earlier priority."
            )


def _left_empty(housing: Housing) -> Iterator[str]:
    if housing.problem.fill:
        taken = set(housing.homes)
        for i in np.flatnonzero(housing.wishful):
            alike = housing.problem.types[int(housing.covets[i].argmax())]
            empty = next(home for home in alike if home not in taken)
            yield f"Family {housing.families[i].id} prefers home {empty.id}, which is empty."


def _overpaid(housing: Housing) -> Iterator[str]:
    total, budget = sum(housing.cents), housing.problem.budget
    if total and not housing.problem.pays:
        yield f"Subsidies total {_money(total)}, but this mechanism pays none."
    if budget is not None and total > budget:
        yield f"Subsidies total {_money(total)}, which is over the budget of {_money(budget)}."


def _can_house(families: Sequence[Family], homes: Sequence[Home]) -> bool:
    """Those who need access take the smallest homes that do; the rest are compared by size."""
    accessible = sorted(home.capacity for home in homes if home.accessible)
    for size in (family.size for family in families if family.needs_access):
        if (smallest := bisect_left(accessible, size)) == len(accessible):
            return False
        del accessible[smallest]
    left = sorted(accessible + [h.capacity for h in homes if not h.accessible], reverse=True)
    sizes = sorted((family.size for family in families if not family.needs_access), reverse=True)
    return len(sizes) <= len(left) and all(a <= b for a, b in zip(sizes, left, strict=False))


def _money(cents: int) -> str:
    return f"{cents // 100:,}.{cents % 100:02}"

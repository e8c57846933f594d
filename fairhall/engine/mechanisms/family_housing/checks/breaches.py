"""A sentence for each hard rule that an assignment breaks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.family_housing.checks.housing import Housing
from fairhall.engine.mechanisms.family_housing.problem import Family, Home
from fairhall.engine.mechanisms.wording import money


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
            yield ngettext(
                "Home %(home)s is given to %(count)s family: %(names)s.",
                "Home %(home)s is given to %(count)s families: %(names)s.",
                len(ids),
            ) % {"home": id, "count": f"{len(ids):,}", "names": ", ".join(ids)}


def _misfits(housing: Housing) -> Iterator[str]:
    for family, home in zip(housing.families, housing.homes, strict=True):
        if family.size > home.capacity:
            yield ngettext(
                "Family %(family)s has %(count)s person, but home %(home)s holds %(capacity)s.",
                "Family %(family)s has %(count)s people, but home %(home)s holds %(capacity)s.",
                family.size,
            ) % {
                "family": family.id,
                "count": f"{family.size:,}",
                "home": home.id,
                "capacity": home.capacity,
            }
        if family.needs_access and not home.accessible:
            yield _("Family %(family)s needs access, but home %(home)s is not accessible.") % {
                "family": family.id,
                "home": home.id,
            }


def _passed_over(housing: Housing) -> Iterator[str]:
    """Of waiting families with the same needs, the first has the strongest case."""
    first: dict[tuple[int, bool], Family] = {}
    for family in sorted(housing.waiting, key=lambda family: family.priority):
        first.setdefault((family.size, family.needs_access), family)
    for family in first.values():
        ahead = [other for other in housing.families if other.priority <= family.priority]
        if _can_house([*ahead, family], housing.problem.homes):
            yield _(
                "Family %(family)s has no home, although it could be housed with every placed "
                "family of the same or an earlier priority."
            ) % {"family": family.id}


def _left_empty(housing: Housing) -> Iterator[str]:
    if housing.problem.fill:
        taken = set(housing.homes)
        for i in np.flatnonzero(housing.prefers_empty):
            alike = housing.problem.types[int(housing.covets[i].argmax())]
            empty = next(home for home in alike if home not in taken)
            yield _("Family %(family)s prefers home %(home)s, which is empty.") % {
                "family": housing.families[i].id,
                "home": empty.id,
            }


def _overpaid(housing: Housing) -> Iterator[str]:
    total, budget = sum(housing.cents), housing.problem.budget
    if total and not housing.problem.pays:
        yield _("Subsidies total %(total)s, but this mechanism pays none.") % {
            "total": money(total)
        }
    if budget is not None and total > budget:
        yield _("Subsidies total %(total)s, which is over the budget of %(budget)s.") % {
            "total": money(total),
            "budget": money(budget),
        }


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

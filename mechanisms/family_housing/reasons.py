"""Why envy is left, in sentences for staff."""

from collections.abc import Sequence
from decimal import Decimal

from mechanisms.family_housing.problem import Family, Home, Problem
from spreadsheets.faults import counted
from spreadsheets.numbers import plain

MOST_NAMED = 3


def families_in_words(number: int) -> str:
    return "1 family" if number == 1 else f"{number:,} families"


def money(cents: int) -> str:
    return f"{cents // 100:,}.{cents % 100:02}"


def envy_step(families: Sequence[Family], homes: Sequence[Home], barred: Decimal | None) -> str:
    """`barred` is the heaviest weight that is barred, and None if all are."""
    tenant = "any family" if barred is None else f"a family of weight {plain(barred)} or less"
    who = (
        f"Family {families[0].id}" if len(families) == 1 else f"Some of {len(families):,} families"
    )
    return (
        f"{who} would envy {tenant} in {_homes(homes)}, even from the best home "
        f"still open to {'them' if families[1:] else 'it'}. {_consequence(homes, barred)}"
    )


def crowd_step(families: Sequence[Family], homes: Sequence[Home], barred: Decimal | None) -> str:
    return (
        f"Of the homes still open to them, {len(families):,} families of weight "
        f"{plain(families[0].weight)} most want {_homes(homes)}. They cannot all live there, and "
        f"those left out would envy a family of their weight who did. {_consequence(homes, barred)}"
    )


def shortage_step(families: Sequence[Family], homes: Sequence[Home]) -> str:
    left = f"only {counted(len(homes), 'home')}" if homes else "no home"
    return (
        f"That leaves {left} for {families_in_words(len(families))}. "
        "So every assignment that houses them leaves some family envious."
    )


def search_step(problem: Problem) -> str:
    rule = " that leaves no preferred home empty" if problem.fill else ""
    return f"A complete search shows that every assignment{rule} leaves some family envious."


def without_subsidies(problem: Problem, envious: int, proved: bool, fill_to_blame: bool) -> str:
    verdict = (
        "No assignment of these homes is free of envy."
        if proved and not fill_to_blame
        else "No assignment is free of envy unless a home that some family prefers stays empty."
        if proved
        else "No assignment free of envy was found, although one may exist."
    )
    left = f"The nearest one found leaves {families_in_words(envious)} envious."
    remedy = (
        "Letting such homes stay empty would remove all envy."
        if fill_to_blame
        else "Subsidies, or more of the homes that are most wanted, would help."
    )
    return f"{verdict} {left} {remedy}"


def with_subsidies(
    problem: Problem,
    slack: int,
    proved: bool,
    needed: int | None,
    clash: Sequence[Sequence[Family]],
) -> str:
    """`needed` is what would remove all envy from this assignment, if any sum would."""
    within = "" if problem.budget is None or clash else " within the budget"
    rule = " while every preferred home is filled" if problem.fill and not clash else ""
    sentences = [
        f"No assignment can be freed of envy by subsidies{within}{rule}."
        if proved
        else f"No assignment was found that subsidies{within} free of envy, although one may exist."
    ]
    if clash:
        heavy, light = (
            f"{families_in_words(len(alike))} of weight {plain(alike[0].weight)}" for alike in clash
        )
        sentences.append(
            f"Wherever {heavy} and {light} live, a subsidy that calms one side "
            "makes the other envious."
        )
    sentences.append(
        f"The nearest one found leaves envy of at most {money(slack)} per unit of weight."
    )
    if needed is None:
        sentences.append(
            "In it some families envy one another in a circle, which no sum can mend. "
            "Weights that are closer together, or more homes made for each size, would help."
        )
    else:
        sentences.append(f"A budget of {money(needed)} would remove that.")
    return " ".join(sentences)


def _consequence(homes: Sequence[Home], barred: Decimal | None) -> str:
    those = "those homes" if homes[1:] else "that home"
    if barred is None:
        return f"So {those} must stay empty."
    return f"So only a family of weight above {plain(barred)} can have {those}."


def _homes(homes: Sequence[Home]) -> str:
    if len(homes) <= MOST_NAMED:
        return f"{'homes' if homes[1:] else 'home'} {_and([home.id for home in homes])}"
    buildings = sorted({home.building for home in homes})
    if all(buildings) and len(buildings) <= MOST_NAMED:
        return f"{len(homes):,} homes in {_and(buildings)}"
    return f"{len(homes):,} homes (such as {homes[0].id})"


def _and(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]

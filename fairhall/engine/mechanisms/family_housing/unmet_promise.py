"""Why envy is left, in sentences for staff."""

from collections.abc import Sequence
from decimal import Decimal

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.family_housing.problem import Family, Home, Problem
from fairhall.engine.mechanisms.wording import all_of, money
from fairhall.engine.spreadsheets.numbers import plain

MOST_NAMED = 3


def count_families(number: int) -> str:
    return ngettext("%(count)s family", "%(count)s families", number) % {"count": f"{number:,}"}


def envy_step(families: Sequence[Family], homes: Sequence[Home], barred: Decimal | None) -> str:
    """`barred` is the heaviest weight that is barred, and None if all are."""
    names = {
        "family": families[0].id,
        "families": count_families(len(families)),
        "homes": _homes(homes),
    }
    if barred is None:
        text = (
            _(
                "Some of %(families)s would envy any family in %(homes)s, even from the best home "
                "still open to them."
            )
            if families[1:]
            else _(
                "Family %(family)s would envy any family in %(homes)s, even from the best home "
                "still open to it."
            )
        )
    else:
        names["weight"] = plain(barred)
        text = (
            _(
                "Some of %(families)s would envy a family of weight %(weight)s or less in "
                "%(homes)s, even from the best home still open to them."
            )
            if families[1:]
            else _(
                "Family %(family)s would envy a family of weight %(weight)s or less in %(homes)s, "
                "even from the best home still open to it."
            )
        )
    return f"{text % names} {_consequence(homes, barred)}"


def crowd_step(families: Sequence[Family], homes: Sequence[Home], barred: Decimal | None) -> str:
    text = _(
        "Of the homes still open to them, %(families)s most want %(homes)s. They cannot all live "
        "there, and those left out would envy a family of their weight who did."
    ) % {"families": _of_one_weight(families), "homes": _homes(homes)}
    return f"{text} {_consequence(homes, barred)}"


def shortage_step(families: Sequence[Family], homes: Sequence[Home]) -> str:
    seeking = count_families(len(families))
    if homes:
        text = ngettext(
            "That leaves only %(count)s home for %(families)s.",
            "That leaves only %(count)s homes for %(families)s.",
            len(homes),
        ) % {"count": f"{len(homes):,}", "families": seeking}
    else:
        text = _("That leaves no home for %(families)s.") % {"families": seeking}
    conclusion = _("So every assignment that houses them leaves some family envious.")
    return f"{text} {conclusion}"


def search_step(problem: Problem) -> str:
    if problem.fill:
        return _(
            "A complete search shows that every assignment that leaves no preferred home empty "
            "leaves some family envious."
        )
    return _("A complete search shows that every assignment leaves some family envious.")


def without_subsidies(envious: int, proved: bool, fill_to_blame: bool) -> str:
    verdict = (
        _("No assignment of these homes is free of envy.")
        if proved and not fill_to_blame
        else _("No assignment is free of envy unless a home that some family prefers stays empty.")
        if proved
        else _("No assignment free of envy was found, although one may exist.")
    )
    left = ngettext(
        "The nearest one found leaves %(count)s family envious.",
        "The nearest one found leaves %(count)s families envious.",
        envious,
    ) % {"count": f"{envious:,}"}
    remedy = (
        _("Letting such homes stay empty would remove all envy.")
        if fill_to_blame
        else _("Subsidies, or more of the homes that are most wanted, would help.")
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
    within = problem.budget is not None and not clash
    sentences = [_impossible(within, problem.fill and not clash) if proved else _not_found(within)]
    if clash:
        heavy, light = map(_of_one_weight, clash)
        sentences.append(
            _(
                "Wherever %(heavy)s and %(light)s live, a subsidy that calms one side makes the "
                "other envious."
            )
            % {"heavy": heavy, "light": light}
        )
    sentences.append(
        _("The nearest one found leaves envy of at most %(amount)s per unit of weight.")
        % {"amount": money(slack)}
    )
    if needed is None:
        sentences.append(
            _(
                "In it some families envy one another in a circle, which no sum can mend. "
                "Weights that are closer together, or more homes made for each size, would help."
            )
        )
    else:
        sentences.append(_("A budget of %(amount)s would remove that.") % {"amount": money(needed)})
    return " ".join(sentences)


def _impossible(within_budget: bool, filled: bool) -> str:
    if within_budget and filled:
        return _(
            "No assignment can be freed of envy by subsidies within the budget while every "
            "preferred home is filled."
        )
    if within_budget:
        return _("No assignment can be freed of envy by subsidies within the budget.")
    if filled:
        return _(
            "No assignment can be freed of envy by subsidies while every preferred home is filled."
        )
    return _("No assignment can be freed of envy by subsidies.")


def _not_found(within_budget: bool) -> str:
    if within_budget:
        return _(
            "No assignment was found that subsidies within the budget free of envy, although one "
            "may exist."
        )
    return _("No assignment was found that subsidies free of envy, although one may exist.")


def _of_one_weight(families: Sequence[Family]) -> str:
    return ngettext(
        "%(count)s family of weight %(weight)s",
        "%(count)s families of weight %(weight)s",
        len(families),
    ) % {"count": f"{len(families):,}", "weight": plain(families[0].weight)}


def _consequence(homes: Sequence[Home], barred: Decimal | None) -> str:
    if barred is None:
        return ngettext(
            "So that home must stay empty.", "So those homes must stay empty.", len(homes)
        )
    return ngettext(
        "So only a family of weight above %(weight)s can have that home.",
        "So only a family of weight above %(weight)s can have those homes.",
        len(homes),
    ) % {"weight": plain(barred)}


def _homes(homes: Sequence[Home]) -> str:
    if len(homes) <= MOST_NAMED:
        names = all_of([home.id for home in homes])
        return ngettext("home %(names)s", "homes %(names)s", len(homes)) % {"names": names}
    buildings = sorted({home.building for home in homes})
    if all(buildings) and len(buildings) <= MOST_NAMED:
        return ngettext(
            "%(count)s home in %(buildings)s", "%(count)s homes in %(buildings)s", len(homes)
        ) % {"count": f"{len(homes):,}", "buildings": all_of(buildings)}
    return ngettext(
        "%(count)s home (such as %(home)s)", "%(count)s homes (such as %(home)s)", len(homes)
    ) % {"count": f"{len(homes):,}", "home": homes[0].id}

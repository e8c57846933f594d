"""What each home that a family put higher would have needed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocations.models import Placement
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.edit_rules import places_in
from fairhall.engine.mechanisms.family_housing.problem import Family, Home, choice_of
from fairhall.engine.spreadsheets.table import Tables
from kinds.appeal_evidence import MOST_MISSES, AppealEvidence, MissedChoice, introductions, some_of


def appeal_evidence(placement: Placement, tables: Tables) -> AppealEvidence:
    revision, run = placement.revision, placement.revision.run
    problem = runner.prepare(tables, run.mechanism_key, run.options).problem
    families = {family.id: family for family in problem.families}
    family, own, covered = families[placement.identity.code], 0, defaultdict(list)
    for home in (home for homes in problem.types for home in homes):
        if choice := choice_of(family, home):
            covered[choice].append(home)
            own = choice.value if home.id == placement.place else own
    tenants = defaultdict(list)
    for code, place in places_in(revision.output()["assignments"]).items():
        tenants[place].append(families[code])
    names = introductions(tables["families"].rows("family_id", "name"))
    better = [choice for choice in family.choices if choice.value > own and covered[choice]]
    misses = []
    for choice in better[:MOST_MISSES]:
        homes = covered[choice]
        fitting = [home for home in homes if _fits(family, home)]
        told = _told(family, homes, fitting, placement)
        misses.append(
            MissedChoice(choice.name, [*told], [*_tenants(family, fitting, tenants, names)])
        )
    claim = _("Their size is %(size)s, and their weight %(weight)s.") % placement.staff_details
    return AppealEvidence(misses, [claim])


def _fits(family: Family, home: Home) -> bool:
    return home.capacity >= family.size and (home.accessible or not family.needs_access)


def _told(
    family: Family, homes: list[Home], fitting: list[Home], placement: Placement
) -> Iterator[str]:
    largest = max(home.capacity for home in homes)
    if largest < family.size:
        told = _("Your family of %(size)s needs a bed each, and the most here is %(beds)s.")
        yield told % {"size": family.size, "beds": largest}
        return
    if not fitting:
        yield _("You need an accessible home, and none here that is large enough is accessible.")
        return
    yield ngettext(
        "It had %(n)s home that fits your family.",
        "It had %(n)s homes that fit your family.",
        len(fitting),
    ) % {"n": len(fitting)}
    if placement.details.get("changed"):
        yield _("Your place was not decided by Fairhall’s run. A move there needs a free home.")
    elif not placement.place:
        yield _("You would first have needed a home, and homes go by priority and the draw.")
    else:
        yield (
            _(
                "It needed an assignment with you there that was at least as fair to every family, "
                "allowing for each one’s claim. Your own claim counted as %(weight)s."
            )
            % placement.staff_details
        )


def _tenants(
    family: Family, fitting: list[Home], tenants: Mapping[str, list[Family]], names: dict[str, str]
) -> Iterator[str]:
    if holders := [tenant for home in fitting for tenant in tenants.get(home.id, ())]:
        yield _("Let to %(names)s.") % {"names": some_of(names[other.id] for other in holders)}
        least, own = min(other.weight for other in holders), family.weight
        words = {"least": f"{least.normalize():f}", "own": f"{own.normalize():f}"}
        yield _("The least weight there is %(least)s; theirs is %(own)s.") % words
        last = max(other.priority for other in holders)
        if last < family.priority:
            yield _("All there have a better priority: %(last)s at worst.") % {"last": f"{last:f}"}
    if empty := [home.id for home in fitting if home.id not in tenants]:
        yield _("Empty: %(homes)s.") % {"homes": some_of(empty)}

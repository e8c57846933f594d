"""What each community that a student prefers would have needed. Scores are for staff alone."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocations.models import Placement
from fairhall.engine.spreadsheets.table import Tables
from kinds.appeal_evidence import AppealEvidence, MissedChoice


def appeal_evidence(placement: Placement, tables: Tables) -> AppealEvidence:
    revision = placement.revision
    intakes = {entry["community"]: entry for entry in revision.overview["communities"]}
    pairs = zip(placement.details["preferred"], placement.staff_details["preferred"], strict=True)
    step = revision.run.options.get("step")
    return AppealEvidence(
        [
            MissedChoice(
                told["community"],
                list(_told(told, intakes[told["community"]], placement)),
                list(_scores(told, scores, intakes[told["community"]], step)),
            )
            for told, scores in pairs
            if told["rank"] or not told["closed"]
        ]
    )


def _told(
    told: Mapping[str, Any], intake: Mapping[str, Any], placement: Placement
) -> Iterator[str]:
    if told["closed"]:
        yield _("It had no seats in this round.")
        return
    if quota := intake["quota"]:
        yield ngettext("It had %(n)s seat.", "It had %(n)s seats.", quota) % {"n": f"{quota:,}"}
    if placement.details.get("changed"):
        yield _("Your place was not decided by Fairhall’s run. A move there needs a free seat.")
    elif told["reason"] == "even":
        yield _("It was not full. It would have had to take more than the round’s goal gave it.")
    elif told["reason"] == "outscored":
        yield _("It was full. It would have had to put you ahead of someone whom it took.")
    else:
        yield _("It was full. It would have needed another seat, or another balance of intakes.")


def _scores(
    told: Mapping[str, Any], scores: Mapping[str, Any], intake: Mapping[str, Any], step: str | None
) -> Iterator[str]:
    if scores["lowest"] is None:
        yield _("It took nobody, and scored them %(score)s.") % scores
        return
    words = {**intake, **scores, "step": step}
    yield _("It took %(size)s; %(wanted)s listed it first.") % words
    yield _("It scored them %(score)s. The lowest score that it took was %(lowest)s.") % words
    if scores["justified_envy"]:
        yield _("Their score was no obstacle: it holds someone whom it scores lower.")
    elif told["reason"] == "outscored" and step:
        yield _("To outrank anyone there took a higher band of %(step)s than %(lowest)s.") % words
    elif told["reason"] == "outscored":
        yield _("To outrank anyone there took a score above %(lowest)s.") % words

"""Joins this folder's files for the registry."""

from django.utils.translation import gettext_lazy as _

from kinds.interface import KindPages
from kinds.room_blocks import (
    alternatives,
    appeals,
    exports,
    figures,
    form,
    guide,
    reasons,
    remarks,
    results,
    samples,
    summary,
)

ROOM_BLOCKS = KindPages(
    templates="kinds/room_blocks",
    place_label=_("Block"),
    no_place=_("No rooms"),
    figures=figures.FIGURES,
    properties=figures.PROPERTIES,
    own_glossary=figures.GLOSSARY,
    tabs={"not-sd-envy-free": _("Envy")},
    guide=guide.GUIDE,
    form_settings=form.Settings,
    alternatives_title=_("Other ways to divide"),
    alternatives_help=_(
        "The strongest promise can cost a department a little of its due. Two other rules "
        "aim at the dues alone."
    ),
    alternatives_action=_("Compare the rules"),
    compares_baseline=False,
    has_priorities=False,
    envy="not-sd-envy-free",
    hands_over="rooms",
    envy_note=_(
        "An arrow points at a department that, for its entitlement, holds more of the other’s "
        "choices. A result keeps only the five whom each department envies most, so there can "
        "be more envy than is drawn."
    ),
    own_sheets=lambda revision: exports.SHEETS,
    questions=form.questions,
    summary=summary.summary,
    compared=figures.compared,
    outcome_figures=figures.outcome_figures,
    alternatives=alternatives.alternatives,
    place=reasons.place,
    outcome=reasons.outcome,
    reasons=reasons.reasons,
    result=results.result,
    promised=results.promised,
    case=remarks.case,
    remarks=remarks.remarks,
    envied=remarks.envied,
    merits=remarks.merits,
    grounds=appeals.grounds,
    own_exports=exports.exports,
    handovers=exports.handovers,
    samples=samples.samples,
)

"""The settings that are worth comparing with a run's own."""

from typing import Any

from django.utils.translation import gettext as _

from allocations.models import Revision, Run
from allocations.runs import Variant
from fairhall.engine.mechanisms.communities.preflight import suggested_step
from fairhall.engine.spreadsheets.numbers import plain
from intake.snapshots import snapshot_tables
from kinds.communities.figures import GOALS, GUARANTEES
from rounds.models import Round


def preset(round: Round) -> dict[str, Any]:
    return {"goal": "efficient"}  # with fine scores, the default all but ignores wishes


def alternatives(run: Run) -> dict[str, Variant]:
    own = run.options
    variants = {
        str(label): Variant(
            run.mechanism_key,
            own if goal == own["goal"] else own | {"goal": goal, "turns": "equal"},
        )
        for goal, label in GOALS.items()
    }
    if "step" not in own and (step := suggested_step(snapshot_tables(run.snapshot))):
        banded = own | {"goal": "balanced", "step": plain(step)}
        variants[_("Even sizes, scores in bands of %(step)s") % banded] = Variant(
            run.mechanism_key, banded
        )
    return variants


def promise(revision: Revision) -> str:
    return f"{GUARANTEES[revision.run.options['goal']]}:"

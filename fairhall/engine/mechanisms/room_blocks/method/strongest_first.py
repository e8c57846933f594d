"""Seeks notions for every department, strongest first."""

from collections.abc import Sequence

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Status
from fairhall.engine.mechanisms.room_blocks.method.context import DISPROVED, Attempt, Context
from fairhall.engine.mechanisms.room_blocks.method.envy import seek_envy_free
from fairhall.engine.mechanisms.room_blocks.method.notions import satisfied
from fairhall.engine.mechanisms.room_blocks.method.obstacles import obstacle
from fairhall.engine.mechanisms.room_blocks.method.weak_share import seek_weak_proportional
from fairhall.engine.mechanisms.room_blocks.problem import Notion


def seek_strongest(context: Context, notions: Sequence[Notion]) -> dict[Notion, Attempt]:
    """The attempt at each notion, down to the first that is found."""
    attempts: dict[Notion, Attempt] = {}
    for step, notion in enumerate(notions):
        context.search.report(0.1 + 0.8 * step / len(notions), _("Seeking the fairest division"))
        attempts[notion] = attempt = seek(context, notion)
        possible = attempts.get(Notion.POSSIBLE_ENVY_FREE)
        disproved = attempt.status is Status.NONE_EXISTS and notion is Notion.WEAK_SD_ENVY_FREE
        if disproved and possible and possible.status is Status.UNDECIDED:
            attempts[Notion.POSSIBLE_ENVY_FREE] = attempt
        if attempt.held is not None:
            return _with_stronger_found(context, attempts, attempt)
    return attempts


def seek(context: Context, notion: Notion) -> Attempt:
    instance = context.instance
    if reason := obstacle(instance, notion):
        return Attempt(Status.NONE_EXISTS, reason=reason)
    if all_assignments := context.all_assignments:
        fair = all_assignments.counts(notion) == instance.departments
        return Attempt(Status.FOUND, all_assignments.best(fair)) if fair.any() else DISPROVED
    if instance.departments <= 2:  # Theorem 4
        strong = notion in (Notion.SD_ENVY_FREE, Notion.SD_PROPORTIONAL)
        notion = Notion.SD_PROPORTIONAL if strong else Notion.WEAK_SD_PROPORTIONAL
    if notion is Notion.SD_PROPORTIONAL:
        return Attempt(Status.FOUND, context.fallback)  # nothing keeps the best share below 1
    if notion is Notion.WEAK_SD_PROPORTIONAL:
        return seek_weak_proportional(context)
    if notion is Notion.POSSIBLE_ENVY_FREE:
        implied = seek_weak_proportional(context)  # far quicker to rule out
        if implied.status is Status.NONE_EXISTS:
            return implied
    return seek_envy_free(context, notion)


def _with_stronger_found(
    context: Context, attempts: dict[Notion, Attempt], found: Attempt
) -> dict[Notion, Attempt]:
    """The search for a weaker notion may have hit on one that was left undecided."""
    assert found.held is not None
    kept = {}
    for notion, attempt in attempts.items():
        kept[notion] = attempt
        undecided = attempt.status is Status.UNDECIDED
        if undecided and satisfied(context.instance, found.held, notion).all():
            return kept | {notion: found}
    return kept

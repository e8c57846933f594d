"""Keeping the layouts of billing exports. All rounds share them; `round` is where staff were."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from allocations.models import Layout
from rounds.models import Round
from trail.recording import Topic, changed_fields, record


@transaction.atomic
def save_layout(layout: Layout, round: Round, actor: User) -> None:
    if changed_fields(layout, "name", "columns", "settings"):
        told = _("Changed a billing layout") if layout.pk else _("Made a billing layout")
        layout.save()
        record(actor, Topic.EDIT, told, round)


@transaction.atomic
def remove_layout(layout: Layout, round: Round, actor: User) -> None:
    if layout.delete()[0]:
        record(actor, Topic.EDIT, _("Deleted a billing layout"), round)

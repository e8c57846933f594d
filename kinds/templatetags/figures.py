from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from allocations.models import Placement, Revision
from kinds.figures import Figure
from kinds.registry import PAGES
from kinds.words import money

register = template.Library()


@register.simple_tag
def figure_link(revision: Revision, key: str) -> str:
    """A figure's value, as a link to the people behind it."""
    figure = PAGES[revision.run.round.kind].figure(key) or Figure(key)
    value = measured(revision, key)
    if value is None:
        return _("n/a")
    if figure.page:
        url = reverse(figure.page, args=[revision.pk], fragment=figure.anchor)
    else:
        url = reverse("office:figure", args=[revision.pk, figure.opens or key])
    text = figure.text(value, revision.run.round.currency)
    return format_html(
        '<a class="figure" href="{}" aria-label="{}: {}">{}</a>', url, text, figure.label, text
    )


@register.filter
def measured(revision: Revision, key: str) -> Any:
    figure = PAGES[revision.run.round.kind].figure(key)
    unknown = figure and figure.of_mechanism and key not in revision.report["metrics"]
    return None if unknown else revision.figure(key)


@register.filter
def holds(revision: Revision, key: str) -> bool | None:
    found: bool | None = revision.report["properties"].get(key)
    return found


@register.filter
def broken_rules(revision: Revision) -> list[str]:
    return revision.broken_rules


@register.filter
def cut_short(revision: Revision) -> bool:
    return bool(revision.report.get("cut-short"))


@register.filter
def sheets(revision: Revision) -> list[tuple[str, Any]]:
    return list(PAGES[revision.run.round.kind].sheets(revision).items())


@register.filter(name="money")
def money_filter(cents: int, currency: str) -> str:
    return money(cents, currency)


@register.filter
def place_of(placement: Placement) -> str:
    pages = PAGES[placement.revision.run.round.kind]
    return pages.place(placement) or str(pages.no_place)


@register.simple_tag
def edit_link(revision: Revision, action: str, placement: Placement) -> str:
    query = {"who": placement.identity.code}
    return reverse("office:edit", args=[revision.pk, action], query=query)

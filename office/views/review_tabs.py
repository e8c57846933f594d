"""A result by building, by group, and around one applicant."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from accounts.http import SignedInRequest
from allocations.models import Placement, Revision
from fairhall.engine.spreadsheets.schema import Column
from kinds.registry import PAGES
from kinds.spaces import frozen_table
from office.listing import search_text
from office.review import breakdown as shares
from office.review import buildings as plans
from office.review.envy import envy_around
from office.review.lists import page_of, searched
from office.steps import get_revision
from office.views.review import render_review
from trail.recording import record_view

ROOM_FILTERS: dict[str, Callable[[plans.OccupiedRoom], Any]] = {
    "envy": lambda room: room.has_envy,
    "free": lambda room: room.free,
}


class ColumnForm(forms.Form):
    def __init__(self, chosen: str, columns: dict[str, Column]) -> None:
        super().__init__({"by": chosen})
        self.fields["by"] = forms.ChoiceField(
            label=_("Break down by"),
            choices=[(name, column.label or name) for name, column in columns.items()],
            error_messages={"invalid_choice": _("This result has no such column. Choose another.")},
        )


def buildings(request: SignedInRequest, pk: int) -> HttpResponse:
    revision = get_revision(pk)
    found, kind = plans.buildings(revision), revision.run.round.kind_spec
    context: dict[str, Any] = {
        "has_rooms": any(spec.name == "rooms" for spec in kind.tables),
        "let_whole": plans.lets_whole_rooms(revision),
        "envy": PAGES[kind.key].outcome_figures(revision)[PAGES[kind.key].envy],
    }
    if "building" not in request.GET:
        whole = plans.Building("", [room for own in found.values() for room in own.rooms])
        context |= {"page": page_of(request, list(found.values())), "whole": whole}
    elif building := found.get(request.GET["building"]):
        only = request.GET.get("only", "")
        only = only if only in ROOM_FILTERS else ""
        rooms = list(filter(ROOM_FILTERS.get(only), building.rooms))
        page = page_of(request, plans.cards_by_page(rooms), 1)
        context |= {"building": building, "page": page, "only": only}
    else:
        raise Http404
    return render_review(request, revision, "buildings", context)


def envy_graph(request: SignedInRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(Placement.objects.select_related("identity"), pk=pk)
    placement.revision = revision = get_revision(placement.revision_id)
    record_view(request, _("Looked at their envy"), revision.run.round, placement.identity)
    pages, graph = PAGES[revision.run.round.kind], envy_around(placement)
    page = page_of(request, [*graph.envied, *graph.enviers])
    context = {
        "placement": placement,
        "outcome": pages.outcome(placement),
        "staff_notes": pages.staff_notes([placement])[placement.pk],
        "graph": graph,
        "page": page,
        "rows": [(n, n.placement and pages.outcome(n.placement)) for n in page],
    }
    return render_review(request, revision, "envy_graph", context)


def breakdown(request: SignedInRequest, pk: int) -> HttpResponse:
    revision = get_revision(pk)
    round = revision.run.round
    roster = frozen_table(revision, round.kind_spec.applicants)
    if not (columns := shares.columns(roster)):
        return render_review(request, revision, "breakdown", {})
    form = ColumnForm(request.GET.get("by") or next(iter(columns)), columns)
    if not form.is_valid():
        return render_review(request, revision, "breakdown", {"chooser": form})
    column, figures = columns[form.cleaned_data["by"]], PAGES[round.kind].outcome_figures(revision)
    everyone = shares.Group("", shares.members(revision, roster, column))
    groups = shares.groups(everyone.members)
    context: dict[str, Any] = {"chooser": form, "column": column}
    if "group" in request.GET:
        context |= _group(request, revision, groups)
    else:
        whole = shares.totals(everyone, figures)
        rows = shares.judged(groups, whole, figures)
        flags = [
            (g, own, of_all)
            for g, row in rows
            for own, of_all in zip(row, whole, strict=True)
            if own.is_worse
        ]
        context |= {"everyone": everyone, "whole": whole, "rows": rows, "flags": flags}
    return render_review(request, revision, "breakdown", context)


def _group(
    request: SignedInRequest, revision: Revision, groups: list[shares.Group]
) -> dict[str, Any]:
    """The people behind one count."""
    pages, key = PAGES[revision.run.round.kind], request.GET.get("figure", "")
    group = {str(number): own for number, own in enumerate(groups, 1)}.get(request.GET["group"])
    figure = pages.outcome_figures(revision).get(key)
    if group is None or (key and figure is None):
        raise Http404
    text = search_text(request)
    page = page_of(request, searched(group.marked(key) if key else group.members, text))
    shown = revision.placements.select_related("identity").in_bulk([m.pk for m in page])
    people = [(shown[m.pk], m.value, pages.outcome(shown[m.pk])) for m in page]
    return {"group": group, "figure": figure, "page": page, "people": people, "q": text}

"""Any two results of a round, side by side."""

from collections import Counter
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.http import SignedInRequest
from allocations.models import Revision
from kinds.registry import PAGES
from office.listing import search_text
from office.review.lists import page_of, searched
from office.review.versus import Change, differences, guarantees, moves
from office.steps import get_revision
from office.views.review import render_review

MOST_LISTED = 500


class PairForm(forms.Form):
    def __init__(self, revision: Revision, first: str, other: str) -> None:
        pair = {"first": first or str(revision.pk), "other": other}
        super().__init__(pair if other else None, initial=pair)
        round = revision.run.round
        versions = dict(round.publications.order_by("number").values_list("revision", "number"))
        revisions = Revision.objects.filter(run__round=round).select_related("run")
        fields = ("number", "action", "run__number", "run__mechanism_key", "run__is_audit")
        self.choices = [
            (str(own.pk), _label(own, versions.get(own.pk)))
            for place, own in enumerate(revisions.only(*fields, "run__is_trial").order_by("-pk"))
            if place < MOST_LISTED
            or own.pk in versions
            or not own.number
            or str(own.pk) in pair.values()
        ]
        errors = {"invalid_choice": _("That is not a result of this round. Choose from the list.")}
        for name, label in (("first", _("From")), ("other", _("To"))):
            self.fields[name] = forms.ChoiceField(
                label=label, choices=self.choices, error_messages=errors
            )
        others = (pk for pk, _words in self.choices if pk != pair["first"])
        self.initial["other"] = other or next(others, "")

    def clean_other(self) -> str:
        other: str = self.cleaned_data["other"]
        if other == self.cleaned_data.get("first"):
            raise forms.ValidationError(_("Choose two different results."))
        return other


def _label(revision: Revision, version: int | None) -> str:
    run = revision.run
    if revision.number:
        made = revision.get_action_display()
    else:
        made = _("Made elsewhere") if run.is_audit else run.mechanism.title
    notes = [_("for comparison")] if run.is_trial else []
    notes += [_("version %(number)s") % {"number": version}] if version else []
    return " · ".join([str(revision), made, *notes])


def versus(request: SignedInRequest, pk: int) -> HttpResponse:
    revision = get_revision(pk)
    form = PairForm(revision, request.GET.get("first", ""), request.GET.get("other", ""))
    context: dict[str, Any] = {"chooser": form}
    if form.is_valid():
        first, other = (int(form.cleaned_data[name]) for name in ("first", "other"))
        if "first" in request.GET:
            return redirect(reverse("office:versus", args=[first], query={"other": other}))
        context |= _side_by_side(request, revision, get_revision(other))
    return render_review(request, revision, "versus", context)


def _side_by_side(request: SignedInRequest, first: Revision, second: Revision) -> dict[str, Any]:
    pages, moved, text = PAGES[first.run.round.kind], moves(first, second), search_text(request)
    counts, only = Counter(move.change for move in moved), request.GET.get("only", "")
    only = only if only in Change.values else ""
    page = page_of(request, searched([m for m in moved if only in ("", m.change)], text))
    return {
        "other": second,
        "pair": (first, second),
        "same_input": first.snapshot_id == second.snapshot_id,
        "differences": list(differences(first, second)),
        "guarantees": guarantees(first, second),
        "moved": len(moved),
        "changes": [(change, counts[change]) for change in Change if counts[change]],
        "only": only,
        "q": text,
        "page": page,
        "rows": [(m, [(p, p and pages.outcome(p)) for p in m.sides]) for m in page],
    }

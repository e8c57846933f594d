"""A result beside the same input under other options."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from accounts.http import SignedInRequest
from allocations.models import Revision, Run
from allocations.runs import find_variant, start_variants
from fairhall.engine.spreadsheets.faults import BadInput
from kinds.charts import contrasts
from kinds.interface import KindPages
from kinds.registry import PAGES
from office.steps import get_revision
from office.views.review import render_review


@dataclass(frozen=True)
class Alternative:
    label: str
    run: Run | None
    revision: Revision | None
    promise: str


def compare(request: SignedInRequest, pk: int) -> HttpResponse:
    revision = get_revision(pk)
    pages = PAGES[revision.run.round.kind]
    alternatives = pages.alternatives(revision.run)
    if request.method == "POST":
        try:
            start_variants(revision.run, alternatives.values(), request.user)
        except BadInput as error:
            messages.error(request, str(error.faults[0]))
        return redirect("office:compare", pk)
    rows = [_row(pages, label, find_variant(revision.run, v)) for label, v in alternatives.items()]
    figures = pages.compared(revision)
    medians = {row.key: row.texts["median"] for row in contrasts(revision, figures)}
    context = {
        "alternatives": rows,
        "compared": figures,
        "baseline": pages.compares_baseline and [medians.get(key, "") for key in figures],
        "working": any(row.run and row.run.is_active for row in rows),
        "missing": not all(
            row.revision or (row.run and row.run.state != Run.State.CANCELLED) for row in rows
        ),
    }
    return render_review(request, revision, "compare", context)


def _row(pages: KindPages, label: str, run: Run | None) -> Alternative:
    revision = run.revisions.defer("files", "overview").first() if run else None
    return Alternative(label, run, revision, pages.promise(revision) if revision else "")

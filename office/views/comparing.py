"""A result beside the same input under other options."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from accounts.http import SignedInRequest
from allocations.models import Revision, Run
from allocations.runs import find_variant, start_variants
from kinds.charts import contrasts
from kinds.registry import PAGES
from office.steps import get_revision
from office.views.review import render_review
from spreadsheets.faults import BadInput


@dataclass(frozen=True)
class Column:
    label: str
    run: Run | None
    revision: Revision | None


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
    runs = {label: find_variant(revision.run, variant) for label, variant in alternatives.items()}
    columns = [
        Column(label, run, run.revisions.defer("files").first() if run else None)
        for label, run in runs.items()
    ]
    figures = pages.compared(revision)
    baseline = {row.key: row for row in contrasts(revision, figures)} if revision.baseline else {}
    context = {
        "columns": columns,
        "rows": [(key, figure, baseline.get(key)) for key, figure in figures.items()],
        "working": any(run and run.is_active for run in runs.values()),
        "missing": not all(run and (run.is_active or run.is_done) for run in runs.values()),
    }
    return render_review(request, revision, "compare", context)

"""Starting the next term, and renewing the residents of the last."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.http import SignedInRequest
from allocations import renewals
from allocations.participation import kept_back_rooms
from intake.next_term import rooms_of, start_term
from intake.previews import describe_plan
from office.renewal_forms import NextTermForm, Ticks
from office.steps import get_round, render_step
from rounds.models import Term
from spreadsheets.faults import BadInput

PAGE_SIZE = 100


def next_term(request: SignedInRequest, pk: int) -> HttpResponse:
    term = get_object_or_404(Term, pk=pk)
    rounds = list(term.rounds.filter(is_audit=False))
    out_of_service = rooms_of(rounds).filter(out_of_service=True)
    closed = sorted(out_of_service.values_list("room__name", flat=True))
    form = NextTermForm(request.POST if request.method == "POST" else None, rounds, bool(closed))
    if form.is_valid():
        chosen, reopen = list(form.cleaned_data["rounds"]), form.cleaned_data.get("reopen", False)
        start_term(form.instance, chosen, reopen=reopen)
        told = _("%(new)s is ready, with rooms and settings from %(old)s.")
        messages.success(request, told % {"new": form.instance, "old": term})
        if count := form.instance.rooms.filter(out_of_service=True).count():
            told = _("Rooms that are still out of service: %(count)s.")
            messages.warning(request, told % {"count": count})
        return redirect("office:home")
    kept = [(round, sorted(names)) for round in rounds if (names := kept_back_rooms(round))]
    context = {"form": form, "term": term, "rounds": rounds, "closed": closed, "kept": kept}
    return render(request, "office/next_term.html", context)


def renew(request: SignedInRequest, pk: int) -> HttpResponse:
    round = get_round(pk)
    sources = renewals.sources_of(round)
    source = next((p for p in sources if str(p.round_id) == request.GET.get("from")), None)
    if source is None:
        if "from" in request.GET:
            messages.error(request, _("That is not on offer any more. Choose again."))
        return render_step(
            request, round, "data", "office/renew/sources.html", {"sources": sources}
        )
    ticks, do = Ticks(renewals.residents_of(source.round), request.POST), request.POST.get("do")
    context: dict[str, Any] = {"source": source, "ticks": ticks}
    try:
        if do == "renew":
            if count := renewals.renew(round, source, ticks.ticked, request.POST.get("digest", "")):
                messages.success(request, _("Residents renewed: %(count)s.") % {"count": count})
                return redirect("office:data", pk)
            told = _("The data changed meanwhile, so nothing was stored. Check it again.")
            messages.warning(request, told)
        renewal = renewals.Renewal(round, source, ticks.ticked)
        context |= {"renewal": renewal, "refused": list(renewal.refused.items())}
        if do in ("preview", "renew"):
            if renewal.staying:
                context |= {
                    "preview": describe_plan(renewal.plan()),
                    "lost": sorted(renewal.separations()[1]),
                    "sets_rents": "share" in round.rules.assignments.names,
                }
                return render_step(request, round, "data", "office/renew/preview.html", context)
            messages.error(request, _("Tick at least one resident who can be renewed."))
    except BadInput as error:
        context["faults"] = error.faults
    page = Paginator(ticks.found, PAGE_SIZE).get_page(request.POST.get("page"))
    refused = dict(context.get("refused", ()))
    rows = [(r, r.pk not in ticks.unticked, refused.get(r, "")) for r in page]
    context |= {"page": page, "rows": rows}
    return render_step(request, round, "data", "office/renew/residents.html", context)

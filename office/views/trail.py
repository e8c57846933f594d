"""The audit trail. There is no way to change it."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from accounts.http import SignedInRequest
from office.forms.trail import TrailForm
from office.listing import PAGE_SIZE


def trail(request: SignedInRequest) -> HttpResponse:
    form = TrailForm(request.GET)
    events = form.found().select_related("actor", "identity", "colleague").order_by("-pk")
    context = {
        "form": form,
        "events": Paginator(events, PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "office/admin/trail.html", context)

"""Starting a round from what an earlier round of the term has published."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.http import SignedInRequest
from intake import uploads
from kinds.handovers import available_to
from office.steps import get_round, render_step


def take(request: SignedInRequest, pk: int) -> HttpResponse:
    """It goes through the same preview as an upload."""
    round = get_round(pk)
    available = available_to(round)
    if request.method == "POST":
        if chosen := available.get(request.POST.get("source", "")):
            return redirect(uploads.take_rows(round, chosen.rows_for(round), request.user))
        messages.error(request, _("That is not on offer any more. Choose again."))
    return render_step(request, round, "data", "office/handovers.html", {"available": available})

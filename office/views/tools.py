from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from accounts.http import SignedInRequest
from kinds.registry import PAGES
from office.steps import get_round, render_step


def tool(request: SignedInRequest, pk: int, slug: str) -> HttpResponse:
    """A page that only this kind of round has."""
    round = get_round(pk)
    if (tool := next((t for t in PAGES[round.kind].tools(round) if t.slug == slug), None)) is None:
        raise Http404
    if (context := tool.handle(request)) is None:
        still_there = any(other.slug == slug for other in PAGES[round.kind].tools(round))
        return redirect(request.get_full_path()) if still_there else redirect("office:data", pk)
    return render_step(request, round, "data", tool.template, {"tool": tool, **context})

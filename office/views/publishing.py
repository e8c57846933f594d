"""Step 5."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.http import SignedInRequest
from allocations import publishing
from allocations.drift import drift_of
from allocations.models import Revision
from office.mailings import Announcement
from office.steps import get_revision, get_round, latest_revision, render_step


def publish_step(request: SignedInRequest, pk: int) -> HttpResponse:
    round = get_round(pk)
    versions = round.publications.select_related("author", "revision__run").defer("revision__files")
    context = {
        "versions": versions,
        "current": next((version for version in versions if version.is_current), None),
        "mail": Announcement(round).tally(),
        "latest": latest_revision(round),
    }
    return render_step(request, round, "publications", "office/publications.html", context)


def publish(request: SignedInRequest, pk: int) -> HttpResponse:
    revision = get_revision(pk)
    round = revision.run.round
    context: dict[str, object] = {"revision": revision, "run": revision.run}
    current = round.publications.filter(is_current=True).first()
    if current and current.revision_id == pk:  # also what a double click comes to
        return redirect("office:publications", round.pk)
    try:
        if request.method == "POST":
            seen = request.POST.get("after", "")
            with transaction.atomic():
                version = publishing.publish(revision, request.user, after=_number(seen))
                if request.POST.get("announce"):
                    Announcement(round).send()
            messages.success(request, _("%(version)s is published.") % {"version": version})
            return redirect("office:publications", round.pk)
        context |= _against_today(revision)
    except publishing.CannotPublish as error:
        context["obstacles"] = error.reasons
    context["letter"], context["reachable"] = Announcement(round, revision).preview()
    context |= {"current": current, "after": publishing.last_version(round)}
    return render_step(request, round, "publications", "office/publish.html", context)


def today(request: SignedInRequest, pk: int) -> HttpResponse:
    """Whether a result still fits the data. Loaded after the page, since it reads every table."""
    context: dict[str, object] = {"revision": (revision := get_revision(pk))}
    context |= _against_today(revision)
    return render(request, "office/review/today.html", context)


def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    round = get_round(pk)
    current = round.publications.filter(is_current=True).first()
    if current and request.POST.get("version") != str(current.number):
        context = {"current": current}
        return render_step(request, round, "publications", "office/withdraw.html", context)
    if current:
        publishing.withdraw(round, request.user)
        messages.success(request, _("The publication is withdrawn, and its beds are free again."))
    return redirect("office:publications", pk)


def _against_today(revision: Revision) -> dict[str, object]:
    drift = drift_of(revision)
    return {"obstacles": drift.obstacles, "data_changed": bool(drift.today)}


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else -1

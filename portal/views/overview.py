"""What an applicant has to do, and what they have been given."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from accounts.http import SignedInRequest
from allocations.models import Placement
from kinds.answering import questions_for
from kinds.questions.roommates import RoommatesQuestion
from kinds.registry import PAGES
from portal.access import acts_for, get_own
from students.access import identities_of
from students.models import Applicant, Identity, Submission


@dataclass(frozen=True)
class FormCard:
    applicant: Applicant
    answered: bool
    latest: Submission | None
    roommates: RoommatesQuestion | None


def home(request: SignedInRequest) -> HttpResponse:
    return render(request, "portal/home.html", _overview(list(identities_of(request.user))))


def home_of(request: SignedInRequest, pk: int) -> HttpResponse:
    """The page as this applicant sees it."""
    applicant = get_own(request, Applicant.objects.select_related("identity"), "identity", pk)
    acting = {"applicant": applicant, "acting_for": applicant.identity}
    context = _overview([applicant.identity])
    return render(request, "portal/home.html", context | (acting if request.user.is_staff else {}))


def result(request: SignedInRequest, pk: int) -> HttpResponse:
    placement = get_own(request, _published(), "identity", pk)
    revision, round = placement.revision, placement.revision.run.round
    pages, found = PAGES[round.kind], revision.report["properties"]
    context = {
        "placement": placement,
        "round": round,
        "pages": pages,
        "reasons": pages.reasons(placement),
        "properties": [
            (p, found[key]) for key, p in pages.properties.items() if found.get(key) is not None
        ],
        "home": reverse("portal:home"),
    }
    if acts_for(request, placement.identity_id):
        context |= {"acting_for": placement.identity, "home": placement.get_absolute_url()}
    return render(request, "portal/result.html", context | pages.result(placement))


def _published() -> QuerySet[Placement]:
    current = Placement.objects.filter(revision__publications__is_current=True)
    heavy = ("revision__files", "revision__baseline", "revision__run__gone", "staff_details")
    return current.select_related("revision__run__round__term").defer(*heavy)


def _overview(identities: Iterable[Identity]) -> dict[str, Any]:
    results = list(
        _published().filter(identity__in=identities).defer("revision__report").order_by("-pk")
    )
    decided = {(p.identity_id, p.revision.run.round_id) for p in results}
    applicants = Applicant.objects.filter(identity__in=identities).order_by("-round")
    waiting = [
        applicant
        for applicant in applicants.select_related(
            "identity", "round__term", "round__questionnaire"
        )
        if applicant.deadline or (applicant.identity_id, applicant.round_id) not in decided
    ]
    return {
        "names": sorted({identity.name for identity in identities} - {""}),
        "results": results,
        "forms": [_card(a) for a in waiting if a.deadline or a.submissions.exists()],
    }


def _card(applicant: Applicant) -> FormCard:
    questions = questions_for(applicant)
    return FormCard(
        applicant,
        answered=Applicant.objects.filter(pk=applicant.pk).answered().exists(),
        latest=applicant.submissions.last(),
        roommates=next((q for q in questions if isinstance(q, RoommatesQuestion)), None),
    )

"""Whose pages a user may open. What is someone else's does not exist, as far as they can tell."""

from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from accounts.http import SignedInRequest
from students.access import identities_of
from students.models import Applicant

M = TypeVar("M", bound=Model)


def get_own(request: SignedInRequest, rows: QuerySet[M], identity: str, pk: int) -> M:
    """The row, if the user is its `identity`. Staff may open anyone's, on their behalf."""
    user = request.user
    own = rows.filter(**{f"{identity}__in": identities_of(user)})
    if not user.is_staff:
        return get_object_or_404(own, pk=pk)
    if request.method == "POST" and not user.may_edit and not own.filter(pk=pk).exists():
        raise PermissionDenied
    return get_object_or_404(rows, pk=pk)


def get_applicant(request: SignedInRequest, pk: int) -> Applicant:
    applicants = Applicant.objects.select_related("identity", "round__term", "round__questionnaire")
    return get_own(request, applicants.filter(round__questionnaire__isnull=False), "identity", pk)


def acts_for(request: SignedInRequest, identity_id: int) -> bool:
    """Whether this is a member of staff in someone else's place."""
    return request.user.is_staff and not identities_of(request.user).filter(pk=identity_id).exists()


def home_url(request: SignedInRequest, applicant: Applicant) -> str:
    if acts_for(request, applicant.identity_id):
        return reverse("portal:home_of", args=[applicant.pk])
    return reverse("portal:home")


def render_for(
    request: SignedInRequest, applicant: Applicant, template: str, context: dict[str, Any]
) -> HttpResponse:
    frame = {
        "applicant": applicant,
        "round": applicant.round,
        "acting_for": applicant.identity if acts_for(request, applicant.identity_id) else None,
        "home": home_url(request, applicant),
    }
    return render(request, template, frame | context)

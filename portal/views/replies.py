"""What an applicant says to their result: accepting, declining, or asking to move."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.http import SignedInRequest
from allocations import offers
from allocations.entries import standing_entries
from allocations.models import MoveRequest, Offer
from portal.access import get_own, home_url, render_for
from rounds.models import Round
from students.models import Applicant

OPEN = MoveRequest.State.OPEN


class MoveForm(forms.Form):
    wish = forms.ChoiceField(label=gettext_lazy("Where would you like to go?"), required=False)
    reason = forms.CharField(
        label=gettext_lazy("Why?"),
        help_text=gettext_lazy("Only the housing office reads this. Leave out medical details."),
        max_length=1000,
        widget=forms.Textarea({"rows": 3}),
        required=False,
    )

    def __init__(self, round: Round, *args: Any) -> None:
        super().__init__(*args)
        rooms = round.rooms.values_list("building", "room_type").distinct()
        contacts = round.applicants.exclude(identity__roster=round.rules.applicants)
        names = {name for pair in rooms for name in pair}
        names |= set(contacts.values_list("identity__code", flat=True))
        choices = [("", _("Any other place")), *((name, name) for name in sorted(names - {""}))]
        self.fields["wish"] = forms.ChoiceField(
            label=self.fields["wish"].label, choices=choices, required=False
        )


def answer_offer(request: SignedInRequest, pk: int) -> HttpResponse:
    """Declining cannot be undone, so it has a page of its own."""
    own = Offer.objects.select_related("applicant__round__term", "applicant__identity")
    offer = get_own(request, own, "applicant__identity", pk)
    state = request.POST.get("answer")
    if state not in (Offer.State.ACCEPTED, Offer.State.DECLINED):
        return render_for(request, offer.applicant, "portal/decline.html", {"offer": offer})
    if state == offer.state or offers.answer(offer, Offer.State(state)):
        accepted = state == Offer.State.ACCEPTED
        messages.success(
            request,
            _("You have accepted your place.") if accepted else _("You have declined your place."),
        )
    else:
        messages.error(request, _("This offer takes no more answers. Ask the housing office."))
    return redirect(home_url(request, offer.applicant))


def ask_to_move(request: SignedInRequest, pk: int) -> HttpResponse:
    applicant = _get_applicant(request, pk)
    entries = standing_entries(applicant.round).filter(identity=applicant.identity_id)
    if applicant.round.rules.gives_out_rooms or not entries.exclude(place="").exists():
        messages.info(request, _("You can ask to move once you have a place."))
        return redirect(home_url(request, applicant))
    form = MoveForm(applicant.round, request.POST if request.method == "POST" else None)
    if form.is_valid():
        applicant.move_requests.update_or_create(state=OPEN, defaults=form.cleaned_data)
        messages.success(request, _("The housing office has your request to move."))
        return redirect(home_url(request, applicant))
    return render_for(request, applicant, "portal/move.html", {"form": form})


@require_POST
def retract(request: SignedInRequest, pk: int) -> HttpResponse:
    applicant = _get_applicant(request, pk)
    if applicant.move_requests.filter(state=OPEN).update(state=MoveRequest.State.RETRACTED):
        messages.success(request, _("Your request to move is taken back."))
    return redirect(home_url(request, applicant))


def _get_applicant(request: SignedInRequest, pk: int) -> Applicant:
    applicants = Applicant.objects.select_related("identity", "round__term")
    return get_own(request, applicants, "identity", pk)

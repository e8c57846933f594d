"""Who works in the office, and in which role."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from accounts import outbox
from accounts.http import SignedInRequest
from accounts.models import Mail, Role
from accounts.staff import LastAdministrator, invite, set_role
from office.forms.staff import InvitationForm, RoleForm, members
from trail.recording import Topic, record


def staff(request: SignedInRequest) -> HttpResponse:
    form = InvitationForm(request.POST if request.method == "POST" else None)
    context: dict[str, object] = {}
    if form.is_valid():
        with transaction.atomic():
            role = Role(form.cleaned_data["role"])
            user, link = invite(form.cleaned_data["email"], role)
            letter = render_to_string("mail/staff.txt", {"link": link, "role": role.label})
            subject, _break, body = letter.partition("\n")
            outbox.post(
                [Mail(to=str(user.email), subject=subject, body=body, batch="staff")], urgent=True
            )
            told = _("Invited as %(role)s") % {"role": role.label.lower()}
            record(request.user, Topic.STAFF, told, colleague=user)
        context, form = {"invited": user, "link": link}, InvitationForm()
    context |= {"form": form, "members": members().order_by("email")}
    return render(request, "office/admin/staff.html", context)


def member(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(members(), pk=pk)
    posted, removing = request.method == "POST", "remove" in request.POST
    form = RoleForm(request.POST if posted and not removing else None, initial={"role": user.role})
    if removing or form.is_valid():
        role = None if removing else Role(form.cleaned_data["role"])
        try:
            with transaction.atomic():
                set_role(user, role)
                told = (
                    _("Made %(role)s") % {"role": role.label.lower()}
                    if role
                    else _("Removed from the staff")
                )
                record(request.user, Topic.STAFF, told, colleague=user)
        except LastAdministrator:
            messages.error(request, _("That is the only administrator. Appoint another first."))
            return redirect("office:member", pk)
        done = (
            _("The role of %(who)s is saved.") if role else _("%(who)s is removed, and signed out.")
        )
        messages.success(request, done % {"who": user})
        return redirect("office:home" if user == request.user else "office:staff")
    return render(request, "office/admin/member.html", {"form": form, "member": user})

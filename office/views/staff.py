"""Who works in the office, and in which role."""

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts import outbox
from accounts.http import SignedInRequest
from accounts.models import Mail, Role, User
from accounts.staff import LastAdministrator, invite, set_role
from trail.recording import Topic, record

ROLES = [
    (Role.VIEWER, gettext_lazy("Viewer: sees and downloads everything, and changes nothing")),
    (Role.MANAGER, gettext_lazy("Manager: also uploads, runs, edits and publishes")),
    (Role.ADMIN, gettext_lazy("Administrator: also manages staff, the audit trail and privacy")),
]


class RoleForm(forms.Form):
    role = forms.ChoiceField(
        label=gettext_lazy("Role"), choices=ROLES, widget=forms.RadioSelect, initial=Role.MANAGER
    )


class InvitationForm(RoleForm):
    email = forms.EmailField(label=gettext_lazy("E-mail address"), max_length=254)
    field_order = ["email", "role"]

    def clean_email(self) -> str:
        """A link would let one administrator sign in as a colleague who is at work already."""
        email: str = self.cleaned_data["email"].lower()
        if _members().filter(email=email, last_login__isnull=False).exists():
            raise forms.ValidationError(
                _("They are on the staff already. Change their role in the list.")
            )
        return email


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
    context |= {"form": form, "members": _members().order_by("email")}
    return render(request, "office/admin/staff.html", context)


def member(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(_members(), pk=pk)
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


def _members() -> QuerySet[User]:
    return User.objects.exclude(role="")

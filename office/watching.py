"""Puts what staff do and look at in the audit trail, so that no view can forget to.

Runs, edits of a result, publications and the administrators' pages make their own entries, in the
transaction of what they do.
"""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.http import SignedInRequest
from office.url_subjects import subject_of
from trail.recording import Topic, record

OWN_ENTRIES = {"runs", "run_again", "compare", "audit", "edit", "publish", "withdraw"}
CHANGES: dict[str, tuple[Topic, StrOrPromise]] = {
    "upload": (Topic.UPLOAD, _("Uploaded files")),
    "take": (Topic.UPLOAD, _("Took rows from an earlier round")),
    "upload_mapping": (Topic.UPLOAD, _("Corrected how an upload is read")),
    "accept_names": (Topic.UPLOAD, _("Accepted suggested names in an upload")),
    "confirm_upload": (Topic.UPLOAD, _("Confirmed an upload")),
    "discard_upload": (Topic.UPLOAD, _("Discarded an upload")),
    "new_term": (Topic.EDIT, _("Made a term")),
    "next_term": (Topic.EDIT, _("Copied a term")),
    "edit_term": (Topic.EDIT, _("Changed a term’s settings")),
    "delete_term": (Topic.EDIT, _("Deleted a term")),
    "new_round": (Topic.EDIT, _("Made a round")),
    "new_audit": (Topic.EDIT, _("Made a round for an audit")),
    "edit_round": (Topic.EDIT, _("Changed the round’s settings")),
    "delete_round": (Topic.EDIT, _("Deleted the round")),
    "new_row": (Topic.EDIT, _("Added a row")),
    "edit_row": (Topic.EDIT, _("Changed a row")),
    "remove_row": (Topic.EDIT, _("Removed a row")),
    "tool": (Topic.EDIT, _("Changed rules")),
    "renew": (Topic.EDIT, _("Renewed residents")),
    "form_settings": (Topic.EDIT, _("Changed the form")),
    "switch_form": (Topic.EDIT, _("Opened or closed the form")),
    "applicant": (Topic.EDIT, _("Changed their status or deadline")),
    "record_answer": (Topic.EDIT, _("Accepted or extended their offer")),
    "refuse_request": (Topic.EDIT, _("Turned down their request to move")),
    "redraw": (Topic.RUN, _("Drew a new seed")),
    "cancel_run": (Topic.RUN, _("Cancelled a run")),
    "mailing": (Topic.MAIL, _("Sent e-mail")),
}
OTHER_CHANGE = (Topic.EDIT, _("Changed a setting"))
ON_THEIR_BEHALF = (Topic.EDIT, _("Answered for them"))
VIEWS = {
    "placement": _("Looked at their result"),
    "envy_graph": _("Looked at their envy"),
    "applicant": _("Looked at their answers"),
    "edit_row": _("Looked at their row"),
    "remove_row": _("Looked at their row"),
    "appeal": _("Opened their appeal page"),
    "family_appeal": _("Opened their appeal page for the family"),
}
THEIR_OWN_PAGE = _("Looked at a page of theirs")


class TrailMiddleware(MiddlewareMixin):
    def process_view(
        self, request: SignedInRequest, view: Callable[..., HttpResponse], args: Any, kwargs: Any
    ) -> HttpResponse | None:
        match = request.resolver_match
        if not (match and match.namespace in ("office", "portal") and request.user.is_staff):
            return None
        if match.route.startswith("admin/"):
            return None
        before = subject_of(match) if request.method == "POST" else None  # it may be deleted
        response = view(request, *args, **kwargs)
        if entry := _entry(request, response, match.namespace, match.url_name or ""):
            round, identity = before or subject_of(match)
            detail = " ".join(kwargs[key] for key in ("name", "slug", "topic") if key in kwargs)
            text = f"{entry[1]} ({detail})" if detail and entry[0] != Topic.EXPORT else entry[1]
            if identity or (match.namespace == "office" and entry[0] != Topic.VIEW):
                record(request.user, entry[0], text, round, identity=identity)
        return response


def _entry(
    request: SignedInRequest, response: HttpResponse, namespace: str, name: str
) -> tuple[Topic, StrOrPromise] | None:
    if disposition := response.get("Content-Disposition"):
        # A marked copy has the name of the file that was uploaded, which could be a person's.
        file = _("a marked upload") if name == "marked_file" else _file_name(disposition)
        return Topic.EXPORT, _("Downloaded %(file)s") % {"file": file}
    if request.method == "POST":
        if response.status_code != 302 or _was_refused(request):
            return None
        if namespace == "portal":
            return ON_THEIR_BEHALF
        return None if name in OWN_ENTRIES else CHANGES.get(name, OTHER_CHANGE)
    told = THEIR_OWN_PAGE if namespace == "portal" else VIEWS.get(name)
    return (Topic.VIEW, told) if told and response.status_code == 200 else None


def _file_name(disposition: str) -> str:
    return str(parse_header_parameters(disposition)[1].get("filename", ""))


def _was_refused(request: SignedInRequest) -> bool:
    told: Any = messages.get_messages(request)
    refused = any(message.level == messages.ERROR for message in told)
    told.used = False  # the next page still shows them
    return refused

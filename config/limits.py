"""How large a request may be. It is refused by its stated length, before anything parses it."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from accounts.http import SignedInRequest

LARGEST_UPLOAD = 256 * 2**20  # over the limit of a file, so that the form can name the one at fault
LARGEST_FORM = 4 * 2**20  # for all who cannot upload


class RequestSizeMiddleware(MiddlewareMixin):
    def process_request(self, request: SignedInRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not length.isdecimal() or int(length) <= LARGEST_FORM:
            return None
        limit = LARGEST_UPLOAD if getattr(request.user, "may_edit", False) else LARGEST_FORM
        if int(length) <= limit:
            return None
        return render(request, "413.html", {"megabytes": limit // 2**20}, status=413)

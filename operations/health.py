from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from rounds.models import Term


@login_not_required
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    try:
        Term.objects.exists()
    except Error:
        return HttpResponse(_("The database does not answer.") + "\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")

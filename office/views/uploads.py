from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.http import SignedInRequest
from intake import uploads
from intake.models import Upload
from intake.stores import STORES
from office.forms import UploadForm
from office.steps import get_round, get_table, render_step, step_of

FAULTS_A_PAGE = 500


def upload(request: SignedInRequest, pk: int) -> HttpResponse:
    round, name = get_round(pk), request.GET.get("table", "")
    specs = [get_table(round, name)] if name else round.rules.tables
    has_rows = any(STORES[spec.name].rows(round).exists() for spec in specs)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(*posted, has_rows=has_rows)
    if form.is_valid():
        files = ((file.name, file.read()) for file in form.cleaned_data["files"])
        replace = form.cleaned_data.get("mode") == "replace"
        return redirect(uploads.receive(round, files, request.user, name, replace))
    context = {"form": form, "specs": specs, "spec": name and specs[0]}
    return render_step(request, round, step_of(specs[0]), "office/upload.html", context)


def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = _get_upload(pk)
    if request.htmx:  # the page is waiting for the worker
        waiting = upload.state == Upload.State.WAITING
        return HttpResponse(status=204) if waiting else HttpResponseClientRefresh()
    faults = Paginator(upload.preview.get("faults", []), FAULTS_A_PAGE)
    context = {
        "upload": upload,
        "preview": upload.preview,
        "faults": faults.get_page(request.GET.get("page")),
    }
    return render_step(request, upload.round, _step(upload), "office/upload_preview.html", context)


@require_POST
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = _get_upload(pk)
    try:
        uploads.confirm(upload, request.POST.get("digest", ""), request.POST.getlist("keep"))
    except uploads.StalePreview:
        if upload.state == Upload.State.READY:
            told = _("The round changed meanwhile, so nothing was stored. Check the new preview.")
            messages.warning(request, told)
    if upload.state != Upload.State.STORED:
        return redirect(upload)
    messages.success(request, _("The upload is stored."))
    return redirect(f"office:{_step(upload)}", upload.round_id)


@require_POST
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = _get_upload(pk)
    uploads.discard(upload)
    if upload.state == Upload.State.STORED:
        return redirect(upload)
    messages.info(request, _("The upload is discarded. Nothing was stored."))
    return redirect(f"office:{_step(upload)}", upload.round_id)


def _get_upload(pk: int) -> Upload:
    return get_object_or_404(Upload.objects.select_related("round__term"), pk=pk)


def _step(upload: Upload) -> str:
    return step_of(upload.round.rules.table(upload.table)) if upload.table else "data"

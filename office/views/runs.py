"""Step 3: choosing a mechanism and watching it work."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.http import SignedInRequest
from allocations.audits import own_run
from allocations.inputs import preflight
from allocations.models import Revision, Run
from allocations.runs import cancel_run, start_run, start_variants
from fairhall.engine.spreadsheets.faults import BadInput
from kinds.registry import PAGES
from office.forms.columns import RunForm
from office.guide_replies import take_advice
from office.steps import get_round, render_step


def run_step(request: SignedInRequest, pk: int) -> HttpResponse:
    round, chosen = get_round(pk), request.POST.get("mechanism")
    take_advice(request, round)
    advised = round.advice.get("mechanism")
    mechanisms = sorted(round.kind_spec.mechanisms, key=lambda m: m.key != advised)
    pages = PAGES[round.kind]
    preset = pages.preset(round) | round.advice.get("options", {})
    forms = {
        m.key: RunForm(m, preset, request.POST if m.key == chosen else None) for m in mechanisms
    }
    if chosen in forms and (form := forms[chosen]).is_valid():
        try:
            run = start_run(
                round, chosen, form.options, request.user, form.cleaned_data["time_limit"]
            )
            round.save(update_fields=["advice"])
            then = {"then": "compare"} if "compare" in request.POST else {}
            if then or pages.always_compares:
                start_variants(run, pages.alternatives(run).values(), request.user)
            return redirect(reverse("office:run", args=[run.pk], query=then))
        except BadInput as error:
            form.add_faults(error.faults[:20])
    checked = preflight(round, preset)
    context = {
        "preflight": checked,
        "advised": advised,
        "cards": [(m, forms[m.key], checked.refusals.get(m.key, [])) for m in mechanisms],
        "runs": round.runs.select_related("author").defer("given"),
        "redraws": round.redraws.select_related("author"),
    }
    return render_step(request, round, "runs", "office/runs.html", context)


def progress(request: SignedInRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("round__term"), pk=pk)
    if request.htmx:
        if not run.is_active:
            return HttpResponseClientRefresh()
        return render(request, "office/run.html#progress", {"run": run})
    if revision := run.revisions.only("run").last():
        if request.GET.get("then") == "compare":
            return redirect("office:compare", revision.pk)
        if request.GET.get("then") == "versus" and run.is_audit:
            return _beside_own_run(request, run, revision)
        return redirect(revision)
    return render_step(request, run.round, "runs", "office/run.html", {"run": run})


@require_POST
def cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if not cancel_run(run, request.user):
        messages.info(request, _("The run had already ended."))
    return redirect(run)


def _beside_own_run(request: SignedInRequest, audit: Run, revision: Revision) -> HttpResponse:
    own = own_run(audit)
    if own and own.is_active:
        return render_step(request, audit.round, "runs", "office/run.html", {"run": own})
    # A run around pins is whole only once its first edit has put them back.
    if other := own and own.revisions.only("run").filter(number=int(bool(own.pinned))).first():
        return redirect(reverse("office:versus", args=[revision.pk], query={"other": other.pk}))
    told = _("Fairhall’s own run on this data did not finish, so the audit is shown alone.")
    messages.warning(request, told)
    return redirect(revision)

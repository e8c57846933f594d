"""Help with choosing a kind of round and a mechanism. It stores nothing."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.http import SignedInRequest
from fairhall.engine.mechanisms.registry import find_mechanism
from kinds.guide import GuideProgress, GuideQuestion, follow
from office.guide_replies import START, as_query, progress_of
from office.steps import get_round
from rounds.models import Term


def for_newest_term(request: SignedInRequest) -> HttpResponse:
    if term := Term.objects.filter(anonymised_at=None).exclude(rounds__is_audit=True).first():
        return for_new_round(request, term.pk)
    return _guide(request, progress_of(request), reverse("office:new_term"), _("Start a new term"))


def for_new_round(request: SignedInRequest, pk: int) -> HttpResponse:
    action = _("Make this round in %(term)s") % {"term": get_object_or_404(Term, pk=pk)}
    return _guide(request, progress_of(request), reverse("office:new_round", args=[pk]), action)


def for_run(request: SignedInRequest, pk: int) -> HttpResponse:
    round = get_round(pk)
    progress = follow(START, [round.kind, *progress_of(request).keys[1:]])
    onward = reverse("office:runs", args=[round.pk])
    return _guide(request, progress, onward, _("Use this mechanism"), fixed=1)


def _guide(
    request: SignedInRequest, progress: GuideProgress, onward: str, action: str, fixed: int = 0
) -> HttpResponse:
    """The first `fixed` replies cannot be changed."""

    def address(keys: list[str], page: str = request.path) -> str:
        return f"{page}?{urlencode(as_query(keys))}".rstrip("?")

    given = [
        (asked.question, asked.replies[key].label, address(progress.keys[:place]))
        for place, (asked, key) in enumerate(progress.steps)
    ]
    context: dict[str, object] = {"given": given[fixed:], "cancel": onward}
    if isinstance(progress.end, GuideQuestion):
        replies = [
            (reply, address([*progress.keys, key])) for key, reply in progress.end.replies.items()
        ]
        context |= {"question": progress.end.question, "replies": replies}
        return render(request, "office/guide/question.html", context)
    kind, mechanism = find_mechanism(progress.end.mechanism)
    context |= {
        "advice": progress.end,
        "kind": kind,
        "mechanism": mechanism,
        "onward": address(progress.keys, onward),
        "action": action,
    }
    return render(request, "office/guide/advice.html", context)

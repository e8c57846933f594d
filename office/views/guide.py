"""Help with choosing a kind of round and a mechanism. It stores nothing."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.http import SignedInRequest
from fairhall.engine.mechanisms.registry import find_mechanism
from kinds.guide import Fork, Path, follow
from office.guide_replies import START, as_query, path_of
from office.steps import get_round
from rounds.models import Term


def for_newest_term(request: SignedInRequest) -> HttpResponse:
    if term := Term.objects.filter(anonymised_at=None).exclude(rounds__is_audit=True).first():
        return for_new_round(request, term.pk)
    return _guide(request, path_of(request), reverse("office:new_term"), _("Start a new term"))


def for_new_round(request: SignedInRequest, pk: int) -> HttpResponse:
    action = _("Make this round in %(term)s") % {"term": get_object_or_404(Term, pk=pk)}
    return _guide(request, path_of(request), reverse("office:new_round", args=[pk]), action)


def for_run(request: SignedInRequest, pk: int) -> HttpResponse:
    round = get_round(pk)
    path = follow(START, [round.kind, *path_of(request).keys[1:]])
    onward = reverse("office:runs", args=[round.pk])
    return _guide(request, path, onward, _("Use this mechanism"), settled=1)


def _guide(
    request: SignedInRequest, path: Path, onward: str, action: str, settled: int = 0
) -> HttpResponse:
    """The first `settled` replies cannot be changed."""

    def address(keys: list[str], page: str = request.path) -> str:
        return f"{page}?{urlencode(as_query(keys))}".rstrip("?")

    given = [
        (fork.question, fork.replies[key].label, address(path.keys[:place]))
        for place, (fork, key) in enumerate(path.steps)
    ]
    context: dict[str, object] = {"given": given[settled:], "cancel": onward}
    if isinstance(path.end, Fork):
        replies = [(reply, address([*path.keys, key])) for key, reply in path.end.replies.items()]
        context |= {"question": path.end.question, "replies": replies}
        return render(request, "office/guide/question.html", context)
    kind, mechanism = find_mechanism(path.end.mechanism)
    context |= {
        "advice": path.end,
        "kind": kind,
        "mechanism": mechanism,
        "onward": address(path.keys, onward),
        "action": action,
    }
    return render(request, "office/guide/advice.html", context)

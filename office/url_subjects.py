"""The round and the person that an address is about."""

from django.apps import apps
from django.urls import ResolverMatch

from rounds.models import Round
from students.models import Identity

# By the first part of a path: the model of its `pk`, and the way to its round and its person.
SUBJECTS = {
    "rounds": ("rounds.Round", "pk", ""),
    "uploads": ("intake.Upload", "round", ""),
    "runs": ("allocations.Run", "round", ""),
    "results": ("allocations.Revision", "run__round", ""),
    "applicants": ("students.Applicant", "round", "identity"),
    "placements": ("allocations.Placement", "revision__run__round", "identity"),
    "offers": ("allocations.Offer", "applicant__round", "applicant__identity"),
    "requests": ("allocations.MoveRequest", "applicant__round", "applicant__identity"),
    "check": ("students.Submission", "applicant__round", "applicant__identity"),
    "request": ("students.Friendship", "other__round", "other__identity"),
}
SUBJECTS |= {"result": SUBJECTS["placements"], "offer": SUBJECTS["offers"]}
SUBJECTS |= dict.fromkeys(("as", "intake", "form", "answers", "move"), SUBJECTS["applicants"])


def subject_of(match: ResolverMatch) -> tuple[Round | None, Identity | None]:
    part, kwargs = match.route.removeprefix("my/").split("/")[0], match.kwargs
    if part not in SUBJECTS or "pk" not in kwargs:
        return None, None
    model, to_round, to_identity = SUBJECTS[part]
    rows = apps.get_model(model).objects.filter(pk=kwargs["pk"])
    round = Round.objects.filter(pk__in=rows.values(to_round)).select_related("term").first()
    if round and "row" in kwargs:  # of any table; only those of a roster are people
        listed = round.applicants.filter(pk=kwargs["row"], identity__roster=kwargs["name"])
        return round, Identity.objects.filter(pk__in=listed.values("identity")).first()
    people = Identity.objects.filter(pk__in=rows.values(to_identity)) if to_identity else None
    return round, None if people is None else people.first()

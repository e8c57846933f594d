"""The made-up campus of `fairhall demo`."""

from datetime import timedelta

from django.core.management import CommandError
from django.db import connection, transaction

from accounts.links import sign_in_link
from accounts.models import Role, User
from allocations.execution import execute
from allocations.publishing import publish
from allocations.runs import start_run
from intake.plans import apply_plan, make_plan
from kinds.interface import SampleRound
from kinds.registry import PAGES
from rounds.models import Round, Term

OFFICER = "officer@demo.example.edu"
STUDENTS = 400


def refuse_real_database() -> None:
    tables = connection.introspection.table_names()
    if User._meta.db_table not in tables:
        foreign = bool(tables)
    else:
        used = User.objects.exists() or Term.objects.exists()
        foreign = used and not User.objects.filter(email=OFFICER).exists()
    if foreign:
        raise CommandError(
            "This database holds something other than the demo. "
            "Unset DATABASE_URL, or point it at an empty database."
        )


def load() -> dict[str, str]:
    """Make the campus unless it is there, and return links that sign in."""
    officer = User.objects.filter(email=OFFICER).first() or _make_campus()
    return {"Staff": sign_in_link(officer, timedelta(days=7))}


@transaction.atomic  # nothing else runs yet, and an interrupted start leaves no half campus
def _make_campus() -> User:
    officer = User.objects.create(email=OFFICER, name="Demo Officer", role=Role.ADMIN)
    term = Term.objects.create(name="Autumn 2027")
    for kind, pages in PAGES.items():
        for sample in pages.samples(STUDENTS):
            _make_round(term, kind, sample, officer)
    return officer


def _make_round(term: Term, kind: str, sample: SampleRound, officer: User) -> None:
    round = Round.objects.create(term=term, name=sample.name, kind=kind, seed=sample.seed)
    apply_plan(round, make_plan(round, sample.tables))
    if sample.published_by:
        run = start_run(round, sample.published_by, {}, officer)
        execute(run.pk)
        publish(run.revisions.get(), officer, after=0)

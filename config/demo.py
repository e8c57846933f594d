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
from students.models import Identity

OFFICER = "officer@demo.example.edu"
STUDENTS, FEWEST_STUDENTS, MOST_STUDENTS = 600, 50, 200_000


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


def load(students: int) -> dict[str, str]:
    """Make a campus of this size unless it is there, and return links that sign in."""
    staff = {"name": "Demo Officer", "role": Role.ADMIN}
    officer, _ = User.objects.get_or_create(email=OFFICER, defaults=staff)
    name = "Autumn 2027" + ("" if students == STUDENTS else f", {students:,} students")
    if not Term.objects.filter(name=name).exists():
        _make_term(name, students, officer)
    return {"Staff": sign_in_link(officer, timedelta(days=7))}


@transaction.atomic  # nothing else runs yet, and an interrupted start leaves no half campus
def _make_term(name: str, students: int, officer: User) -> None:
    term = Term.objects.create(name=name)
    for kind, pages in PAGES.items():
        for sample in pages.samples(students, first_id=Identity.objects.count() + 1):
            _make_round(term, kind, sample, officer)


def _make_round(term: Term, kind: str, sample: SampleRound, officer: User) -> None:
    round = Round.objects.create(term=term, name=sample.name, kind=kind, seed=sample.seed)
    apply_plan(round, make_plan(round, sample.tables))
    if sample.published_by:
        run = start_run(round, sample.published_by, {}, officer)
        execute(run.pk)
        publish(run.revisions.get(), officer, after=0)

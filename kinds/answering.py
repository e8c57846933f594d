"""An applicant's way through the form: fill in, check, submit."""

import hashlib
import json
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import outbox
from accounts.models import User
from kinds.questions.base import Question
from kinds.questions.requests import RequestQuestion
from kinds.registry import PAGES
from rounds.models import Round, Term
from rounds.prepared import Prepared
from students.letters import letter
from students.models import Applicant, Friendship, Submission
from trail.recording import record_for

Answers = dict[str, Any]


class Outcome(Enum):
    ACCEPTED = auto()
    LATE = auto()
    OVERTAKEN = auto()  # other answers were stored since this form was opened
    OUTDATED = auto()  # it names something that is no longer on offer
    TOO_MANY = auto()  # accepting a request would name more people than they may


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    lines: list[tuple[str, str]]
    if_empty: str


def form_settings(round: Round) -> dict[str, Any]:
    stored = round.questionnaire.settings if hasattr(round, "questionnaire") else {}
    return PAGES[round.kind].form_settings.defaults() | stored


def questions_for(applicant: Applicant) -> list[Question]:
    return PAGES[applicant.round.kind].questions(applicant, form_settings(applicant.round))


def request_questions(applicant: Applicant) -> dict[str, RequestQuestion]:
    return {q.key: q for q in questions_for(applicant) if isinstance(q, RequestQuestion)}


def stored_answers(questions: list[Question]) -> Answers:
    return {question.key: question.stored() for question in questions}


def digest(answers: Answers) -> str:
    return hashlib.sha256(json.dumps(answers, sort_keys=True).encode()).hexdigest()


def describe(questions: list[Question], answers: Answers) -> list[Section]:
    asked = (question for question in questions if question.key in answers)
    return [
        Section(q.key, str(q.title), q.describe(answers[q.key]), str(q.if_empty)) for q in asked
    ]


@transaction.atomic
def submit(submission: Submission, staff: User | None = None, *, replacing: str = "") -> Outcome:
    """Make a draft count, whole or not at all. Whatever the outcome, the draft is kept.

    `staff` is the member of staff who answers in the applicant's place, if any.
    `replacing` is the digest of newer answers that the applicant has seen and agreed to replace.
    """
    applicant, submission.entered_by = submission.applicant, staff
    _lock(applicant)
    if not (now := _standing.first(submission.pk)):
        raise Submission.DoesNotExist
    submission.state, applicant.extra, applicant.extended_until, applicant.round.term.edition = now
    if submission.counted:  # a double click
        return Outcome.ACCEPTED
    if not (staff or applicant.deadline):
        submission.state = Submission.State.LATE
        submission.save()
        return Outcome.LATE
    questions = questions_for(applicant)
    answered = [question for question in questions if question.key in submission.answers]
    if any(question.outdated(submission.answers[question.key]) for question in answered):
        return Outcome.OUTDATED
    harmless = (submission.based_on, replacing, digest(submission.answers))
    if digest(stored_answers(questions)) not in harmless:
        return Outcome.OVERTAKEN

    for question in answered:
        question.save(submission.answers[question.key])
    submission.state = Submission.State.ACCEPTED
    submission.save()
    record_for(staff, applicant, _("Answered for them"))
    if applicant.identity.email:
        sections = describe(questions, submission.answers)
        facts: Answers = {
            "submission": submission,
            "sections": sections,
            "deadline": applicant.deadline,
        }
        outbox.post(
            [letter(applicant.round, applicant.identity, "receipt", **facts)],
            urgent=True,
            can_wait=True,
        )
    return Outcome.ACCEPTED


@transaction.atomic
def accept_request(applicant: Applicant, asked: Friendship, staff: User | None = None) -> Outcome:
    """Name in return whoever has asked to share with this applicant."""
    applicant.round.lock_term()
    question = request_questions(applicant).get(asked.kind)
    if not (question and applicant.deadline):
        return Outcome.LATE
    before = question.stored()
    if not question.accept(asked):
        return Outcome.TOO_MANY
    if (names := question.stored()) != before:
        applicant.submissions.create(
            answers={question.key: names}, state=Submission.State.ADDED, entered_by=staff
        )
        record_for(staff, applicant, _("Accepted a request to share for them"))
    return Outcome.ACCEPTED


def _lock(applicant: Applicant) -> None:
    """Keep out the office's changes to the term, and other answers of this applicant only.

    With the whole term locked, everyone who submits would queue behind everyone else.
    """
    if connection.vendor != "postgresql":  # SQLite has one writer at a time anyway
        return
    with connection.cursor() as cursor:  # Django has no shared locks
        for model, pk, mode in (
            (Term, applicant.round.term_id, "SHARE"),
            (Applicant, applicant.pk, "NO KEY UPDATE"),  # others may still name them
        ):
            cursor.execute(f"SELECT 1 FROM {model._meta.db_table} WHERE id = %s FOR {mode}", [pk])


@Prepared
def _standing(submission: int) -> QuerySet[Submission, Any]:
    """What may have changed while the lock was awaited."""
    own = Submission.objects.filter(pk=submission)
    return own.values_list(
        "state", "applicant__extra", "applicant__extended_until", "applicant__round__term__edition"
    )

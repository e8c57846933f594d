"""Making a revision the round's assignment, and taking it back."""

from datetime import date

from django.db import transaction
from django.db.models import Max
from django.template.defaultfilters import date as format_date
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from allocations.beds import deal_beds, store_beds
from allocations.entries import earliest_day, new_entries, store_entries
from allocations.input_changes import compare_with_today
from allocations.models import Entry, Publication, Revision
from allocations.offers import follow_entries
from rounds.models import Round
from students.models import Questionnaire
from trail.recording import Topic, record


class CannotPublish(Exception):
    def __init__(self, reasons: list[str]) -> None:
        super().__init__(reasons)
        self.reasons = reasons


class BadEffectiveDate(CannotPublish):
    """Another effective date would do."""


def last_version(round: Round) -> int:
    number: int = round.publications.aggregate(last=Max("number", default=0))["last"]
    return number


def current_version(round: Round) -> Publication | None:
    return round.publications.filter(is_current=True).first()


@transaction.atomic
def publish(
    revision: Revision,
    author: User | None,
    *,
    after: int,
    effective_on: date | None = None,
    note: str = "",
) -> Publication:
    """`after` is the last version that the author has seen. Raises CannotPublish."""
    round = revision.run.round
    round.lock_term()
    if (last := last_version(round)) != after:
        told = _("Version %(number)s was published while this page was open. Look at it first.")
        raise CannotPublish([told % {"number": last}])
    since = revision.run.revisions.filter(number__gt=revision.number)
    if later := since.only("run", "number").last():
        told = _("This result has been edited since. Look at %(later)s first.")
        raise CannotPublish([told % {"later": str(later).lower()}])
    if obstacles := compare_with_today(revision).obstacles:
        raise CannotPublish(obstacles)
    beds = deal_beds(revision)
    entries = new_entries(round, revision, beds)
    store_beds(revision, beds)
    if not revision.run.is_binding:  # a later change leaves a late applicant's form open
        Questionnaire.objects.filter(round=round).update(is_open=False)
        round.applicants.exclude(extended_until=None).update(extended_until=None)
    version = Publication(revision=revision, author=author, note=note)
    return _record(round, version, entries, effective_on)


@transaction.atomic
def withdraw(round: Round, author: User) -> None:
    """It takes a number of its own, so that billing learns of it as of any change."""
    round.lock_term()
    if current := current_version(round):
        round.occupancies.all().delete()
        version = Publication(
            revision_id=current.revision_id, author=author, is_current=False, is_withdrawal=True
        )
        _record(round, version, new_entries(round, None, []), None)


def _record(
    round: Round, version: Publication, entries: list[Entry], day: date | None
) -> Publication:
    earliest, today = earliest_day(round, entries), timezone.localdate()
    if day and day > (round.term.ends_on or day):
        told = _("The term ends on %(day)s. Choose that day or an earlier one.")
        raise BadEffectiveDate([told % {"day": format_date(round.term.ends_on, "j F Y")}])
    if day and earliest and round.term.within(day) < earliest:
        told = _(
            "A bed that this gives out is somebody else’s until %(day)s. "
            "Choose that day or a later one."
        )
        raise BadEffectiveDate([told % {"day": format_date(earliest, "j F Y")}])
    version.round, version.number = round, last_version(round) + 1
    version.effective_on = day or max(today, earliest or today)
    round.publications.update(is_current=False)
    version.save()
    store_entries(version, entries)
    told = (
        _("Withdrew %(result)s, as %(version)s")
        if version.is_withdrawal
        else _("Published %(result)s as %(version)s")
    )
    words = {"result": str(version.revision).lower(), "version": str(version).lower()}
    record(version.author, Topic.PUBLICATION, told % words, round)
    if not version.is_withdrawal:  # answers stand, in case the result comes back
        follow_entries(round, entries)
    return version

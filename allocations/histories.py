"""Every change to one applicant's place in a round."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext as _

from accounts.models import User
from allocations.models import Entry, Publication, Revision
from students.models import Applicant


@dataclass(frozen=True)
class HistoryItem:
    """`action` and `note` may tell of other people, so they are for staff alone."""

    at: datetime
    author: User | None
    source: str
    action: str
    note: str
    told: tuple[str, ...] = ()  # of a hand edit
    entry: Entry | None = None  # of a version
    effective_on: date | None = None
    was_published: bool = True  # whether it, or a later edit of its run, ever was


def history_of(applicant: Applicant) -> list[HistoryItem]:
    """Oldest first."""
    round = applicant.round
    versions = list(round.publications.select_related("author").order_by("number"))
    revisions = (
        Revision.objects.filter(run__round=round)
        .select_related("author", "run")
        .only("number", "action", "author", "note", "moves", "pins", "created_at", "run__number")
        .order_by("run", "number")
    )
    by_pk = {revision.pk: revision for revision in revisions}
    first: dict[int, Publication] = {}  # by run
    for version in versions:
        first.setdefault(by_pk[version.revision_id].run_id, version)
    events = [
        *_edits(applicant, by_pk, versions, first),
        *_versions(applicant, by_pk, versions, first),
    ]
    return sorted(events, key=lambda event: event.at)


def _edits(
    applicant: Applicant,
    revisions: dict[int, Revision],
    versions: list[Publication],
    first: dict[int, Publication],
) -> Iterator[HistoryItem]:
    """An edit after publication is a version, and is listed as that."""
    later = {v.revision_id for v in versions} - {v.revision_id for v in first.values()}
    last = {revisions[v.revision_id].run_id: revisions[v.revision_id].number for v in versions}
    code, was_pinned = applicant.identity.code, False
    for revision in revisions.values():
        told = list(_moves(applicant, revision)) if revision.pk not in later else []
        is_pinned = not applicant.round.kind_spec.gives_out_rooms and code in revision.pins
        # A pin leaves the round with its holder, and comes back with them.
        goes_along = revision.action not in (Revision.Action.PIN, Revision.Action.UNPIN) and any(
            who == code and None in (old, new) for who, old, new in revision.moves
        )
        if is_pinned != was_pinned and not goes_along:
            told.append(_("Pinned, so as not to be moved.") if is_pinned else _("Unpinned."))
        was_pinned = is_pinned
        if told and revision.number:
            yield HistoryItem(
                revision.created_at,
                revision.author,
                str(revision),
                revision.get_action_display(),
                revision.note,
                tuple(told),
                was_published=revision.number <= last.get(revision.run_id, 0),
            )


def _moves(applicant: Applicant, revision: Revision) -> Iterator[str]:
    code = applicant.identity.code
    for subject, old, new in revision.moves:
        words = {"room": subject, "old": old, "new": new}
        if applicant.round.kind_spec.gives_out_rooms:
            if code in (old, new):
                yield (_("Gained %(room)s.") if new == code else _("Gave up %(room)s.")) % words
        elif subject == code and old and new:
            yield _("Moved from %(old)s to %(new)s.") % words
        elif subject == code and (old or new):
            yield (_("Placed in %(new)s.") if new else _("Taken out of %(old)s.")) % words


def _versions(
    applicant: Applicant,
    revisions: dict[int, Revision],
    versions: list[Publication],
    first: dict[int, Publication],
) -> Iterator[HistoryItem]:
    own = Entry.objects.filter(identity=applicant.identity_id, publication__round=applicant.round)
    entries, seen = {entry.publication_id: entry for entry in own}, set()
    for version in versions:
        revision = revisions[version.revision_id]
        is_change = version != first[revision.run_id] and revision.pk not in seen
        seen.add(revision.pk)
        if (entry := entries.get(version.pk)) is None:
            continue
        plain = _("Publication withdrawn") if version.is_withdrawal else _("Publication")
        yield HistoryItem(
            version.created_at,
            version.author,
            str(version),
            revision.get_action_display() if is_change else plain,
            version.note or (revision.note if is_change else ""),
            entry=entry,
            effective_on=applicant.round.term.within(version.effective_on),
        )

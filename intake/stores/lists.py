"""Tables whose rows are entries in an applicant's list."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

from django.db.models import Model, Q, QuerySet

from fairhall.engine.spreadsheets.cells import format_cell
from fairhall.engine.spreadsheets.faults import Fault
from fairhall.engine.spreadsheets.schema import TableSpec, Type
from intake.changes import Change, Row
from intake.stores.base import Store, batches, form_answers_replaced
from rounds.models import Round
from rounds.search import matching
from students.models import Friendship, Preference, Source


class ListStore(Store):
    model: type[Model]
    unique_fields: tuple[str, ...]
    other_fields: tuple[str, ...] = ()

    @abstractmethod
    def entry(self, spec: TableSpec, row: Row, applicants: Mapping[str, int]) -> Model:
        """A new instance for this row; `applicants` has each ID's primary key."""

    def owners(self, round: Round) -> str:
        """The roster of those whose lists these are."""
        return round.kind_spec.applicants

    def rows(self, round: Round) -> QuerySet[Any]:
        own = {"applicant__round": round, "applicant__identity__roster": self.owners(round)}
        return self.model._default_manager.filter(**own)

    def notices(self, round: Round, change: Change) -> list[Fault]:
        spec = change.spec
        replaced = {change.key(row) for row in change.removed + [was for was, _ in change.changed]}
        typed = self.rows(round).filter(source=Source.FORM)
        keys = typed.values_list(*(self.paths(spec)[name] for name in spec.key))
        return form_answers_replaced(spec, {key[0] for key in keys if key in replaced})

    def write(self, round: Round, change: Change) -> None:
        spec, manager = change.spec, self.model._default_manager
        if removed := {change.key(row) for row in change.removed}:
            stored = self.rows(round).values_list("pk", *(self.paths(spec)[c] for c in spec.key))
            for batch in batches([row[0] for row in stored if row[1:] in removed]):
                manager.filter(pk__in=batch).delete()
        applicants = dict(
            round.applicants.filter(identity__roster=self.owners(round)).values_list(
                "identity__code", "pk"
            )
        )
        for batch in batches(change.added):
            manager.bulk_create([self.entry(spec, row, applicants) for row in batch])
        for batch in batches(change.changed):
            manager.bulk_create(
                [self.entry(spec, now, applicants) for _, now in batch],
                update_conflicts=True,
                unique_fields=self.unique_fields,
                update_fields=self.other_fields,
            )


class PreferenceStore(ListStore):
    model = Preference
    kept_as_text = (Type.DECIMAL, Type.MONEY)
    unique_fields = ("applicant", "choice")
    other_fields = ("rank", "value", "source")

    def paths(self, spec: TableSpec) -> Mapping[str, str]:
        own = {name: name for name in ("choice", "rank", "value") if name in spec.names}
        return {spec.key[0]: "applicant__identity__code"} | own

    def search(self, text: str) -> Q:
        return matching("applicant__search", text) | Q(choice__icontains=text)

    def entry(self, spec: TableSpec, row: Row, applicants: Mapping[str, int]) -> Preference:
        return Preference(
            applicant_id=applicants[row[spec.key[0]]],
            choice=row["choice"],
            rank=row.get("rank"),
            value=""
            if row.get("value") is None
            else format_cell(spec.column("value"), row["value"]),
        )


class FriendStore(ListStore):
    model = Friendship
    unique_fields = ("applicant", "other", "kind")

    def rows(self, round: Round) -> QuerySet[Any]:
        return super().rows(round).filter(other__isnull=False).exclude(kind=Friendship.Kind.GROUP)

    def separations(self, round: Round) -> QuerySet[Any]:
        return self.rows(round) & Friendship.objects.separations()

    def write(self, round: Round, change: Change) -> None:
        super().write(round, change)
        # The student's request stays beside the office's own, unlinked, and takes its place if
        # the office removes it.
        for entry in self._taken_over(round, change):
            Friendship.objects.filter(pk=entry.pk).update(source=Source.OFFICE, typed="")
            entry.applicant.friendships.create(
                kind=entry.kind, typed=entry.typed, source=Source.FORM
            )

    def alters(self, round: Round, change: Change) -> bool:
        return bool(change or self._taken_over(round, change))

    def _taken_over(self, round: Round, change: Change) -> list[Friendship]:
        """A separation that the office states too becomes its own, which no student can undo."""
        asked = self.separations(round).filter(source=Source.FORM)
        return [
            entry
            for entry in asked.select_related("applicant__identity", "other__identity")
            if (entry.applicant.identity.code, entry.other.identity.code, entry.kind)
            in change.given
        ]

    def paths(self, spec: TableSpec) -> Mapping[str, str]:
        return {
            "student_id": "applicant__identity__code",
            "other_id": "other__identity__code",
            "kind": "kind",
        }

    def search(self, text: str) -> Q:
        return matching("applicant__search", text) | matching("other__search", text)

    def entry(self, spec: TableSpec, row: Row, applicants: Mapping[str, int]) -> Friendship:
        return Friendship(
            applicant_id=applicants[row["student_id"]],
            other_id=applicants[row["other_id"]],
            kind=row.get("kind", Friendship.Kind.FRIEND),
        )


class ScoreStore(PreferenceStore):
    """A community's scores are its preferences over students."""

    def __init__(self, roster: str) -> None:
        self.roster = roster

    def owners(self, round: Round) -> str:
        return self.roster

    def paths(self, spec: TableSpec) -> Mapping[str, str]:
        return {"community": "applicant__identity__code", "student_id": "choice", "score": "value"}

    def entry(self, spec: TableSpec, row: Row, applicants: Mapping[str, int]) -> Preference:
        score = format_cell(spec.column("score"), row["score"])
        return Preference(
            applicant_id=applicants[row["community"]], choice=row["student_id"], value=score
        )

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from fairhall.engine.mechanisms.shared_rooms.tables import HABIT_PREFIX, SAME_PREFIX
from fairhall.engine.spreadsheets.schema import TableSpec
from intake.changes import Row
from intake.stores import STORES
from intake.stores.base import batches
from kinds.shared_rooms.tools.ages import SetAgeBands
from kinds.shared_rooms.tools.tags import TagAction, tags_in
from kinds.tools.bulk import BulkAction, BulkTool, Facet, cell
from rounds.models import Round
from students.models import Applicant


class TagQualifications(TagAction):
    title = gettext_lazy("Tag what they qualify for")
    about = gettext_lazy(
        "Such as: honours. It lets them into the rooms that are reserved for that tag."
    )
    column = "tags"


class TagNeeds(TagAction):
    title = gettext_lazy("Tag what they need")
    about = gettext_lazy("Such as: ground floor. They get a room with that tag, or none.")
    column = "requires"


class SetSharedAnswer(BulkAction):
    title = gettext_lazy("Set an answer that roommates must share")
    about = gettext_lazy(
        "Such as smoking: yes. Only students with equal answers share a room or a suite, "
        "and no answer counts as one of its own."
    )

    topic = forms.CharField(label=gettext_lazy("Topic"), max_length=50)
    answer = forms.CharField(label=gettext_lazy("Their answer"), max_length=100, required=False)

    def clean_topic(self) -> str:
        if not (topic := slugify(self.cleaned_data["topic"], allow_unicode=True)):
            raise forms.ValidationError(_("Enter a word, such as smoking."))
        return str(topic).replace("-", "_")

    def cells(self, row: Row) -> Row:
        return {SAME_PREFIX + self.cleaned_data["topic"]: self.cleaned_data["answer"].lower()}


class SetPriority(BulkAction):
    title = gettext_lazy("Set their priority")
    about = gettext_lazy(
        "Lower goes first. Under Run, choose whether it also earns the better room."
    )

    priority = forms.DecimalField(
        label=gettext_lazy("Priority"),
        help_text=gettext_lazy("Empty is last."),
        max_digits=12,
        required=False,
    )

    def cells(self, row: Row) -> Row:
        return {"priority": self.cleaned_data["priority"]}


class SetStatus(BulkAction):
    title = gettext_lazy("Say whether they take part")
    about = gettext_lazy(
        "Runs and e-mails leave out the withdrawn and the ineligible. Their answers are kept."
    )

    status = forms.ChoiceField(
        label=gettext_lazy("Status"), choices=Applicant.Status, widget=forms.RadioSelect
    )

    def apply(self, round: Round, spec: TableSpec, rows: list[Row]) -> str:
        for batch in batches([row["student_id"] for row in rows]):
            round.applicants.filter(identity__code__in=batch).update(
                status=self.cleaned_data["status"]
            )
        return _("Saved for %(count)s.") % {"count": len(rows)}


class StudentRules(BulkTool):
    slug = "student-rules"
    title = gettext_lazy("Rules for students")
    action = gettext_lazy("Set rules for students")
    table = "students"
    actions = {
        "qualifies": TagQualifications,
        "needs": TagNeeds,
        "share": SetSharedAnswer,
        "ages": SetAgeBands,
        "priority": SetPriority,
        "status": SetStatus,
    }

    def state(self) -> str:
        return _("Tag students, work out age bands, set priorities, or mark who has withdrawn.")

    def rows(self) -> list[Row]:
        applicants = self.round.applicants
        answered = set(applicants.answered().values_list("identity__code", flat=True))
        statuses = {
            code: (_("Answered") if code in answered else _("Not answered"))
            if status == Applicant.Status.ACTIVE
            else str(Applicant.Status(status).label)
            for code, status in applicants.values_list("identity__code", "status")
        }
        return [row | {"@status": statuses[row["student_id"]]} for row in super().rows()]

    def facets(self) -> dict[str, tuple[StrOrPromise, Facet]]:
        return {
            "status": (_("Status"), lambda row: [row["@status"]]),
            "pool": cell(self.spec, "pool"),
            "priority": cell(self.spec, "priority"),
            "tag": (_("Tag"), tags_in("tags")),
            **{f"column-{name}": cell(self.spec, name) for name in self._further()},
        }

    def columns(self) -> dict[str, StrOrPromise]:
        return {
            "student_id": _("ID"),
            "name": _("Name"),
            "@status": _("Status"),
            "priority": _("Priority"),
            "tags": _("Tags"),
            "requires": _("Needs"),
            **{name: name for name in self._further() if name.startswith(SAME_PREFIX)},
        }

    def _further(self) -> list[str]:
        stored = STORES[self.table].extra_names(self.round) - set(self.spec.names)
        return sorted(name for name in stored if not name.startswith(HABIT_PREFIX))

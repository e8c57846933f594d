from typing import ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from fairhall.engine.mechanisms.shared_rooms.problem import split_tags
from intake.changes import Row
from kinds.tools.bulk import BulkAction, Facet


class TagAction(BulkAction):
    column: ClassVar[str]

    tag = forms.CharField(label=_("Tag"), max_length=100)
    change = forms.ChoiceField(
        label=_("Change"),
        choices={"add": _("Add it"), "remove": _("Take it off")},
        initial="add",
        widget=forms.RadioSelect,
    )

    def cells(self, row: Row) -> Row:
        own, given = split_tags(row[self.column]), split_tags(self.cleaned_data["tag"])
        tags = own | given if self.cleaned_data["change"] == "add" else own - given
        return {self.column: "; ".join(sorted(tags))}


def tags_in(column: str) -> Facet:
    return lambda row: sorted(split_tags(row[column]))

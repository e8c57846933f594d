"""Deciding what the unknown names of a refused upload stand for."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from intake.corrections import LEFT_OUT
from intake.unknown_names import UnknownName

MOST_ASKED = 100  # at once; a file with more was likely meant for another roster
MEANS, LEAVE_OUT = "means:", "leave_out"


class UnknownNamesForm(forms.Form):
    """One tick for all full names that match the roster, and a question for each other name."""

    def __init__(self, names: Sequence[UnknownName], data: Any = None) -> None:
        super().__init__(data)
        self.matched = [name for name in names if name.is_full_name]
        self.others = [name for name in names if not name.is_full_name]
        self.not_asked = len(self.others[MOST_ASKED:])
        if count := len(self.matched):
            label = ngettext(
                "Accept %(count)s full name that matches exactly one person on the roster",
                "Accept %(count)s full names that each match exactly one person on the roster",
                count,
            ) % {"count": intcomma(count)}
            self.fields["by_full_name"] = forms.BooleanField(
                label=label, required=False, initial=True
            )
        for number, name in enumerate(self.others[:MOST_ASKED]):
            self.fields[f"name_{number}"] = _question(name)
            self.fields[f"meant_{number}"] = forms.CharField(
                label=_("Or correct it to"), max_length=254, required=False
            )
        if sum(map(_may_go_unseen, self.others)) > 1:
            self.fields["rest"] = forms.BooleanField(
                label=_("Leave out every name that is not decided above"), required=False
            )

    @property
    def questions(self) -> list[tuple[UnknownName, forms.BoundField, forms.BoundField]]:
        asked = enumerate(self.others[:MOST_ASKED])
        return [(name, self[f"name_{n}"], self[f"meant_{n}"]) for n, name in asked]

    def decided(self, mapping: dict[str, Any]) -> dict[str, Any]:
        """The parts of an upload's mapping that hold these decisions, with the earlier ones."""
        given = self.cleaned_data
        names = {table: dict(pairs) for table, pairs in mapping.get("names", {}).items()}
        left_out = {table: dict(cells) for table, cells in mapping.get(LEFT_OUT, {}).items()}
        for name in self.matched if given.get("by_full_name") else ():
            names.setdefault(name.table, {})[name.cell] = next(iter(name.likely))
        for number, name in enumerate(self.others):
            answer = given.get(f"name_{number}", "")
            chosen = answer.removeprefix(MEANS) if answer.startswith(MEANS) else ""
            if meant := given.get(f"meant_{number}") or chosen:
                pairs = names.setdefault(name.table, {})
                # The unknown name may itself be an earlier correction, with a slip in it.
                pairs |= {cell: meant for cell, earlier in pairs.items() if earlier == name.cell}
                pairs[name.cell] = meant
            elif answer == LEAVE_OUT or (given.get("rest") and _may_go_unseen(name)):
                left_out.setdefault(name.table, {})[name.cell] = name.is_guarded
        return {"names": names, LEFT_OUT: left_out}


def _may_go_unseen(name: UnknownName) -> bool:
    return name.is_in_list and not name.is_guarded


def _question(name: UnknownName) -> forms.ChoiceField:
    choices = [
        (MEANS + key, _("It means %(name)s") % {"name": f"{key} ({details})" if details else key})
        for key, details in name.likely.items()
    ]
    if name.is_in_list:
        choices.append((LEAVE_OUT, _("Leave it out")))
    # An ID, an address or a person's name that is nearly right may be somebody else's.
    is_safe = [*name.likely.values()] == [""] and not re.search(r"[\d@]", name.cell)
    return forms.ChoiceField(
        choices=choices,
        widget=forms.RadioSelect,
        required=False,
        initial=choices[0][0] if is_safe and not name.is_guarded else None,
    )

"""Choosing who stays."""

import re
from collections.abc import Sequence

from django.http import QueryDict

from allocations.renewals import Resident
from rounds.search import fold


class RenewalSelection:
    """Who stays, over all pages of a long list.

    A page has boxes only for its own rows. Those unticked on any page travel in one hidden field,
    since a request may not have a field for each of 10,000 residents.
    """

    def __init__(self, residents: Sequence[Resident], posted: QueryDict) -> None:
        self.residents, self.unknown = residents, list[str]()
        unticked = _numbers(posted.get("unticked", "")) | _numbers(posted.get("shown", ""))
        self.unticked = unticked - _numbers(" ".join(posted.getlist("stays")))
        self.search = posted.get("q", "").strip()
        words = fold(self.search).split()
        self.found = [
            r
            for r in residents
            if not words or all(w in fold(r.code, r.name, r.room) for w in words)
        ]
        match posted.get("do"):
            case "all":
                self.unticked -= {resident.pk for resident in self.found}
            case "none":
                self.unticked |= {resident.pk for resident in self.found}
            case "only":
                self.unticked = {r.pk for r in residents} - self._named(posted.get("ids", ""))
            case "except":
                self.unticked |= self._named(posted.get("ids", ""))

    @property
    def ticked(self) -> list[Resident]:
        return [resident for resident in self.residents if resident.pk not in self.unticked]

    @property
    def state(self) -> str:
        return " ".join(map(str, sorted(self.unticked)))

    def _named(self, text: str) -> set[int]:
        known = {fold(resident.code): resident.pk for resident in self.residents}
        codes = [code for part in re.split(r"[,;\t\n]", text) if (code := part.strip())]
        self.unknown = [code for code in codes if fold(code) not in known]
        return {known[key] for key in map(fold, codes) if key in known}


def _numbers(text: str) -> set[int]:
    return set(map(int, re.findall(r"[0-9]{1,18}", text)))

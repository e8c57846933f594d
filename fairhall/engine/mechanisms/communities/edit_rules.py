"""Who may move to which community."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from fairhall.engine.mechanisms.communities.problem import Problem, numbering
from fairhall.engine.mechanisms.edit_rules import (
    EditRules,
    Home,
    Party,
    Places,
    Seating,
    without_rows,
)
from fairhall.engine.spreadsheets.table import Tables


class CommunitiesEditRules(EditRules):
    problem: Problem
    must_fill = True
    kept_in_report = ("order",)

    @property
    def subjects(self) -> Sequence[str]:
        return self.problem.students

    @cached_property
    def homes(self) -> Sequence[Home]:
        return [(name,) for name in self.problem.communities]

    def has_space(self, home: Home, living: Places) -> bool:
        return bool(len(living) < self.problem.quota[self._rows[home[0]]])

    def arrange(self, party: Party, among: Home, living: Places) -> Seating | None:
        if not self.has_space(among, living):
            return None
        rank = self.problem.rank[self._rows[among[0]], self._columns[party[0]]]
        return Seating(-int(rank), {party[0]: among[0]})

    def around(self, tables: Tables, pinned: Places) -> Tables:
        taken, communities = Counter(pinned.values()), tables["communities"]
        quotas = communities.rows("community", "quota")
        left = [None if quota is None else quota - taken[name] for name, quota in quotas]
        return {
            **tables,
            "communities": communities.with_column("quota", left),
            "students": without_rows(tables["students"], pinned),
        }

    @cached_property
    def _rows(self) -> Mapping[str, int]:
        return numbering(self.problem.communities)

    @cached_property
    def _columns(self) -> Mapping[str, int]:
        return numbering(self.problem.students)

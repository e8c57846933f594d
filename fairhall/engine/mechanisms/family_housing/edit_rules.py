"""Which family may move where. A subsidy stays with its home, so no change raises the total."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from fairhall.engine.mechanisms.edit_rules import (
    EditRules,
    Home,
    Party,
    Places,
    Seating,
    without_rows,
)
from fairhall.engine.mechanisms.family_housing.problem import Problem
from fairhall.engine.mechanisms.family_housing.tables import ASSIGNMENTS
from fairhall.engine.spreadsheets.table import Table, Tables


class FamilyEditRules(EditRules):
    problem: Problem

    @cached_property
    def subjects(self) -> Sequence[str]:
        return [family.id for family in self.problem.families]

    @cached_property
    def homes(self) -> Sequence[Home]:
        return [(home.id,) for home in self.problem.homes]

    def has_space(self, home: Home, living: Places) -> bool:
        return not living

    def arrange(self, party: Party, among: Home, living: Places) -> Seating | None:
        cell = self.problem.family_number[party[0]], self.problem.home_by_id[among[0]].type
        if living or not self.problem.fits[cell]:
            return None
        return Seating(float(self.problem.value[cell]), {party[0]: among[0]})

    def urgency(self, subject: str) -> Decimal:
        return self.problem.families[self.problem.family_number[subject]].priority

    def around(self, tables: Tables, pinned: Places) -> Tables:
        families = without_rows(tables["families"], pinned)
        rooms = without_rows(tables["rooms"], pinned.values())
        return {**tables, "families": families, "rooms": rooms}

    def output(self, places: Places) -> dict[str, Table]:
        paid = dict((self.prior.origin or self.prior.output)["assignments"].rows("room", "subsidy"))
        rows = (
            (family, home, (home and paid.get(home)) or Decimal("0.00"))
            for family, home in sorted(places.items())
        )
        return {"assignments": Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows)}

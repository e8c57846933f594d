"""Passing rooms between departments. Here a room is the subject, and a department its place."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from fairhall.engine.mechanisms.edit_rules import EditRules, Home, Party, Places, Seating
from fairhall.engine.mechanisms.room_blocks.problem import Problem


class BlocksEditRules(EditRules):
    problem: Problem
    must_fill = True
    kept_in_report = ("rung",)

    @cached_property
    def subjects(self) -> Sequence[str]:
        return [room.name for room in self.problem.rooms]

    @cached_property
    def homes(self) -> Sequence[Home]:
        return [(department.name,) for department in self.problem.departments]

    def has_space(self, home: Home, living: Places) -> bool:
        return True

    def arrange(self, party: Party, among: Home, living: Places) -> Seating:
        """A new room goes to the department that has fewest for its entitlement."""
        return Seating(-(len(living) + 0.5) / self._entitlements[among[0]], {party[0]: among[0]})

    @cached_property
    def _entitlements(self) -> Mapping[str, float]:
        return {d.name: float(d.entitlement) for d in self.problem.departments}

"""Penalties that keep a flow from making Pareto envy, and push it to end what there is.

A student who would gain company in a friend's room is given a level. While the student's own room
is worth at least that, and the friend's at most that, there is no envy, wherever both move.
"""

from collections import defaultdict

from fairhall.engine.mechanisms.shared_rooms.method.envy import offers_more_company
from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Group, Housing

SEVERITY = 20  # a penalty, in spans from the worst value to the best


class EnvyPenalties:
    def __init__(self, housing: Housing) -> None:
        self._students = housing.students
        self._level: dict[int, int] = {}
        self._watchers: dict[int, list[int]] = defaultdict(list)  # by the student whom they watch
        lists = (student.choices for student in housing.students if student.choices)
        ends = [0, *(choice.value for own in lists for choice in (own[0], own[-1]))]
        self._penalty = SEVERITY * (max(ends) - min(ends))

    @classmethod
    def for_rooms(cls, housing: Housing) -> "EnvyPenalties":
        """When whole rooms move, the level is what the student's own room is worth."""
        penalties = cls(housing)
        for i in housing.placed():
            home = housing.where[i]
            if housing.problem.sign > 0:
                rooms = [r for r in housing.linked_rooms(i) if offers_more_company(housing, i, r)]
                for r in rooms:
                    penalties._watchers[housing.living[r][0]].append(i)
                exposed = bool(rooms)
            else:
                exposed = housing.company(i, home) < 0
            if exposed:
                penalties._level[i] = housing.value(i, home)
        return penalties

    @classmethod
    def for_loners(cls, housing: Housing) -> "EnvyPenalties":
        """When loners move, a mover's level is what the best such friend's room is worth."""
        penalties = cls(housing)
        for i in housing.placed() if housing.problem.sign > 0 else ():
            student, home = housing.students[i], housing.where[i]
            if student.links and student.fixed_room is None and not housing.company(i, home):
                rooms = housing.linked_rooms(i) if housing.is_loner(i) else ()
                values = (housing.value(i, r) for r in rooms if offers_more_company(housing, i, r))
                penalties._level[i] = max(values, default=housing.value(i, home))
                for k in student.links:
                    if housing.where[k] != NOWHERE:
                        penalties._watchers[k].append(i)
        return penalties

    def concern(self, group: Group) -> bool:
        return any(i in self._level or i in self._watchers for i in group)

    def of(self, group: Group, room_class: int, capacity: int) -> int:
        """The penalty for putting the group in a room of this class and capacity."""
        breaches = 0
        for i in group:
            if i in self._level:
                breaches += self._students[i].class_values.get(room_class, 0) < self._level[i]
            for k in self._watchers.get(i, ()) if capacity > 1 else ():
                breaches += self._students[k].class_values.get(room_class, 0) > self._level[k]
        return breaches * self._penalty

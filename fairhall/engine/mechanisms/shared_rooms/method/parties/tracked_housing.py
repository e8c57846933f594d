"""A housing that remembers which suites changed, so that its indexes can catch up when asked."""

from collections.abc import Iterable

from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Housing
from fairhall.engine.mechanisms.shared_rooms.method.parties.seating import Seats
from fairhall.engine.mechanisms.shared_rooms.problem import Problem


class TrackedHousing(Housing):
    def __init__(self, problem: Problem, where: Iterable[int] = ()) -> None:
        self.changes: list[int] = []
        super().__init__(problem, where)
        self.changes = list(range(len(self.suites)))  # a new index has yet to see every suite

    def move(self, i: int, r: int) -> None:
        self.changes += [self.suite_of[end] for end in (self.where[i], r) if end != NOWHERE]
        super().move(i, r)

    def seat(self, seats: Seats) -> Seats:
        """Returns the seats that undo it."""
        before = {i: self.where[i] for i in seats}
        for i, r in seats.items():
            self.move(i, r)
        return before

    def unseat(self, students: Iterable[int]) -> Seats:
        return self.seat(dict.fromkeys(students, NOWHERE))


class ChangedSuites:
    def __init__(self, housing: TrackedHousing) -> None:
        self._changes, self._read = housing.changes, 0

    def since_last_call(self) -> Iterable[int]:
        """The suites that changed since the last call."""
        start, self._read = self._read, len(self._changes)
        return dict.fromkeys(self._changes[start:]) if start < self._read else ()

"""Why each student has their room, as data: one part for the student, and one for staff."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from mechanisms.interface import Explanation, Result, Status
from mechanisms.preferences import Choice
from mechanisms.shared_rooms.checks.choices import counts_as, place_in_list
from mechanisms.shared_rooms.checks.envy import Market, Offer
from mechanisms.shared_rooms.checks.housing import Bed, Housing, Rule
from mechanisms.shared_rooms.problem import Problem

BEDS_SHOWN = 3
CHOICES_SHOWN = 10


def explain(problem: Problem, result: Result) -> list[Explanation]:
    """An explanation for every student, in order of ID.

    `details` holds only the student's own answers and what they can see for themselves. Its
    `higher` says that choices rank above the room, not that they were full: a bed may stand empty
    there and be closed to the student, or be too few for a group.
    """
    explainer = _Explainer(Housing(problem, result.assignments), result)
    return [explainer.explain(i) for i in range(len(problem.students))]


class _Explainer:
    def __init__(self, housing: Housing, result: Result) -> None:
        self.housing, self.problem, self.result = housing, housing.problem, result
        self.market = Market(housing)
        self.room_of_lot = {room.lot: r for r, room in enumerate(self.problem.rooms)}
        self.lots_named: dict[str, list[int]] = defaultdict(list)
        for lot, r in self.room_of_lot.items():
            room = self.problem.rooms[r]
            for name in {room.id, room.room_type, room.building}:
                self.lots_named[name].append(lot)
        self.vacancies = _some_vacancies(housing)

    def explain(self, i: int) -> Explanation:
        student, r = self.problem.students[i], self.housing.home.get(i)
        notes = self.result.notes.get(student.id, {})
        room = None if r is None else self.problem.rooms[r]
        place = place_in_list(student, room) if room else None
        counted = counts_as(student, room) if room else None
        envied = self.market.envied(i, BEDS_SHOWN)[:BEDS_SHOWN] if room else []
        higher = [c for c in student.choices if room and c.value > self.housing.value[i]]
        friends = student.named if self.problem.sign > 0 else ()
        details = {
            "reason": self._reason(i, place, envied, notes),
            "choice": place,
            "listed": student.choices[-1].rank if student.choices else 0,
            "named": len(friends),
            "named_here": sum(self.housing.home.get(k) == r for k in friends) if room else 0,
            "higher": [choice.name for choice in higher[:CHOICES_SHOWN]],
        }
        closed = self._closed_to_placed(i, higher) if room else self._closed_to_unplaced(i)
        staff_details = {
            "choice_name": counted.name if counted else "",
            "company": self.housing.company.get(i, 0),
            "value": self.housing.value.get(i, 0) / self.problem.scale,
            "envies": [self._describe(i, offer) for offer in envied],
            "closed": self._with_rules(i, closed),
        }
        return Explanation(student.id, room.id if room else "", {**details, **notes}, staff_details)

    def _reason(
        self, i: int, place: int | None, envied: list[Offer], notes: Mapping[str, Any]
    ) -> str:
        if i not in self.housing.home:
            return "stranded" if notes.get("stranded") else "unplaced"
        if self.housing.home[i] == self.problem.students[i].fixed_room:
            return "fixed"
        if place == 1:
            return "first-choice"
        if "turn" in notes:
            return "turn"
        if not (envied and envied[0].better_on_both):
            return "no-pareto-envy"
        proved = self.result.status is Status.NONE_EXISTS
        return "pareto-envy-unavoidable" if proved else "pareto-envy"

    def _describe(self, i: int, offer: Offer) -> dict[str, Any]:
        room, holder = self.problem.rooms[offer.bed.room], offer.bed.holder
        return {
            "room": room.id,
            "holder": "" if holder is None else self.problem.students[holder].id,
            "choice": place_in_list(self.problem.students[i], room),
            "company": self.housing.company[i] + offer.more_company,
            "better_room": offer.more_value > 0,
            "better_company": offer.more_company > 0,
        }

    def _closed_to_placed(self, i: int, higher: list[Choice]) -> Iterator[Bed]:
        """A bed in each friend's room, then each higher choice, that tempts but has none open."""
        student, rooms = self.problem.students[i], self.problem.rooms
        for r, links in self.market.linked_rooms(i).items() if self.problem.sign > 0 else ():
            beds = [
                offer.bed for offer in self.market.tempting(i, r, links) if offer.more_company > 0
            ]
            if beds and all(self.housing.rule_closing(i, bed) for bed in beds):
                yield beds[0]
        for choice in higher:
            lots = (
                lot
                for lot in self.lots_named[choice.name]
                if counts_as(student, rooms[self.room_of_lot[lot]]) == choice
            )
            first = next(lots, None)
            if first is not None and not any(self.market.open_beds(i, chain([first], lots))):
                yield next(self.housing.beds(self.room_of_lot[first]))

    def _closed_to_unplaced(self, i: int) -> Iterator[Bed]:
        home, avoids = self.housing.home, self.problem.students[i].avoids
        avoided = sorted({home[k] for k in avoids if k in home})
        yield from (Bed(r, None) for r in avoided if self.housing.empty_beds[r] > 0)
        yield from self.vacancies

    def _with_rules(self, i: int, beds: Iterable[Bed]) -> list[dict[str, str]]:
        """The first few rooms among these beds that a rule closes, each with that rule."""
        rules: dict[int, Rule] = {}
        for bed in beds:
            rule = self.housing.rule_closing(i, bed)
            if rule and rule is not Rule.CAPACITY:  # an overfull room is a fault, not a reason
                rules.setdefault(bed.room, rule)
            if len(rules) == BEDS_SHOWN:
                break
        return [{"room": self.problem.rooms[r].id, "rule": rule.value} for r, rule in rules.items()]


def _some_vacancies(housing: Housing) -> list[Bed]:
    """A few empty beds of each kind that pool and access tell apart."""
    kinds: dict[tuple[bool, frozenset[str]], list[Bed]] = defaultdict(list)
    for r, room in enumerate(housing.problem.rooms):
        if housing.empty_beds[r] > 0:
            bed = Bed(r, None)
            kinds[room.accessible, housing.pools_binding(bed)].append(bed)
    return [bed for beds in kinds.values() for bed in beds[:BEDS_SHOWN]]

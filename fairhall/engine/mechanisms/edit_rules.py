"""What a kind of round must know for its results to be changed by hand, or repaired.

A subject is what has a row in the assignments, and a place is what that row gives it. A home is the
places that share their rules, such as the rooms of a suite. A party moves as one.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pkgutil import resolve_name
from random import Random
from typing import Any, NamedTuple

from fairhall.engine.mechanisms.interface import Result, Status
from fairhall.engine.mechanisms.runner import Job
from fairhall.engine.spreadsheets.table import Table, Tables

Places = Mapping[str, str]  # by subject; empty for the unplaced
Party = tuple[str, ...]
Home = tuple[str, ...]


class Seating(NamedTuple):
    """How a party could be seated, and how much it would like that."""

    utility: float
    places: Places


@dataclass(frozen=True)
class PriorResult:
    """The result that is being changed."""

    output: Tables
    report: Mapping[str, Any]
    seed: int = 0
    is_binding: bool = False  # it is published, so whoever stays put keeps their price
    origin: Tables = field(default_factory=dict)  # the run's own output, if this is a later one


class EditRules(ABC):
    must_fill = False  # whether a free place beside someone waiting breaks a rule
    kept_in_report: tuple[str, ...] = ()  # what stays true of a run after a change

    def __init__(self, job: Job, prior: PriorResult) -> None:
        self.kind, self.problem, self.prior = job.kind, job.problem, prior
        self.rng = Random(prior.seed)

    @property
    @abstractmethod
    def subjects(self) -> Sequence[str]: ...

    @property
    @abstractmethod
    def homes(self) -> Sequence[Home]: ...

    @abstractmethod
    def has_space(self, home: Home, living: Places) -> bool: ...

    @abstractmethod
    def arrange(self, party: Party, among: Home, living: Places) -> Seating | None:
        """The party's best lawful way into these places of one home, beside those living in it."""

    def may_stay(self, own: Places, living: Places) -> bool:
        """Whether a party's present places are lawful, beside the others living in its home."""
        return self.arrange(tuple(own), tuple(set(own.values())), living) is not None

    def party(self, subject: str) -> Party:
        return (subject,)

    def companions(self, subject: str) -> Party:
        """Who goes along when staff move this subject to one place."""
        return self.party(subject)

    def fixed_place(self, subject: str) -> str:
        return ""

    def urgency(self, subject: str) -> Any:
        """Of those who need a place at the same moment, the least goes first."""
        return 0

    def around(self, tables: Tables, pinned: Places) -> Tables:
        """The input for a run that leaves these alone. Only for a kind that `runs_around_pins`."""
        raise NotImplementedError

    def output(self, places: Places) -> dict[str, Table]:
        spec = self.kind.assignments
        return {spec.name: Table.from_rows(spec, spec.names[:2], sorted(places.items()))}

    def notes(self, report: Mapping[str, Any]) -> Mapping[str, Mapping[str, Any]]:
        return {}

    def result(self, places: Places, waitlist: Sequence[str]) -> Result:
        report = self.prior.report
        kept = {key: report[key] for key in self.kept_in_report if key in report}
        return self._as_result(self.output(places), {**kept, "waitlist": list(waitlist)})

    def adopt(self) -> Result:
        """The prior result, made elsewhere, with its amounts as they are written."""
        output = self.prior.output
        places = places_in(output["assignments"])
        waiting = (who for who in self.subjects if not places.get(who))
        order = [] if self.kind.gives_out_rooms else sorted(waiting, key=self.urgency)
        return self._as_result(output, {"waitlist": order})

    def _as_result(self, output: Tables, report: Mapping[str, Any]) -> Result:
        files = {name: table for name, table in output.items() if name != "assignments"}
        return Result(
            Status.UNDECIDED, output["assignments"], (), files, report, notes=self.notes(report)
        )


def edit_rules_for(job: Job, prior: PriorResult) -> EditRules:
    rules: EditRules = resolve_name(job.kind.edit_rules)(job, prior)
    return rules


def places_in(assignments: Table) -> dict[str, str]:
    return dict(assignments.rows(*assignments.spec.names[:2]))


def last_if_none(priority: Any) -> tuple[bool, Any]:
    return priority is None, priority or 0


def without_rows(table: Table, keys: Iterable[str]) -> Table:
    gone = set(keys)
    return table.take([i for i, key in enumerate(table[table.spec.key[0]]) if key not in gone])

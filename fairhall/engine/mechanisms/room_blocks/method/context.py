"""What the searches of one run share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.interface import Search, Status
from fairhall.engine.mechanisms.room_blocks.method import picking
from fairhall.engine.mechanisms.room_blocks.method.exhaustive import AllAssignments, is_tiny
from fairhall.engine.mechanisms.room_blocks.method.flows import efficient_assignment
from fairhall.engine.mechanisms.room_blocks.method.instance import Instance
from fairhall.engine.mechanisms.room_blocks.method.shares import first_level, raise_share
from fairhall.engine.mechanisms.room_blocks.problem import Array
from fairhall.engine.mechanisms.room_blocks.unmet_promise import Cause, Reason, reason


class Attempt(NamedTuple):
    """What came of seeking one notion for every department."""

    status: Status
    held: Array | None = None
    reason: Reason | None = None


UNDECIDED = Attempt(Status.UNDECIDED, reason=reason(Cause.SEARCH_ENDED))
DISPROVED = Attempt(Status.NONE_EXISTS, reason=reason(Cause.ALL_RULED_OUT))


@dataclass(eq=False)
class Context:
    instance: Instance
    search: Search

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.search)

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng([self.search.seed, 1])

    @cached_property
    def first(self) -> int:
        """The level at which the merged share starts."""
        return first_level(self.instance)

    @cached_property
    def all_assignments(self) -> AllAssignments | None:
        return AllAssignments(self.instance, self.first) if is_tiny(self.instance) else None

    @cached_property
    def fallback(self) -> Array:
        """An assignment with the greatest merged share."""
        if self.all_assignments:
            return self.all_assignments.best(np.zeros(len(self.all_assignments.held)))
        return self.complete(self.instance.no_needs())

    @cached_property
    def round_robin(self) -> Array:
        return picking.round_robin(self.instance)

    def complete(self, needs: Array) -> Array:
        """A Pareto optimal assignment that meets the needs, with the best share that they allow."""
        return efficient_assignment(self.instance, raise_share(self.instance, needs, self.first))

"""What the searches of one run share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.interface import Search, Status
from fairhall.engine.mechanisms.room_blocks.method import picking
from fairhall.engine.mechanisms.room_blocks.method.flows import finish
from fairhall.engine.mechanisms.room_blocks.method.shares import first_level, raise_share
from fairhall.engine.mechanisms.room_blocks.method.stock import Stock
from fairhall.engine.mechanisms.room_blocks.method.tiny import Everything, is_tiny
from fairhall.engine.mechanisms.room_blocks.problem import Array
from fairhall.engine.mechanisms.room_blocks.unmet_promise import Reason, Why, reason


class Attempt(NamedTuple):
    """What came of seeking one notion for every department."""

    status: Status
    held: Array | None = None
    reason: Reason | None = None


UNDECIDED = Attempt(Status.UNDECIDED, reason=reason(Why.SEARCH_ENDED))
DISPROVED = Attempt(Status.NONE_EXISTS, reason=reason(Why.ALL_RULED_OUT))


@dataclass(eq=False)
class Context:
    stock: Stock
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
        return first_level(self.stock)

    @cached_property
    def everything(self) -> Everything | None:
        return Everything(self.stock, self.first) if is_tiny(self.stock) else None

    @cached_property
    def fallback(self) -> Array:
        """An assignment with the greatest merged share."""
        if self.everything:
            return self.everything.best(np.zeros(len(self.everything.held)))
        return self.complete(self.stock.no_needs())

    @cached_property
    def round_robin(self) -> Array:
        return picking.round_robin(self.stock)

    def complete(self, needs: Array) -> Array:
        """A Pareto optimal assignment that meets the needs, with the best share that they allow."""
        return finish(self.stock, raise_share(self.stock, needs, self.first))

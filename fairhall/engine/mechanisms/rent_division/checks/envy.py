"""How much better off each payer, and each household, would be in another room at its price."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fairhall.engine.mechanisms.rent_division.checks.ledger import Ledger
from fairhall.engine.mechanisms.rent_division.problem import Array, fitting

TOLERANCE = 3  # cents a student, which rounding can cause
NOWHERE = -1
_CELLS_AT_ONCE = 1_000_000
_NEVER = -(2**62)


@dataclass(frozen=True)
class Envy:
    """Amounts are never below 0. The next best is an offer of another class, or NOWHERE."""

    of_student: Array
    of_group: Array
    next_for_student: Array
    next_for_group: Array

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        payers, households = len(ledger.payers), len(ledger.sizes)
        envy = cls(
            np.zeros(payers, int),
            np.zeros(households, int),
            np.full(payers, NOWHERE),
            np.full(households, NOWHERE),
        )
        if ledger.offers and households:
            step = max(1, _CELLS_AT_ONCE * households // (payers * len(ledger.offers)))
            fit = fitting(ledger.needs, [offer.kind for offer in ledger.offers])
            for first in range(0, households, step):
                envy._measure(ledger, fit, slice(first, first + step))
        return envy

    def _measure(self, ledger: Ledger, fits: Array, households: slice) -> None:
        sizes, fit = ledger.sizes[households], fits[households]
        first = ledger.starts[households.start]
        payers, starts = slice(first, first + sizes.sum()), ledger.starts[households] - first
        group = ledger.household[payers] - households.start
        own = np.array([ledger.offer_of.get(r, NOWHERE) for r in ledger.rooms[households]])
        prices = np.array([offer.price for offer in ledger.offers])
        lots = [offer.kind.lot for offer in ledger.offers]
        values = ledger.problem.values[ledger.payers[payers]][:, lots]
        sums, gains = np.add.reduceat(values, starts), ledger.gains[payers]

        ahead = sums - prices - np.add.reduceat(gains, starts)[:, None]
        self.of_group[households], self.next_for_group[households] = _best(ahead, fit, own)
        if ledger.problem.sharing == "free":
            self.of_student[payers] = -(-self.of_group[households] // sizes)[group]
            self.next_for_student[payers] = self.next_for_group[households][group]
            return
        heads = sizes[group, None]
        if ledger.problem.sharing == "proportional":
            shares = proportional_shares(values, sums[group], heads, prices)
        else:
            shares = prices // heads
        best = _best(values - shares - gains[:, None], fit[group], own[group])
        self.of_student[payers], self.next_for_student[payers] = best


def proportional_shares(values: Array, sums: Array, heads: Array | int, prices: Array) -> Array:
    """Rounded down; equal where a room is worth nothing to the whole group."""
    if int(values.max()) * int(np.abs(prices).max()) >= 2**63:
        values = values.astype(object)
    shares = np.where(sums > 0, values * prices // np.maximum(sums, 1), prices // heads)
    return shares.astype(int)


def _best(ahead: Array, fit: Array, own: Array) -> tuple[Array, Array]:
    """The envy in each row, and its best column besides its own."""
    ahead = np.where(fit, ahead, _NEVER)
    envy = ahead.max(axis=1, initial=0)
    ahead[own[:, None] == np.arange(ahead.shape[1])] = _NEVER
    return envy, np.where(ahead.max(axis=1) > _NEVER, ahead.argmax(axis=1), NOWHERE)

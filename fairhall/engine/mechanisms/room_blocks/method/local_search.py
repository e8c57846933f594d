"""A local search against envy. It moves and swaps batches of rooms at an offending level.

A department's cost is the number of rooms that its rivals hold too many. Departments that stay
envious gain weight, which lifts the search out of local optima. Dues are floats here, so the
caller confirms the outcome.
"""

from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.notions import without_envy
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

MOST_CELLS = 20_000_000  # departments x departments x levels
DRAWN, TRIED = 160, 32  # moves in one step; those that cost least in tiers are tried
TIER_COST = 0.03  # of one room that falls by one tier, where a room too many costs 1
STEP_OVERHEAD = 1_000  # what a step costs besides its departments x levels
LARGE = 150  # rooms; a smaller stock has fewer moves to try, and gets less work
_EPSILON = 1e-9


class Limits(NamedTuple):
    """What the search keeps to."""

    needs: Array
    fewest: Array  # rooms, for each department
    most: Array


class Moves(NamedTuple):
    """The giver hands the taker `amount` rooms of a class, and gets `back` of another."""

    giver: Array
    taker: Array
    given: Array
    returned: Array
    amount: Array
    back: Array

    def take(self, which: Array) -> "Moves":
        return Moves(*(column[which] for column in self))


def can_search_locally(context: Context) -> bool:
    return context.instance.departments * context.instance.sizes.size <= MOST_CELLS


class LocalSearch:
    def __init__(self, context: Context, notion: Notion, start: Array, limits: Limits) -> None:
        self.context, self.notion, self.limits = context, notion, limits
        self.instance = instance = context.instance
        self.held = start.copy()
        self.everyone = np.arange(instance.departments)
        self.levels = np.arange(instance.sizes.shape[1])
        weights = instance.weights.astype(float)
        self.rates = weights / weights[:, None]  # [i, j]: what j may hold for each room of i
        # A strict lead leaves rivals one room less, if their allowance is a whole number.
        strict = (instance.depths > 1) & (notion is not Notion.SD_ENVY_FREE)
        self.margins = np.where(strict, -_EPSILON, _EPSILON)
        self.weights = np.ones(instance.departments)
        # [j, i, k]: the rooms of j that lie in level k of i, and how many may
        self.has = np.stack(
            [instance.by_level(np.broadcast_to(block, start.shape)) for block in start]
        ).astype(np.float32)
        own = self.has[self.everyone, self.everyone]
        self.allowed = self._allowances(self.everyone, own).transpose(1, 0, 2).copy()
        self.sums = self._fold(self.has - self.allowed).sum(axis=0)

    def costs(self) -> Array:
        return np.asarray(self.sums.min(axis=1) + self._shortfalls().sum(axis=1))

    def give_up(self, departments: Array) -> None:
        self.weights[departments] = 0

    def troubled(self) -> list[int]:
        """The departments that have a cost and have not been given up."""
        return [int(i) for i in np.flatnonzero(self.costs() * self.weights)]

    def succeeds(self) -> bool:
        """Whether the needs are met, and all that are not given up have the notion.

        Having no cost is enough for that, but is not necessary.
        """
        content = without_envy(self.instance, self.held, self.notion, self.troubled())
        return not self._shortfalls().any() and all(content)

    def run(self, work: int) -> None:
        step = STEP_OVERHEAD + self.instance.sizes.size
        for _ in range(work * min(self.instance.rooms, LARGE) // (LARGE * step)):
            if not (troubled := self.troubled()) or not self.context.clock.has_time():
                return
            self._step(int(self.context.random.choice(troubled)))

    def _step(self, i: int) -> None:
        moves = self._draw_moves(i)
        moves = moves.take(self._keep_to_limits(moves))
        falls = self.falls(moves)
        luck = self.context.random.exponential(4, len(falls))
        likely = np.argsort(falls / moves.amount - luck, kind="stable")[:TRIED]
        moves = moves.take(likely)
        if len(likely):
            changes = self._changes(moves)
            best = int((changes + TIER_COST * falls[likely]).argmin())
            if changes[best] <= 0:
                self.apply(moves.take(np.array([best])))
            if changes[best] < 0:
                return
        self.weights[i] += 0.5

    def _draw_moves(self, i: int) -> Moves:
        """Moves that take rooms of an offending level from a rival, or bring them to i."""
        random, held = self.context.random, self.held
        level, excess = self._offence(i)
        holders, classes = held.nonzero()
        inside, mine = self.instance.tiers[i, classes] <= level, holders == i

        def draw(preferred: Array, chance: float, others: Array) -> Array:
            odds = chance * preferred / max(1, preferred.sum()) + _EPSILON
            odds += (1 - chance) * others / max(1, others.sum())
            return random.choice(len(holders), DRAWN, p=odds / odds.sum())

        out = draw(inside & (excess[holders] > 0), 0.7, inside & ~mine)
        swapped = random.random(DRAWN) < 0.75
        back = np.where(swapped, draw(~inside & mine, 0.4, ~inside), draw(mine, 0.5, ~mine))
        giver, given, taker, returned = holders[out], classes[out], holders[back], classes[back]
        wanted = np.maximum(excess[giver], excess.max() * (taker == i))
        amount = np.ceil(wanted * (1.5 * random.random(DRAWN) ** 2).clip(max=1)).clip(1)
        amount = np.minimum(amount.astype(int), held[giver, given])
        amount = np.where(swapped, np.minimum(amount, held[taker, returned]), amount)
        return Moves(giver, taker, given, returned, amount, amount * swapped)

    def _offence(self, i: int) -> tuple[int, Array]:
        """A level to work on, and the rooms that each rival should give up there."""
        random, depth = self.context.random, self.instance.depths[i]
        shortfalls = self._shortfalls()[i]
        if shortfalls.any():
            level = int(random.choice(np.flatnonzero(shortfalls)))
            return level, shortfalls[level] * (self.everyone != i)
        excess = (self.has[:, i, :depth] - self.allowed[:, i, :depth]).clip(0)
        if self.notion is Notion.WEAK_SD_ENVY_FREE:
            excess *= excess.min(axis=1, keepdims=True) > 0
        sums = excess.sum(axis=0)
        if self.notion is Notion.SD_ENVY_FREE:
            level = int(random.choice(np.flatnonzero(sums)))
        else:
            level = int((sums * random.lognormal(0, 0.6, depth)).argmin())
        return level, excess[:, level]

    def _keep_to_limits(self, moves: Moves) -> Array:
        totals, net = self.held.sum(axis=1), moves.amount - moves.back
        can_give = totals[moves.giver] - net >= self.limits.fewest[moves.giver]
        can_take = totals[moves.taker] + net <= self.limits.most[moves.taker]
        return np.asarray((moves.giver != moves.taker) & ((net == 0) | (can_give & can_take)))

    def falls(self, moves: Moves) -> Array:
        """The rise in the sum of tiers."""
        tiers, (giver, taker, given, returned, amount, back) = self.instance.tiers, moves
        there = tiers[taker, given] - tiers[giver, given]
        return np.asarray(amount * there + back * (tiers[giver, returned] - tiers[taker, returned]))

    def _shifts(self, moves: Moves) -> Array:
        """Moves x departments x levels: the taker's gain in each level."""

        def within(classes: Array, rooms: Array) -> Array:
            inside = self.instance.tiers.T[classes][:, :, None] <= self.levels
            return np.asarray(inside * rooms.astype(np.float32)[:, None, None])

        return np.asarray(within(moves.given, moves.amount) - within(moves.returned, moves.back))

    def _changes(self, moves: Moves) -> Array:
        """What each move would add to the weighted cost."""
        shifts, each = self._shifts(moves), np.arange(len(moves.giver))
        sums = self.sums
        for party, shift in ((moves.giver, -shifts), (moves.taker, shifts)):
            over = self.has[party] - self.allowed[party]
            sums = sums + self._fold(over + shift) - self._fold(over)
        costs = sums.min(axis=2) + self._shortfalls().sum(axis=1)
        for party in (moves.giver, moves.taker):  # whose own rooms, and so allowances, change
            seen = self.has[:, party].transpose(1, 0, 2).copy()
            seen[each, moves.giver] -= shifts[each, party]
            seen[each, moves.taker] += shifts[each, party]
            own = seen[each, party]
            envy = self._fold(seen - self._allowances(party, own)).sum(axis=1).min(axis=1)
            costs[each, party] = envy + (self.limits.needs[party] - own).clip(0).sum(axis=1)
        return np.asarray(((costs - self.costs()) * self.weights).sum(axis=1))

    def apply(self, moves: Moves) -> None:
        """No department may be the giver of two of the moves, or the taker."""
        shifts, parties = self._shifts(moves), np.union1d(moves.giver, moves.taker)
        self.sums -= self._fold(self.has[parties] - self.allowed[parties]).sum(axis=0)
        for party, sign in ((moves.giver, -1), (moves.taker, 1)):
            self.held[party, moves.given] += sign * moves.amount
            self.held[party, moves.returned] -= sign * moves.back
            self.has[party] += sign * shifts
        own = self.has[parties, parties]
        self.allowed[:, parties] = self._allowances(parties, own).transpose(1, 0, 2)
        self.sums += self._fold(self.has[parties] - self.allowed[parties]).sum(axis=0)
        self.sums[parties] = self._fold(self.has[:, parties] - self.allowed[:, parties]).sum(axis=0)

    def _allowances(self, judges: Array, own: Array) -> Array:
        """Judges x rivals x levels: the most that a rival may hold, given the judge's own rooms."""
        exact = self.rates[judges][:, :, None] * own[:, None, :]
        allowed = np.floor(exact + self.margins[judges][:, None, None])
        allowed = allowed.clip(max=self.instance.rooms)
        allowed[np.arange(len(judges)), judges] = self.instance.rooms
        return np.asarray(allowed, np.float32)

    def _fold(self, over: Array) -> Array:
        """Costs by level, such that a department's is the least of their sums over rivals."""
        excess = np.maximum(over, 0)
        if self.notion is Notion.SD_ENVY_FREE:  # no rival may be ahead anywhere
            return np.asarray(excess.sum(axis=-1, keepdims=True))
        if self.notion is Notion.WEAK_SD_ENVY_FREE:  # each rival must be behind somewhere
            return np.asarray(excess.min(axis=-1, keepdims=True))
        return np.asarray(excess)  # all rivals must be behind at one level

    def _shortfalls(self) -> Array:
        return np.asarray((self.limits.needs - self.has[self.everyone, self.everyone]).clip(0))

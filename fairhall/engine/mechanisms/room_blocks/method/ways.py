"""An integer program that chooses, for each department, one of several ways to content it."""

import math
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, coo_array

from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.flows import Chains, can_meet, rises
from fairhall.engine.mechanisms.room_blocks.method.stock import Stock
from fairhall.engine.mechanisms.room_blocks.problem import Array

MOST_ARCS = 60_000
NODE_WORK = 1_000_000  # branch-and-bound nodes times variables, in one program
_INFEASIBLE = 2


class Way(NamedTuple):
    """A department's needs, as the levels at which they rise and by how much."""

    department: int
    levels: Sequence[int]
    steps: Sequence[int]

    @classmethod
    def of(cls, department: int, needs: Array) -> "Way":
        steps = rises(needs[department])
        return cls(department, np.flatnonzero(steps).tolist(), steps[steps > 0].tolist())


class Chosen(NamedTuple):
    ways: list[Way]  # they can be met together; none if the search failed
    bound: int  # proved: no more departments can have a way
    work: int = 0


def needs_of(stock: Stock, ways: Sequence[Way]) -> Array:
    steps = stock.no_needs()
    for way in ways:
        steps[way.department, way.levels] = way.steps
    return steps.cumsum(axis=1)


def choose_for_all(context: Context, ways: list[Way]) -> Chosen:
    """A way for every department. A bound below their number proves that there is none."""
    stock = context.stock
    if (able := len({way.department for way in ways})) < stock.departments:
        return Chosen([], able)
    if len(ways) == able:
        return (
            Chosen(ways, able) if can_meet(stock, needs_of(stock, ways)) else Chosen([], able - 1)
        )
    return choose(context, ways, required=range(able))


def choose(context: Context, ways: list[Way], required: Collection[int] = ()) -> Chosen:
    """Ways for as many departments as possible, the required ones among them."""
    stock, able = context.stock, len({way.department for way in ways})
    program = _Program(stock, ways)
    if len(program.chains.takers) > MOST_ARCS:
        fewer = _shallower_half(ways)
        found = choose(context, fewer, required) if len(fewer) < len(ways) else Chosen([], able)
        return found._replace(bound=able)  # with ways left out, a failure proves nothing
    if not ways or not context.clock.has_time():
        return Chosen([], able)
    constraint = program.constraint(required)
    is_choice = np.arange(program.variables) < len(ways)
    nodes = max(1, NODE_WORK // program.variables)
    answer = milp(
        -1.0 * is_choice * (len(required) < able),
        integrality=is_choice.astype(int),
        bounds=Bounds(0, np.where(is_choice, 1, np.inf)),
        constraints=constraint,
        options={"node_limit": nodes, "time_limit": context.search.seconds_left},
    )
    work = program.variables * (100 + (answer.mip_node_count or 0))
    if answer.status == _INFEASIBLE:
        return Chosen([], able - 1, work)
    if not answer.success:
        context.clock.has_time()  # it remembers if time ended the search
    if answer.x is None:
        return Chosen([], able, work + NODE_WORK)
    if len(required) < able and math.isfinite(answer.mip_dual_bound):
        able = min(able, math.floor(1e-4 - answer.mip_dual_bound))
    taken = [way for way, value in zip(ways, answer.x, strict=False) if value > 0.5]
    return Chosen(taken if can_meet(stock, needs_of(stock, taken)) else [], able, work)


def _shallower_half(ways: list[Way]) -> list[Way]:
    ordered = sorted(ways, key=lambda way: (way.department, way.levels[-1]))
    groups = (list(own) for _, own in groupby(ordered, key=lambda way: way.department))
    return [way for own in groups for way in own[: (len(own) + 1) // 2]]


class _Program:
    """Variables: a 0 or 1 for each way, the rooms entering each chain, and those passing down."""

    def __init__(self, stock: Stock, ways: list[Way]) -> None:
        self.stock, self.ways = stock, ways
        # Any room serves a last level, so one constraint on the total covers those.
        steps = [
            (index, way.department, level, step)
            for index, way in enumerate(ways)
            for level, step in zip(way.levels, way.steps, strict=True)
            if level < stock.depths[way.department] - 1
        ]
        self.steps = np.array(steps, int).reshape(-1, 4).T
        marked = np.zeros(stock.sizes.shape, bool)
        marked[self.steps[1], self.steps[2]] = True
        self.chains = Chains(stock, marked)
        self.variables = len(ways) + len(self.chains.takers) + len(self.chains.links)

    def constraint(self, required: Collection[int]) -> LinearConstraint:
        stock, chains, ways = self.stock, self.chains, self.ways
        index, departments, levels, steps = self.steps
        nodes = chains.node_at[departments, levels]
        asked = coo_array((steps, (nodes, index)), shape=(chains.size, len(ways)))
        passed = _incidence(chains.links + 1, chains.size) - _incidence(chains.links, chains.size)
        rows = [
            [asked, -_incidence(chains.entries, chains.size), -passed],
            [None, _incidence(chains.classes, len(stock.counts)), None],
            [coo_array([[sum(way.steps) for way in ways]]), None, None],
            [_incidence(np.array([way.department for way in ways]), stock.departments), None, None],
        ]
        most = np.r_[np.zeros(chains.size), stock.counts, stock.rooms, np.ones(stock.departments)]
        least = np.full(len(most), -np.inf)
        least[len(most) - stock.departments + np.array(list(required), int)] = 1
        return LinearConstraint(block_array(rows, format="csr", dtype=float), least, most)


def _incidence(rows: Array, height: int) -> coo_array:
    """A column for each entry, with a 1 in that row."""
    columns = np.arange(len(rows))
    return coo_array((np.ones(len(rows)), (rows, columns)), shape=(height, len(rows)))

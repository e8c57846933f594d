"""An integer program that chooses, for each department, one of several ways to content it."""

import math
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.flows import Chains, can_meet, rises
from fairhall.engine.mechanisms.room_blocks.method.stock import Stock
from fairhall.engine.mechanisms.room_blocks.problem import Array
from fairhall.engine.mechanisms.solvers.integer_program import Program

MOST_ARCS = 60_000
NODE_WORK = 1_000_000  # branch-and-bound nodes times variables, in one program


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
    steps, chains = _network(stock, ways)
    if len(chains.takers) > MOST_ARCS:
        fewer = _shallower_half(ways)
        found = choose(context, fewer, required) if len(fewer) < len(ways) else Chosen([], able)
        return found._replace(bound=able)  # with ways left out, a failure proves nothing
    if not ways or not context.clock.has_time():
        return Chosen([], able)
    program = _program(stock, ways, steps, chains, required)
    variables = len(ways) + len(chains.takers) + len(chains.links)
    solution = program.minimise(nodes=max(1, NODE_WORK // variables), clock=context.clock)
    work = variables * (100 + solution.nodes)
    if solution.values is None:
        if solution.finished:
            return Chosen([], able - 1, work)
        return Chosen([], able, work + NODE_WORK)
    if len(required) < able and math.isfinite(solution.bound):
        able = min(able, math.floor(1e-4 - solution.bound))
    taken = [way for way, value in zip(ways, solution.values, strict=False) if value > 0.5]
    return Chosen(taken if can_meet(stock, needs_of(stock, taken)) else [], able, work)


def _shallower_half(ways: list[Way]) -> list[Way]:
    ordered = sorted(ways, key=lambda way: (way.department, way.levels[-1]))
    groups = (list(own) for _, own in groupby(ordered, key=lambda way: way.department))
    return [way for own in groups for way in own[: (len(own) + 1) // 2]]


def _network(stock: Stock, ways: list[Way]) -> tuple[Array, Chains]:
    """The steps of the ways, as rows of (way, department, level, rooms), and a node for each."""
    # Any room serves a last level, so one constraint on the total covers those.
    listed = [
        (index, way.department, level, step)
        for index, way in enumerate(ways)
        for level, step in zip(way.levels, way.steps, strict=True)
        if level < stock.depths[way.department] - 1
    ]
    steps = np.array(listed, int).reshape(-1, 4)
    marked = np.zeros(stock.sizes.shape, bool)
    marked[steps[:, 1], steps[:, 2]] = True
    return steps, Chains(stock, marked)


def _program(
    stock: Stock, ways: list[Way], steps: Array, chains: Chains, required: Collection[int]
) -> Program:
    """Variables: a 0 or 1 for each way, the rooms entering each chain, and those passing down."""
    program, owners = Program(), [way.department for way in ways]
    taken = program.variables(len(ways), 1, cost=-1 if len(required) < len(set(owners)) else 0)
    entering = program.variables(len(chains.takers), math.inf, whole=False)
    passing = program.variables(len(chains.links), math.inf, whole=False)
    index, departments, levels, rooms = steps.T
    program.require_each(  # no node uses and passes on more rooms than reach it
        (chains.node_at[departments, levels], taken[index], rooms),
        (chains.entries, entering, -1),
        (chains.links, passing, 1),
        (chains.links + 1, passing, -1),
        most=np.zeros(chains.size),
    )
    program.require_each((chains.classes, entering, 1), most=stock.counts)
    totals = {x: sum(way.steps) for x, way in zip(taken.tolist(), ways, strict=True)}
    program.require(totals, most=stock.rooms)
    least = np.full(stock.departments, -math.inf)
    least[list(required)] = 1
    program.require_each((owners, taken, 1), least=least, most=np.ones(stock.departments))
    return program

"""An integer program that chooses one demand to meet for each of as many departments as it can."""

import math
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.flows import Chains, can_meet, rises
from fairhall.engine.mechanisms.room_blocks.method.instance import Instance
from fairhall.engine.mechanisms.room_blocks.problem import Array
from fairhall.engine.mechanisms.solvers.integer_program import Program

MOST_ARCS = 60_000
NODE_WORK = 1_000_000  # branch-and-bound nodes times variables, in one program


class Demand(NamedTuple):
    """Needs that would content a department, as the levels at which they rise and by how much."""

    department: int
    levels: Sequence[int]
    steps: Sequence[int]

    @classmethod
    def of(cls, department: int, needs: Array) -> "Demand":
        steps = rises(needs[department])
        return cls(department, np.flatnonzero(steps).tolist(), steps[steps > 0].tolist())


class Selection(NamedTuple):
    demands: list[Demand]  # they can be met together; none if the search failed
    bound: int  # proved: no more departments can have a demand met
    work: int = 0


def needs_of(instance: Instance, demands: Sequence[Demand]) -> Array:
    steps = instance.no_needs()
    for demand in demands:
        steps[demand.department, demand.levels] = demand.steps
    return steps.cumsum(axis=1)


def choose_for_all(context: Context, demands: list[Demand]) -> Selection:
    """A demand for every department. A bound below their number proves that there is none."""
    instance = context.instance
    able = len({demand.department for demand in demands})
    if able < instance.departments:
        return Selection([], able)
    if len(demands) == able:
        met = can_meet(instance, needs_of(instance, demands))
        return Selection(demands, able) if met else Selection([], able - 1)
    return choose(context, demands, required=range(able))


def choose(context: Context, demands: list[Demand], required: Collection[int] = ()) -> Selection:
    """Demands for as many departments as possible, the required ones among them."""
    instance, able = context.instance, len({demand.department for demand in demands})
    steps, chains = _network(instance, demands)
    if len(chains.takers) > MOST_ARCS:
        fewer = _shallower_half(demands)
        found = (
            choose(context, fewer, required) if len(fewer) < len(demands) else Selection([], able)
        )
        return found._replace(bound=able)  # with demands left out, a failure proves nothing
    if not demands or not context.clock.has_time():
        return Selection([], able)
    program = _program(instance, demands, steps, chains, required)
    variables = len(demands) + len(chains.takers) + len(chains.links)
    solution = program.minimise(nodes=max(1, NODE_WORK // variables), clock=context.clock)
    work = variables * (100 + solution.nodes)
    if solution.values is None:
        if solution.finished:
            return Selection([], able - 1, work)
        return Selection([], able, work + NODE_WORK)
    if len(required) < able and math.isfinite(solution.bound):
        able = min(able, math.floor(1e-4 - solution.bound))
    taken = [demand for demand, value in zip(demands, solution.values, strict=False) if value > 0.5]
    return Selection(taken if can_meet(instance, needs_of(instance, taken)) else [], able, work)


def _shallower_half(demands: list[Demand]) -> list[Demand]:
    ordered = sorted(demands, key=lambda demand: (demand.department, demand.levels[-1]))
    groups = (list(own) for _, own in groupby(ordered, key=lambda demand: demand.department))
    return [demand for own in groups for demand in own[: (len(own) + 1) // 2]]


def _network(instance: Instance, demands: list[Demand]) -> tuple[Array, Chains]:
    """Each step of a demand, as a row of (demand, department, level, rooms), and their nodes."""
    # Any room serves a last level, so one constraint on the total covers those.
    listed = [
        (index, demand.department, level, step)
        for index, demand in enumerate(demands)
        for level, step in zip(demand.levels, demand.steps, strict=True)
        if level < instance.depths[demand.department] - 1
    ]
    steps = np.array(listed, int).reshape(-1, 4)
    marked = np.zeros(instance.sizes.shape, bool)
    marked[steps[:, 1], steps[:, 2]] = True
    return steps, Chains(instance, marked)


def _program(
    instance: Instance,
    demands: list[Demand],
    steps: Array,
    chains: Chains,
    required: Collection[int],
) -> Program:
    """Variables: 0 or 1 for each demand, the rooms that enter each chain and that pass down."""
    program, owners = Program(), [demand.department for demand in demands]
    taken = program.variables(len(demands), 1, cost=-1 if len(required) < len(set(owners)) else 0)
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
    program.require_each((chains.classes, entering, 1), most=instance.counts)
    totals = {x: sum(demand.steps) for x, demand in zip(taken.tolist(), demands, strict=True)}
    program.require(totals, most=instance.rooms)
    least = np.full(instance.departments, -math.inf)
    least[list(required)] = 1
    program.require_each((owners, taken, 1), least=least, most=np.ones(instance.departments))
    return program

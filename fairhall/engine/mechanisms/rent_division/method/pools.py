"""A pool for each room that has none, so that students get nearly the beds that suit them best."""

from collections import Counter

import numpy as np

from fairhall.engine.mechanisms.rent_division.method import transport
from fairhall.engine.mechanisms.rent_division.method.admission import seat
from fairhall.engine.mechanisms.rent_division.method.assignment import Stock, Tenants
from fairhall.engine.mechanisms.rent_division.method.packing import Packing, Shape
from fairhall.engine.mechanisms.rent_division.problem import Array, fitting
from fairhall.engine.mechanisms.solvers.integer_program import Program

SMALL = 400  # students times classes, up to which the values themselves enter the program
NODES = 200
HEAD_COUNT_GAP = 0.05


def deal(tenants: Tenants, packing: Packing, rng: np.random.Generator) -> dict[int, str]:
    """The pool of every open room. All the tenants can then be housed."""
    problem = tenants.problem
    stock = Stock.of(problem, problem.on_offer, rng)
    pool_of = packing.sort_of[[problem.group_of[i] for i in tenants.members.tolist()]] // 2
    program = Program()
    rooms = _share_rooms(program, stock, tenants, packing)
    if len(tenants) * len(stock.classes) <= SMALL:
        _seek_value(program, rooms, stock, tenants, pool_of)
        gap: float = 0
    else:
        start = seat(tenants.needs, stock)
        own = transport.best_classes(tenants.values, tenants.needs, stock, start, rng)
        _seek_head_counts(program, rooms, stock, Counter(zip(own, pool_of, strict=True)))
        gap = HEAD_COUNT_GAP
    solution = program.minimise(nodes=NODES, gap=gap, clock=packing.clock).rounded
    if solution is None:
        return _by_plan(stock, packing)
    return {
        r: packing.pools[p]
        for k, variables in rooms.items()
        for r, p in zip(
            stock.rooms[k], np.repeat(range(len(variables)), solution[variables]), strict=True
        )
    }


def _share_rooms(
    program: Program, stock: Stock, tenants: Tenants, packing: Packing
) -> dict[int, list[int]]:
    """For each open class, a variable a pool: how many of the rooms it gets."""
    rooms = {}
    for k, kind in enumerate(stock.classes):
        if kind.pool is None:
            count = len(stock.rooms[k])
            rooms[k] = [program.variable(count) for _ in packing.pools]
            program.require(dict.fromkeys(rooms[k], 1), count, count)
    heads = Counter((need.pool, need.access) for need in tenants.needs)
    shapes = {k: Shape(stock.classes[k].capacity, stock.classes[k].accessible) for k in rooms}
    for p, pool in enumerate(packing.pools):
        students = [program.variable(heads[pool, a], heads[pool, a]) for a in (False, True)]
        packing.require_beds(program, p, {rooms[k][p]: shapes[k] for k in rooms}, students)
    return rooms


def _seek_value(
    program: Program, rooms: dict[int, list[int]], stock: Stock, tenants: Tenants, pool_of: Array
) -> None:
    """The largest total value, with a variable for each student in each class."""
    values = tenants.values[:, stock.value_classes]
    regret = values.max(axis=1, keepdims=True, initial=0) - values
    beds: list[dict[int, int]] = [{} for _ in stock.classes]  # from variable to pool
    for i, fits in enumerate(fitting(tenants.needs, stock.classes)):
        classes = np.flatnonzero(fits).tolist()
        choices = {k: program.variable(1, cost=regret[i, k], whole=False) for k in classes}
        program.require(dict.fromkeys(choices.values(), 1), 1, 1)
        for k, variable in choices.items():
            beds[k][variable] = pool_of[i]
    for k, takers in enumerate(beds):
        program.require(dict.fromkeys(takers, 1), most=stock.places[k])
        for p, variable in enumerate(rooms.get(k, ())):
            terms: dict[int, float] = {taker: 1 for taker, pool in takers.items() if pool == p}
            program.require(terms | {variable: -stock.classes[k].capacity}, most=0)


def _seek_head_counts(
    program: Program, rooms: dict[int, list[int]], stock: Stock, heads: Counter[tuple[int, int]]
) -> None:
    """The fewest students who lose the class that they would have if rooms could mix pools."""
    for (k, p), count in heads.items():
        if k in rooms:
            capacity, given = stock.classes[k].capacity, rooms[k][p]
            moved = program.variable(count, cost=1, whole=False)
            program.require({moved: 1, given: capacity}, least=count)
            full, rest = divmod(count, capacity)
            if rest:  # implied for whole rooms; it keeps the relaxation from splitting one
                program.require({moved: 1, given: rest}, least=rest * (full + 1))


def _by_plan(stock: Stock, packing: Packing) -> dict[int, str]:
    """The rooms that admission found, whatever they are worth, and the spare ones in turn."""
    pools = packing.pools
    due = {
        shape: [
            pool for pool, own in zip(pools, packing.plan, strict=True) for _ in range(own[shape])
        ]
        for shape in packing.open_rooms
    }
    dealt: dict[int, str] = {}
    for kind, rooms in zip(stock.classes, stock.rooms, strict=True):
        for r in rooms if kind.pool is None else ():
            waiting = due[Shape(kind.capacity, kind.accessible)]
            dealt[r] = waiting.pop() if waiting else pools[len(dealt) % len(pools)]
    return dealt

"""Beds for students who apply alone: section 4 of Ghodsi et al., Rent Division Among Groups."""

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.interface import Result, Search
from fairhall.engine.mechanisms.rent_division.method import beds, outcome, pools, pricing, transport
from fairhall.engine.mechanisms.rent_division.method.admission import draw_queue, seat
from fairhall.engine.mechanisms.rent_division.method.assignment import (
    ClassAssignment,
    Stock,
    Tenants,
)
from fairhall.engine.mechanisms.rent_division.method.packing import Packing
from fairhall.engine.mechanisms.rent_division.options import Options
from fairhall.engine.mechanisms.rent_division.problem import Array, Problem, positions_by_label


def solve(problem: Problem, options: Options, search: Search) -> Result:
    """Gives each student a bed, with prices at which nobody would rather have another.

    Returns each student's room and share, the table `rents`, and the waitlist in the report. Who is
    placed never depends on money. The status is always `found`, since envy-free prices always
    exist. An avoid pair that cannot be parted within its class of room is left for the checks to
    report.

    Beds cost a series of min-cost flows for each pool, and prices runs of Bellman-Ford, each at
    worst cubic in the classes of room. Integer programs of limited work share rooms among several
    pools, and part the avoid pairs that simple moves cannot.

    It follows section 4 (Theorem 5) of Ghodsi, Latifian, Mohammadi, Moradian and Seddighin, "Rent
    Division Among Groups": every bed counts as a room of its own, and the beds of one room then
    have one price. Pools and a set total are Fairhall's additions.
    """
    rng, clock = np.random.default_rng(search.seed), Clock(search)
    search.report(0.05, _("Deciding who gets a bed"))
    queue = draw_queue(problem, rng)
    names = list(dict.fromkeys(problem.groups[g].needs.pool for g in queue))
    undecided = [r for r, kind in problem.on_offer.items() if kind.pool is None]
    if len(names) > 1 and undecided:
        packing = Packing(problem, names, clock)
        admitted = packing.admit(queue)
        search.report(0.2, _("Sharing the rooms among the pools"))
        pool_of = pools.deal(Tenants(problem, rng.permutation(admitted)), packing, rng)
    else:
        admitted, pool_of = queue, dict.fromkeys(undecided, names[0]) if names else {}

    search.report(0.5, _("Giving each student the bed that suits them best"))
    room_of: dict[int, int] = {}
    pool_of_student = np.array([problem.groups[g].needs.pool for g in admitted], object)
    for name in names:
        stock = _rooms_of(problem, name, pool_of, rng)
        room_of |= _house(problem, admitted[pool_of_student == name], stock, rng, clock)

    search.report(0.8, _("Setting the price of each bed"))
    if len(names) > 1:  # a room that stays empty is open to all again
        pool_of = {r: pool_of[r] for r in pool_of.keys() & room_of.values()}
    assignment, rooms = _assignment(problem, room_of, pool_of, rng)
    prices = pricing.price_beds(assignment)
    waiting = np.array([g for g in queue if g not in room_of], int)
    return outcome.write(assignment, rooms, prices, waiting, rng, cut_short=clock.cut_short)


def _rooms_of(
    problem: Problem, pool: str, pool_of: dict[int, str], rng: np.random.Generator
) -> Stock:
    kinds = {
        r: kind._replace(pool=pool)
        for r, kind in problem.on_offer.items()
        if pool_of.get(r, kind.pool) == pool
    }
    return Stock.of(problem, kinds, rng)


def _house(
    problem: Problem, queue: Array, stock: Stock, rng: np.random.Generator, clock: Clock
) -> dict[int, int]:
    """The room of each student of one pool who finds a bed."""
    seats = seat([problem.groups[g].needs for g in queue], stock)
    placed = rng.permutation(np.flatnonzero(seats >= 0))
    tenants = Tenants(problem, queue[placed])
    own = transport.best_classes(tenants.values, tenants.needs, stock, seats[placed], rng)
    room_of: dict[int, int] = {}
    for rooms, here in zip(stock.rooms, positions_by_label(own, len(stock.rooms)), strict=True):
        room_of |= beds.deal(problem, tenants.members[here].tolist(), rooms, clock)
    return {problem.group_of[i]: r for i, r in room_of.items()}


def _assignment(
    problem: Problem, room_of: dict[int, int], pool_of: dict[int, str], rng: np.random.Generator
) -> tuple[ClassAssignment, Array]:
    """The classes that the rooms end up in, and the room of each tenant."""
    kinds = {
        r: kind._replace(pool=pool_of.get(r, kind.pool)) for r, kind in problem.on_offer.items()
    }
    stock = Stock.of(problem, kinds, rng)
    class_of = {r: k for k, rooms in enumerate(stock.rooms) for r in rooms}
    own = np.array([class_of[r] for r in room_of.values()], int)
    tenants = Tenants(problem, np.array(list(room_of), int))
    return ClassAssignment(tenants, stock, own), np.array(list(room_of.values()), int)

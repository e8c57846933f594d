"""Whole rooms for groups: section 3 of Ghodsi et al., Rent Division Among Groups."""

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Result, Search
from fairhall.engine.mechanisms.rent_division.method import outcome, pricing, transport
from fairhall.engine.mechanisms.rent_division.method.admission import draw_queue, seat
from fairhall.engine.mechanisms.rent_division.method.market import Bidders, Market, Stock, Tenants
from fairhall.engine.mechanisms.rent_division.options import GroupOptions
from fairhall.engine.mechanisms.rent_division.problem import Problem, positions_by_label


def solve(problem: Problem, options: GroupOptions, search: Search) -> Result:
    rng = np.random.default_rng(search.seed)
    search.report(0.05, _("Deciding which groups get a room"))
    queue = draw_queue(problem, rng)
    stock = Stock.of(problem, problem.on_offer, rng)
    seats = seat([problem.groups[g].needs for g in queue], stock)
    placed = rng.permutation(np.flatnonzero(seats >= 0))
    tenants = Tenants(problem, queue[placed])

    search.report(0.2, _("Giving each group the room that suits it best"))
    representatives = None
    if (problem.fairness, problem.sharing) == ("weak", "equal"):
        representatives = tenants.members[tenants.starts + rng.integers(tenants.sizes)]
        bidders = Bidders.representatives(tenants, representatives)
    else:
        bidders = Bidders.groups(tenants)
    own = transport.best_classes(bidders.bids, tenants.needs, stock, seats[placed], rng)
    rooms = np.zeros_like(own)
    for free, groups in zip(stock.rooms, positions_by_label(own, len(stock.rooms)), strict=True):
        rooms[groups] = free[: len(groups)]

    search.report(0.6, _("Setting the rents"))
    market = Market(tenants, stock, own)
    prices = pricing.price_rooms(market, bidders)
    waiting = queue[seats < 0]
    return outcome.write(market, rooms, prices, waiting, rng, representatives=representatives)

"""Which notion of fairness the rents are made for, and the rents for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fairhall.engine.mechanisms.rent_division.method import paths
from fairhall.engine.mechanisms.rent_division.method.market import Bidders, Market
from fairhall.engine.mechanisms.rent_division.method.proportional import ProportionalRents
from fairhall.engine.mechanisms.rent_division.method.rents import FairRents, Rents, with_twins_close
from fairhall.engine.mechanisms.rent_division.problem import Array


@dataclass(frozen=True)
class Prices:
    notion: str
    rents: Rents
    highest: Rents | None  # the most that overcharges nobody, if any such rents are fair
    # From what each group pays and some empty classes, to the least rents that draw no envy.
    asking: Callable[[Array, Array], Array]


def price_beds(market: Market) -> Prices:
    bidders = Bidders.groups(market.tenants)
    loss = with_twins_close(market, market.least_loss(bidders, market.used))
    return _by_losses(market, bidders, loss, "strong")


def price_rooms(market: Market, bidders: Bidders) -> Prices:
    """`bidders` are those for whom the rooms were chosen, so rents for them always exist."""
    problem = market.tenants.problem
    loss = market.least_loss(bidders, market.used)
    if problem.sharing == "free":
        return _by_losses(market, bidders, loss, "strong")
    if (problem.fairness, problem.sharing) == ("weak", "equal"):
        return _by_losses(market, bidders, loss, "weak")
    aggregate = _by_losses(market, bidders, loss, "aggregate")
    if problem.fairness == "aggregate":
        return aggregate
    if problem.sharing == "equal":
        return _strong_with_equal_shares(market) or aggregate
    return _strong_with_proportional_shares(market, aggregate) or aggregate


def _by_losses(market: Market, bidders: Bidders, loss: Array, notion: str) -> Prices:
    def asking(paid: Array, classes: Array) -> Array:
        tempting: Array = -market.least_loss(bidders, classes, paid).min(axis=0, initial=0)
        return tempting

    if not len(market.tenants):
        return Prices(notion, [], [], asking)
    problem, fair = market.tenants.problem, FairRents(market, loss)
    highest = fair.highest()
    rents = highest if problem.total is None else fair.maximin(problem.total, problem.avoid_rebates)
    return Prices(notion, rents, highest, asking)


def _strong_with_equal_shares(market: Market) -> Prices | None:
    students = Bidders.equal_sharers(market.tenants)
    loss = market.least_loss(students, market.used)
    return _by_losses(market, students, loss, "strong") if paths.exist(loss) else None


def _strong_with_proportional_shares(market: Market, aggregate: Prices) -> Prices | None:
    """Strong rents are aggregate ones too, so the best aggregate rents win if they are strong."""
    if not len(market.tenants):
        return None
    problem, fair = market.tenants.problem, ProportionalRents(market)
    rents: Rents | None = aggregate.rents
    if problem.total is not None and not fair.allows(aggregate.rents):
        rents = fair.maximin(problem.total, problem.avoid_rebates)
    if rents is None:
        return None
    highest = aggregate.highest
    if highest is None or not fair.allows(highest):
        highest = fair.highest()
    if problem.total is None:
        rents = highest
    return None if rents is None else Prices("strong", rents, highest, fair.asking)


def whole_total(market: Market, rents: Rents) -> int:
    """What the groups pay together if every rent is rounded down."""
    return sum(math.floor(rent) * n for rent, n in zip(rents, market.counts, strict=True))

"""The assignment of groups to classes with the largest total of bids, exactly.

Min-cost flow sees only a few promising classes a group. Its answer gives prices, and the classes
that some group prefers at those prices join, until there is none. The first guess at the prices
comes from solving a sample of the groups in the same way.
"""

from collections.abc import Sequence

import numpy as np

from fairhall.engine.mechanisms.rent_division.method import paths
from fairhall.engine.mechanisms.rent_division.method.assignment import Stock
from fairhall.engine.mechanisms.rent_division.method.paths import FAR
from fairhall.engine.mechanisms.rent_division.problem import Array, Needs, fitting
from fairhall.engine.mechanisms.solvers.flows import transport

PROMISING = 4  # classes that a group starts with, and gains in a round
SAMPLED = 4  # one group in so many
FEW_GROUPS = 100  # too few to be worth a sample
_UNFIT = -(2**54)
_TIE_BITS = 7


def best_classes(
    bids: Array, needs: Sequence[Needs], stock: Stock, start: Array, rng: np.random.Generator
) -> Array:
    """A class for each group, from its bids by value class. `start` is any assignment that fits."""
    if not len(start):
        return start
    gains = np.where(fitting(needs, stock.classes), bids[:, stock.value_classes], _UNFIT)
    return _solve(gains, stock.places, start, rng)[0]


def _solve(
    gains: Array, places: Array, start: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The best assignment, and prices at which every group likes its own class best."""
    groups = np.arange(len(gains))
    prices = _guess_prices(gains, places, start, rng)
    offered = np.zeros(gains.shape, dtype=bool)
    offered[groups, start] = True
    restless = groups
    while len(restless):
        favourites = _favourites(gains[restless] - prices, rng)
        offered[restless[:, None], favourites] = True
        rows, columns = np.nonzero(offered & (gains > _UNFIT))
        own = _flow(rows, columns, gains[rows, columns], places)
        loss = np.full((len(places), len(places)), FAR)
        np.minimum.at(loss, (own[rows], columns), gains[rows, own[rows]] - gains[rows, columns])
        prices = paths.lowest(loss)
        net = gains - prices
        restless = np.flatnonzero(net.max(axis=1) > net[groups, own])
    return own, prices


def _guess_prices(gains: Array, places: Array, start: Array, rng: np.random.Generator) -> Array:
    if len(gains) <= FEW_GROUPS:
        return np.zeros(len(places), int)
    sample = np.argsort(start, kind="stable")[::SAMPLED]
    spare = places - np.bincount(start, minlength=len(places))
    fewer = np.bincount(start[sample], minlength=len(places)) + spare // SAMPLED
    return _solve(gains[sample], fewer, start[sample], rng)[1]


def _favourites(net: Array, rng: np.random.Generator) -> Array:
    """The best few columns of each row. Ties go by lot, or all would crowd into the same few."""
    net <<= _TIE_BITS
    net += rng.integers(2**_TIE_BITS, size=net.shape, dtype=np.uint8)
    rows, best = np.arange(len(net)), []
    for _ in range(PROMISING):
        best.append(net.argmax(axis=1))
        net[rows, best[-1]] = np.iinfo(net.dtype).min
    return np.column_stack(best)


def _flow(rows: Array, columns: Array, gains: Array, places: Array) -> Array:
    """The column of each row, by the arcs given. They are sorted by row."""
    groups = int(rows[-1]) + 1
    best = np.maximum.reduceat(gains, np.searchsorted(rows, np.arange(groups)))
    return columns[transport(np.ones(groups, int), places, rows, columns, best[rows] - gains) > 0]

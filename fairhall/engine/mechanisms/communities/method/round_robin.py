"""Algorithms 1 and 2: communities claim scores in turn, and wishes decide who meets the claims."""

import numpy as np

from fairhall.engine.mechanisms.communities.method.claims import Claims
from fairhall.engine.mechanisms.communities.method.draw import Draw
from fairhall.engine.mechanisms.communities.method.flows import cheapest
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Flags, Ints


def turns(draw: Draw, proportional: bool = False) -> list[int]:
    """Who picks when, until students or seats run out."""
    community = np.repeat(np.arange(draw.n), draw.quota)
    had = np.concatenate([np.arange(quota) for quota in draw.quota])
    due = had / draw.quota[community] if proportional else had
    sequence: list[int] = community[np.argsort(due, kind="stable")[: draw.m]].tolist()
    return sequence


def balanced(draw: Draw, proportional: bool = False) -> Ints:
    """Algorithm 1."""
    claims = _claim(draw, turns(draw, proportional))
    return _meet(draw, claims, claims.held)


def admitted(draw: Draw) -> Ints:
    """The students whom Algorithm 1 places."""
    if draw.seats == draw.m:
        return np.arange(draw.m)
    return np.flatnonzero(_claim(draw, turns(draw)).held)


def stable(draw: Draw) -> Ints:
    """Algorithm 2, for a round that is free or has no negative score."""
    is_welcome = (draw.score >= 0).any(axis=0)
    welcome, unwelcome = np.flatnonzero(is_welcome), np.flatnonzero(~is_welcome)
    places = np.empty(draw.m, np.int64)
    places[welcome] = _share_gains(draw.only(welcome))
    places[unwelcome] = _share_losses(draw.only(unwelcome))
    return places


def _share_gains(draw: Draw) -> Ints:
    """Seats for students of score 0 stand in for the paper's dummy students."""
    claims, quota = Claims(draw), draw.quota.tolist()
    picking, lap = list(range(draw.n)), 0
    while picking:
        picking = [i for i in picking if lap < quota[i] and claims.claim(i, only_positive=True)]
        lap += 1
    seated = claims.held
    seated[np.flatnonzero(~seated)[: draw.seats - seated.sum()]] = True
    return _meet(draw, claims, seated, fill_with_zeros=True)


def _share_losses(draw: Draw) -> Ints:
    """In reverse order, and so timed that the first community has the very last turn."""
    claims = _claim(draw, [left % draw.n for left in reversed(range(draw.m))])
    return _meet(draw, claims, claims.held)


def _claim(draw: Draw, sequence: list[int]) -> Claims:
    claims = Claims(draw)
    for i in sequence:
        claims.claim(i)
    return claims


def _meet(draw: Draw, claims: Claims, seated: Flags, fill_with_zeros: bool = False) -> Ints:
    """The assignment of the `seated` that meets every claim with the least total rank."""
    slot = np.full(draw.score.shape, -1)  # the class in which a community can take a student
    least: list[int] = []
    most: list[int] = []
    for i, line in enumerate(claims.lines):
        scores, counts = np.unique(np.array(line.claimed, np.int64), return_counts=True)
        fits = np.isin(draw.score[i], scores)
        slot[i, fits] = len(least) + np.searchsorted(scores, draw.score[i, fits])
        least += counts.tolist()
        most += counts.tolist()
        if fill_with_zeros:
            slot[i, draw.score[i] == 0] = len(least)
            least.append(0)
            most.append(draw.quota[i] - len(line.claimed))
    places = np.full(draw.m, WAITLIST)
    if seated.any():
        community, student = np.nonzero((slot >= 0) & seated)
        slots, ranks = slot[community, student], draw.rank[community, student]
        taken = cheapest(student, slots, ranks, np.array(least), np.array(most))
        places[student[taken]] = community[taken]
    return places

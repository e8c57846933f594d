"""Algorithms 1 and 2: communities claim scores in turn, and wishes decide who meets the claims."""

import numpy as np

from fairhall.engine.mechanisms.communities.method.claims import Claims
from fairhall.engine.mechanisms.communities.method.flows import cheapest
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Flags, Ints


def turns(instance: Instance, proportional: bool = False) -> list[int]:
    """Who picks when, until students or seats run out."""
    community = np.repeat(np.arange(instance.n), instance.quota)
    had = np.concatenate([np.arange(quota) for quota in instance.quota])
    due = had / instance.quota[community] if proportional else had
    sequence: list[int] = community[np.argsort(due, kind="stable")[: instance.m]].tolist()
    return sequence


def balanced(instance: Instance, proportional: bool = False) -> Ints:
    """Algorithm 1."""
    claims = _claim(instance, turns(instance, proportional))
    return _meet(instance, claims, claims.held)


def admitted(instance: Instance) -> Ints:
    """The students whom Algorithm 1 places."""
    if instance.seats == instance.m:
        return np.arange(instance.m)
    return np.flatnonzero(_claim(instance, turns(instance)).held)


def stable(instance: Instance) -> Ints:
    """Algorithm 2, for a round that is free or has no negative score."""
    is_welcome = (instance.score >= 0).any(axis=0)
    welcome, unwelcome = np.flatnonzero(is_welcome), np.flatnonzero(~is_welcome)
    places = np.empty(instance.m, np.int64)
    places[welcome] = _share_gains(instance.only(welcome))
    places[unwelcome] = _share_losses(instance.only(unwelcome))
    return places


def _share_gains(instance: Instance) -> Ints:
    """Seats for students of score 0 stand in for the paper's dummy students."""
    claims, quota = Claims(instance), instance.quota.tolist()
    picking, lap = list(range(instance.n)), 0
    while picking:
        picking = [i for i in picking if lap < quota[i] and claims.claim(i, only_positive=True)]
        lap += 1
    seated = claims.held
    seated[np.flatnonzero(~seated)[: instance.seats - seated.sum()]] = True
    return _meet(instance, claims, seated, fill_with_zeros=True)


def _share_losses(instance: Instance) -> Ints:
    """In reverse order, and so timed that the first community has the very last turn."""
    claims = _claim(instance, [left % instance.n for left in reversed(range(instance.m))])
    return _meet(instance, claims, claims.held)


def _claim(instance: Instance, sequence: list[int]) -> Claims:
    claims = Claims(instance)
    for i in sequence:
        claims.claim(i)
    return claims


def _meet(instance: Instance, claims: Claims, seated: Flags, fill_with_zeros: bool = False) -> Ints:
    """The assignment of the `seated` that meets every claim with the least total rank."""
    slot = np.full(instance.score.shape, -1)  # the class in which a community can take a student
    least: list[int] = []
    most: list[int] = []
    for i, ranking in enumerate(claims.rankings):
        scores, counts = np.unique(np.array(ranking.claimed, np.int64), return_counts=True)
        fits = np.isin(instance.score[i], scores)
        slot[i, fits] = len(least) + np.searchsorted(scores, instance.score[i, fits])
        least += counts.tolist()
        most += counts.tolist()
        if fill_with_zeros:
            slot[i, instance.score[i] == 0] = len(least)
            least.append(0)
            most.append(instance.quota[i] - len(ranking.claimed))
    places = np.full(instance.m, WAITLIST)
    if seated.any():
        community, student = np.nonzero((slot >= 0) & seated)
        slots, ranks = slot[community, student], instance.rank[community, student]
        taken = cheapest(student, slots, ranks, np.array(least), np.array(most))
        places[student[taken]] = community[taken]
    return places

"""The same rounds by other methods. Each takes the draw that Fairhall's own algorithms take."""

import numpy as np
from matching.games import HospitalResident
from scipy.optimize import linear_sum_assignment

from fairhall.engine.mechanisms.communities.method.draw import Draw
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.method.round_robin import turns
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Ints


def mean_rank(draw: Draw, places: Ints) -> float:
    return draw.total_rank(places) / max(1, draw.seats)


def plain_round_robin(draw: Draw) -> Ints:
    """Each turn takes the best student left, and the lottery settles equal scores."""
    places = [WAITLIST] * draw.m
    lines = [iter(line.data) for line in draw.best_first]
    for i in turns(draw):
        places[next(p for p in lines[i] if places[p] == WAITLIST)] = i
    return np.array(places)


def assignment_a_turn(draw: Draw) -> Ints:
    """Algorithm 1 as in the paper's Lemma 3.6: each turn solves an assignment problem."""
    sequence = np.array(turns(draw))
    cost = np.empty((len(sequence), draw.m))
    for turn, i in enumerate(sequence):
        cost[turn] = -draw.score[i]
        _, students = linear_sum_assignment(cost[: turn + 1])
        cost[turn] = np.where(draw.score[i] == draw.score[i, students[turn]], 0, np.inf)
    places = np.full(draw.m, WAITLIST)
    places[linear_sum_assignment(cost + draw.rank[sequence])[1]] = sequence
    return places


def hospital_resident(draw: Draw) -> Ints:
    """Deferred acceptance by the `matching` package, with ties broken as Fairhall breaks them."""
    game = HospitalResident.create_from_dictionaries(
        dict(enumerate(Proposals(draw).lists.T.tolist())),
        dict(enumerate(draw.best_first.tolist())),
        dict(enumerate(draw.quota.tolist())),
    )
    places = np.full(draw.m, WAITLIST)
    for community, students in game.solve(optimal="resident").items():
        places[[student.name for student in students]] = community.name
    return places


def lottery_ties(draw: Draw) -> Ints:
    """Deferred acceptance in which chance orders the communities that a student ranks alike."""
    chance = np.random.default_rng(0).random(draw.rank.shape)
    proposals = Proposals(draw)
    proposals.lists = np.argsort(draw.rank + chance, axis=0)
    return proposals.run(draw.quota)

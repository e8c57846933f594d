"""The same rounds by other methods. Each takes the `Instance` that Fairhall's algorithms take."""

import numpy as np
from matching.games import HospitalResident
from scipy.optimize import linear_sum_assignment

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.method.round_robin import turns
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Ints


def mean_rank(instance: Instance, places: Ints) -> float:
    return instance.total_rank(places) / max(1, instance.seats)


def plain_round_robin(instance: Instance) -> Ints:
    """Each turn takes the best student left, and the lottery settles equal scores."""
    places = [WAITLIST] * instance.m
    lines = [iter(line.data) for line in instance.best_first]
    for i in turns(instance):
        places[next(p for p in lines[i] if places[p] == WAITLIST)] = i
    return np.array(places)


def assignment_a_turn(instance: Instance) -> Ints:
    """Algorithm 1 as in the paper's Lemma 3.6: each turn solves an assignment problem."""
    sequence = np.array(turns(instance))
    cost = np.empty((len(sequence), instance.m))
    for turn, i in enumerate(sequence):
        cost[turn] = -instance.score[i]
        _, students = linear_sum_assignment(cost[: turn + 1])
        cost[turn] = np.where(instance.score[i] == instance.score[i, students[turn]], 0, np.inf)
    places = np.full(instance.m, WAITLIST)
    places[linear_sum_assignment(cost + instance.rank[sequence])[1]] = sequence
    return places


def hospital_resident(instance: Instance) -> Ints:
    """Deferred acceptance by the `matching` package, with ties broken as Fairhall breaks them."""
    game = HospitalResident.create_from_dictionaries(
        dict(enumerate(Proposals(instance).lists.T.tolist())),
        dict(enumerate(instance.best_first.tolist())),
        dict(enumerate(instance.quota.tolist())),
    )
    places = np.full(instance.m, WAITLIST)
    for community, students in game.solve(optimal="resident").items():
        places[[student.name for student in students]] = community.name
    return places


def lottery_ties(instance: Instance) -> Ints:
    """Deferred acceptance in which chance orders the communities that a student ranks alike."""
    chance = np.random.default_rng(0).random(instance.rank.shape)
    proposals = Proposals(instance)
    proposals.lists = np.argsort(instance.rank + chance, axis=0)
    return proposals.run(instance.quota)

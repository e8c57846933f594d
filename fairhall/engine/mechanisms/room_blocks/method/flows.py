"""Flows that meet needs. Rooms enter a department's chain of levels, and may pass down it."""

import heapq
from dataclasses import dataclass

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.instance import FULL, Instance
from fairhall.engine.mechanisms.room_blocks.problem import Array
from fairhall.engine.mechanisms.solvers.flows import max_flow, min_cost_flow

DUE_BONUS = 3  # in tiers, for each room that brings a level nearer to its due


def rises(needs: Array) -> Array:
    return np.diff(needs, prepend=0)


class Chains:
    """A node for each marked level. A class feeds the first marked level that holds it."""

    def __init__(self, instance: Instance, marked: Array) -> None:
        self.departments, self.levels = marked.nonzero()
        self.size = len(self.levels)
        self.node_at = marked.cumsum().reshape(marked.shape) - marked  # or the next one below
        deepest = np.full(instance.departments, -1)
        np.maximum.at(deepest, self.departments, self.levels)
        self.takers, self.classes = (instance.tiers <= deepest[:, None]).nonzero()
        self.tiers = instance.tiers[self.takers, self.classes]
        self.entries = self.node_at[self.takers, self.tiers]
        self.links = np.flatnonzero(self.departments[:-1] == self.departments[1:])  # to the next

    def at_nodes(self, by_level: Array) -> Array:
        return np.asarray(by_level[self.departments, self.levels])


@dataclass(frozen=True)
class Shortage:
    """So many departments need more rooms than their levels hold between them."""

    departments: int
    needed: int
    rooms: int


class Supply:
    """The greatest flow towards some needs, which must not fall from level to level."""

    def __init__(self, instance: Instance, needs: Array) -> None:
        self.instance, self.needs = instance, needs
        steps = rises(needs)
        self.chains = chains = Chains(instance, steps > 0)
        classes = chains.size + np.arange(len(instance.counts))
        source, sink = int(classes[-1]) + 1, int(classes[-1]) + 2
        wanted = int(needs[:, -1].sum())
        self.flow = max_flow(
            source,
            sink,
            (chains.entries, classes[chains.classes], wanted + 1),
            (chains.links + 1, chains.links, wanted + 1),
            (source, np.arange(chains.size), chains.at_nodes(steps)),
            (classes, sink, instance.counts),
        )
        self.suffices: bool = self.flow.optimal_flow() == wanted

    def shortage(self) -> Shortage:
        """Why the rooms do not suffice, read from the least cut."""
        chains, cut = self.chains, np.array(self.flow.get_source_side_min_cut())
        nodes = cut[cut < chains.size]
        classes = np.unique(chains.classes[np.isin(chains.entries, nodes)])
        return Shortage(
            departments=len(np.unique(chains.departments[nodes])),
            needed=int(chains.at_nodes(rises(self.needs))[nodes].sum()),
            rooms=int(self.instance.counts[classes].sum()),
        )


def can_meet(instance: Instance, needs: Array) -> bool:
    return int(needs[:, -1].sum()) <= instance.rooms and Supply(instance, needs).suffices


def efficient_assignment(instance: Instance, needs: Array) -> Array:
    """A Pareto optimal assignment that meets needs which can be met, with a low sum of tiers."""
    totals = _apportion(instance, needs[:, -1])[:, None]
    needs = np.hstack([needs[:, :-1], totals])
    due = np.minimum(instance.to_reach(FULL), totals)
    steps = rises(needs)
    chains = Chains(instance, (steps > 0) | ((rises(due) > 0) & (needs < totals)))
    classes, links = chains.size + np.arange(len(instance.counts)), chains.links
    given, *_ = min_cost_flow(
        np.concatenate([-chains.at_nodes(steps), instance.counts]),
        (classes[chains.classes], chains.entries, instance.counts[chains.classes], chains.tiers),
        (links, links + 1, instance.rooms, 0),
        (links, links + 1, chains.at_nodes(due - needs)[links].clip(0), -DUE_BONUS),
    )
    held = np.zeros(instance.tiers.shape, np.int64)
    held[chains.takers, chains.classes] = given
    return held


def _apportion(instance: Instance, least: Array) -> Array:
    """Numbers of rooms: the least, then a first room each, and the rest by Sainte-Laguë."""
    totals, weights = least.tolist(), instance.weights.tolist()

    def claim(i: int) -> tuple[bool, float, int]:
        return totals[i] > 0, (2 * totals[i] + 1) / weights[i], i

    claims = sorted(map(claim, range(instance.departments)))
    for _ in range(instance.rooms - sum(totals)):
        i = claims[0][-1]
        totals[i] += 1
        heapq.heapreplace(claims, claim(i))
    return np.array(totals)

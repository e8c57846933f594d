"""Rooms in classes and the groups that live in them, as arrays."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fairhall.engine.mechanisms.rent_division.method.paths import FAR
from fairhall.engine.mechanisms.rent_division.problem import (
    Array,
    Problem,
    RoomClass,
    fitting,
    positions_by_label,
)


@dataclass(frozen=True)
class Stock:
    """Classes, and the rooms of each, in an order drawn by lot so that no name is favoured."""

    classes: list[RoomClass]
    rooms: list[list[int]]
    places: Array
    value_classes: Array

    @classmethod
    def of(cls, problem: Problem, kinds: Mapping[int, RoomClass], rng: np.random.Generator) -> Self:
        rooms = defaultdict(list)
        for r in rng.permutation(list(kinds)).tolist():
            rooms[kinds[r]].append(r)
        places = [sum(problem.places[r] for r in own) for own in rooms.values()]
        value_classes = [kind.value_class for kind in rooms]
        return cls(
            list(rooms), list(rooms.values()), np.array(places, int), np.array(value_classes, int)
        )


class Tenants:
    """The groups that get a room. They are known by their position here."""

    def __init__(self, problem: Problem, numbers: Array) -> None:
        groups = [problem.groups[g] for g in numbers.tolist()]
        self.problem = problem
        self.needs = [group.needs for group in groups]
        self.sizes = np.array([need.beds for need in self.needs], int)
        self.starts = np.cumsum(self.sizes) - self.sizes  # of each group among the members
        self.members = np.array([i for group in groups for i in group.members], int)
        self.group = np.repeat(np.arange(len(groups)), self.sizes)  # of each member

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def values(self) -> Array:
        """By member and value class."""
        return self.problem.values.take(self.members, axis=0)

    @cached_property
    def sums(self) -> Array:
        """By group and value class."""
        if len(self.members) == len(self):
            return self.values
        return np.add.reduceat(self.values, self.starts)


@dataclass(frozen=True)
class Bidders:
    """Those who must not envy. Each compares rooms by their bid less the whole rent."""

    bids: Array  # by bidder and value class
    group: Array  # of each bidder

    @classmethod
    def groups(cls, tenants: Tenants) -> Self:
        return cls(tenants.sums, np.arange(len(tenants)))

    @classmethod
    def equal_sharers(cls, tenants: Tenants) -> Self:
        return cls(tenants.values * tenants.sizes[tenants.group, None], tenants.group)

    @classmethod
    def representatives(cls, tenants: Tenants, students: Array) -> Self:
        bids = tenants.problem.values[students] * tenants.sizes[:, None]
        return cls(bids, np.arange(len(tenants)))


@dataclass(frozen=True)
class ClassAssignment:
    """An assignment of groups to classes. Rents are sought for the classes in `used`."""

    tenants: Tenants
    stock: Stock
    own: Array  # the class of each group

    @cached_property
    def used(self) -> Array:
        return np.unique(self.own)

    @cached_property
    def home(self) -> Array:
        """Where the class of each group stands in `used`."""
        return np.searchsorted(self.used, self.own)

    @cached_property
    def counts(self) -> list[int]:
        """How many groups pay the rent of each class in use."""
        return list(np.bincount(self.home).tolist())

    @cached_property
    def fit(self) -> Array:
        return fitting(self.tenants.needs, self.stock.classes)

    @cached_property
    def own_values(self) -> Array:
        """Each member's value for their own room."""
        tenants = self.tenants
        value_classes = self.stock.value_classes[self.own[tenants.group]]
        return np.asarray(tenants.problem.values[tenants.members, value_classes])

    @cached_property
    def caps(self) -> dict[int, Array]:
        """For each size of group, the most rent in each class that overcharges no such group."""
        sizes, starts = self.tenants.sizes, self.tenants.starts
        if self.tenants.problem.sharing == "equal":
            worth = sizes * np.minimum.reduceat(self.own_values, starts)
        else:
            worth = np.add.reduceat(self.own_values, starts)
        caps = {size: np.full(len(self.used), FAR) for size in np.unique(sizes).tolist()}
        for size, cap in caps.items():
            np.minimum.at(cap, self.home[sizes == size], worth[sizes == size])
        return caps

    def least_loss(self, bidders: Bidders, targets: Array, paid: Array | None = None) -> Array:
        """The least that a bidder in each class in use loses by a move to each target.

        Rents are left aside, but for what each group has `paid`. FAR where no bidder fits.
        """
        loss = np.empty((len(self.used), len(targets)), int)
        value_classes = self.stock.value_classes
        for a, rows in enumerate(positions_by_label(self.home[bidders.group], len(self.used))):
            bids, groups = bidders.bids[rows], bidders.group[rows]
            held = bids[:, value_classes[self.used[a]]] - (0 if paid is None else paid[groups])
            lost = held[:, None] - bids[:, value_classes[targets]]
            loss[a] = lost.min(axis=0, where=self.fit[groups][:, targets], initial=FAR)
        return loss

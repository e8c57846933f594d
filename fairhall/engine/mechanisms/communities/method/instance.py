"""The round as the algorithms see it: communities in picking order, students in lottery order."""

from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Self

import numpy as np

from fairhall.engine.mechanisms.communities.problem import WAITLIST, Ints, Problem


@dataclass(frozen=True, eq=False)
class Instance:
    score: Ints
    rank: Ints
    quota: Ints
    communities: Ints  # the problem's number for each row
    students: Ints  # and for each column

    @classmethod
    def of(cls, problem: Problem, seed: int) -> Self:
        rng, (n, m) = Random(seed), problem.score.shape
        students, communities = (np.array(rng.sample(range(size), size)) for size in (m, n))
        grid = np.ix_(communities, students)
        quota = problem.quota[communities]
        return cls(problem.score[grid], problem.rank[grid], quota, communities, students)

    def only(self, students: Ints) -> "Instance":
        score, rank = self.score.take(students, axis=1), self.rank.take(students, axis=1)
        return Instance(score, rank, self.quota, self.communities, self.students[students])

    def undo(self, places: Ints) -> Ints:
        """The same places, in the problem's numbers."""
        original = np.empty_like(places)
        original[self.students] = np.where(places == WAITLIST, WAITLIST, self.communities[places])
        return original

    def total_rank(self, places: Ints) -> int:
        return int(self.rank[places, np.arange(self.m)][places != WAITLIST].sum())

    @property
    def n(self) -> int:
        return len(self.communities)

    @property
    def m(self) -> int:
        return len(self.students)

    @property
    def seats(self) -> int:
        """How many students must be placed."""
        return min(self.m, int(self.quota.sum()))

    @property
    def is_free(self) -> bool:
        return bool((self.quota >= self.m).all())

    @property
    def has_negatives(self) -> bool:
        return bool((self.score < 0).any())

    @property
    def scores_alike(self) -> bool:
        return bool((self.score == self.score[0]).all())

    @cached_property
    def best_first(self) -> Ints:
        """Each community's students by falling score, and then by lottery."""
        return np.argsort(-self.score, axis=1, kind="stable")

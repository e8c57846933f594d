"""Which algorithms serve each goal, in what order, and what is given when none succeeds."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.communities import checks
from fairhall.engine.mechanisms.communities.method import (
    caps,
    floors,
    nash,
    round_robin,
    three,
    two,
    weights,
)
from fairhall.engine.mechanisms.communities.method.draw import Draw
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.listing import Listing, is_tiny
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.options import Options
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Ints, Problem
from fairhall.engine.mechanisms.communities.tables import ASSIGNMENTS
from fairhall.engine.mechanisms.interface import Result, Search, Status
from fairhall.engine.spreadsheets.table import Table


class Answer(NamedTuple):
    places: Ints
    status: Status = Status.FOUND


def solve(problem: Problem, options: Options, search: Search) -> Result:
    run = _Run(problem, options, search)
    goals = {
        "balanced": run.balanced,
        "stable": run.stable,
        "efficient": run.efficient,
        "justified": run.justified,
        "deferred-acceptance": run.deferred_acceptance,
    }
    places, status = goals[options.goal]()
    draw, names = run.draw, (*problem.communities, "")  # WAITLIST indexes the last
    communities = [names[i] for i in draw.undo(places).tolist()]
    report: dict[str, Any] = {
        "order": [names[i] for i in draw.communities],
        "waitlist": [problem.students[p] for p in draw.students[places == WAITLIST]],
    }
    if run.clock.cut_short:
        report["cut-short"] = True
    assignments = Table(ASSIGNMENTS, {"student_id": problem.students, "community": communities})
    return Result(status, assignments, options.promised, report=report)


def baseline(problem: Problem, options: Options, search: Search) -> Result:
    """Deferred acceptance, whatever the goal."""
    return solve(problem, replace(options, goal="deferred-acceptance", turns="equal"), search)


class _Run:
    def __init__(self, problem: Problem, options: Options, search: Search) -> None:
        self.problem, self.options, self.search = problem, options, search
        self.draw, self.clock = Draw.of(problem, search.seed), Clock(search)

    def balanced(self) -> Answer:
        self.search.report(0.1, _("Communities take turns to pick"))
        return Answer(self._by_turns)

    def stable(self) -> Answer:
        self.search.report(0.1, _("Communities take turns to pick"))
        return self._first_confirmed(self._stable_candidates(), Listing.stable)

    def efficient(self) -> Answer:
        self.search.report(0.1, weights.STEP)
        return self._first_confirmed(self._efficient_candidates(), Listing.efficient)

    def deferred_acceptance(self) -> Answer:
        self.search.report(0.1, _("Students apply in the order of their lists"))
        return Answer(Proposals(self.draw).run(self.draw.quota))

    def justified(self) -> Answer:
        self.search.report(0.1, _("Students apply in the order of their lists"))
        draw, proposals = self.draw, Proposals(self.draw)
        nearest = proposals.run(draw.quota)  # the students' best, so it is tried before all else
        fewest = Envy.of(draw, nearest).pairs
        if not fewest:
            return Answer(nearest)
        failure = Status.UNDECIDED
        if draw.n == 2 and draw.is_free and not draw.has_negatives:
            if draw.scores_alike:
                return Answer(two.cut_and_choose(draw))
            if (draw.rank[0] != draw.rank[1]).all():
                if (places := two.give_up_fans(draw)) is not None:
                    return Answer(places)
                failure = Status.NONE_EXISTS
        for places, envy in caps.search(proposals, self.clock):
            if not envy.pairs:
                return Answer(places)
            if (envy.pairs, draw.total_rank(places)) < (fewest, draw.total_rank(nearest)):
                nearest, fewest = places, envy.pairs
        if is_tiny(draw):
            nearest, fewest = Listing(draw).least_envious_justified()
            return Answer(nearest, Status.NONE_EXISTS if fewest else Status.FOUND)
        return Answer(nearest, failure)

    @cached_property
    def _by_turns(self) -> Ints:
        return round_robin.balanced(self.draw, self.options.turns == "proportional")

    def _first_confirmed(
        self, candidates: Iterable[Ints | None], decide: Callable[[Listing], Ints | None]
    ) -> Answer:
        """A result that the checks cannot prove is no use, so the next method gets its turn."""
        draw, promised = self.draw, self.options.promised
        for places in candidates:
            if places is not None and checks.confirms(self.problem, draw.undo(places), promised):
                return Answer(places)
        if not is_tiny(draw):
            return Answer(self._by_turns, Status.UNDECIDED)
        places = decide(Listing(draw))
        return Answer(self._by_turns, Status.NONE_EXISTS) if places is None else Answer(places)

    def _stable_candidates(self) -> Iterator[Ints | None]:
        if self.draw.is_free or not self.draw.has_negatives:
            yield round_robin.stable(self.draw)
        yield self._by_turns
        yield from self._searches()  # Pareto optimality implies both kinds of stability

    def _efficient_candidates(self) -> Iterator[Ints | None]:
        draw = self.draw
        only_gains = draw.is_free and not draw.has_negatives
        is_top = draw.score == draw.score.max(axis=1, keepdims=True)
        if draw.is_free and draw.n == 2:
            yield two.adjusted_winner(draw)
        elif only_gains and (is_top | (draw.score == 0)).all():
            yield round_robin.stable(draw)  # Theorem 4.6
        elif three.applies(draw):
            yield three.poorest_picks(draw)
        yield from self._searches()
        if only_gains:
            yield nash.largest_product(draw)
        yield self._by_turns

    def _searches(self) -> Iterator[Ints | None]:
        """Both keep the waitlist of Algorithm 1."""
        admitted = round_robin.admitted(self.draw)
        if not len(admitted):
            return
        seated = self.draw.only(admitted)

        def with_waitlist(found: Ints | None) -> Ints | None:
            if found is None:
                return None
            places = np.full(self.draw.m, WAITLIST)
            places[admitted] = found
            return places

        yield with_waitlist(weights.search(seated, self.clock))
        yield with_waitlist(floors.search(seated, self._by_turns[admitted], self.clock))

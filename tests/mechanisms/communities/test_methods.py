"""Each exact method alone, since a goal would hide its failure behind the next method."""

from random import Random

import pytest

from fairhall.engine.mechanisms.communities.method import (
    nash,
    round_robin,
    three_communities,
    two_communities,
)
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.exhaustive import AllAssignments
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.options import PROMISES
from fairhall.engine.mechanisms.communities.problem import WAITLIST
from tests.mechanisms.communities.exhaustive import Round
from tests.mechanisms.communities.rounds import prepare, random_grids, tables_of, tiny_round


def drawn(grids, seed):
    return Instance.of(prepare(tables_of(*grids)).problem, seed)


def as_tuple(instance, places):
    return tuple(None if i == WAITLIST else i for i in instance.undo(places).tolist())


def assert_right(grids, seed, method, goal):
    instance, truth = drawn(grids, seed), Round(*grids)
    places = method(instance)
    if places is None:
        assert not list(truth.keeping(PROMISES[goal])), seed
    else:
        found = as_tuple(instance, places)
        assert found in truth.gains, seed
        assert all(truth.holds(found, name) for name in PROMISES[goal]), seed


@pytest.mark.parametrize(
    ("method", "goal", "n", "values", "alike", "lists"),
    [
        (round_robin.stable, "stable", 3, range(-4, 3), False, "ties"),
        (round_robin.stable, "efficient", 3, (0, 1), False, "strict"),
        (two_communities.adjusted_winner, "efficient", 2, range(-4, 5), False, "ties"),
        (two_communities.adjusted_winner, "efficient", 2, range(-3, 4), True, "ties"),
        (three_communities.poorest_picks, "efficient", 3, range(7), True, "favourite"),
        (nash.largest_product, "efficient", 3, (0, 0, 0, 1, 2, 5), False, "ties"),
        (two_communities.give_up_fans, "justified", 2, range(5), False, "strict"),
        (two_communities.cut_and_choose, "justified", 2, range(6), True, "ties"),
    ],
)
def test_a_method_for_free_rounds(method, goal, n, values, alike, lists):
    for seed in range(50):
        rng = Random(seed)
        scores, ranks = random_grids(rng, n, rng.randint(1, 11 - 2 * n), values, alike, lists)
        assert_right((scores, ranks, [None] * n), seed, method, goal)


def test_algorithm_2_with_quotas_and_no_negative_score():
    for seed in range(100):
        assert_right(tiny_round(Random(seed), (0, 0, 0, 1, 2)), seed, round_robin.stable, "stable")


@pytest.mark.parametrize("goal", ["stable", "efficient"])
def test_listing(goal):
    for seed in range(70):
        grids = tiny_round(Random(seed), (-4, -3, 0, 3, 4))
        assert_right(grids, seed, lambda instance: getattr(AllAssignments(instance), goal)(), goal)


def test_the_searches_count_envy_by_the_definition():
    for seed in range(60):
        grids = tiny_round(Random(seed))
        instance, truth = drawn(grids, seed), Round(*grids)
        for places in AllAssignments(instance).places[::7]:
            assert Envy.of(instance, places).pairs == truth.envious_pairs(
                as_tuple(instance, places)
            ), seed


def test_the_table_of_totals_gives_up_when_it_grows(monkeypatch):
    monkeypatch.setattr(nash, "MOST_ENTRIES", 50)
    assert nash.largest_product(drawn(random_grids(Random(0), 3, 9, range(99)), 0)) is None

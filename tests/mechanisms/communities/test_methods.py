"""Each exact method alone, since a goal would hide its failure behind the next method."""

from random import Random

import pytest

from fairhall.engine.mechanisms.communities.method import nash, round_robin, three, two
from fairhall.engine.mechanisms.communities.method.draw import Draw
from fairhall.engine.mechanisms.communities.method.envy import Envy
from fairhall.engine.mechanisms.communities.method.listing import Listing
from fairhall.engine.mechanisms.communities.options import PROMISES
from fairhall.engine.mechanisms.communities.problem import WAITLIST
from tests.mechanisms.communities.exhaustive import Round
from tests.mechanisms.communities.rounds import prepare, random_grids, tables_of, tiny_round


def drawn(grids, seed):
    return Draw.of(prepare(tables_of(*grids)).problem, seed)


def as_tuple(draw, places):
    return tuple(None if i == WAITLIST else i for i in draw.undo(places).tolist())


def assert_right(grids, seed, method, goal):
    draw, truth = drawn(grids, seed), Round(*grids)
    places = method(draw)
    if places is None:
        assert not list(truth.keeping(PROMISES[goal])), seed
    else:
        found = as_tuple(draw, places)
        assert found in truth.gains, seed
        assert all(truth.holds(found, name) for name in PROMISES[goal]), seed


@pytest.mark.parametrize(
    ("method", "goal", "n", "values", "alike", "lists"),
    [
        (round_robin.stable, "stable", 3, range(-4, 3), False, "ties"),
        (round_robin.stable, "efficient", 3, (0, 1), False, "strict"),
        (two.adjusted_winner, "efficient", 2, range(-4, 5), False, "ties"),
        (two.adjusted_winner, "efficient", 2, range(-3, 4), True, "ties"),
        (three.poorest_picks, "efficient", 3, range(7), True, "favourite"),
        (nash.largest_product, "efficient", 3, (0, 0, 0, 1, 2, 5), False, "ties"),
        (two.give_up_fans, "justified", 2, range(5), False, "strict"),
        (two.cut_and_choose, "justified", 2, range(6), True, "ties"),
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
        assert_right(grids, seed, lambda draw: getattr(Listing(draw), goal)(), goal)


def test_the_searches_count_envy_by_the_definition():
    for seed in range(60):
        grids = tiny_round(Random(seed))
        draw, truth = drawn(grids, seed), Round(*grids)
        for places in Listing(draw).places[::7]:
            assert Envy.of(draw, places).pairs == truth.envious_pairs(as_tuple(draw, places)), seed


def test_the_table_of_totals_gives_up_when_it_grows(monkeypatch):
    monkeypatch.setattr(nash, "MOST_ENTRIES", 50)
    assert nash.largest_product(drawn(random_grids(Random(0), 3, 9, range(99)), 0)) is None

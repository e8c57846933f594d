from random import Random

import numpy as np
import pytest

from fairhall.engine.mechanisms.room_blocks.checks.inequalities import has_positive_solution
from fairhall.engine.mechanisms.room_blocks.problem import Notion
from tests.mechanisms.room_blocks.exhaustive import Round, solvable
from tests.mechanisms.room_blocks.rounds import at_random, audit, make


@pytest.mark.parametrize("seed", range(30))
def test_any_assignment_is_measured_by_the_definitions(seed):
    case = at_random(seed)
    round, n = Round(*case), len(case[0])
    for division in Random(seed).choices(round.everything, k=3):
        report = audit(make(*case), division.owners.items())
        weak, attained = division.weak_share
        shares = {"alpha": division.share(), "beta": weak}
        shares["merged-alpha"] = division.share(round.merged_tiers)

        assert report["properties"] == {
            **{notion: division.is_fair(notion) for notion in Notion},
            "pareto-optimal": not division.improvements(),
            "beta-attained": attained,
        }
        expected = {f"{notion}-count": len(division.content[notion]) for notion in Notion}
        expected |= {key: str(n / share) if share else "inf" for key, share in shares.items()}
        expected["merged-tiers"] = round.merged_tiers
        assert expected.items() <= report["metrics"].items()


def test_the_exact_solver_agrees_with_elimination():
    random, answers = np.random.default_rng(0), []
    for _ in range(600):
        matrix = random.integers(-3, 4, (random.integers(1, 6), random.integers(1, 5)))
        answers.append(has_positive_solution(matrix))
        assert answers[-1] == solvable(tuple(map(tuple, matrix.tolist()))), matrix
    assert 100 < sum(answers) < 500


def test_the_exact_solver_tells_a_tie_from_a_near_miss():
    big = 10**30
    assert has_positive_solution(np.array([[big, -big], [-big, big]], object))
    assert not has_positive_solution(np.array([[big, -big - 1], [-big, big]], object))


def test_broken_rules_are_sentences():
    rows = [("a", "A"), ("a", "B"), ("b", ""), ("c", "Z"), ("x", "A")]

    report = audit(make({"A": "a b c d", "B": "d"}), rows)

    assert report["broken-rules"] == [
        'Room "x" is not in this round.',
        'Room "a" is given to 2 departments.',
        'Room "b" is given to no department.',
        'Room "c" goes to "Z", not in this round.',
        'Room "d" is given to no department.',
    ]
    assert report["metrics"]["unplaced"] == 2
    assert not report["properties"]["pareto-optimal"]

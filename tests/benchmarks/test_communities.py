import pytest

from benchmarks.communities import inputs, peers
from fairhall.engine.mechanisms.communities.build_problem import build
from fairhall.engine.mechanisms.communities.method import round_robin
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.options import Options


@pytest.mark.parametrize("scale", inputs.SCALES)
def test_the_peers_agree_with_us(scale):
    problem = build(inputs.houses(90, scale, 1.05), Options())
    for seed in range(3):
        instance = Instance.of(problem, seed)
        literal = peers.assignment_a_turn(instance)
        assert instance.total_rank(round_robin.balanced(instance)) == instance.total_rank(literal)
    assert (
        Proposals(instance).run(instance.quota).tolist()
        == peers.hospital_resident(instance).tolist()
    )

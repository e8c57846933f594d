from random import Random

import networkx as nx
import pytest

from fairhall.engine.mechanisms.shared_rooms.method.matching import UNMATCHED, maximum_matching


def most_pairs(graph):
    return len(nx.max_weight_matching(graph, maxcardinality=True))


@pytest.mark.parametrize("seed", range(60))
def test_matching_and_decomposition_agree_with_their_definitions(seed):
    rng = Random(seed)
    size = rng.randint(1, 24)
    graph = nx.gnm_random_graph(size, rng.randint(size // 2, 2 * size), seed=seed)
    found, most = maximum_matching(size, graph.neighbors), most_pairs(graph)

    pairs = {(v, w) for v, w in enumerate(found.mate) if w != UNMATCHED}
    assert all(graph.has_edge(v, w) and (w, v) in pairs for v, w in pairs)
    assert len(pairs) == 2 * most
    missable = {v for v in graph if most_pairs(nx.restricted_view(graph, [v], []).copy()) == most}
    components = nx.connected_components(graph.subgraph(missable))
    assert sorted(map(sorted, components)) == sorted(found.odd_components.values())
    assert found.inner == nx.node_boundary(graph, missable)
    assert all(found.mate[v] not in own for v, own in found.odd_components.items())


def test_an_augmenting_path_may_be_longer_than_the_stack_is_deep():
    size = 20_000
    start = [(v, v + 1) for v in range(1, size - 1, 2)]
    found = maximum_matching(size, nx.path_graph(size).neighbors, start)
    assert found.mate == [v ^ 1 for v in range(size)]

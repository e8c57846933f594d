"""The campus of doubles by the paper's algorithm, and its matching by three implementations."""

from pathlib import Path

import rustworkx

from benchmarks.measuring import COST_HEADER, Cost, measure_call, measure_module
from benchmarks.report import Report
from benchmarks.shared_rooms import literal_captwo
from benchmarks.solving import Solved, read_result
from fairhall.engine.mechanisms.shared_rooms.method.matching import UNMATCHED, maximum_matching

METRICS = {
    "Total utility": "total-utility",
    "First choice": "first-choice",
    "With a friend": "with-friend",
    "Pareto-envious": "pareto-envious",
}


def compare(report: Report, folder: Path, ours: Solved, lottery: Solved) -> None:
    out = folder / "literal"
    literal = read_result(out, measure_module(literal_captwo.__name__, folder, out))
    runs = {"`shared-rooms`": ours, "`lottery`": lottery, "Literal CapTwo on networkx": literal}
    report.table(
        f"Beside the paper's algorithm: doubles, {ours['placed']:,} students",
        ("Method", *COST_HEADER, *METRICS),
        ((name, *run.cost, *(run[key] for key in METRICS.values())) for name, run in runs.items()),
    )
    report.at_least("Times as fast as literal CapTwo", literal.cost.cpu / ours.cost.cpu, 5)
    gain = ours["total-utility"] / literal["total-utility"]
    report.at_least("Utility over literal CapTwo's", gain, 1.25)
    _compare_matchings(report, folder, literal)


def _compare_matchings(report: Report, folder: Path, literal: Solved) -> None:
    problem = literal_captwo.read_job(folder).problem
    links, edges = [s.links for s in problem.students], literal_captwo.friendships(problem)
    graph: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
    graph.extend_from_edge_list(edges)
    matching, ours = measure_call(lambda: maximum_matching(len(links), links.__getitem__))
    pairs, theirs = measure_call(lambda: rustworkx.max_weight_matching(graph, max_cardinality=True))
    matched, by_networkx = sum(k != UNMATCHED for k in matching.mate), literal.report["matching"]
    results = {
        "Fairhall": (ours, matched // 2),
        "rustworkx": (theirs, len(pairs)),
        "networkx": (Cost(*by_networkx["cost"]), by_networkx["pairs"]),
    }
    report.table(
        f"The matching alone: {len(edges):,} friendships",
        ("Matching", "CPU s", "Wall s", "Pairs"),
        ((name, cost.cpu, cost.wall, size) for name, (cost, size) in results.items()),
    )
    report.at_least("Matching: times as fast as rustworkx", theirs.cpu / ours.cpu, 10)
    report.at_least("Matching: pairs", matched // 2, len(pairs))

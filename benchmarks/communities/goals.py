"""Compares the goals, and a plain round robin, on a folder of your own tables."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.communities import peers
from benchmarks.measuring import COST_HEADER
from benchmarks.report import Report
from benchmarks.solving import solve, write_input
from fairhall.engine.mechanisms.communities.build_problem import build
from fairhall.engine.mechanisms.communities.kind import COMMUNITY_PLACEMENT
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.options import PROMISES, Options
from fairhall.engine.mechanisms.communities.preflight import suggested_step
from fairhall.engine.spreadsheets.linking import read_input


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds a CSV file for each table")
    source = parser.parse_args().folder
    files = [(path.name, path.read_bytes()) for path in sorted(source.glob("*.csv"))]
    tables = read_input(files, COMMUNITY_PLACEMENT.tables).tables
    instance = Instance.of(build(tables, Options()), seed=0)
    plain = peers.mean_rank(instance, peers.plain_round_robin(instance))

    runs = [{"goal": goal} for goal in PROMISES]
    if step := suggested_step(tables):
        runs.insert(1, {"goal": "balanced", "step": f"{step:f}"})
    rows = []
    with TemporaryDirectory() as scratch:
        folder = write_input(tables, Path(scratch) / "input")
        for options in runs:
            solved = solve(folder, "communities", **options)
            name, rank = ", step ".join(options.values()), solved["mean-rank"] or 0
            figures = rank, rank / (plain or 1), solved["first-choice"], solved["envious-pairs"]
            rows.append((name, *solved.cost, solved.report["status"], *figures))
    header = ("Goal", *COST_HEADER, "Status", "Mean rank", "Share", "First choice", "Envious pairs")
    title = f"{source.name}, where a plain round robin has a mean rank of {plain:.2f}"
    Report(judging=False).table(title, header, rows)


if __name__ == "__main__":
    main()

"""Both mechanisms on the sample estate, with weights in steps of 0.01."""

from decimal import Decimal
from pathlib import Path
from random import Random

from benchmarks.family_housing import inputs
from benchmarks.family_housing.suite import BUDGET_A_FAMILY
from benchmarks.measuring import COST_HEADER
from benchmarks.report import Report
from benchmarks.solving import solve, write_input
from fairhall.engine.spreadsheets.table import Table, Tables


def run(report: Report, scratch: Path, quick: bool) -> None:
    families = 50 if quick else 1_000
    folder = write_input(_finely_weighted(families), scratch / "input")
    runs = {"wef": solve(folder, "wef")}
    if not quick:
        runs["wef-subsidy"] = solve(folder, "wef-subsidy", budget=str(BUDGET_A_FAMILY * families))
    report.table(
        f"Weights in steps of 0.01: {families:,} families",
        ("Mechanism", *COST_HEADER, "Status"),
        ((f"`{key}`", *solved.cost, solved.report["status"]) for key, solved in runs.items()),
    )
    cut_short = sum("cut-short" in solved.report for solved in runs.values())
    report.at_most("Runs that the time limit cut short", cut_short, 0)


def _finely_weighted(families: int) -> Tables:
    """Each family's weight is its size plus up to 0.99."""
    tables, rng = inputs.values(families), Random(inputs.SEED)
    roster, columns = tables["families"], ("family_id", "needs_access", "size")
    rows = [(*row, row[-1] + Decimal(rng.randrange(100)) / 100) for row in roster.rows(*columns)]
    return tables | {"families": Table.from_rows(roster.spec, (*columns, "weight"), rows)}

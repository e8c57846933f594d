"""What the office would get on the same data by its usual method."""

from collections.abc import Collection, Iterator
from pkgutil import resolve_name
from typing import Any

from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.runner import Job


def draws_for(applicants: int) -> int:
    """Larger rounds vary less from draw to draw, and each draw costs more."""
    return 7 if applicants <= 2_000 else 5 if applicants <= 20_000 else 3


def draw_baseline(
    job: Job, seed: int, draws: int, residents: Collection[str] = ()
) -> Iterator[dict[str, Any]]:
    """Every figure of each draw, measured by the same checks. The seeds follow the run's own."""
    for number in range(1, draws + 1):
        result = resolve_name(job.kind.baseline)(job.problem, job.options, Search(seed + number))
        findings = job.check(result.assignments, result.files)
        yield {**findings.metrics, **findings.counts(residents)}

"""A checked assignment with everyone's reasons, as the plain data that makes a revision."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from fairhall.engine.mechanisms.interface import Explanation
from fairhall.engine.mechanisms.runner import Outcome
from fairhall.engine.spreadsheets.archive import pack
from fairhall.engine.spreadsheets.table import Tables


@dataclass(frozen=True)
class RevisionData:
    report: dict[str, Any]
    counts: dict[str, int]
    overview: dict[str, Any]
    files: bytes
    explanations: list[Explanation]
    marks: dict[str, list[str]]  # by applicant
    names: dict[str, str]
    residents: frozenset[str]


def revision_data_for(outcome: Outcome, tables: Tables, residents: Collection[str]) -> RevisionData:
    kind, marks = outcome.job.kind, defaultdict(list)
    for figure, counted in outcome.findings.applicants_by_figure.items():
        for applicant in counted:
            marks[applicant].append(figure)
    roster = tables[kind.applicants]
    return RevisionData(
        report=outcome.report,
        counts=outcome.findings.counts(residents),
        overview=dict(kind.chart_data(outcome.job.problem, outcome.result)),
        files=pack(outcome.files)[1],
        explanations=outcome.explanations(),
        marks=dict(marks),
        names={
            code: name if kind.named else ""
            for code, name in roster.rows(roster.spec.key[0], "name")
        },
        residents=frozenset(residents),
    )

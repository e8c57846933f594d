import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from fairhall.engine.mechanisms.communities import build_problem
from fairhall.engine.mechanisms.communities.kind import COMMUNITY_PLACEMENT
from fairhall.engine.mechanisms.communities.preflight import suggested_step
from fairhall.engine.mechanisms.communities.sample import colleges
from fairhall.engine.mechanisms.communities.tables import SCORES
from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.writing.files import csv_bytes
from tests.mechanisms.communities.rounds import prepare, solve, tables_of

FILES = {
    "communities": "community,quota\nArts,1\nGreen,1\n",
    "students": "student_id\n1\n2\n",
    "preferences": "student_id,choice,rank\n1,Arts,1\n",
    "scores": "community,student_id,score\nArts,1,4\n",
}


def read(**texts):
    files = [(f"{name}.csv", text.encode()) for name, text in (FILES | texts).items()]
    return read_input(files, COMMUNITY_PLACEMENT.tables).tables


def places_of_faults(texts, **options):
    with pytest.raises(BadInput) as caught:
        prepare(read(**texts), **options)
    return [(fault.table, fault.row, fault.column) for fault in caught.value.faults]


@pytest.mark.parametrize(
    ("table", "row", "turns", "place"),
    [
        ("scores", "Law,2,3", "equal", (3, "community")),
        ("scores", "Arts,9,3", "equal", (3, "student_id")),
        ("scores", "Arts,2,good", "equal", (3, "score")),
        ("scores", "Arts,2,0.000001\nGreen,2,900000000000000", "equal", (4, "score")),
        ("scores", "Arts,2,-1", "proportional", (3, "score")),
        ("preferences", "2,Law,1", "equal", (3, "choice")),
        ("communities", "Law,-1", "equal", (4, "quota")),
        ("communities", "Law,", "proportional", (4, "quota")),
    ],
)
def test_bad_input_is_located(table, row, turns, place):
    assert places_of_faults({table: f"{FILES[table]}{row}\n"}, turns=turns) == [(table, *place)]


@pytest.mark.parametrize(
    "options",
    [{"step": "0"}, {"step": "-1"}, {"goal": "best"}, {"goal": "stable", "turns": "proportional"}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(BadInput, match=f"Option {list(options)[-1]}"):
        prepare(read(), **options)


def test_a_round_without_students_or_with_too_many_pairs_is_refused(monkeypatch):
    with pytest.raises(BadInput, match="There are no students"):
        prepare(tables_of([[]]))
    monkeypatch.setattr(build_problem, "MOST_PAIRS", 3)
    assert places_of_faults({}) == [("communities", None, "")]


def test_scores_are_rounded_to_even_millionths_and_banded_downwards():
    scores = [["0.0000005", "0.0000015", "0.0000025", "-0.000003"]]
    assert prepare(tables_of(scores)).problem.score.tolist() == [[0, 2, 2, -3]]
    banded = prepare(tables_of([["0.3", "0.29", "-0.01"]]), step="0.1")
    assert banded.problem.score.tolist() == [[3, 2, -1]]


def test_huge_scores_are_exact():
    tables = tables_of([[10**15, 10**15 - 1], [10**15 - 1, 10**15]], [[2, 1], [1, 2]])
    assert solve(tables).result.assignments["community"] == ["C00", "C01"]


@pytest.mark.parametrize(
    ("by", "given", "ranks", "choices"),
    [
        ("rank", [1, 1, 7, None, None], [1, 1, 3, 4, 4], [1, 1, 2, 0, 0]),
        ("value", [Decimal("2.5"), 0, None, -1], [1, 2, 2, 4], [1, 2, 0, 3]),
        ("value", [-1, None], [2, 1], [1, 1]),
        ("rank", [None, None], [1, 1], [0, 0]),
    ],
)
def test_ranks_count_the_communities_preferred(by, given, ranks, choices):
    built = prepare(tables_of([[0]] * len(given), [[number] for number in given], by=by)).problem
    assert (built.rank.ravel().tolist(), built.choice.ravel().tolist()) == (ranks, choices)


def test_warnings():
    tables = read(students="student_id\n1\n2\n3\n")
    seats, unscored, silent = (fault.problem for fault in prepare(tables).warnings())
    assert seats == "The quotas give 2 seats for 3 students, so 1 will be on the waitlist."
    assert "no scores from Green" in unscored
    assert silent == "2 students listed no choice, and may get any community: 2, 3."
    tables["scores"] = Table(SCORES, {})
    assert "There are no scores," in prepare(tables).warnings()[1].problem


def test_fine_scores_bring_advice_only_where_wishes_would_be_ignored():
    tables = tables_of([[Decimal(k) / 50 for k in range(1, 50)] + [700]], [[1] * 50])
    assert suggested_step(tables) == Decimal("0.1")
    assert suggested_step(tables_of([range(40, 100)])) == 10
    assert suggested_step(tables_of([range(11)])) is None
    for goal in ("balanced", "stable"):
        (advice,) = prepare(tables, goal=goal).warnings()
        assert advice.remedy.endswith("with a step of 0.1.")
    assert prepare(tables, step="0.1").warnings() == []
    assert prepare(tables, goal="efficient").warnings() == []


def test_the_templates_link_up():
    def template(spec):
        rows = ([row.get(name, "") for name in spec.names] for row in spec.example)
        return "\n".join(",".join(cells) for cells in (spec.names, *rows))

    tables = read(**{spec.name: template(spec) for spec in COMMUNITY_PLACEMENT.tables})
    assert solve(tables).report["metrics"]["placed"] == 2


def test_the_sample_repeats_and_survives_a_file():
    sample = colleges(50, 1, first_id=700)
    assert sample == colleges(50, 1, first_id=700) != colleges(50, 2, first_id=700)
    tables = read(**{name: csv_bytes(table).decode() for name, table in sample.items()})
    assert prepare(tables).warnings() == []
    assert tables["students"]["student_id"][0] == "000700"
    assert set(tables["scores"]["score"]) == {1, 2, 3, 4, 5}
    assert all(email.endswith("@example.edu") for email in tables["communities"]["email"])


def test_the_kind_loads_no_solver():
    code = "import sys, fairhall.engine.mechanisms.communities.kind\n"
    code += "print({'scipy', 'ortools'} & {*sys.modules})"
    checkout = Path(build_problem.__file__).parents[4]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=checkout).strip() == b"set()"

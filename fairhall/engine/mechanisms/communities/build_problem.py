"""From tables to a problem, or to the faults that no assignment could get round."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.communities.options import Options
from fairhall.engine.mechanisms.communities.problem import (
    Flags,
    Floats,
    Ints,
    Problem,
    millionths,
    numbering,
)
from fairhall.engine.mechanisms.wording import count_students
from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.table import Table, Tables

MOST_PAIRS = 20_000_000  # of a community with a student, or with another community
LARGEST_TOTAL = 2**60  # leaves room in 64 bits for sums and differences of totals


def build(tables: Tables, options: Options) -> Problem:
    communities = tuple(sorted(tables["communities"]["community"]))
    students = tuple(sorted(tables["students"]["student_id"]))
    _require_workable(tables, len(communities), len(students))
    row, column = numbering(communities), numbering(students)
    shape, everyone = (len(communities), len(students)), len(students)

    def cells(table: Table, community: str) -> tuple[Ints, Ints]:
        return _numbers(table[community], row), _numbers(table["student_id"], column)

    score, given_score = np.zeros(shape, np.int64), np.zeros(shape)
    scored = cells(tables["scores"], "community")
    score[scored], given_score[scored] = _read_scores(tables["scores"], options.step, everyone)

    liking, listed = np.zeros(shape, np.int64), np.zeros(shape, bool)
    chosen = cells(tables["preferences"], "choice")
    liking[chosen], listed[chosen] = _read_likings(tables["preferences"]), True

    quotas = dict(tables["communities"].rows("community", "quota"))
    quota = [everyone if quotas[c] is None else min(everyone, quotas[c]) for c in communities]
    rank, choice = _ranks(liking, listed)
    return Problem(
        communities, students, np.array(quota), score, given_score, rank, choice, options, tables
    )


def _numbers(names: Sequence[str], number_of: Mapping[str, int]) -> Ints:
    return np.fromiter(map(number_of.__getitem__, names), np.int64, len(names))


def _require_workable(tables: Tables, communities: int, students: int) -> None:
    needed = {
        "communities": _("There are no communities."),
        "students": _("There are no students."),
    }
    if faults := [
        tables[name].fault(None, "", problem, _("Add at least one."))
        for name, problem in needed.items()
        if not len(tables[name])
    ]:
        raise BadInput(faults)
    if communities * max(communities, students) > MOST_PAIRS:
        problem = ngettext(
            "%(count)s community and %(students)s make more than %(most)s pairs to compare.",
            "%(count)s communities and %(students)s make more than %(most)s pairs to compare.",
            communities,
        ) % {
            "count": f"{communities:,}",
            "students": count_students(students),
            "most": f"{MOST_PAIRS:,}",
        }
        raise BadInput([tables["communities"].fault(None, "", problem, _("Split the round."))])


def _read_scores(scores: Table, step: Decimal | None, students: int) -> tuple[Ints, Floats]:
    """Each row's score as it counts, and as it was given."""
    distinct = list(dict.fromkeys(scores["score"]))
    width = millionths(step) if step else 1
    bands = [millionths(score) // width for score in distinct]
    common = math.gcd(*bands) or 1
    if max(map(abs, bands), default=0) // common * students > LARGEST_TOTAL:
        largest = scores["score"].index(max(distinct, key=abs))
        problem = _(
            "This score is too large, beside the decimals of the scores, to add up exactly."
        )
        remedy = _("Correct it, round the scores, or put them in bands with the option step.")
        raise BadInput([scores.fault(largest, "score", problem, remedy)])
    number_of = {score: number for number, score in enumerate(distinct)}
    rows = np.fromiter(map(number_of.__getitem__, scores["score"]), np.int64, len(scores))
    counted = np.array([band // common for band in bands], np.int64)
    return counted[rows], np.array(distinct, float)[rows]


def _read_likings(preferences: Table) -> list[int]:
    """For each row a number that is higher for what is better, and on which unlisted is 0."""
    if ranks := [rank for rank in preferences["rank"] if rank is not None]:
        unlisted = max(ranks) + 1
        return [unlisted - rank for rank in ranks]
    values = sorted({0, *preferences["value"]})
    level = {value: number for number, value in enumerate(values, -values.index(0))}
    return [level[value] for value in preferences["value"]]


def _ranks(liking: Ints, listed: Flags) -> tuple[Ints, Ints]:
    """`Problem.rank` and `Problem.choice`."""
    # Among equals the listed come first, so a tie that holds any of them starts with one.
    best_first = np.argsort(-(2 * liking + listed), axis=0)
    falling = np.take_along_axis(liking, best_first, 0)
    on_list = np.take_along_axis(listed, best_first, 0)
    starts_tie = np.ones_like(listed)
    starts_tie[1:] = falling[1:] != falling[:-1]
    positions = np.arange(1, len(liking) + 1)[:, None]
    rank, choice = np.empty_like(liking), np.empty_like(liking)
    np.put_along_axis(rank, best_first, np.maximum.accumulate(starts_tie * positions), 0)
    np.put_along_axis(choice, best_first, np.cumsum(starts_tie & on_list, axis=0) * on_list, 0)
    # Whoever listed only what to stay out of has a first choice in all the rest.
    choice[(rank == 1) & listed.any(axis=0)] = 1
    return rank, choice

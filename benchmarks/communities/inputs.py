"""Made-up rounds of 20 communities, whose scores agree in part and some of which are popular."""

from decimal import Decimal

import numpy as np

from fairhall.engine.mechanisms.communities.tables import COMMUNITIES, PREFERENCES, SCORES, STUDENTS
from fairhall.engine.spreadsheets.table import Table

HOUSES = [f"House {number:02}" for number in range(1, 21)]

# The middle, the standard deviation, the bounds, and the number of decimals.
SCALES = {
    "1 to 5": (3, 1.1, (1, 5), 0),
    "-2 to 2": (0, 1.1, (-2, 2), 0),
    "three decimals": (50, 12, (0, 100), 3),
}


def houses(students: int, scale: str, seats: float | None) -> dict[str, Table]:
    """`seats` is for each student; None leaves out the quotas. Each student lists 3 to 6."""
    rng = np.random.default_rng(1)
    ids, n = [f"{number:06}" for number in range(students)], len(HOUSES)
    interest, whim = rng.standard_normal((2, students, n))
    essay, fame = rng.standard_normal((students, 1)), rng.normal(0, 0.6, n)

    middle, deviation, bounds, decimals = SCALES[scale]
    marks = np.clip(middle + deviation * (0.7 * essay + 0.3 * interest + 0.65 * whim), *bounds)
    scores = (
        (house, student, Decimal(f"{mark:z.{decimals}f}"))
        for student, own in zip(ids, marks.tolist(), strict=True)
        for house, mark in zip(HOUSES, own, strict=True)
    )
    choices = (
        (student, HOUSES[i], rank)
        for student, own in zip(ids, np.argsort(-fame - interest).tolist(), strict=True)
        for rank, i in enumerate(own[: rng.integers(3, 7)], 1)
    )
    sizes = rng.uniform(1, 3, n)
    quotas = [seats and int(seats * students * size / sizes.sum()) + 1 for size in sizes]
    return {
        "communities": Table(COMMUNITIES, {"community": HOUSES, "quota": quotas}),
        "students": Table(STUDENTS, {"student_id": ids}),
        "preferences": Table.from_rows(PREFERENCES, (*PREFERENCES.key, "rank"), choices),
        "scores": Table.from_rows(SCORES, SCORES.names, scores),
    }

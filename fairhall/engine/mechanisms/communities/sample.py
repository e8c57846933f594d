"""Made-up communities and applicants, for demonstrations. Nobody in them is real."""

import math
from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms.communities.tables import COMMUNITIES, PREFERENCES, SCORES, STUDENTS
from fairhall.engine.mechanisms.shared_rooms.sample import campus
from fairhall.engine.spreadsheets.table import Table

SEATS_PER_STUDENT = 1.05
THEMES = (  # the community, its contact, and its description
    ("Arts House", "Marisol Vega", "Studios, practice rooms and a show at the end of each term."),
    ("Civic Leaders", "Tunde Bello", "Weekly volunteering in town, and a seminar on public life."),
    ("Global Village", "Anneke Visser", "Language tables, and dinners cooked by the residents."),
    ("Green Living", "Hollis Reed", "Runs the campus garden and a repair café."),
    ("Makers' Hall", "Sunita Rao", "A workshop downstairs, and a team project each year."),
    ("Wellness Commons", "Jun Watanabe", "Quiet evenings, morning runs and a shared kitchen."),
)


def colleges(students: int, seed: int, first_id: int = 1) -> dict[str, Table]:
    """The tables of one round, the same for the same arguments. Scores go from 1 to 5.

    The students have the pools, needs and habits that a later round of shared rooms asks for.
    """
    rng = Random(seed)
    people = campus(students, seed, first_id=first_id)["students"]
    appeal = {community: rng.gauss(0, 0.5) for community, _, _ in THEMES}
    choices, scores = [], []
    for student in people["student_id"]:
        essay = rng.gauss(0, 0.7)
        fit = {community: rng.gauss(0, 1) for community in appeal}
        favourites = sorted(appeal, key=lambda community: -appeal[community] - fit[community])
        for rank, community in enumerate(favourites[: rng.randint(3, 5)], 1):
            choices.append((student, community, rank))
        for community in appeal:
            mark = round(3 + essay + 0.4 * fit[community] + rng.gauss(0, 0.6))
            scores.append((community, student, Decimal(min(5, max(1, mark)))))
    columns = {name: cells for name, cells in people.columns.items() if name != "fixed_room"}
    return {
        "communities": _communities(rng, students),
        "students": Table(STUDENTS, columns),
        "preferences": Table.from_rows(PREFERENCES, (*PREFERENCES.key, "rank"), choices),
        "scores": Table.from_rows(SCORES, SCORES.names, scores),
    }


def _communities(rng: Random, students: int) -> Table:
    sizes = [rng.uniform(1, 1.6) for _ in THEMES]
    quotas = [math.ceil(SEATS_PER_STUDENT * students * size / sum(sizes)) for size in sizes]
    rows = [
        (community, quota, contact, f"{contact.lower().replace(' ', '.')}@example.edu", description)
        for (community, contact, description), quota in zip(THEMES, quotas, strict=True)
    ]
    return Table.from_rows(COMMUNITIES, COMMUNITIES.names, rows)

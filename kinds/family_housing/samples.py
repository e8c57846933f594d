"""The demo's round of this kind."""

from fairhall.engine.mechanisms.family_housing.sample import estate
from kinds.samples import SampleRound


def samples(students: int, first_id: int) -> list[SampleRound]:
    tables = estate(min(1000, max(12, students // 20)), seed=1, first_id=first_id)
    return [SampleRound("Family flats", tables, 4, "wef", {"vacancies": "fill"})]

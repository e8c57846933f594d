"""The demo's round of this kind."""

from fairhall.engine.mechanisms.rent_division.sample import houses
from kinds.samples import SampleRound


def samples(students: int, first_id: int) -> list[SampleRound]:
    tables = houses(min(5000, max(20, students // 10)), seed=1, first_id=first_id)
    return [SampleRound("Shared flats", tables, 5, "group-rent")]

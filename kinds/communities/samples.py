"""The demo's round of this kind."""

from fairhall.engine.mechanisms.communities.sample import colleges
from kinds.samples import SampleRound


def samples(students: int, first_id: int) -> list[SampleRound]:
    tables = colleges(min(5000, max(30, students // 5)), seed=1, first_id=first_id)
    return [
        SampleRound("Living-learning communities", tables, 6, "communities", {"goal": "efficient"})
    ]

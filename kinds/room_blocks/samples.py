"""The demo's round of this kind."""

from fairhall.engine.mechanisms.room_blocks.sample import departments
from fairhall.engine.mechanisms.shared_rooms.sample import campus
from kinds.samples import SampleRound


def samples(students: int, first_id: int) -> list[SampleRound]:
    halls = ["Amber House", "Cobalt House", "Indigo House", "Jade House", "Ochre House"]
    rooms = campus(max(60, students // 2), seed=7, sizes=(1, 1, 2), halls=halls)["rooms"]
    return [SampleRound("Graduate blocks", departments(rooms, seed=1), 7, "blocks")]

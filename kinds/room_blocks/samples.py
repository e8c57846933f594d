"""The demo's round of this kind."""

from kinds.samples import SampleRound
from mechanisms.room_blocks.sample import departments
from mechanisms.shared_rooms.sample import campus


def samples(students: int, first_id: int) -> list[SampleRound]:
    halls = ["Amber House", "Cobalt House", "Indigo House", "Jade House", "Ochre House"]
    rooms = campus(max(60, students // 2), seed=7, sizes=(1, 1, 2), halls=halls)["rooms"]
    return [SampleRound("Graduate blocks", departments(rooms, seed=1), 7, "blocks")]

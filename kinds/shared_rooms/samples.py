"""The demo's shared-rooms rounds."""

from kinds.interface import SampleRound
from mechanisms.shared_rooms.sample import campus, hall_names


def samples(students: int, first_id: int) -> list[SampleRound]:
    returners = students * 2 // 5
    halls = hall_names(max(12, round(students**0.5 / 2)))
    returning = campus(
        returners,
        seed=1,
        sizes=(1, 1, 2, 2, 2, 3, 4),
        beds_per_student=0.98,
        halls=halls[1::2],
        first_id=first_id,
    )
    new = campus(
        students - returners,
        seed=2,
        sizes=(1, 2, 2, 2, 2, 3, 4, 6),
        halls=halls[::2],
        first_id=first_id + returners,
    )
    return [
        SampleRound("Returning students", returning, seed=1, published_by="shared-rooms"),
        SampleRound("First-years", new, seed=2),
    ]

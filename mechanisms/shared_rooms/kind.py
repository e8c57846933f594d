"""The registry's entry for shared rooms."""

from mechanisms.interface import Card, Kind, Mechanism
from mechanisms.shared_rooms import checks, explain, preflight, problem
from mechanisms.shared_rooms.options import CapTwoOptions
from mechanisms.shared_rooms.tables import ASSIGNMENTS, FRIENDS, PREFERENCES, STUDENTS
from mechanisms.tables import ROOMS

CAPTWO = Mechanism(
    "captwo",
    "CapTwo",
    Card(
        use_when="Every room is a double.",
        guarantees="Nobody is worse off than another student on both room and roommate.",
        cannot=(
            "Remove all envy. Fixed rooms, access needs and students kept apart "
            "can leave a few exceptions to the guarantee; the review names them."
        ),
        misreporting="Yes. Hiding a second choice can win a student the first.",
        source="Li and Li, Fair Resource Sharing and Dorm Assignment",
    ),
    CapTwoOptions,
    "mechanisms.shared_rooms.captwo:solve",
    refusals=preflight.refuse_other_sizes,
)

SHARED_ROOMS = Kind(
    key="shared-rooms",
    title="Shared rooms",
    summary="Students share rooms, and care both where they live and with whom.",
    tables=(ROOMS, STUDENTS, PREFERENCES, FRIENDS),
    applicants="students",
    assignments=ASSIGNMENTS,
    mechanisms=(CAPTWO,),
    build=problem.build,
    warn=preflight.warn,
    check=checks.check,
    explain=explain.explain,
)

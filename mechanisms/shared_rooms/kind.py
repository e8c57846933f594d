"""The registry's entry for shared rooms."""

from mechanisms.interface import Card, Kind, Mechanism
from mechanisms.shared_rooms import checks, explain, preflight, problem
from mechanisms.shared_rooms.options import CapTwoOptions, Options
from mechanisms.shared_rooms.tables import ASSIGNMENTS, PREFERENCES, STUDENTS
from mechanisms.tables import FRIENDS, ROOMS

ANY_SIZE = Mechanism(
    "shared-rooms",
    "Fair shared rooms",
    Card(
        use_when="Students share rooms of any size. This suits most rounds.",
        guarantees=(
            "Every hard rule holds, and beds go by priority to as many students as fit. "
            "It then seeks the fewest students who are worse off than another on both room "
            "and roommates, and after that the highest satisfaction."
        ),
        cannot=(
            "Remove all envy. Rooms that are not doubles, fixed rooms, access needs and students "
            "kept apart can leave a few worse off on both counts; the review names them."
        ),
        misreporting="Yes. Hiding a second choice can win a student the first.",
        source="Li and Li, Fair Resource Sharing and Dorm Assignment",
    ),
    Options,
    "mechanisms.shared_rooms.any_size:solve",
)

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

LOTTERY = Mechanism(
    "lottery",
    "Lottery",
    Card(
        use_when="Your policy asks for a room draw, in which groups of friends pick in turn.",
        guarantees=(
            "Every hard rule holds, and beds go by priority to as many students as fit. "
            "Groups with an access need pick first; all others have the same odds, "
            "whatever their size."
        ),
        cannot="Prevent envy. Those who pick late can lose both their rooms and their friends.",
        misreporting="Not for a student who picks alone. In a group, it can sway the group's pick.",
    ),
    Options,
    "mechanisms.shared_rooms.lottery:solve",
)

SHARED_ROOMS = Kind(
    key="shared-rooms",
    title="Shared rooms",
    summary="Students share rooms, and care both where they live and with whom.",
    tables=(ROOMS, STUDENTS, PREFERENCES, FRIENDS),
    applicants="students",
    assignments=ASSIGNMENTS,
    mechanisms=(ANY_SIZE, CAPTWO, LOTTERY),
    build=problem.build,
    warn=preflight.warn,
    check=checks.check,
    explain=explain.explain,
    baseline=LOTTERY.algorithm,
)

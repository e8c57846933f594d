"""Every kind of round. The command line, the picker and the option forms are drawn from here."""

from fairhall.engine.mechanisms.communities.kind import COMMUNITY_PLACEMENT
from fairhall.engine.mechanisms.family_housing.kind import FAMILY_HOUSING
from fairhall.engine.mechanisms.interface import Kind, Mechanism
from fairhall.engine.mechanisms.rent_division.kind import RENT_DIVISION
from fairhall.engine.mechanisms.room_blocks.kind import ROOM_BLOCKS
from fairhall.engine.mechanisms.shared_rooms.kind import SHARED_ROOMS

KINDS: dict[str, Kind] = {
    kind.key: kind
    for kind in [SHARED_ROOMS, FAMILY_HOUSING, RENT_DIVISION, COMMUNITY_PLACEMENT, ROOM_BLOCKS]
}

MECHANISMS: dict[str, tuple[Kind, Mechanism]] = {
    mechanism.key: (kind, mechanism) for kind in KINDS.values() for mechanism in kind.mechanisms
}


def find_mechanism(key: str) -> tuple[Kind, Mechanism]:
    return MECHANISMS[key]

"""The same keys as `fairhall.engine.mechanisms.registry`."""

from kinds.communities.pages import COMMUNITIES
from kinds.family_housing.pages import FAMILY_HOUSING
from kinds.interface import KindPages
from kinds.rent_division.pages import RENT_DIVISION
from kinds.room_blocks.pages import ROOM_BLOCKS
from kinds.shared_rooms.pages import SHARED_ROOMS

PAGES: dict[str, KindPages] = {
    "shared-rooms": SHARED_ROOMS,
    "family-housing": FAMILY_HOUSING,
    "rent-division": RENT_DIVISION,
    "communities": COMMUNITIES,
    "room-blocks": ROOM_BLOCKS,
}

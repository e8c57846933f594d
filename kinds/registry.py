"""The same keys as `mechanisms.registry`."""

from kinds.communities.pages import CommunitiesPages
from kinds.family_housing.pages import FamilyHousingPages
from kinds.interface import KindPages
from kinds.rent_division.pages import RentDivisionPages
from kinds.room_blocks.pages import RoomBlocksPages
from kinds.shared_rooms.pages import SharedRoomsPages

PAGES: dict[str, KindPages] = {
    "shared-rooms": SharedRoomsPages(),
    "family-housing": FamilyHousingPages(),
    "rent-division": RentDivisionPages(),
    "communities": CommunitiesPages(),
    "room-blocks": RoomBlocksPages(),
}

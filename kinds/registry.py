"""The same keys as `mechanisms.registry`."""

from kinds.family_housing.pages import FamilyHousingPages
from kinds.interface import KindPages
from kinds.shared_rooms.pages import SharedRoomsPages

PAGES: dict[str, KindPages] = {
    "shared-rooms": SharedRoomsPages(),
    "family-housing": FamilyHousingPages(),
}

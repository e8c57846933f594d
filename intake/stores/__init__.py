"""Where the database keeps each table."""

from fairhall.engine.spreadsheets.table import Table
from intake.stores.applicants import ApplicantStore
from intake.stores.base import Store
from intake.stores.lists import FriendStore, PreferenceStore, ScoreStore
from intake.stores.rooms import RoomStore
from rounds.models import Round

STORES: dict[str, Store] = {
    "rooms": RoomStore(),
    "students": ApplicantStore("students"),
    "families": ApplicantStore("families"),
    "communities": ApplicantStore("communities"),
    "departments": ApplicantStore("departments"),
    "scores": ScoreStore(roster="communities"),
    "preferences": PreferenceStore(),
    "friends": FriendStore(),
}


def stored_tables(round: Round) -> dict[str, Table]:
    return {spec.name: STORES[spec.name].read(round, spec) for spec in round.kind_spec.tables}

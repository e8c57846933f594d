from intake.models import Snapshot
from rounds.models import Round
from spreadsheets.archive import pack, unpack
from spreadsheets.table import Table, Tables


def freeze(round: Round, tables: Tables) -> Snapshot:
    digest, content = pack(tables)
    sizes = {name: len(table) for name, table in tables.items()}
    defaults = {"content": content, "sizes": sizes}
    return round.snapshots.get_or_create(digest=digest, defaults=defaults)[0]


def thaw(snapshot: Snapshot) -> dict[str, Table]:
    return unpack(bytes(snapshot.content), snapshot.round.rules.tables)

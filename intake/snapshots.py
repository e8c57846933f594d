from fairhall.engine.spreadsheets.archive import pack, unpack
from fairhall.engine.spreadsheets.table import Table, Tables
from intake.models import Snapshot
from rounds.models import Round


def take_snapshot(round: Round, tables: Tables) -> Snapshot:
    digest, content = pack(tables)
    sizes = {name: len(table) for name, table in tables.items()}
    defaults = {"content": content, "sizes": sizes}
    return round.snapshots.get_or_create(digest=digest, defaults=defaults)[0]


def snapshot_tables(snapshot: Snapshot) -> dict[str, Table]:
    return unpack(bytes(snapshot.content), snapshot.round.kind_spec.tables)

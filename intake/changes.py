"""The difference that some rows make to a stored table."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.table import Table

Row = dict[str, Any]
Key = tuple[Any, ...]


@dataclass(frozen=True)
class Change:
    spec: TableSpec
    added: list[Row] = field(default_factory=list)
    changed: list[tuple[Row, Row]] = field(default_factory=list)  # before and after
    removed: list[Row] = field(default_factory=list)
    unchanged: int = 0
    given: Collection[Key] = ()  # every row that staff gave, changed or not

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.removed)

    def key(self, row: Row) -> Key:
        return tuple(row[name] for name in self.spec.key)


def holds_lists(spec: TableSpec) -> bool:
    """Whether rows are entries in someone's list, such as choices, and not things in themselves."""
    return len(spec.key) > 1


def keyed_rows(table: Table) -> dict[Key, Row]:
    header = list(dict.fromkeys([*table.spec.key, *table.header]))
    width = len(table.spec.key)
    return {row[:width]: dict(zip(header, row, strict=True)) for row in table.rows(*header)}


def without(table: Table, keys: Collection[Key]) -> Table:
    return table.take([i for i, key in enumerate(table.rows(*table.spec.key)) if key not in keys])


def displaced_keys(stored: Table, incoming: Table, replace: bool) -> set[Key]:
    """The stored rows that an upload takes the place of. A new list replaces its owner's old."""
    keys = stored.rows(*stored.spec.key)
    if replace:
        return set(keys)
    if holds_lists(stored.spec):
        lists = {_list_of(key) for key in incoming.rows(*stored.spec.key)}
        return {key for key in keys if _list_of(key) in lists}
    return set()


def merge(stored: Table, incoming: Table, dropped: Collection[Key]) -> Table:
    """The table afterwards. A column that `incoming` lacks keeps what a row had."""
    spec, old, new = stored.spec, keyed_rows(stored), keyed_rows(incoming)
    rows = {key: row for key, row in old.items() if key not in dropped}
    for key, row in new.items():
        rows[key] = row if holds_lists(spec) else old.get(key, {}) | row
    header = list(dict.fromkeys([*stored.header, *incoming.header]))
    blanks = {name: spec.column(name).blank for name in header}
    return Table.from_rows(spec, header, ([*(blanks | row).values()] for row in rows.values()))


def compare(before: Table, after: Table, given: Collection[Key]) -> Change:
    old, new = keyed_rows(before), keyed_rows(after)
    blanks = {name: before.spec.column(name).blank for name in [*before.header, *after.header]}
    kept = [(blanks | old[key], blanks | row) for key, row in new.items() if key in old]
    changed = [(was, now) for was, now in kept if was != now]
    return Change(
        before.spec,
        added=[row for key, row in new.items() if key not in old],
        changed=changed,
        removed=[row for key, row in old.items() if key not in new],
        unchanged=len(kept) - len(changed),
        given=given,
    )


def differences(before: Row, after: Row) -> Iterator[str]:
    return (name for name, value in after.items() if value != before[name])


def _list_of(key: Key) -> Key:
    """All of a key but the entry itself, so that new friends leave a keep-apart row alone."""
    return key[:1] + key[2:]

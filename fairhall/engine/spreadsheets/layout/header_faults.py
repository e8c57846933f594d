"""What staff are told about a header: why it cannot be read, and what was guessed."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.spreadsheets.faults import Fault, either, quoted
from fairhall.engine.spreadsheets.layout.headers import MatchQuality
from fairhall.engine.spreadsheets.layout.meanings import (
    ENTRIES,
    ColumnRole,
    Meaning,
    linked_columns,
    number_columns,
    rank_column,
)
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout, both_mean, what_it_has
from fairhall.engine.spreadsheets.text import fold, snake_case

_LIKE_DATA = re.compile(r"\d+|\S+@\S+\.\w+")
_STATUS = re.compile(r"(?<![a-z])status\W*$", re.IGNORECASE)
_MOST_TITLES = 20


def header_faults(layout: Layout) -> list[Fault]:
    header = layout.header
    faults = [_missing(layout, need) for need in layout.missing]
    firsts: dict[Meaning, int] = {}
    for index, meaning in layout.having(ColumnRole.COLUMN, ColumnRole.UNIT).items():
        if (first := firsts.setdefault(meaning, index)) != index:
            faults.append(both_mean(header, first, index, meaning))
    for index in layout.stated.intersection(layout.having(ColumnRole.COLUMN)):
        if _LIKE_DATA.fullmatch(title := header.titles[index]):
            problem = _("%(title)s looks like a cell of the table, and not like a title.")
            remedy = _("Add a header row above this one.")
            faults.append(header.fault("", problem % {"title": quoted(title)}, remedy))
            break
    wide = _wide_faults(layout) if layout.is_wide and not faults else []
    return layout.errors or [*faults, *layout.doubts.values(), *wide]


def header_notices(layout: Layout) -> list[Fault]:
    """What was guessed, and what looks like a misspelt column."""
    header, further = layout.header, layout.having(ColumnRole.FURTHER)
    if layout.is_wide:
        notices = [header.fault("", told) for told in _wide_notices(layout)]
    else:
        notices = [*_guessed(layout), *_misspelt(layout)]
    notices += [note for index, note in layout.notes.items() if index in further]
    for title in filter(_STATUS.search, (header.titles[index] for index in further)):
        problem = _("The column %(title)s has no effect: every row is read.")
        remedy = _("Remove the rows that should not count.")
        notices.append(header.fault(title, problem % {"title": quoted(title)}, remedy))
    return notices


def _missing(layout: Layout, need: tuple[str, ...]) -> Fault:
    problem = " ".join([_("This column is missing."), what_it_has(layout.header)])
    remedy = _("Add a column headed %(title)s, or map the one meant.")
    remedy %= {"title": either(map(quoted, need))}
    hint = layout.spec.column(need[0]).help if len(need) == 1 else ""
    return layout.header.fault(either(need), problem, f"{remedy} {hint}".strip())


def _read_as(layout: Layout, index: int) -> str:
    values = {"title": quoted(layout.header.titles[index]), "meaning": layout.meanings[index]}
    return _("The column %(title)s was read as %(meaning)s.") % values


def _guessed(layout: Layout) -> list[Fault]:
    header = layout.header
    by_alias = [
        index
        for meaning, ((match, index), *_rivals) in header.claims.items()
        if match >= MatchQuality.ALIAS and meaning.role is ColumnRole.COLUMN
        if layout.meanings[index] == meaning
    ]
    respelt = [
        index
        for index, meaning in layout.having(ColumnRole.COLUMN).items()
        if meaning.name.startswith(layout.spec.prefixes)
        if header.titles[index].lower() != meaning.name.lower()
    ]
    return [
        header.fault(layout.meanings[index].name, _read_as(layout, index))
        for index in by_alias + respelt
        if index not in layout.stated
    ]


def _misspelt(layout: Layout) -> Iterator[Fault]:
    header, spec = layout.header, layout.spec
    given = {meaning.name for meaning in layout.meanings}
    absent = {fold(name): name for name in spec.names if name not in given}
    for title in (
        header.titles[i] for i in layout.having(ColumnRole.FURTHER) if i not in layout.stated
    ):
        near = [absent[name] for name in get_close_matches(fold(title)[:50], absent, 1, 0.8)]
        if snake_case(title).startswith(spec.strict_prefixes):
            near = [snake_case(title).rstrip("?")]
        if near:
            problem = _("The column %(title)s has no effect.") % {"title": quoted(title)}
            remedy = _("Did you mean %(meant)s? Then rename it.") % {"meant": quoted(near[0])}
            yield header.fault(title, problem, remedy)


def _wide_faults(layout: Layout) -> list[Fault]:
    spec = layout.spec
    given = Counter(meaning.name for meaning in layout.having(ColumnRole.COLUMN, *ENTRIES).values())
    owners = [meaning.name for meaning in layout.having(ColumnRole.COLUMN).values()]
    rank = rank_column(spec)
    if len(owners) != 1 or owners[0] not in spec.key[:2] or given[owners[0]] > 1:
        problem = _("Some columns are mapped as a row an entry, and others as a column an entry.")
        remedy = _("Beside the answers, map only %(column)s.") % {
            "column": linked_columns(spec)[0].name
        }
    elif owners[0] != spec.key[0] and layout.having(ColumnRole.PAIR):
        problem = _("Partners can be named only in rows by %(column)s.") % {"column": spec.key[0]}
        remedy = _("Leave their columns out.")
    elif layout.having(ColumnRole.NUMBER) and not layout.measure:
        first = quoted(layout.header.titles[min(layout.having(ColumnRole.NUMBER))])
        options = either(f"{c.name} ({c.help})" if c.help else c.name for c in number_columns(spec))
        problem = _("It is not clear what the numbers under %(title)s are.") % {"title": first}
        remedy = _('Say in the mapping that its "numbers" are %(options)s.') % {"options": options}
    elif layout.having(ColumnRole.NTH, ColumnRole.LIST) and rank and layout.measure != rank.name:
        problem = _("Some columns give a %(first)s and others a %(second)s.")
        problem %= {"first": rank.name, "second": layout.measure}
        remedy = _("Leave out one sort in the mapping.")
    else:
        return []
    return [layout.header.fault("", problem, remedy)]


def _wide_notices(layout: Layout) -> Iterator[str]:
    owner = _titles(layout, ColumnRole.COLUMN)
    yield _("Each row was read as the answers of the one named in %(title)s.") % {"title": owner}
    if entries := _titles(layout, *ENTRIES):
        told = _("The %(column)s of each entry comes from %(titles)s.")
        yield told % {"column": layout.measure, "titles": entries}
    yield from (_read_as(layout, index) for index in layout.having(ColumnRole.PAIR))
    if unused := _titles(layout, ColumnRole.FURTHER):
        yield _("These columns were left out: %(titles)s.") % {"titles": unused}


def _titles(layout: Layout, *roles: ColumnRole) -> str:
    found = [quoted(layout.header.titles[index]) for index in layout.having(*roles)]
    shown, more = ", ".join(found[:_MOST_TITLES]), len(found[_MOST_TITLES:])
    if not more:
        return shown
    told = ngettext("%(titles)s and %(count)s more", "%(titles)s and %(count)s more", more)
    return told % {"titles": shown, "count": f"{more:,}"}

"""Guessing the columns of a sheet in which a row holds all of one owner's answers."""

import re

from fairhall.engine.language import english
from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.context import ReadingContext
from fairhall.engine.spreadsheets.faults import quoted
from fairhall.engine.spreadsheets.formats.sheet import Sheet
from fairhall.engine.spreadsheets.layout.headers import Header
from fairhall.engine.spreadsheets.layout.meanings import (
    ColumnRole,
    Meaning,
    kind_column,
    linked_columns,
    number_columns,
    pair_tables,
    rank_column,
)
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout, stray_words
from fairhall.engine.spreadsheets.names import Names
from fairhall.engine.spreadsheets.schema import Column, TableSpec
from fairhall.engine.spreadsheets.text import fold
from fairhall.engine.spreadsheets.wide import survey_wording
from fairhall.engine.spreadsheets.wide.column_guess import ColumnGuess
from fairhall.engine.spreadsheets.wide.entry_columns import find_numbers, find_ranked

_ADDRESS = re.compile(r"e-?mail|user ?name", re.IGNORECASE)
_ID = re.compile(r"(\b|_|net)id\b|external (data )?reference", re.IGNORECASE)


def may_name_owner(title: str, owner: Column) -> bool:
    if "@" in title:
        return False
    words = filter(None, map(fold, (owner.name, english(owner.label), *owner.aliases)))
    return bool(_ADDRESS.search(title) or _ID.search(title)) or any(w in fold(title) for w in words)


def guess_wide(sheet: Sheet, header: Header, context: ReadingContext) -> Layout:
    """Where the lists have numbers, either end may head the rows. The first is the usual one."""
    first, second = linked_columns(header.spec)
    usual = _guess(ColumnGuess(sheet, header), context, first, second)
    if usual.missing and number_columns(header.spec):
        turned = _guess(ColumnGuess(sheet, header), context, second, first)
        return usual if turned.missing else turned
    return usual


def _guess(draft: ColumnGuess, context: ReadingContext, owner: Column, entry: Column) -> Layout:
    spec, owners, entries = draft.header.spec, context.names(owner), context.names(entry)
    is_usual = owner.name == spec.key[0]
    for index, title in draft.open():
        if fold(title) in survey_wording.TIME_TITLES:
            draft.meanings[index] = Meaning(ColumnRole.TIME)
        elif fold(title) in survey_wording.FINISHED_TITLES:
            draft.meanings[index] = Meaning(ColumnRole.FINISHED)
    for pairs in pair_tables(spec, context.specs) if is_usual else ():
        _find_partners(draft, pairs, owners)
    _find_owner(draft, owner, owners)
    numbers = find_numbers(draft, entry, entries) if number_columns(spec) else ""
    if is_usual and rank_column(spec):
        find_ranked(draft, entry, entries)
    doubts = stray_words(draft.header, draft.meanings) | draft.doubts
    return Layout(draft.header, draft.meanings, numbers, doubts, notes=draft.notes)


def _find_owner(draft: ColumnGuess, owner: Column, owners: Names) -> None:
    """The column that names the most people. A tool records addresses, so they win a tie."""
    is_survey, meaning = (
        Meaning(ColumnRole.TIME) in draft.meanings,
        Meaning(ColumnRole.COLUMN, owner.name),
    )
    claimed = [index for _, index in draft.header.claims.get(meaning, [])]

    def evidence(index: int) -> tuple[int, bool, bool]:
        cells = draft.cells(index)
        found = set(map(owners.find, cells)) - {""}
        has_addresses = any("@" in cell for cell in cells)
        return len(found), has_addresses and is_survey, index in claimed and bool(cells)

    candidates = [
        index
        for index, title in draft.open()
        if may_name_owner(title, owner)
        and not (is_survey and fold(title) in ("id", "responseid"))  # the tool's own count
        and (index in claimed or any(evidence(index)) or fold(title) == "id")
    ]
    if candidates:
        draft.meanings[max(candidates, key=evidence)] = meaning


def _find_partners(draft: ColumnGuess, pairs: TableSpec, people: Names) -> None:
    """Full names count only where the same question is not also answered by ID or address."""
    by_full_name, usual = {}, _usual_pair(pairs)
    asked = {i: m for i, title in draft.open() if (m := _pair_in_title(title, pairs))}
    draft.passed_over.update(asked)
    for index, meaning in asked.items():
        title, cells = draft.header.titles[index], draft.cells(index)
        items = [item for cell in cells for item in survey_wording.parts(cell)]
        if meaning == usual and _is_history(title):
            problem = _("The column %(title)s is no request, and was left out.") % {
                "title": quoted(title)
            }
            draft.notes[index] = draft.header.fault(title, problem, _("If it is one, map it."))
        elif any("@" in item or people.find(item) for item in items):
            draft.meanings[index] = meaning
        elif any(map(people.is_full_name, cells)) or (not cells and "name" in fold(title)):
            by_full_name[index] = meaning
        elif not cells or _ID.search(title) or _ADDRESS.search(title):
            draft.meanings[index] = meaning
    answered = set(draft.meanings)
    for index, meaning in by_full_name.items():
        if meaning not in answered:
            draft.meanings[index] = meaning
    for index in asked:
        title = draft.header.titles[index]
        if draft.meanings[index] != usual:
            continue
        if survey_wording.NEGATES.search(title):
            draft.doubt(index, _("It is not clear whether %(title)s asks for or against someone."))
        elif survey_wording.SAYS_PAST.search(title):
            draft.doubt(index, _("It is not clear whether %(title)s is a request."))


def _is_history(title: str) -> bool:
    return bool(survey_wording.SAYS_PAST.search(title)) and not (
        survey_wording.SAYS_WISH.search(title) or survey_wording.NEGATES.search(title)
    )


def _usual_pair(pairs: TableSpec) -> Meaning:
    kinds = kind_column(pairs)
    return Meaning(ColumnRole.PAIR, pairs.name, kinds.blank if kinds else "")


def _pair_in_title(title: str, pairs: TableSpec) -> Meaning | None:
    partner, kinds, usual = linked_columns(pairs)[1], kind_column(pairs), _usual_pair(pairs)
    for word, label in kinds.words.items() if kinds else ():
        if word != usual.detail and any(fold(cue) in fold(title) for cue in (word, english(label))):
            return usual._replace(detail=word)
    return (
        usual if any(fold(cue) in fold(title) for cue in (partner.name, *partner.aliases)) else None
    )

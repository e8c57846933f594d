"""Guessing the columns of a sheet in which a row holds all of one owner's answers."""

import re
from collections import defaultdict
from collections.abc import Iterator

from spreadsheets import questions
from spreadsheets.cells import BadCell, parse_cell
from spreadsheets.context import Context
from spreadsheets.faults import Fault, quoted
from spreadsheets.headers import Header
from spreadsheets.layouts import Layout, both_mean
from spreadsheets.mappings import REMARKS
from spreadsheets.meanings import (
    FURTHER,
    IGNORE,
    Meaning,
    Role,
    ends,
    kind_column,
    measures,
    pair_tables,
    rank_column,
)
from spreadsheets.schema import Column, TableSpec, Type
from spreadsheets.sheet import Sheet
from spreadsheets.text import fold, one_line, unprotect

_ADDRESS = re.compile(r"e-?mail|user ?name", re.IGNORECASE)
_ID = re.compile(r"(\b|_|net)id\b|external (data )?reference", re.IGNORECASE)


def may_name_owner(title: str, owner: Column) -> bool:
    if "@" in title:
        return False
    words = filter(None, map(fold, (owner.name, owner.label, *owner.aliases)))
    return bool(_ADDRESS.search(title) or _ID.search(title)) or any(w in fold(title) for w in words)


def guess_wide(sheet: Sheet, header: Header, context: Context) -> Layout:
    """Where the lists have numbers, either end may head the rows. The first is the usual one."""
    first, second = ends(header.spec)
    usual = _Guess(sheet, header, context, first, second).layout()
    if usual.missing and measures(header.spec):
        turned = _Guess(sheet, header, context, second, first).layout()
        return usual if turned.missing else turned
    return usual


class _Guess:
    def __init__(
        self, sheet: Sheet, header: Header, context: Context, owner: Column, entry: Column
    ) -> None:
        self.header, self.spec, self.context = header, header.spec, context
        self.owner, self.entry = owner, entry
        self.owners, self.entries = context.names(owner), context.names(entry)
        self.rows = [cells for _, cells in sheet.top[header.position + 1 :]]
        self.meanings = [IGNORE if t in ("", REMARKS) else FURTHER for t in header.titles]
        self.doubts: dict[int, Fault] = {}
        self.about_partners: set[int] = set()

    def layout(self) -> Layout:
        for index, title in self._open():
            if fold(title) in questions.TIME_TITLES:
                self.meanings[index] = Meaning(Role.TIME)
            elif fold(title) in questions.FINISHED_TITLES:
                self.meanings[index] = Meaning(Role.FINISHED)
        if self.owner.name == self.spec.key[0]:
            for pairs in pair_tables(self.spec, self.context.specs):
                self._find_partners(pairs)
        self._find_owner()
        numbers = self._find_numbers() if measures(self.spec) else ""
        if rank_column(self.spec) and self.entry.name == self.spec.key[1]:
            self._find_ranked()
        return Layout(self.header, self.meanings, numbers, self.doubts)

    def _open(self) -> list[tuple[int, str]]:
        titles = enumerate(self.header.titles)
        return [
            (index, title)
            for index, title in titles
            if self.meanings[index] == FURTHER and index not in self.about_partners
        ]

    def _cells(self, index: int) -> list[str]:
        """The column's first answers."""
        cells = (one_line(unprotect(row[index])) for row in self.rows if index < len(row))
        return [cell for cell in cells if not questions.means_nothing(cell)]

    def _find_owner(self) -> None:
        """The column that names the most people. A tool records addresses, so they win a tie."""
        is_survey = Meaning(Role.TIME) in self.meanings
        claimed = [i for _, i in self.header.claims.get(Meaning(Role.COLUMN, self.owner.name), [])]

        def evidence(index: int) -> tuple[int, bool, bool]:
            cells = self._cells(index)
            found = set(map(self.owners.find, cells)) - {""}
            has_addresses = any("@" in cell for cell in cells)
            return len(found), has_addresses and is_survey, index in claimed and bool(cells)

        candidates = [
            index
            for index, title in self._open()
            if may_name_owner(title, self.owner)
            and not (is_survey and fold(title) in ("id", "responseid"))  # the tool's own count
            and (index in claimed or any(evidence(index)) or fold(title) == "id")
        ]
        if candidates:
            self.meanings[max(candidates, key=evidence)] = Meaning(Role.COLUMN, self.owner.name)

    def _find_partners(self, pairs: TableSpec) -> None:
        partner, kinds = ends(pairs)[1], kind_column(pairs)
        words = {w: (fold(w), fold(label)) for w, label in kinds.words.items()} if kinds else {}
        usual = kinds.blank if kinds else ""
        cues = [
            *map(fold, (partner.name, *partner.aliases)),
            *(c for w in words.values() for c in w),
        ]
        by_full_name = {}
        for index, title in self._open():
            if not any(cue in fold(title) for cue in cues):
                continue
            self.about_partners.add(index)
            said = [w for w in words if w != usual and any(c in fold(title) for c in words[w])]
            meaning = Meaning(Role.PAIR, pairs.name, said[0] if said else usual)
            cells = self._cells(index)
            items = [item for cell in cells for item in questions.parts(cell)]
            if any("@" in item or self.owners.find(item) for item in items):
                self.meanings[index] = meaning
            elif any(map(self.owners.is_full_name, cells)) or (not cells and "name" in fold(title)):
                by_full_name[index] = meaning
            elif not cells or _ID.search(title) or _ADDRESS.search(title):
                self.meanings[index] = meaning
        for index, meaning in by_full_name.items():
            if meaning not in (m for i, m in enumerate(self.meanings) if i not in by_full_name):
                self.meanings[index] = meaning
        for index in sorted(self.about_partners):
            title, meaning = self.header.titles[index], self.meanings[index]
            if meaning == (Role.PAIR, pairs.name, usual) and questions.NEGATES.search(title):
                options = ", ".join(str(meaning._replace(detail=word)) for word in words)
                problem = f"It is not clear whether {quoted(title)} asks for or against someone."
                remedy = f"Say in the mapping which it is: {options or pairs.name}."
                self.doubts[index] = self.header.fault(title, problem, remedy)

    def _find_numbers(self) -> str:
        """Columns that are headed by an entry. Returns the column that their numbers belong in."""
        groups: dict[str, dict[int, str]] = defaultdict(dict)  # by question: each subject
        for index, title in self._open():
            for question, subject in questions.splits(title):
                if self.entries.find(subject) and not self._holds_entries(index):
                    groups[question][index] = subject
                    break
        self._add_unknown_subjects(groups)
        for group in groups.values():
            for index, subject in group.items():
                self.meanings[index] = Meaning(Role.NUMBER, self.entry.name, subject)
        for question in list(groups)[1:]:
            titles = (self.header.titles[min(groups[q])] for q in (next(iter(groups)), question))
            problem = "{} and {} belong to two different questions.".format(*map(quoted, titles))
            remedy = "Leave one question out in the mapping, or confirm there that both count."
            self.doubts[min(groups[question])] = self.header.fault("", problem, remedy)
        columns = [index for group in groups.values() for index in group]
        return self._measure(" ".join(groups), columns) if columns else ""

    def _add_unknown_subjects(self, groups: dict[str, dict[int, str]]) -> None:
        """A misspelt or unlisted entry must become a fault, and not an unneeded column."""
        placed = {index for group in groups.values() for index in group}
        for index, title in self._open():
            if index in placed or self._holds_entries(index):
                continue
            for question, subject in reversed(questions.splits(title)):
                if question:
                    says = questions.SAYS_RANK.search(question) or questions.SAYS_VALUE.search(
                        question
                    )
                    fits = question in groups or (
                        says and not self.entries.known and not questions.rank_in_title(subject)
                    )
                else:
                    fits = "" in groups and self.entries.suggest(subject)
                if fits:
                    groups[question][index] = subject
                    break

    def _holds_entries(self, index: int) -> bool:
        """Whether the cells are names. Bare numbers may be ranks, even if they are names too."""
        return any(self.entries.find(c) and not _is_number(c) for c in self._cells(index))

    def _measure(self, question: str, columns: list[int]) -> str:
        rank = rank_column(self.spec)
        values = [column.name for column in measures(self.spec) if column is not rank]
        says_rank, says_value = (
            bool(cue.search(question)) for cue in (questions.SAYS_RANK, questions.SAYS_VALUE)
        )
        if says_rank != says_value:
            return (rank.name if rank else "") if says_rank else next(iter(values), "")
        if not rank:
            return values[0]
        return rank.name if not values or all(self._rows_of_ranks(columns)) else ""

    def _rows_of_ranks(self, columns: list[int]) -> Iterator[bool]:
        """Ranks start at 1 in every row and leave no gap but after a tie. Ratings soon do not."""
        for row in self.rows:
            cells = (one_line(row[index]) for index in columns if index < len(row))
            ranks = [questions.rank_in_cell(c) for c in cells if not questions.means_nothing(c)]
            whole = sorted(int(r) for r in ranks if r.isascii() and r.isdigit() and len(r) < 9)
            in_reach = all(1 <= rank <= place for place, rank in enumerate(whole, start=1))
            yield in_reach and not any(_is_number(r) and not r.isdigit() for r in ranks)

    def _find_ranked(self) -> None:
        """Columns whose cells are entries: the nth, or all of them in order."""
        firsts: dict[Meaning, int] = {}
        for index, title in self._open():
            cells, rank = self._cells(index), questions.rank_in_title(title)
            lists = [questions.parts(cell) for cell in cells if not self.entries.find(cell)]
            lists = [items for items in lists if len(items) > 1]
            is_known = any(map(self.entries.find, cells + [i for items in lists for i in items]))
            has_cue = questions.NAMES_AN_ENTRY.search(title)
            is_named = is_known and (has_cue or not all(map(_is_number, cells)))
            in_order = len(lists) > len(cells) / 2 and (
                questions.SAYS_RANK.search(title) or _are_reorderings(lists)
            )
            if in_order and (is_known or not self.entries.known):
                meaning = Meaning(Role.LIST, self.entry.name)
            elif rank and (is_named or (has_cue and not all(map(_is_number, cells or ["x"])))):
                meaning = Meaning(Role.NTH, self.entry.name, rank)
            else:
                continue
            self.meanings[index] = meaning
            place = Meaning(Role.NTH, self.entry.name, meaning.detail or "1")
            if (first := firsts.setdefault(place, index)) != index:
                self.doubts[index] = both_mean(self.header, first, index, place)
            elif questions.NEGATES.search(title) or "least" in title.casefold().split()[:2]:
                problem = f"It is not clear whether {quoted(title)} lists what is wanted."
                remedy = "Confirm it in the mapping, or leave it out there."
                self.doubts[index] = self.header.fault(title, problem, remedy)


def _are_reorderings(lists: list[list[str]]) -> bool:
    """Ticked boxes are always listed in the order of the form, unlike a ranking."""
    return len(set(map(frozenset, lists))) == 1 < len(set(map(tuple, lists)))


def _is_number(text: str) -> bool:
    try:
        return parse_cell(Column("", Type.DECIMAL), text) is not None
    except BadCell:
        return False

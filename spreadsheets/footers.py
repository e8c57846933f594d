"""Totals and notes below a table, which must not become rows of it."""

import re
from collections.abc import Sequence

_MOST_NOTES = 10
_TOTAL = re.compile(r"(grand |sub)?totals?( [a-z]+s)?:?[ \d]*", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]")


def count_footer_rows(columns: Sequence[Sequence[str]], numbers: Sequence[int]) -> int:
    """How many of the last rows are a total and the notes below it."""
    end = _start_of_notes(columns, numbers)
    if end > 1 and _is_total(_filled(columns, end - 1)):
        end -= 1
    return len(numbers) - end


def _filled(columns: Sequence[Sequence[str]], index: int) -> list[str]:
    return [text for cells in columns if (text := cells[index].strip())]


def _is_total(cells: list[str]) -> bool:
    return bool(cells and _TOTAL.fullmatch(cells[0])) and not any(map(_WORD.match, cells[1:]))


def _start_of_notes(columns: Sequence[Sequence[str]], numbers: Sequence[int]) -> int:
    """Notes follow a blank row, fill only the first cell, and are wordier than all above them."""
    first, end = columns[0], len(numbers)
    for start in range(end - 1, max(0, end - 1 - _MOST_NOTES), -1):
        if _filled(columns, start) != [first[start].strip()]:
            break
        if numbers[start] > numbers[start - 1] + 1:
            most_words = max(len(cell.split()) for cell in set(first[:start]))
            if all(len(note.split()) > most_words + 1 for note in first[start:]):
                return start
    return end

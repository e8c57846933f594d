"""Numbers as people write them: with either decimal mark, grouped digits and currency signs."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum, auto


class Mark(Enum):
    """What is known of a column's decimal mark. It decides what 1,234 and 1.234 mean."""

    POINT = auto()
    COMMA = auto()
    LIKELY_POINT = auto()
    UNKNOWN = auto()


class AmbiguousNumber(ValueError):
    """The one mark in a number may part thousands or decimals."""


def _written_with(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{grouping}]\d\d)+[{grouping}]\d{{3}}"
    digits = rf"(?:{grouped}|{indian}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d{{1,3}})?", re.ASCII)


_WITH_POINT = _written_with(".", ",")
_WITH_COMMA = _written_with(",", ".")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_CURRENCY_CODE = re.compile(r"\b(?:USD|EUR|GBP|CAD|AUD|NZD|CHF)\b")


def parse_number(text: str, mark: Mark, *, money: bool = False) -> Decimal:
    """The number in tidy text. Raises ValueError if there is none, or Ambiguous."""
    text = _bare(text)
    if _EITHER.fullmatch(text):
        with_comma = _has_decimal_comma(text, mark, money)
    elif _WITH_POINT.fullmatch(text):
        with_comma = False
    elif _WITH_COMMA.fullmatch(text):
        with_comma = True
    else:
        raise ValueError(text)
    text = text.replace(".", "").replace(",", ".") if with_comma else text.replace(",", "")
    return Decimal(re.sub("[ '’]", "", text))


def find_mark(texts: Iterable[str], presumed: Mark) -> Mark:
    """The mark that a column's unambiguous numbers show, or else the presumed one."""
    shown = set()
    for text in texts:
        if ("." in text or "," in text) and not _EITHER.fullmatch(bare := _bare(text)):
            if _WITH_POINT.fullmatch(bare):
                shown.add(Mark.POINT)
            elif _WITH_COMMA.fullmatch(bare):
                shown.add(Mark.COMMA)
    if len(shown) > 1:
        return Mark.UNKNOWN
    return shown.pop() if shown else presumed


def plain(number: Decimal | int | float) -> str:
    """The shortest text without an exponent. Equal numbers give equal text."""
    text = f"{Decimal(str(number)):f}" if number else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _has_decimal_comma(text: str, mark: Mark, money: bool) -> bool:
    if mark in (Mark.POINT, Mark.COMMA):
        return mark is Mark.COMMA
    # Money has no third decimal, so 4,200 is thousands; but 4.200 may be a padded 4.20.
    if mark is Mark.LIKELY_POINT and ("," in text) == money:
        return False
    raise AmbiguousNumber(text)


def _bare(text: str) -> str:
    """Without a currency sign, and with a plain minus."""
    if text.replace(".", "", 1).isdigit():
        return text
    text = " ".join(_CURRENCY_CODE.sub("", text).replace("−", "-").split())
    signs = "".join(letter for letter in text if unicodedata.category(letter) == "Sc")
    if len(signs) != 1:
        return text
    before, _, after = (part.strip() for part in text.partition(signs))
    return before + after if before in ("", "-", "+") or not after else text

"""Counts, lists and amounts, as the sentences of every kind of round put them."""

from collections.abc import Sequence
from decimal import Decimal

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext

EXAMPLES = 5


def count_students(number: int) -> str:
    return ngettext("%(count)s student", "%(count)s students", number) % {"count": f"{number:,}"}


def count_beds(number: int) -> str:
    return ngettext("%(count)s bed", "%(count)s beds", number) % {"count": f"{number:,}"}


def count_rooms(number: int) -> str:
    return ngettext("%(count)s room", "%(count)s rooms", number) % {"count": f"{number:,}"}


def some(names: Sequence[str], separator: str = ", ", most: int = EXAMPLES) -> str:
    """The first few, and how many more there are."""
    shown, rest = separator.join(names[:most]), len(names) - most
    if rest <= 0:
        return shown
    return ngettext("%(names)s and %(count)s more", "%(names)s and %(count)s more", rest) % {
        "names": shown,
        "count": f"{rest:,}",
    }


def all_of(names: Sequence[str]) -> str:
    return _series(names, _("%(others)s and %(last)s"))


def any_of(names: Sequence[str]) -> str:
    return _series(names, _("%(others)s or %(last)s"))


def pool_name(pool: str) -> str:
    return _('pool "%(pool)s"') % {"pool": pool} if pool else _("no pool")


def money(cents: int) -> str:
    amount = Decimal(f"{cents}E-2")  # exact, where a division would round at 28 digits
    return f"{amount:,.2f}"


def _series(names: Sequence[str], text: str) -> str:
    *others, last = names
    return text % {"others": ", ".join(others), "last": last} if others else last

"""What a kind of round has to say to an appeal."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

MOST_MISSES = 20
MOST_NAMED = 6


@dataclass(frozen=True)
class MissedChoice:
    """A better choice that an applicant did not get, and what it would have needed."""

    choice: str
    told: Sequence[str]  # for anyone: it reveals nothing of another applicant
    for_staff: Sequence[str] = ()


@dataclass(frozen=True)
class AppealEvidence:
    misses: Sequence[MissedChoice]  # best first
    for_staff: Sequence[str] = ()
    # Replaces those of a placement's details that would tell a family about the roommates.
    masked: Mapping[str, Any] = field(default_factory=dict)


def some_of(names: Iterable[str]) -> str:
    names = list(names)
    shown = ", ".join(names[:MOST_NAMED])
    if more := len(names[MOST_NAMED:]):
        return _("%(names)s and %(more)s more") % {"names": shown, "more": f"{more:,}"}
    return shown


def introductions(rows: Iterable[tuple[Any, ...]]) -> dict[str, str]:
    """From each ID and name, how staff know that applicant."""
    return {code: f"{name} ({code})" if name else code for code, name in rows}

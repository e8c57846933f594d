"""The few questions that lead an office to a kind of round and a mechanism."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Advice:
    mechanism: str
    defence: StrOrPromise  # what a director can say of the method, without a term of art
    options: Mapping[str, str] = field(default_factory=dict)  # only those that take a word


@dataclass(frozen=True)
class Reply:
    label: StrOrPromise
    hint: StrOrPromise
    then: "Fork | Advice"


@dataclass(frozen=True)
class Fork:
    question: StrOrPromise
    replies: Mapping[str, Reply]


@dataclass(frozen=True)
class Path:
    """The replies given so far, and where they lead."""

    steps: list[tuple[Fork, str]]
    end: Fork | Advice

    @property
    def keys(self) -> list[str]:
        return [key for _fork, key in self.steps]


def follow(start: Fork, keys: Sequence[str]) -> Path:
    """It stops at the first key that is no reply, so an old address still leads to a question."""
    steps: list[tuple[Fork, str]] = []
    end: Fork | Advice = start
    for key in keys:
        if not isinstance(end, Fork) or key not in end.replies:
            break
        steps.append((end, key))
        end = end.replies[key].then
    return Path(steps, end)

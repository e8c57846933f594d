from abc import ABC, abstractmethod
from typing import Any

from django_stubs_ext import StrOrPromise

from accounts.http import SignedInRequest
from rounds.models import Round


class Tool(ABC):
    """A staff page that only one kind of round has. The Data step shows a card for it."""

    slug: str
    title: StrOrPromise
    action: StrOrPromise
    template: str

    def __init__(self, round: Round) -> None:
        self.round = round

    def guards(self) -> list[str]:
        """The columns that are changed here, and not in a row's own form."""
        return []

    @abstractmethod
    def state(self) -> str: ...

    @abstractmethod
    def handle(self, request: SignedInRequest) -> dict[str, Any] | None:
        """The template's context, or None once a POST has done its work."""

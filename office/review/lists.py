"""Paging and searching of lists that no query could make."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

from office.listing import PAGE_SIZE
from rounds.search import fold


class Searchable(Protocol):
    @property
    def search(self) -> str: ...


Row = TypeVar("Row")
Found = TypeVar("Found", bound=Searchable)


def page_of(request: HttpRequest, rows: Sequence[Row], size: int = PAGE_SIZE) -> "Page[Row]":
    return Paginator(rows, size).get_page(request.GET.get("page"))


def searched(rows: Sequence[Found], text: str) -> list[Found]:
    words = fold(text).split()[:10]
    return [row for row in rows if all(word in row.search for word in words)]

"""What the pages need from each kind of round."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.humanize.templatetags.humanize import intcomma
from django.template.defaultfilters import floatformat
from django_stubs_ext import StrOrPromise

from allocations.models import Placement, Revision, Run
from allocations.runs import Variant
from kinds.questions.base import FormSettings, Question
from spreadsheets.table import Table, Tables
from students.models import Applicant


def as_count(value: Any) -> str:
    return str(intcomma(value))


def as_decimal(value: Any) -> str:
    return floatformat(value, "-2g")


def as_percent(value: Any) -> str:
    return f"{value:.0%}"


@dataclass(frozen=True)
class Figure:
    """A metric, or a list of applicants, in the words of staff."""

    label: StrOrPromise
    help: StrOrPromise = ""
    show: Callable[[Any], str] = as_count
    more_is_better: bool = False
    order: str = "pk"  # of its list
    opens: str = ""  # if it is no count of applicants: the list of those who hold it down
    sheet: str = ""  # or else the export that shows what it counts


@dataclass(frozen=True)
class Property:
    plain: StrOrPromise
    term: StrOrPromise  # of art
    definition: StrOrPromise
    exceptions: str = ""  # the figure that lists those for whom it fails


@dataclass(frozen=True)
class SampleRound:
    name: str
    tables: Tables
    seed: int
    published_by: str = ""  # a mechanism; without one the round waits to be run
    term: str = "Autumn 2027"
    open_form: bool = False


class KindPages(ABC):
    """The folder `templates` holds verdict.html, summary.html, case.html and result.html."""

    templates: str
    place_label: StrOrPromise
    figures: Mapping[str, Figure]
    properties: Mapping[str, Property]
    form_settings: type[FormSettings]
    baseline_label: StrOrPromise = ""
    alternatives_title: StrOrPromise
    alternatives_help: StrOrPromise
    alternatives_action: StrOrPromise
    tabs: Mapping[str, StrOrPromise]  # the figures whose lists have a tab of their own

    def figure(self, key: str) -> Figure | None:
        return self.figures.get(key)

    @abstractmethod
    def questions(self, applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
        """What the form asks this applicant."""

    @abstractmethod
    def result(self, placement: Placement) -> dict[str, Any]:
        """The context of result.html, which the applicant sees."""

    @abstractmethod
    def summary(self, revision: Revision) -> dict[str, Any]:
        """The context of summary.html."""

    @abstractmethod
    def alternatives(self, run: Run) -> dict[str, Variant]:
        """The settings that are worth comparing with this run's, its own among them, by label."""

    @abstractmethod
    def compared(self, revision: Revision) -> dict[str, Figure]:
        """The figures by which to compare them."""

    @abstractmethod
    def case(self, placement: Placement) -> dict[str, Any]:
        """The context of case.html, in which staff see one applicant."""

    @abstractmethod
    def outcome(self, placement: Placement) -> str:
        """How an applicant fared, in a few words."""

    @abstractmethod
    def reasons(self, placement: Placement) -> list[str]:
        """Why, in sentences for the applicant. They reveal nothing of anyone else."""

    @abstractmethod
    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        """What staff should know of each placement, such as whom they envy, as safe HTML."""

    @abstractmethod
    def sheets(self, revision: Revision) -> Mapping[str, StrOrPromise]:
        """The title of each of the exports, by file name."""

    @abstractmethod
    def exports(self, revision: Revision) -> dict[str, Table]:
        """The sheets that the office passes on, by file name."""

    @abstractmethod
    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        """Made-up rounds for a demo campus of this size."""

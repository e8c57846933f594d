"""What the pages need from each kind of round."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.contrib.humanize.templatetags.humanize import intcomma
from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from accounts.http import SignedInRequest
from allocations.models import Placement, Revision, Run
from allocations.runs import Variant
from intake.snapshots import thaw
from kinds.exports import in_order
from kinds.grounds import Grounds
from kinds.guide import Reply
from kinds.questions.base import FormSettings, Question
from kinds.spaces import Space, rooms_of
from kinds.words import choice_label, money
from rounds.models import Round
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
    in_cents: Callable[[Any], int] | None = None  # if it is money
    more_is_better: bool = False
    order: str = "pk"  # of its list
    opens: str = ""  # if it is no count of applicants: the list of those who hold it down
    of_mechanism: bool = False  # no check measures it, so it is unknown once staff edit
    sheet: str = ""  # or else the export that shows what it counts

    def text(self, value: Any, currency: str) -> str:
        return money(self.in_cents(value), currency) if self.in_cents else self.show(value)


WAITLIST = Figure(
    gettext_lazy("Waitlisted"),
    gettext_lazy("Those for whom no place was left, in the order of the waitlist."),
    order="details__waitlist",
)


def choice_place(key: str) -> int | None:
    """The N of a figure `choice-N`."""
    match = re.fullmatch(r"choice-([1-9][0-9]{0,8})", key)
    return int(match[1]) if match else None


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
    options: Mapping[str, str] = field(default_factory=dict)
    term: str = "Autumn 2027"
    form: dict[str, Any] | None = None  # the settings of its open form, if it has one


@dataclass(frozen=True)
class Handover:
    """Some rows of a published round's table, with which a later round can start."""

    label: str
    table: str
    keys: Sequence[str]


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


class KindPages(ABC):
    """The folder `templates` holds verdict.html, summary.html, case.html and result.html."""

    templates: str
    guide: Reply  # to the question of what is given out, with all that follows from it
    place_label: StrOrPromise
    spaces_title: StrOrPromise = gettext_lazy("Buildings")
    no_place: StrOrPromise = gettext_lazy("On the waitlist")
    figures: Mapping[str, Figure]
    properties: Mapping[str, Property]
    own_sheets: Mapping[str, StrOrPromise]  # the title of each export, by file name
    form_settings: type[FormSettings]
    baseline_label: StrOrPromise = ""
    alternatives_title: StrOrPromise
    alternatives_help: StrOrPromise
    alternatives_action: StrOrPromise
    tabs: Mapping[str, StrOrPromise]  # the figures whose lists have a tab of their own

    compares_baseline = True  # whether the table of alternatives ends with the baseline
    always_compares = False  # whether every run brings its alternatives with it
    options_in_view = False  # whether staff should look at the options before every run
    has_priorities = True  # whether places go by priority, so that some can be placed last
    envy = "envious"  # the figure that counts those with a complaint
    hands_over = ""  # the table of which later rounds can take a part

    def figure(self, key: str) -> Figure | None:
        if place := choice_place(key):
            return Figure(choice_label(place))
        return self.figures.get(key)

    def sheets(self, revision: Revision) -> dict[str, StrOrPromise]:
        waitlist = {"waitlist": _("Waitlist")} if revision.report.get("waitlist") else {}
        return {**self.own_sheets, **waitlist}

    def exports(self, revision: Revision) -> dict[str, Table]:
        """The sheets that the office passes on, by file name."""
        tables = thaw(revision.snapshot)
        waiting = ([code] for code in revision.report.get("waitlist", ()))
        roster = tables[revision.run.round.rules.applicants]
        made = self.own_exports(revision, tables)
        made["waitlist"] = in_order(_("Waitlist"), "position", waiting, roster)
        return {name: made[name] for name in self.sheets(revision)}

    def tools(self, round: Round) -> list[Tool]:
        return []

    def guarded_columns(self, round: Round) -> dict[str, Tool]:
        return {column: tool for tool in self.tools(round) for column in tool.guards()}

    def preset(self, round: Round) -> dict[str, Any]:
        """The options that the web form starts with, where they are not the mechanism's own."""
        return {}

    def place(self, placement: Placement) -> str:
        """What an applicant got, in a word or two. It is empty if they got nothing."""
        return placement.place

    def promise(self, revision: Revision) -> str:
        """What its options promised, for the table of alternatives."""
        return ""

    def contact_result(self, contact: Applicant, revision: Revision) -> dict[str, Any]:
        """The context of contact.html, with a `headline`. Only for kinds that have contacts."""
        raise NotImplementedError

    def told_properties(self, revision: Revision) -> Iterable[str]:
        """The properties that an applicant's page lists."""
        return self.properties

    def handovers(self, revision: Revision) -> list[Handover]:
        return []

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
    def grounds(self, placement: Placement, tables: Tables) -> Grounds:
        """What each better choice would have needed. `tables` is the frozen input."""

    @abstractmethod
    def outcome(self, placement: Placement) -> str:
        """How an applicant fared, in a few words."""

    @abstractmethod
    def reasons(self, placement: Placement) -> list[str]:
        """Why, in sentences for the applicant. They reveal nothing of anyone else."""

    @abstractmethod
    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        """What staff should know of each placement, such as whom they envy, as safe HTML.

        There is at least one, and all are of one revision.
        """

    @abstractmethod
    def envied(self, placement: Placement) -> list[tuple[str, str]]:
        """The ID and place of each applicant whom they envy. With no ID, they envy the place."""

    def envies(self, placement: Placement, other: Placement) -> bool:
        return any(code == other.identity.code for code, _place in self.envied(placement))

    @abstractmethod
    def envy_note(self) -> str:
        """What an arrow of the envy graph means, and which arrows it leaves out."""

    @abstractmethod
    def merits(self, placement: Placement) -> dict[str, float]:
        """How well a placed applicant fares in each respect that is known. More is better."""

    @abstractmethod
    def outcome_figures(self, revision: Revision) -> dict[str, Figure]:
        """The marks by which one group of applicants can be better served than another."""

    def spaces(self, revision: Revision) -> list[Space]:
        """All that the result had to give out."""
        return rooms_of(revision)

    @abstractmethod
    def own_exports(self, revision: Revision, tables: Tables) -> dict[str, Table]:
        """The table for each of `own_sheets`. `tables` is the frozen input."""

    @abstractmethod
    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        """Made-up rounds for a demo campus of this size."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from allocations.leftovers import let_whole, suites_of
from allocations.models import Placement, Revision, Run
from allocations.participation import kept_back_rooms, out_of_service_rooms
from allocations.runs import Variant
from intake.snapshots import thaw
from kinds.charts import choices_received, contrasts
from kinds.grounds import Grounds
from kinds.groups import GroupsTool
from kinds.interface import Figure, Handover, KindPages, SampleRound, Tool
from kinds.questions.base import Question
from kinds.results import own_choices, room_and_roommates, roommates
from kinds.shared_rooms import exports, form, reasons, remarks
from kinds.shared_rooms.appeals import grounds
from kinds.shared_rooms.figures import FIGURES, PROPERTIES
from kinds.shared_rooms.guide import GUIDE
from kinds.shared_rooms.rules.rooms import RoomRules
from kinds.shared_rooms.rules.students import StudentRules
from kinds.shared_rooms.samples import samples
from rounds.models import Round
from spreadsheets.table import Table, Tables
from students.models import Applicant

FRIEND_WEIGHTS = ("0", "0.25", "0.5", "1", "2")


class SharedRoomsPages(KindPages):
    templates = "kinds/shared_rooms"
    guide = GUIDE
    place_label = gettext_lazy("Room")
    figures = FIGURES
    properties = PROPERTIES
    tabs = {"unplaced": gettext_lazy("Waitlist"), "envious": gettext_lazy("Envy")}
    own_sheets = exports.SHEETS
    form_settings = form.Settings
    baseline_label = gettext_lazy("Lottery")
    alternatives_title = gettext_lazy("Friends or first choices?")
    alternatives_help = gettext_lazy(
        "The more a friend weighs, the more students share with one, and the fewer get their "
        "first choice. With ranks, a weight of 1 makes a friend worth as much as a first choice."
    )
    alternatives_action = gettext_lazy("Compare weights of a friend")

    hands_over = "rooms"

    def tools(self, round: Round) -> list[Tool]:
        return [RoomRules(round), StudentRules(round), *GroupsTool.if_used(round)]

    def handovers(self, revision: Revision) -> list[Handover]:
        round = revision.run.round
        beds = list(round.term.occupancies.values_list("bed__term_room__room__name", "round"))
        heads, whole = Counter(room for room, _round in beds), let_whole(round.term_id)
        closed = {room for room, its_round in beds if its_round in whole}
        own = set(round.rooms.values_list("room__name", flat=True)) - out_of_service_rooms(round)
        free, empty = set[str](), set[str]()
        for suite in suites_of(round.term_id):
            if closed.isdisjoint(names := {room.name for room in suite}):
                free |= {r.name for r in suite if r.capacity > r.held + heads[r.name]}
            if not any(heads[name] for name in names):
                empty |= names
        offers = {
            _("Rooms kept back"): free & kept_back_rooms(round),
            _("All rooms left empty"): empty,
            _("All rooms with a free bed"): free if (free - empty) & own else set(),
        }
        return [
            Handover(label, self.hands_over, sorted(own & keys)) for label, keys in offers.items()
        ]

    def questions(self, applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
        return form.questions(applicant, settings)

    def result(self, placement: Placement) -> dict[str, Any]:
        return room_and_roommates(placement)

    def summary(self, revision: Revision) -> dict[str, Any]:
        unlisted = {key: FIGURES[key] for key in ("choice-none", "no-list")}
        return {
            "vacancies": [
                (
                    entry,
                    [(remarks.KEPT_OUT[rule], count) for rule, count in entry["kept_out"].items()],
                )
                for entry in revision.overview["classes"]
                if revision.overview["waitlisted"]
            ],
            "headline": contrasts(revision, self.compared(revision)),
            "choices": choices_received(revision, unlisted),
        }

    def alternatives(self, run: Run) -> dict[str, Variant]:
        weights = sorted({*FRIEND_WEIGHTS, run.options["friend_weight"]}, key=Decimal)
        return {
            _("Weight %(weight)s") % {"weight": weight}: Variant(
                run.mechanism_key, run.options | {"friend_weight": weight}
            )
            for weight in weights
        }

    def compared(self, revision: Revision) -> dict[str, Figure]:
        company = (
            "with-disliked" if revision.run.options["roommates"] == "dislikes" else "with-friend"
        )
        keys = [
            "unplaced",
            "first-choice",
            "off-list",
            company,
            "envious",
            "pareto-envious",
            "habit-agreement",
        ]
        if any(revision.figure(f"groups-{fate}") for fate in ("whole", "split", "waitlisted")):
            keys.insert(4, "groups-whole")
        return {key: FIGURES[key] for key in keys if revision.figure(key) is not None}

    def case(self, placement: Placement) -> dict[str, Any]:
        tables, code = thaw(placement.revision.snapshot), placement.identity.code
        said = set(tables["friends"].rows("student_id", "other_id", "kind"))
        named = sorted((other, kind) for who, other, kind in said if who == code)
        placements = placement.revision.everyone.select_related("identity")
        others = placements.filter(identity__code__in=[other for other, _ in named])
        by_code = {other.identity.code: other for other in others}
        labels = tables["friends"].spec.column("kind").words
        return {
            "choices": own_choices(tables, code),
            "requests": [
                (by_code[other], labels[kind], (other, code, kind) in said) for other, kind in named
            ],
            "roommates": roommates(placement),
            "closed": remarks.closed_beds(placement) if placement.place else [],
        }

    def grounds(self, placement: Placement, tables: Tables) -> Grounds:
        return grounds(placement, tables)

    def outcome(self, placement: Placement) -> str:
        return reasons.outcome(placement.details, placement.figures)

    def reasons(self, placement: Placement) -> list[str]:
        return reasons.reasons(placement.details, placement.figures)

    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        return remarks.remarks(placements)

    def envied(self, placement: Placement) -> list[tuple[str, str]]:
        return [(bed["holder"], bed["room"]) for bed in placement.staff_details["envies"]]

    def envy_note(self) -> str:
        return _(
            "An arrow points at a bed that a student would rather have; one with no name is "
            "empty. A result keeps only each student’s three most envied beds, and one bed "
            "stands for all like it, so there can be more envy than is drawn."
        )

    def merits(self, placement: Placement) -> dict[str, float]:
        choice = None if "off-list" in placement.figures else placement.details["choice"]
        company = placement.revision.run.options["roommates"]  # friends and dislikes do not compare
        return {"room": 1 / choice if choice else 0, company: placement.staff_details["company"]}

    def outcome_figures(self, revision: Revision) -> dict[str, Figure]:
        of_others = ("groups-whole", "habit-agreement")
        return {key: f for key, f in self.compared(revision).items() if key not in of_others}

    def sheets(self, revision: Revision) -> dict[str, StrOrPromise]:
        drawn = "draw" in revision.report
        return {name: t for name, t in super().sheets(revision).items() if drawn or name != "draw"}

    def own_exports(self, revision: Revision, tables: Tables) -> dict[str, Table]:
        return exports.exports(revision, tables)

    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        return samples(students, first_id)

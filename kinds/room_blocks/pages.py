from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Placement, Revision, Run
from allocations.runs import Variant
from kinds.charts import Pair, Pairs
from kinds.exports import by_applicant, placements_of, sheet
from kinds.grounds import Grounds
from kinds.interface import Figure, Handover, KindPages, SampleRound
from kinds.questions.base import FormSettings, Question
from kinds.questions.choices import ChoicesQuestion
from kinds.questions.offers import LEVELS, room_offers
from kinds.results import links_to
from kinds.room_blocks.appeals import grounds
from kinds.room_blocks.figures import FIGURES, LADDER, PROPERTIES
from kinds.room_blocks.guide import GUIDE
from kinds.room_blocks.reasons import due_text, least_share, reasons, rooms_label
from mechanisms.room_blocks.options import BEST_SHARE, BEST_WEAK_SHARE, STRONGEST
from mechanisms.room_blocks.sample import departments
from mechanisms.shared_rooms.sample import campus
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table, Tables
from students.models import Applicant

RULES = {
    STRONGEST: gettext_lazy("The strongest promise"),
    BEST_SHARE: gettext_lazy("Nearest to every due"),
    BEST_WEAK_SHARE: gettext_lazy("Most above the due, at one rank"),
}


class Settings(FormSettings):
    level = forms.ChoiceField(
        label=gettext_lazy("Departments rank"),
        choices=LEVELS,
        initial="building",
        widget=forms.RadioSelect,
    )


class RoomBlocksPages(KindPages):
    templates = "kinds/room_blocks"
    guide = GUIDE
    place_label = gettext_lazy("Block")
    no_place = gettext_lazy("No rooms")
    figures = FIGURES
    properties = PROPERTIES
    tabs = {"not-sd-envy-free": gettext_lazy("Envy")}
    own_sheets = {
        "by-room": gettext_lazy("By room"),
        "by-department": gettext_lazy("By department"),
    }
    form_settings = Settings
    alternatives_title = gettext_lazy("Other ways to divide")
    alternatives_help = gettext_lazy(
        "The strongest promise can cost a department a little of its due. Two other rules "
        "aim at the dues alone."
    )
    alternatives_action = gettext_lazy("Compare the rules")
    compares_baseline = False
    has_priorities = False
    envy = "not-sd-envy-free"
    hands_over = "rooms"

    def questions(self, applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
        rooms = applicant.round.rooms.all()
        return [
            ChoicesQuestion(applicant, lambda: room_offers(applicant, rooms, settings["level"]))
        ]

    def place(self, placement: Placement) -> str:
        return rooms_label(len(placement.details["rooms"])) if placement.details["rooms"] else ""

    def result(self, placement: Placement) -> dict[str, Any]:
        return self.case(placement)

    def told_properties(self, revision: Revision) -> Iterable[str]:
        return LADDER

    def summary(self, revision: Revision) -> dict[str, Any]:
        overview = revision.overview
        rows = [
            Pair(
                d["department"],
                (d["top_held"] / d["top_due"], d["round_robin_top_held"] / d["top_due"]),
                [f"{d[key] / d['top_due']:.0%}" for key in ("top_held", "round_robin_top_held")]
                + [f"{d['top_held']} / {due_text(d['top_due'])}"],
            )
            for d in overview["departments"]
        ]
        return {
            "ladder": [(LADDER[rung["notion"]], rung) for rung in overview["ladder"]],
            "chart": Pairs(
                _("First choices, as a part of the due"),
                _("This run"),
                _("Taking turns"),
                rows,
                [_("Held / due")],
            ),
            "least": least_share(overview["result"]["merged_share"], overview["merged_tiers"]),
        }

    def alternatives(self, run: Run) -> dict[str, Variant]:
        variants = {
            str(label): Variant(run.mechanism_key, {"fairness": rule})
            for rule, label in RULES.items()
        }
        if any(variant.all_options == run.options for variant in variants.values()):
            return variants
        return {_("As you set it"): Variant(run.mechanism_key, run.options), **variants}

    def compared(self, revision: Revision) -> dict[str, Figure]:
        return {
            key: FIGURES[key]
            for key in ("merged-share", "mean-tier", *(f"{notion}-count" for notion in LADDER))
        }

    def case(self, placement: Placement) -> dict[str, Any]:
        rows = [
            Pair(
                _("Everything else too")
                if level["unlisted"]
                else ", ".join(level["choices"]) + " …" * bool(level["more_choices"]),
                (level["held"], level["due"]),
                [f"{level['held']:,}", due_text(level["due"])],
            )
            for level in placement.details["levels"]
        ]
        return {"chart": Pairs(_("Rooms down to each rank"), _("Held"), _("Due"), rows)}

    def grounds(self, placement: Placement, tables: Tables) -> Grounds:
        return grounds(placement, tables)

    def outcome(self, placement: Placement) -> str:
        details = placement.details
        return _("%(beds)s beds; rooms due: %(due)s") % {
            "beds": details["beds"],
            "due": due_text(details["due"]),
        }

    def reasons(self, placement: Placement) -> list[str]:
        return reasons(placement.details)

    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        envied = {p.pk: p.staff_details["envies"] for p in placements}
        links = links_to(
            placements[0].revision_id, (e["department"] for own in envied.values() for e in own)
        )
        words = _(
            "Down to its rank {level} it holds {held}, and {who} holds {theirs}: more for "
            "its entitlement."
        )
        return {
            pk: [format_html(words, who=links[e["department"]], **e) for e in own]
            for pk, own in envied.items()
        }

    def envied(self, placement: Placement) -> list[tuple[str, str]]:
        return [(envy["department"], "") for envy in placement.staff_details["envies"]]

    def envy_note(self) -> str:
        return _(
            "An arrow points at a department that, for its entitlement, holds more of the other’s "
            "choices. A result keeps only the five whom each department envies most, so there can "
            "be more envy than is drawn."
        )

    def merits(self, placement: Placement) -> dict[str, float]:
        levels = placement.details["levels"]
        if len(levels) < placement.details["level_count"]:
            return {}  # a level that was not kept could reverse the verdict
        return {str(level["level"]): level["held"] for level in levels}

    def outcome_figures(self, revision: Revision) -> dict[str, Figure]:
        return {
            "unplaced": FIGURES["unplaced"],
            self.envy: Figure(_("Envious")),
            "not-sd-proportional": Figure(_("Short of their due")),
        }

    def own_exports(self, revision: Revision, tables: Tables) -> dict[str, Table]:
        placements, rooms = placements_of(revision), tables["rooms"]
        holder = {room: p.identity.code for p in placements for room in p.details["rooms"]}
        facts = [
            name for name in ("room", "building", "room_type", "capacity") if name in rooms.header
        ]
        columns = [Column("rooms", Type.INTEGER), Column("beds", Type.INTEGER), Column("reason")]
        rows = (
            (p, [len(p.details["rooms"]), p.details["beds"], " ".join(self.reasons(p))])
            for p in placements
        )
        return {
            "by-room": sheet(
                self.own_sheets["by-room"],
                [*map(rooms.spec.column, facts), Column("department", Type.ID)],
                ([*room, holder.get(room[0], "")] for room in rooms.rows(*facts)),
            ),
            "by-department": by_applicant(
                self.own_sheets["by-department"], tables["departments"], columns, rows
            ),
        }

    def handovers(self, revision: Revision) -> list[Handover]:
        return [
            Handover(p.identity.code, self.hands_over, p.details["rooms"])
            for p in placements_of(revision)
        ]

    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        halls = ["Amber House", "Cobalt House", "Indigo House", "Jade House", "Ochre House"]
        rooms = campus(max(60, students // 2), seed=7, sizes=(1, 1, 2), halls=halls)["rooms"]
        return [SampleRound("Graduate blocks", departments(rooms, seed=1), 7, "blocks")]

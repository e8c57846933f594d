from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.html import escape
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Placement, Revision, Run
from allocations.runs import Variant
from intake.changes import keyed_rows
from intake.snapshots import thaw
from kinds.charts import Pair, Pairs
from kinds.exports import amount, by_applicant, placements_of, sheet
from kinds.grounds import Grounds
from kinds.groups import GroupsTool
from kinds.interface import Figure, KindPages, SampleRound, Tool
from kinds.questions.base import Question
from kinds.rent_division import form
from kinds.rent_division.appeals import grounds
from kinds.rent_division.figures import FIGURES, NOTIONS, PROPERTIES
from kinds.rent_division.guide import GUIDE
from kinds.rent_division.reasons import reasons, standing
from kinds.results import links_to, own_roster, room_and_roommates
from kinds.words import money, waitlist_label
from mechanisms import road
from mechanisms.rent_division.checks.envy import TOLERANCE
from mechanisms.rent_division.explain import alternatives
from mechanisms.rent_division.sample import houses
from rounds.models import Round
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table, Tables
from students.models import Applicant

SPLITS = {
    "free": gettext_lazy("Each gains the same"),
    "equal": gettext_lazy("Equal parts"),
    "proportional": gettext_lazy("By worth"),
}
ROOMS_IN_VIEW = 40


class RentDivisionPages(KindPages):
    templates = "kinds/rent_division"
    guide = GUIDE
    place_label = gettext_lazy("Room")
    figures = FIGURES
    properties = PROPERTIES
    tabs = {"unplaced": gettext_lazy("Waitlist"), "envious": gettext_lazy("Envy")}
    own_sheets = {
        "billing": gettext_lazy("Billing"),
        "by-room": gettext_lazy("Rents by room"),
        "by-student": gettext_lazy("By student"),
    }
    form_settings = form.Settings
    alternatives_title = gettext_lazy("Which settings can be met, and what each collects")
    alternatives_help = gettext_lazy(
        "How roommates split their rent, and how strict fairness is, decide what can be promised."
    )
    alternatives_action = gettext_lazy("Compare all settings")
    options_in_view = True

    def tools(self, round: Round) -> list[Tool]:
        return GroupsTool.if_used(round)

    def questions(self, applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
        return form.questions(applicant, settings)

    def result(self, placement: Placement) -> dict[str, Any]:
        return room_and_roommates(placement)

    def summary(self, revision: Revision) -> dict[str, Any]:
        overview, currency = revision.overview, revision.run.round.currency
        rows = [
            Pair(
                entry["label"] + ("" if entry["occupied"] else " " + _("(empty: asking rent)")),
                (entry["bed_rent"], listed or 0),
                [
                    money(entry["bed_rent"], currency),
                    _("none") if listed is None else money(listed, currency),
                ],
            )
            for entry in sorted(overview["classes"], key=lambda entry: -entry["bed_rent"])
            for listed in [entry["list_price"]]
        ]
        worst = overview["worst_off"]
        return {
            "totals": overview["totals"],
            "chart": Pairs(_("Rent of a bed"), _("New rent"), _("List price"), rows),
            "worst": worst,
            "worst_link": worst
            and links_to(revision.pk, [worst["student_id"]])[worst["student_id"]],
        }

    def alternatives(self, run: Run) -> dict[str, Variant]:
        if run.mechanism_key == "bed-rent":
            rebates = {"avoid": _("Rents of zero or more"), "allow": _("Rents may fall below zero")}
            return {
                label: Variant("bed-rent", run.options | {"rebates": key})
                for key, label in rebates.items()
            }
        return {
            f"{split}; {who}": Variant(
                "group-rent", run.options | {"sharing": sharing, "fairness": fairness}
            )
            for sharing, split in SPLITS.items()
            for fairness, who in NOTIONS.items()
        }

    def promise(self, revision: Revision) -> str:
        return _("No envy:")

    def compared(self, revision: Revision) -> dict[str, Figure]:
        keys = (
            "total-rent",
            "max-rational-total",
            "min-utility",
            "envious",
            "overcharged",
            "negative-share",
        )
        return {key: FIGURES[key] for key in keys}

    def case(self, placement: Placement) -> dict[str, Any]:
        revision, run = placement.revision, placement.revision.run
        job, output = (
            road.prepare(thaw(revision.snapshot), run.mechanism_key, run.options),
            revision.output(),
        )
        rooms = alternatives(
            job.problem, output["assignments"], output["rents"], placement.identity.code
        )
        members = placement.staff_details["members"]
        links = links_to(revision.pk, members)
        return {
            "members": [links[code] for code in members],
            "rooms": rooms[:ROOMS_IN_VIEW],
            "more_rooms": len(rooms[ROOMS_IN_VIEW:]),
            "own_gain": rooms[0]["gain"] + TOLERANCE * len(members)
            if rooms and rooms[0]["own"]
            else None,
        }

    def grounds(self, placement: Placement, tables: Tables) -> Grounds:
        return grounds(placement, tables)

    def outcome(self, placement: Placement) -> str:
        details, currency = placement.details, placement.revision.run.round.currency
        if not placement.place:
            return waitlist_label(details["waitlist"])
        if details["fixed"]:
            return _("Fixed room")
        words = {
            "share": money(details["share"], currency),
            "standing": standing(details["gain"], currency),
        }
        return _("Pays %(share)s, %(standing)s") % words

    def reasons(self, placement: Placement) -> list[str]:
        return reasons(placement.details, placement.revision.run.round.currency)

    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        currency = placements[0].revision.run.round.currency
        words = {
            "overcharge": _("Pays %(amount)s more than they said the room is worth."),
            "envy": _("Would gain %(amount)s in another room."),
        }
        return {
            p.pk: [
                escape(text % {"amount": money(p.details[key]["amount"], currency)})
                for key, text in words.items()
                if p.details.get(key)
            ]
            for p in placements
        }

    def envied(self, placement: Placement) -> list[tuple[str, str]]:
        best = placement.details.get("envy") and placement.details["next_best"]
        # A group's next best room need not be the one that this member envies.
        return [("", best["room"])] if best and best["group_better_off"] is not False else []

    def envies(self, placement: Placement, other: Placement) -> bool:
        return ("", other.place) in self.envied(placement)

    def envy_note(self) -> str:
        return _(
            "An arrow points at those in a room that a student would rather have at its rent; "
            "one with no name is empty. A result keeps only each student’s next best room, which "
            "stands for all like it, so there can be more envy than is drawn."
        )

    def merits(self, placement: Placement) -> dict[str, float]:
        return {"gain": placement.details["gain"]} if "gain" in placement.details else {}

    def outcome_figures(self, revision: Revision) -> dict[str, Figure]:
        return {key: FIGURES[key] for key in ("unplaced", "envious", "overcharged")}

    def own_exports(self, revision: Revision, tables: Tables) -> dict[str, Table]:
        placements, students = placements_of(revision), own_roster(revision, tables["students"])
        room, charge = Column("room", Type.ID), Column("charge", Type.MONEY)
        currency, payers = (
            revision.run.round.currency,
            [p for p in placements if "share" in p.details],
        )
        charges = ((p, [p.place, amount(p.details["share"]), currency]) for p in payers)
        everyone = (
            (
                p,
                [
                    p.place,
                    amount(p.details.get("share")),
                    p.details.get("waitlist"),
                    " ".join(self.reasons(p)),
                ],
            )
            for p in placements
        )
        columns = [room, charge, Column("waitlist", Type.INTEGER), Column("reason")]
        return {
            "billing": by_applicant(
                self.own_sheets["billing"], students, [room, charge, Column("currency")], charges
            ),
            "by-room": self._rents(
                tables["rooms"], revision.output()["rents"], {p.place for p in payers}
            ),
            "by-student": by_applicant(self.own_sheets["by-student"], students, columns, everyone),
        }

    def _rents(self, rooms: Table, rents: Table, let: set[str]) -> Table:
        """An empty room's asking rent stands apart, so that the rents add up to the total."""
        facts = [
            name for name in ("room", "building", "room_type", "capacity") if name in rooms.header
        ]
        amounts = ["rent", "asking_rent", "list_price_of_a_bed"]
        priced, listed = keyed_rows(rents), dict(rooms.rows("room", "rent"))

        def row(room: tuple[Any, ...]) -> list[Any]:
            rent = priced[room[:1]]["rent"]
            return [*room, *([rent, None] if room[0] in let else [None, rent]), listed[room[0]]]

        columns = [*map(rooms.spec.column, facts), *(Column(name, Type.MONEY) for name in amounts)]
        return sheet(self.own_sheets["by-room"], columns, map(row, rooms.rows(*facts)))

    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        tables = houses(min(5000, max(20, students // 10)), seed=1, first_id=first_id)
        return [SampleRound("Shared flats", tables, 5, "group-rent")]

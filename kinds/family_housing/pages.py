from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Placement, Revision, Run
from allocations.runs import Variant
from intake.snapshots import thaw
from kinds.charts import choices_received, contrasts
from kinds.exports import amount, by_applicant, placements_of, sheet
from kinds.family_housing import charts, form
from kinds.family_housing.appeals import grounds
from kinds.family_housing.figures import FIGURES, PROPERTIES
from kinds.family_housing.guide import GUIDE
from kinds.family_housing.reasons import reasons
from kinds.family_housing.weights import WeightsTool
from kinds.grounds import Grounds
from kinds.interface import WAITLIST, Figure, KindPages, SampleRound, Tool
from kinds.questions.base import Question
from kinds.results import let_room, links_to, own_choices
from kinds.words import choice_label, money, waitlist_label
from mechanisms.family_housing.sample import estate
from rounds.models import Round
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table, Tables
from students.models import Applicant

VACANCIES = {
    "fill": gettext_lazy("Fill wanted homes"),
    "allow": gettext_lazy("Let homes stay empty"),
}
SUBSIDIES_IN_VIEW = 8


class FamilyHousingPages(KindPages):
    templates = "kinds/family_housing"
    guide = GUIDE
    place_label = gettext_lazy("Home")
    figures = {**FIGURES, "unplaced": WAITLIST}
    properties = PROPERTIES
    tabs = {"waitlisted": gettext_lazy("Waitlist"), "envious": gettext_lazy("Envy")}
    own_sheets = {"by-family": gettext_lazy("By family"), "by-home": gettext_lazy("By home")}
    form_settings = form.Settings
    baseline_label = gettext_lazy("Lottery")
    alternatives_title = gettext_lazy("What the other settings would change")
    alternatives_help = gettext_lazy(
        "Keeping a coveted home empty, or paying subsidies, can remove envy. Each has a cost."
    )
    alternatives_action = gettext_lazy("Compare the settings")
    always_compares = options_in_view = True

    def tools(self, round: Round) -> list[Tool]:
        return [WeightsTool(round)]

    def preset(self, round: Round) -> dict[str, Any]:
        return {"vacancies": "fill"}  # few offices may keep a wanted home empty

    def questions(self, applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
        return form.questions(applicant, settings)

    def result(self, placement: Placement) -> dict[str, Any]:
        return {"room": let_room(placement), "subsidy": placement.details.get("subsidy-cents")}

    def summary(self, revision: Revision) -> dict[str, Any]:
        overview = {key.replace("-", "_"): value for key, value in revision.overview.items()}
        remedy = overview["unpaid_remedy"] or {}
        cycle = remedy.get("cycle") or revision.report.get("reason", {}).get("cycle", [])
        links = links_to(revision.pk, cycle)
        paid = revision.placements.marked("subsidised").select_related("identity")
        largest = paid.order_by("-details__subsidy-cents", "pk")[:SUBSIDIES_IN_VIEW]
        figures = {k: f for k, f in self.compared(revision).items() if not f.in_cents}
        return {
            "overview": overview,
            "needed": remedy.get("needed-cents"),
            "cycle": [links[code] for code in cycle],
            "subsidies": [(family, family.details["subsidy-cents"]) for family in largest],
            "headline": contrasts(revision, figures),
            "choices": choices_received(revision, {"choice-none": FIGURES["choice-none"]}),
            "graph": charts.envy_graph(revision),
            "maps": charts.heat_maps(revision) if revision.figure("envious") else [],
        }

    def alternatives(self, run: Run) -> dict[str, Variant]:
        shared = {key: text for key, text in run.options.items() if key != "budget"}
        variants = {
            str(label): Variant("wef", shared | {"vacancies": key})
            for key, label in VACANCIES.items()
        }
        in_money = "top-value" in shared or not any(thaw(run.snapshot)["preferences"]["rank"])
        if in_money or run.mechanism_key == "wef-subsidy":
            for key, label in VACANCIES.items():
                paid = _("%(setting)s, with subsidies") % {"setting": label}
                variants[paid] = Variant("wef-subsidy", run.options | {"vacancies": key})
        return variants

    def compared(self, revision: Revision) -> dict[str, Figure]:
        keys = (
            "waitlisted",
            "first-choice",
            "envious",
            "prefer-empty",
            "total-value",
            "subsidy-cents",
        )
        return {key: FIGURES[key] for key in keys}

    def case(self, placement: Placement) -> dict[str, Any]:
        return {"choices": own_choices(thaw(placement.revision.snapshot), placement.identity.code)}

    def grounds(self, placement: Placement, tables: Tables) -> Grounds:
        return grounds(placement, tables)

    def outcome(self, placement: Placement) -> str:
        details = placement.details
        if not placement.place:
            return waitlist_label(details["waitlist"])
        home = (
            choice_label(details["choice"]["rank"]) if details["choice"] else _("Not on their list")
        )
        if not details["subsidy-cents"]:
            return home
        paid = money(details["subsidy-cents"], placement.revision.run.round.currency)
        return _("%(home)s, subsidy %(amount)s") % {"home": home, "amount": paid}

    def reasons(self, placement: Placement) -> list[str]:
        return reasons(placement.details, placement.revision.run)

    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        envied = {p.pk: p.staff_details.get("envies", []) for p in placements}
        codes = (envy["family"] for own in envied.values() for envy in own)
        links = links_to(placements[0].revision_id, codes)
        words = _("Envies {who} in {home}, by {amount} for each unit of weight.")
        return {
            pk: [
                format_html(
                    words,
                    who=links[envy["family"]],
                    home=envy["home"],
                    amount=charts.envy_text(placements[0].revision, envy["cents"]),
                )
                for envy in own
            ]
            for pk, own in envied.items()
        }

    def envied(self, placement: Placement) -> list[tuple[str, str]]:
        return [(e["family"], e["home"]) for e in placement.staff_details.get("envies", [])]

    def envy_note(self) -> str:
        return _(
            "An arrow points at the family that is envied. A result keeps only the three whom "
            "each family envies most, so there can be more envy than is drawn."
        )

    def merits(self, placement: Placement) -> dict[str, float]:
        choice = placement.details["choice"]
        return {
            "home": 1 / choice["rank"] if choice else 0,
            "subsidy": placement.details["subsidy-cents"],
        }

    def outcome_figures(self, revision: Revision) -> dict[str, Figure]:
        keys = ("waitlisted", "first-choice", "envious", "prefer-empty")
        return {key: FIGURES[key] for key in keys}

    def own_exports(self, revision: Revision, tables: Tables) -> dict[str, Table]:
        placements, homes, families = placements_of(revision), tables["rooms"], tables["families"]
        used = [weight or Decimal(size) for weight, size in families.rows("weight", "size")]
        families = replace(families, columns={**families.columns, "weight": used})
        subsidy = Column("subsidy", Type.MONEY)
        columns = [
            Column("room", Type.ID),
            subsidy,
            Column("waitlist", Type.INTEGER),
            Column("reason"),
        ]
        paid = {p.pk: amount(p.details.get("subsidy-cents", 0)) for p in placements}
        rows = (
            (p, [p.place, paid[p.pk], p.details.get("waitlist"), " ".join(self.reasons(p))])
            for p in placements
        )
        tenants = {p.place: [p.identity.code, p.name, paid[p.pk]] for p in placements}
        facts = [
            name for name in ("room", "building", "room_type", "capacity") if name in homes.header
        ]
        return {
            "by-family": by_applicant(self.own_sheets["by-family"], families, columns, rows),
            "by-home": sheet(
                self.own_sheets["by-home"],
                [
                    *map(homes.spec.column, facts),
                    Column("family_id", Type.ID),
                    Column("name"),
                    subsidy,
                ],
                ([*home, *tenants.get(home[0], ["", "", None])] for home in homes.rows(*facts)),
            ),
        }

    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        tables = estate(min(1000, max(12, students // 20)), seed=1, first_id=first_id)
        return [SampleRound("Family flats", tables, 4, "wef", {"vacancies": "fill"})]

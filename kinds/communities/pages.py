import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocations.models import Placement, Revision, Run
from allocations.runs import Variant
from intake.snapshots import thaw
from kinds.charts import Cell, HeatMap, Pair, Pairs, choices_received
from kinds.communities import form, reasons
from kinds.communities.appeals import grounds
from kinds.communities.figures import FIGURES, GOALS, GUARANTEES, PROPERTIES
from kinds.communities.guide import GUIDE
from kinds.exports import by_applicant, placements_of, sheet
from kinds.grounds import Grounds
from kinds.interface import Figure, Handover, KindPages, SampleRound, as_count, as_decimal
from kinds.questions.base import Question
from kinds.results import links_to, own_choices
from kinds.spaces import Space, frozen_table
from kinds.words import choice_label, waitlist_label
from mechanisms.communities.options import Options
from mechanisms.communities.preflight import suggested_step
from mechanisms.communities.sample import colleges
from mechanisms.options import parse_options
from rounds.models import Round
from spreadsheets.numbers import plain
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table, Tables
from students.models import Applicant

LABELLED_IN_FULL = 8  # with more communities, the heat map's columns are numbered


class CommunitiesPages(KindPages):
    templates = "kinds/communities"
    guide = GUIDE
    place_label = gettext_lazy("Community")
    spaces_title = gettext_lazy("Communities")
    figures = FIGURES
    properties = PROPERTIES
    tabs = {
        "waitlisted": gettext_lazy("Waitlist"),
        "justified-envious": gettext_lazy("Passed over"),
    }
    own_sheets = {
        "by-student": gettext_lazy("By student"),
        "by-community": gettext_lazy("By community"),
    }
    form_settings = form.Settings
    baseline_label = gettext_lazy("Usual method")
    alternatives_title = gettext_lazy("All goals on your data")
    alternatives_help = gettext_lazy(
        "Deferred acceptance is the usual school-choice method. It promises the "
        "communities nothing."
    )
    alternatives_action = gettext_lazy("Compare all goals")
    always_compares = options_in_view = True
    compares_baseline = False  # it is one of the goals
    has_priorities = False
    envy = "justified-envious"
    hands_over = "students"

    def preset(self, round: Round) -> dict[str, Any]:
        return {"goal": "efficient"}  # with fine scores, the default all but ignores wishes

    def questions(self, applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
        return form.questions(applicant, settings)

    def result(self, placement: Placement) -> dict[str, Any]:
        communities = placement.revision.run.round.applicants.filter(identity__roster="communities")
        community = communities.filter(identity__code=placement.place).first()
        return {"description": community and community.extra.get("description")}

    def contact_result(self, contact: Applicant, revision: Revision) -> dict[str, Any]:
        own = revision.placements.filter(place=contact.identity.code).select_related("identity")
        students = list(own.defer("details", "staff_details").order_by("name", "pk"))
        joins = ngettext(
            "%(count)s student joins %(name)s", "%(count)s students join %(name)s", len(students)
        )
        return {
            "students": students,
            "headline": joins % {"count": len(students), "name": contact.identity.code},
        }

    def told_properties(self, revision: Revision) -> Iterable[str]:
        options: Options = parse_options(Options, revision.run.options)
        return options.promised

    def summary(self, revision: Revision) -> dict[str, Any]:
        unlisted = {key: FIGURES[key] for key in ("choice-none", "no-list")}
        return {
            "chart": _sizes(revision),
            "map": _envy(revision.overview["envy"]),
            "choices": choices_received(revision, unlisted),
        }

    def alternatives(self, run: Run) -> dict[str, Variant]:
        own = run.options
        variants = {
            str(label): Variant(
                run.mechanism_key,
                own if goal == own["goal"] else own | {"goal": goal, "turns": "equal"},
            )
            for goal, label in GOALS.items()
        }
        if "step" not in own and (step := suggested_step(thaw(run.snapshot))):
            banded = own | {"goal": "balanced", "step": plain(step)}
            variants[_("Even sizes, scores in bands of %(step)s") % banded] = Variant(
                run.mechanism_key, banded
            )
        return variants

    def promise(self, revision: Revision) -> str:
        return f"{GUARANTEES[revision.run.options['goal']]}:"

    def compared(self, revision: Revision) -> dict[str, Figure]:
        return {
            key: FIGURES[key]
            for key in ("first-choice", "mean-rank", "envious-pairs", "justified-envious")
        }

    def case(self, placement: Placement) -> dict[str, Any]:
        return {"choices": own_choices(thaw(placement.revision.snapshot), placement.identity.code)}

    def grounds(self, placement: Placement, tables: Tables) -> Grounds:
        return grounds(placement)

    def outcome(self, placement: Placement) -> str:
        details = placement.details
        if not placement.place:
            return waitlist_label(details["waitlist"])
        if details["rank"]:
            return choice_label(details["rank"])
        return _("Not on their list") if details["listed"] else _("Listed nothing")

    def reasons(self, placement: Placement) -> list[str]:
        return reasons.reasons(placement.details, "step" in placement.revision.run.options)

    def remarks(self, placements: Sequence[Placement]) -> dict[int, list[str]]:
        swaps = (p.staff_details["swap"] for p in placements)
        links = links_to(placements[0].revision_id, (swap["student"] for swap in swaps if swap))
        return {p.pk: reasons.remarks(p.staff_details, links) for p in placements}

    def envied(self, placement: Placement) -> list[tuple[str, str]]:
        return [("", community) for community in placement.staff_details["justified_envy"]]

    def envies(self, placement: Placement, other: Placement) -> bool:
        step = Decimal(placement.revision.run.options.get("step") or 0)

        def band(score: float) -> float:
            return math.floor(Decimal(str(score)) / step) if step else score

        return any(
            band(entry["score"]) > band(other.staff_details["score"])
            for entry in placement.staff_details["preferred"]
            if entry["justified_envy"] and entry["community"] == other.place
        )

    def envy_note(self) -> str:
        return _(
            "An arrow points from a student who was passed over to one whom a community that they "
            "prefer took with a lower score. Each student’s ten best communities are followed."
        )

    def merits(self, placement: Placement) -> dict[str, float]:
        return {"rank": 1 / rank if (rank := placement.details["rank"]) else 0}

    def outcome_figures(self, revision: Revision) -> dict[str, Figure]:
        return {key: FIGURES[key] for key in ("waitlisted", "first-choice", self.envy)}

    def spaces(self, revision: Revision) -> list[Space]:
        quotas = frozen_table(revision, "communities").rows("community", "quota")
        return [Space(name, name, quota) for name, quota in quotas]

    def own_exports(self, revision: Revision, tables: Tables) -> dict[str, Table]:
        columns = [
            Column("community", Type.ID),
            Column("choice", Type.INTEGER),
            Column("waitlist", Type.INTEGER),
            Column("reason"),
        ]
        rows = (
            (p, [p.place, p.details["rank"], p.details.get("waitlist"), " ".join(self.reasons(p))])
            for p in placements_of(revision)
        )
        counts = ("quota", "size", "wanted", "first_choices", "envies")
        return {
            "by-student": by_applicant(
                self.own_sheets["by-student"], tables["students"], columns, rows
            ),
            "by-community": sheet(
                self.own_sheets["by-community"],
                [columns[0], *(Column(name, Type.INTEGER) for name in counts)],
                (
                    [c["community"], *(c[name] for name in counts)]
                    for c in revision.overview["communities"]
                ),
            ),
        }

    def handovers(self, revision: Revision) -> list[Handover]:
        members = defaultdict(list)
        for community, code in revision.placements.exclude(place="").values_list(
            "place", "identity__code"
        ):
            members[community].append(code)
        return [Handover(name, self.hands_over, members[name]) for name in sorted(members)]

    def samples(self, students: int, first_id: int) -> list[SampleRound]:
        tables = colleges(min(5000, max(30, students // 5)), seed=1, first_id=first_id)
        return [
            SampleRound(
                "Living-learning communities", tables, 6, "communities", {"goal": "efficient"}
            )
        ]


def _sizes(revision: Revision) -> Pairs:
    rows = [
        Pair(
            c["community"],
            (c["size"], c["quota"] or 0),
            [
                as_count(c["size"]),
                _("none") if c["quota"] is None else as_count(c["quota"]),
                "" if c["mean_score"] is None else as_decimal(c["mean_score"]),
            ],
            reverse("office:people", args=[revision.pk], query={"place": c["community"]}),
        )
        for c in revision.overview["communities"]
    ]
    return Pairs(_("Sizes against quotas"), _("Size"), _("Quota"), rows, [_("Mean score")])


def _envy(envy: Mapping[str, Any]) -> HeatMap:
    names = envy["communities"]
    numbered = len(names) > LABELLED_IN_FULL

    def cell(share: float, breaks: bool) -> Cell:
        if share <= 0:
            return Cell("·")
        return Cell(f"{share:.0%}" if share >= 0.005 else "<1%", max(0.6, share) if breaks else 0.2)

    rows = [
        (
            f"{i + 1}. {name}" if numbered else name,
            list(map(cell, envy["share"][i], envy["breaks"][i])),
        )
        for i, name in enumerate(names)
    ]
    columns = [str(i + 1) for i in range(len(names))] if numbered else names
    return HeatMap(_("Envy between communities"), _("As seen by"), columns, rows)

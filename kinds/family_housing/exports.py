"""What the office passes on, to other offices and to later rounds."""

from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext_lazy

from allocations.models import Revision
from fairhall.engine.spreadsheets.schema import Column, Type
from fairhall.engine.spreadsheets.table import Table, Tables
from kinds.exports import amount, by_applicant, placements_of, room_facts, sheet
from kinds.family_housing.applicant_text import reasons

SHEETS = {"by-family": gettext_lazy("By family"), "by-home": gettext_lazy("By home")}


def exports(revision: Revision, tables: Tables) -> dict[str, Table]:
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
        (p, [p.place, paid[p.pk], p.details.get("waitlist"), " ".join(reasons(p))])
        for p in placements
    )
    tenants = {p.place: [p.identity.code, p.name, paid[p.pk]] for p in placements}
    facts = room_facts(homes)
    return {
        "by-family": by_applicant(SHEETS["by-family"], families, columns, rows),
        "by-home": sheet(
            SHEETS["by-home"],
            [
                *map(homes.spec.column, facts),
                Column("family_id", Type.ID),
                Column("name"),
                subsidy,
            ],
            ([*home, *tenants.get(home[0], ["", "", None])] for home in homes.rows(*facts)),
        ),
    }

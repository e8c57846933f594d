"""Made-up tables of a sports club, whose members rank courts and ask for partners."""

from dataclasses import replace

from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.layout.mappings import Mappings
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.schema import Column, TableSpec, Type

MEMBER = Column("member_id", Type.ID, "Member", required=True, refers=(("members", "member_id"),))
COURT = Column("choice", Type.ID, required=True, refers=(("courts", "court"), ("courts", "site")))
SPECS = (
    TableSpec(
        "courts",
        key=("court",),
        columns=(
            Column("court", Type.ID, required=True, within="site"),
            Column("site", Type.ID),
            Column("lockers", Type.INTEGER, required=True, counts=("locker",)),
            Column("fee", Type.MONEY),
            Column("league", Type.ID),
        ),
    ),
    TableSpec(
        "members",
        key=("member_id",),
        columns=(
            replace(MEMBER, refers=()),
            Column("name"),
            Column("email", Type.EMAIL, aliases=("email address",)),
            Column("league", Type.ID),
        ),
    ),
    TableSpec(
        "wishes",
        key=("member_id", "choice"),
        optional=True,
        may_be_empty=True,
        one_of=("rank", "value"),
        columns=(
            MEMBER,
            COURT,
            Column("rank", Type.INTEGER, minimum=1),
            Column("value", Type.DECIMAL),
        ),
    ),
    TableSpec(
        "pairs",
        key=("member_id", "other_id", "kind"),
        optional=True,
        may_be_empty=True,
        columns=(
            MEMBER,
            replace(MEMBER, name="other_id", label="", aliases=("partner",)),
            Column("kind", Type.WORD, default="with", words={"with": "Together", "avoid": "Apart"}),
        ),
    ),
    TableSpec(
        "marks",
        key=("court", "member_id"),
        optional=True,
        columns=(replace(COURT, name="court"), MEMBER, Column("mark", Type.DECIMAL, required=True)),
    ),
)
FILES = {
    "courts.csv": "court,site,lockers\nA,Lake,2\nB,Old Mill,2\nC,Park - East,2\n",
    "members.csv": "member_id,name,email\n01,Ada,ada@x.org\n02,Bo,bo@x.org\n03,Cy,cy@x.org\n",
}


def read(mapping=None, **texts):
    """The club's files, with these added or replaced."""
    files = FILES | {f"{name}.csv": text for name, text in texts.items()}
    encoded = [(n, t.encode() if isinstance(t, str) else t) for n, t in files.items()]
    return read_input(encoded, SPECS, Mappings.from_data(mapping or {}))


def rows(reading, name):
    return sorted(reading.tables[name].rows())


def refusal(mapping=None, **texts):
    try:
        read(mapping, **texts)
    except BadInput as error:
        return str(error)
    return "It was accepted."

"""What staff should know of an upload that neither the reader nor the plan can see."""

from intake.models import Upload
from intake.stores import STORES
from spreadsheets.faults import Fault
from spreadsheets.names import Names
from spreadsheets.reading import Reading


def lookalikes(upload: Upload, reading: Reading) -> list[Fault]:
    """A notice if a file that staff sent as one table has all that another one needs."""
    header = set(reading.tables[upload.table].header) if upload.table in reading.tables else set()
    return [
        Fault(f"This file looks like {spec.name}.", f"If it is, upload it as {spec.name} instead.")
        for spec in upload.round.rules.tables
        if len(spec.key) > 1 and spec.name != upload.table and header >= set(spec.key[:2])
    ]


def unanswered(upload: Upload, reading: Reading) -> list[Fault]:
    """An empty answer in a survey does not remove the rows that its owner has stored."""
    round, notices = upload.round, []
    for name, silent in {} if upload.replace else reading.silent.items():
        spec = round.rules.table(name)
        owner = spec.column(spec.key[0])
        roster = round.rules.table(owner.refers[0][0])
        names = Names(owner, [STORES[roster.name].read(round, roster)])
        having = (
            STORES[name].rows(round).values_list(STORES[name].paths(spec)[owner.name], flat=True)
        )
        if kept := sorted(set(map(names.find, silent)).intersection(having.distinct())):
            problem = (
                f"In {name}, the stored rows stay for {len(kept):,} who gave no answer in this "
                f"file: {', '.join(kept[:20])}{' and others' if kept[20:] else ''}."
            )
            notices.append(Fault(problem, "To remove them, edit or replace the table.", name))
    return notices

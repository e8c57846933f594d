"""A column that a sheet gives in parts, such as a first and a last name."""

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.faults import quoted
from fairhall.engine.spreadsheets.rows.regrouping import Outcome
from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.text import fold


def join_parts(table: Table) -> Outcome:
    """The parts stay, as further columns."""
    titles, notices = {fold(title): title for title in table.header}, []
    for column in table.spec.columns:
        found = [
            next((titles[fold(header)] for header in headers if fold(header) in titles), "")
            for headers in column.parts
        ]
        if found and all(found) and column.name not in table.columns:
            cells = [" ".join(" ".join(row).split()) for row in table.rows(*found)]
            table = table.with_column(column.name, cells)
            words = {"titles": " + ".join(map(quoted, found)), "column": column.name}
            problem = _("The columns %(titles)s were read as %(column)s.") % words
            notices.append(table.fault(None, column.name, problem))
    return table, [], notices

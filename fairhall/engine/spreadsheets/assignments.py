"""Reading an assignment that was made elsewhere."""

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.faults import BadInput, Fault
from fairhall.engine.spreadsheets.linking import link
from fairhall.engine.spreadsheets.reading import read_files
from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.table import Table, Tables


def read_result(
    file: tuple[str, bytes], spec: TableSpec, tables: Tables
) -> tuple[Table, list[Fault]]:
    """The table in this named file, linked to the input, and any notices. Raises BadInput."""
    reading = read_files([file], [spec], expected=spec.name)
    if spec.name not in reading.tables:
        raise BadInput(reading.faults)
    table = reading.tables[spec.name]
    absent = [  # such a cell may be empty, but without the column nobody would seem placed
        table.fault(
            None, column.name, _("This column is missing."), _("Add it, or rename the one meant.")
        )
        for column in spec.columns
        if column.refers and column.name not in table.columns
    ]
    linked = link({**tables, spec.name: table})
    if faults := reading.faults + absent + linked.faults:
        raise BadInput(faults)
    return linked.tables[spec.name], reading.notices + linked.notices

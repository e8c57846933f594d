"""What one round's publication can give a later round of its term."""

from dataclasses import dataclass, replace

from allocations.models import Publication
from fairhall.engine.spreadsheets.table import Table
from intake.stores import STORES
from kinds.interface import Handover
from kinds.registry import PAGES
from rounds.models import Round


@dataclass(frozen=True)
class AvailableHandover:
    publication: Publication
    handover: Handover

    @property
    def amount(self) -> str:
        return self.handover.in_words(len(self.handover.keys))

    def rows_for(self, round: Round) -> Table:
        """The handed rows of the earlier round's table, as they stand today."""
        source, name = self.publication.round, self.handover.table
        table = STORES[name].read(source, source.kind_spec.table(name))
        keys, wanted = enumerate(table[table.spec.key[0]]), set(self.handover.keys)
        rows = table.take([index for index, key in keys if key in wanted])
        return replace(rows, spec=round.kind_spec.table(self.handover.table))


def sources_of(round: Round) -> list[Publication]:
    """The publications of the term's other rounds that have a table of this round to hand over."""
    current = Publication.objects.filter(round__term=round.term_id, is_current=True)
    tables = {spec.name for spec in round.kind_spec.tables}
    others = current.exclude(round=round).select_related("round").order_by("round")
    return [p for p in others if PAGES[p.round.kind].hands_over in tables]


def available_to(round: Round) -> dict[str, AvailableHandover]:
    return {
        f"{publication.pk}:{handover.label}": AvailableHandover(publication, handover)
        for publication in sources_of(round)
        for handover in PAGES[publication.round.kind].handovers(publication.revision)
        if handover.keys
    }

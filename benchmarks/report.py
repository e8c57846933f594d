"""Markdown tables, and the targets that a suite meets or misses."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Target(NamedTuple):
    name: str
    bound: str
    measured: str
    met: bool


@dataclass
class Report:
    judging: bool  # the targets are set for the full sizes
    targets: list[Target] = field(default_factory=list)

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        print(f"\n### {title}\n")
        for cells in (header, ["---"] * len(header), *rows):
            print(f"| {' | '.join(map(_text, cells))} |", flush=True)

    def at_most(self, name: str, measured: float, bound: float) -> None:
        self.targets.append(Target(name, f"≤ {bound:,g}", _text(measured), measured <= bound))

    def at_least(self, name: str, measured: float, bound: float) -> None:
        self.targets.append(Target(name, f"≥ {bound:,g}", _text(measured), measured >= bound))

    @property
    def missed(self) -> bool:
        return self.judging and not all(target.met for target in self.targets)

    def print_targets(self) -> None:
        verdicts = {True: "yes", False: "**no**"} if self.judging else {}
        rows = ((*target[:3], verdicts.get(target.met, "not judged")) for target in self.targets)
        self.table("Targets", ("Figure", "Target", "Measured", "Met"), rows)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        decimals = 0 if abs(cell) >= 100 else 1 if abs(cell) >= 10 else 2 if abs(cell) >= 1 else 3
        return f"{cell:,.{decimals}f}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)

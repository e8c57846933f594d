"""The progress of a search, and the backstop on its time."""

from collections.abc import Iterator
from dataclasses import dataclass

from fairhall.engine.mechanisms.interface import Search


@dataclass
class Clock:
    """Searches end by counted work, so that they repeat. This remembers if time ended one first."""

    search: Search
    cut_short: bool = False

    def has_time(self) -> bool:
        """To be asked only when there is more to do."""
        self.cut_short = self.cut_short or not self.search.seconds_left
        return not self.cut_short

    def tries(self, most: int, step: str, start: float, end: float) -> Iterator[int]:
        """Counts to `most` while there is time, and reports progress from `start` to `end`."""
        for number in range(most):
            if not self.has_time():
                return
            self.search.report(start + (end - start) * number / most, step)
            yield number

"""The backstop on a search's time."""

from dataclasses import dataclass

from mechanisms.interface import Search


@dataclass
class Clock:
    """Searches end by counted work, so that they repeat. This remembers if time ended one first."""

    search: Search
    cut_short: bool = False

    def has_time(self) -> bool:
        """To be asked only when there is more to do."""
        self.cut_short = self.cut_short or not self.search.seconds_left
        return not self.cut_short

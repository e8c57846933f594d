"""What staff should hear before a run: options that do not go together, and what cannot work."""

from collections.abc import Iterator

from mechanisms.room_blocks.options import Options
from mechanisms.room_blocks.problem import Notion, Problem
from spreadsheets.faults import Fault, counted, quoted
from spreadsheets.table import Tables

EXAMPLES = 5


def refuse_count_without_notion(tables: Tables, options: Options) -> list[Fault]:
    if options.satisfy == "all" or options.fairness in list(Notion):
        return []
    problem = (
        f'Option satisfy: "{options.satisfy}" counts the departments that have one named kind '
        f'of fairness, and "{options.fairness}" is not one.'
    )
    remedy = f"Seek it for every department (all), or set fairness to one of: {', '.join(Notion)}."
    return [Fault(problem, remedy)]


def warn(problem: Problem) -> list[Fault]:
    """One warning for each kind of trouble. None of them stops a run."""
    return [*_too_few_rooms(problem), *_ranked_nothing(problem)]


def _too_few_rooms(problem: Problem) -> Iterator[Fault]:
    rooms, departments = len(problem.rooms), len(problem.departments)
    if rooms < departments:
        yield Fault(
            f"{departments:,} departments share {counted(rooms, 'room')}, so at least "
            f"{departments - rooms:,} will get none and no kind of fairness can hold for all.",
            "Add rooms, or join departments.",
            "rooms",
        )


def _ranked_nothing(problem: Problem) -> Iterator[Fault]:
    silent = [department.name for department in problem.departments if not department.choices]
    if silent:
        names = ", ".join(map(quoted, silent[:EXAMPLES]))
        more = f" and {len(silent) - EXAMPLES:,} more" if len(silent) > EXAMPLES else ""
        yield Fault(
            f"{counted(len(silent), 'department')} ranked nothing: {names}{more}. "
            "Such a department is taken to like all rooms equally, and gets those least wanted.",
            "Ask for the missing rankings.",
            "preferences",
        )

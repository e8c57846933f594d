"""What staff should hear before a run: input that a mechanism refuses, and what cannot work."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mechanisms.shared_rooms.office import office_columns
from mechanisms.shared_rooms.options import Options
from mechanisms.shared_rooms.problem import Problem, Student
from mechanisms.shared_rooms.shut_out_warnings import shut_out
from spreadsheets.faults import Fault
from spreadsheets.table import Tables

EXAMPLES = 5


def refuse_for_captwo(tables: Tables, options: Options) -> list[Fault]:
    """Its theorem needs doubles, and does not survive the office's rules."""
    remedy = 'Use "Fair shared rooms" (shared-rooms), which keeps this rule.'
    faults = [
        table.fault(row, column, f"CapTwo cannot keep the rule of the column {column}.", remedy)
        for table, column, row in office_columns(tables)
    ]
    if options.priority == "rooms":
        faults.append(Fault("CapTwo cannot keep the rule of the option priority=rooms.", remedy))
    return faults + refuse_other_sizes(tables, options)


def refuse_other_sizes(tables: Tables, options: Options) -> list[Fault]:
    """A fault for each room that is not a double."""
    rooms = tables["rooms"]
    return [
        rooms.fault(
            index,
            "capacity",
            f'Room "{room}" has {_count(capacity, "bed")}, but CapTwo takes only doubles.',
            'Use "Fair shared rooms" (shared-rooms), which takes rooms of any size.',
        )
        for index, (room, capacity) in enumerate(rooms.rows("room", "capacity"))
        if capacity != 2
    ]


def warn(problem: Problem) -> list[Fault]:
    """One warning for each kind of trouble. None of them stops a run."""
    vacancies = _vacancies(problem)
    waiting = [student for student in problem.students if student.fixed_room is None]
    return [
        *_too_few_beds(problem),
        *_crowded_pools(waiting, vacancies),
        *_too_few_accessible_beds(waiting, vacancies),
        *(shut_out(problem) if problem.office else ()),
        *_friendships_lost(problem),
        *_listed_nothing(waiting),
        *_named_themselves(problem),
    ]


class _Vacancy(NamedTuple):
    """What is left of a room once its fixed students are in."""

    beds: int
    pool: str | None
    accessible: bool


def _vacancies(problem: Problem) -> list[_Vacancy]:
    fixed = [student for student in problem.students if student.fixed_room is not None]
    taken = Counter(student.fixed_room for student in fixed)
    pools = {problem.suite_of[s.fixed_room]: s.pool for s in fixed if s.fixed_room is not None}
    return [
        _Vacancy(
            room.capacity - taken[r], pools.get(problem.suite_of[r], room.pool), room.accessible
        )
        for r, room in enumerate(problem.rooms)
    ]


def _beds_by_pool(vacancies: Sequence[_Vacancy]) -> Counter[str | None]:
    beds: Counter[str | None] = Counter()
    for vacancy in vacancies:
        beds[vacancy.pool] += vacancy.beds
    return beds


def _too_few_beds(problem: Problem) -> Iterator[Fault]:
    students, beds = len(problem.students), sum(room.capacity for room in problem.rooms)
    if students > beds:
        yield Fault(
            f"The round has {_count(students, 'student')} and {_count(beds, 'bed')}, "
            f"so at least {students - beds:,} will be on the waitlist.",
            "Add rooms, or check the priorities: they decide who is placed.",
            table="rooms",
        )


def _crowded_pools(waiting: list[Student], vacancies: list[_Vacancy]) -> Iterator[Fault]:
    heads, beds = Counter(student.pool for student in waiting), _beds_by_pool(vacancies)
    left_out = _left_out(heads, vacancies)
    crowded = [
        f"{_pool(pool)} has {_count(count, 'student')} to place "
        f"and {_count(beds[pool] + beds[None], 'bed')} open to it"
        for pool, count in sorted(heads.items())
        if count > beds[pool] + beds[None]
    ]
    if left_out <= max(0, heads.total() - beds.total()) and not (crowded and len(heads) > 1):
        return  # the number of beds explains it all
    why = _some(crowded, "; ") or "pools cannot share a room, and there are too few rooms for each"
    yield Fault(
        f"With these pools, at least {_count(left_out, 'student')} will be on the waitlist: {why}.",
        "Add rooms, change or clear the pool of some rooms, or check how the pools are spelt.",
        table="rooms",
        column="pool",
    )


def _left_out(heads: Counter[str], vacancies: list[_Vacancy]) -> int:
    """A lower bound on the students who find no bed, given that a room takes one pool."""
    beds = _beds_by_pool(vacancies)
    # Rooms without a pool go whole, so a pool's beds there come in steps: in doubles, of two.
    step = math.gcd(*(vacancy.beds for vacancy in vacancies if vacancy.pool is None)) or 1
    overflow = [max(0, count - beds[pool]) for pool, count in heads.items()]
    parties = [size for count in overflow for size in [step] * (count // step) + [count % step]]
    return sum(sorted(parties, reverse=True)[beds[None] // step :])


def _too_few_accessible_beds(waiting: list[Student], vacancies: list[_Vacancy]) -> Iterator[Fault]:
    needy = [student for student in waiting if student.needs_access]
    accessible = [vacancy for vacancy in vacancies if vacancy.accessible]
    if left_out := _left_out(Counter(student.pool for student in needy), accessible):
        beds = sum(vacancy.beds for vacancy in accessible)
        pools = ", which their pools cannot all use" if left_out > len(needy) - beds else ""
        yield Fault(
            f"The round has {_count(len(needy), 'student')} to place with an access need "
            f"({_ids(needy)}) and {_count(beds, 'free accessible bed')}{pools}, "
            f"so at least {left_out:,} will be on the waitlist.",
            "Add accessible rooms, or mark the rooms that are accessible.",
            table="rooms",
            column="accessible",
        )


def _friendships_lost(problem: Problem) -> Iterator[Fault]:
    if problem.sign < 0:
        return
    students, either = problem.students, problem.options.friends == "either"
    pairs = {
        (min(i, k), max(i, k))
        for i, student in enumerate(students)
        for k in student.named - student.links
        if either or i in students[k].named
    }
    other_pools: list[str] = []
    other_answers: list[str] = []
    kept_apart: list[str] = []
    for i, k in sorted(pairs):
        lost = other_answers if students[i].pool == students[k].pool else other_pools
        lost = kept_apart if k in students[i].avoids else lost
        lost.append(f"{students[i].id} with {students[k].id}")
    if other_pools:
        yield Fault(
            f"{_count(len(other_pools), 'pair')} of friends cannot share a room, "
            f"because they are in different pools: {_some(other_pools)}.",
            "If they should share, put both in one pool, such as a gender-inclusive one.",
            table="friends",
        )
    if other_answers:
        yield Fault(
            f"{_count(len(other_answers), 'pair')} of friends cannot share a room, "
            f"because they differ on {' or '.join(problem.same)}: {_some(other_answers)}.",
            "If they should share, give both the same answer.",
            table="friends",
        )
    if kept_apart:
        yield Fault(
            f"{_count(len(kept_apart), 'pair')} of friends will be kept apart, "
            f"because an avoid row outweighs a friendship: {_some(kept_apart)}.",
            "If that is a mistake, remove the avoid row.",
            table="friends",
        )


def _listed_nothing(waiting: list[Student]) -> Iterator[Fault]:
    if silent := [s for s in waiting if not s.choices and not s.only_listed]:
        yield Fault(
            f"{_count(len(silent), 'student')} listed no choice, and may get any room: "
            f"{_ids(silent)}.",
            "Add their preferences, or run the round as it is.",
            table="preferences",
        )


def _named_themselves(problem: Problem) -> Iterator[Fault]:
    friends = problem.tables.get("friends")
    rows = friends.rows("student_id", "other_id") if friends else ()
    if ids := sorted({one for one, other in rows if one == other}):
        yield Fault(
            f"{_count(len(ids), 'student')} named themselves, which has no effect: {_some(ids)}.",
            "Put in the ID of the student who was meant, or remove the row.",
            table="friends",
            column="other_id",
        )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _pool(pool: str) -> str:
    return f'pool "{pool}"' if pool else "the empty pool"


def _ids(students: list[Student]) -> str:
    return _some([student.id for student in students])


def _some(items: Sequence[str], separator: str = ", ") -> str:
    rest = f" and {len(items) - EXAMPLES:,} more" if len(items) > EXAMPLES else ""
    return separator.join(items[:EXAMPLES]) + rest

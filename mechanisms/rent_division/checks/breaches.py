"""The hard rules of housing and of billing, with a sentence for each breach."""

from collections.abc import Iterator

from mechanisms.rent_division.checks.ledger import Ledger
from mechanisms.rent_division.problem import Problem, to_amount
from spreadsheets.faults import counted


def broken_rules(ledger: Ledger) -> list[str]:
    rooms = sorted(ledger.living.items())
    return [
        *ledger.unusable_rows,
        *(sentence for r, own in rooms for sentence in _in_room(ledger.problem, r, own)),
        *_of_groups(ledger),
        *_of_shares(ledger),
        *_of_rents(ledger),
        *missed_total(ledger),
    ]


def _in_room(problem: Problem, r: int, living: list[int]) -> Iterator[str]:
    name, kind = problem.rooms[r].id, problem.rooms[r].kind
    students = [problem.students[i] for i in living]
    if len(living) > kind.capacity:
        yield f'Room "{name}" has {counted(kind.capacity, "bed")} and {len(living)} students.'
    if not problem.by_bed and len(groups := {problem.group_of[i] for i in living}) > 1:
        yield f'Room "{name}" holds {len(groups)} groups, but a group takes a whole room.'
    if kind.pool is None and len({student.pool for student in students}) > 1:
        yield f'Room "{name}" holds students of different pools.'
    for i, student in zip(living, students, strict=True):
        if kind.pool not in (None, student.pool):
            yield f'Room "{name}" is for pool "{kind.pool}", and "{student.id}" is not in it.'
        if student.needs_access and not kind.accessible:
            yield f'Room "{name}" is not accessible, and "{student.id}" needs access.'
        if i in problem.avoids:
            for other in (problem.students[k] for k in living if k > i and k in problem.avoids[i]):
                yield f'Room "{name}" holds "{student.id}" and "{other.id}", who must live apart.'


def _of_groups(ledger: Ledger) -> Iterator[str]:
    problem = ledger.problem
    for group in problem.groups:
        if len(group.members) > 1 and len({ledger.room_of.get(i) for i in group.members}) > 1:
            yield f'The members of group "{group.id}" are not all in one room.'
        if group.fixed_room is not None:
            room = problem.rooms[group.fixed_room].id
            for i in group.members:
                if ledger.room_of.get(i) != group.fixed_room:
                    yield f'Student "{problem.students[i].id}" is not in the fixed room "{room}".'


def _of_shares(ledger: Ledger) -> Iterator[str]:
    students, payers = ledger.problem.students, set(ledger.payers.tolist())
    for i in sorted(payers - ledger.share_of.keys()):
        yield f'Student "{students[i].id}" has a room and no share of its rent.'
    for i in sorted(ledger.share_of.keys() - payers):
        if ledger.share_of[i]:
            why = "a fixed room, which is billed elsewhere" if i in ledger.room_of else "no room"
            yield f'Student "{students[i].id}" has a share of rent, but {why}.'


def _of_rents(ledger: Ledger) -> Iterator[str]:
    problem = ledger.problem
    for r, shares in sorted(ledger.collected.items()):
        room, paid = problem.rooms[r].id, sum(shares)
        if (rent := ledger.written_rent.get(r, paid)) != paid:
            yield f'The shares in room "{room}" add up to {_money(paid)}, not {_money(rent)}.'
        price = ledger.price.get(r) if problem.by_bed else None
        if price is not None and not price <= min(shares) <= max(shares) <= price + 1:
            yield f'A bed in room "{room}" costs {_money(price)}, but not everyone there pays that.'


def missed_total(ledger: Ledger) -> Iterator[str]:
    problem, total = ledger.problem, sum(ledger.shares.tolist())
    if ledger.collected and problem.total is not None and total != problem.total:
        yield f"All shares add up to {_money(total)}, not to the total of {_money(problem.total)}."


def _money(cents: int) -> str:
    return f"{to_amount(cents):,.2f}"

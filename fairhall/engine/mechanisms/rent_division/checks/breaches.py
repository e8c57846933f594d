"""The hard rules of housing and of billing, with a sentence for each breach."""

from collections.abc import Iterator

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.rent_division.checks.housing import Housing
from fairhall.engine.mechanisms.rent_division.problem import Problem
from fairhall.engine.mechanisms.wording import count_beds, count_students, money


def broken_rules(housing: Housing) -> list[str]:
    rooms = sorted(housing.living.items())
    return [
        *housing.unusable_rows,
        *(sentence for r, own in rooms for sentence in _in_room(housing.problem, r, own)),
        *_of_groups(housing),
        *_of_shares(housing),
        *_of_rents(housing),
        *missed_total(housing),
    ]


def _in_room(problem: Problem, r: int, living: list[int]) -> Iterator[str]:
    room, kind = problem.rooms[r].id, problem.rooms[r].kind
    students = [problem.students[i] for i in living]
    if len(living) > kind.capacity:
        yield _('Room "%(room)s" has %(beds)s and %(students)s.') % {
            "room": room,
            "beds": count_beds(kind.capacity),
            "students": count_students(len(living)),
        }
    if not problem.by_bed and (groups := len({problem.group_of[i] for i in living})) > 1:
        yield ngettext(
            'Room "%(room)s" holds %(count)s group, but a group takes a whole room.',
            'Room "%(room)s" holds %(count)s groups, but a group takes a whole room.',
            groups,
        ) % {"room": room, "count": f"{groups:,}"}
    if kind.pool is None and len({student.pool for student in students}) > 1:
        yield _('Room "%(room)s" holds students of different pools.') % {"room": room}
    for i, student in zip(living, students, strict=True):
        if kind.pool not in (None, student.pool):
            yield _('Room "%(room)s" is for pool "%(pool)s", and "%(student)s" is not in it.') % {
                "room": room,
                "pool": kind.pool,
                "student": student.id,
            }
        if student.needs_access and not kind.accessible:
            yield _('Room "%(room)s" is not accessible, and "%(student)s" needs access.') % {
                "room": room,
                "student": student.id,
            }
        if i in problem.avoids:
            for other in (problem.students[k] for k in living if k > i and k in problem.avoids[i]):
                yield _(
                    'Room "%(room)s" holds "%(student)s" and "%(other)s", who must live apart.'
                ) % {"room": room, "student": student.id, "other": other.id}


def _of_groups(housing: Housing) -> Iterator[str]:
    problem = housing.problem
    for group in problem.groups:
        if len(group.members) > 1 and len({housing.room_of.get(i) for i in group.members}) > 1:
            yield _('The members of group "%(group)s" are not all in one room.') % {
                "group": group.id
            }
        if group.fixed_room is not None:
            room = problem.rooms[group.fixed_room].id
            for i in group.members:
                if housing.room_of.get(i) != group.fixed_room:
                    yield _('Student "%(student)s" is not in the fixed room "%(room)s".') % {
                        "student": problem.students[i].id,
                        "room": room,
                    }


def _of_shares(housing: Housing) -> Iterator[str]:
    students, payers = housing.problem.students, set(housing.payers.tolist())
    for i in sorted(payers - housing.share_of.keys()):
        yield _('Student "%(student)s" has a room and no share of its rent.') % {
            "student": students[i].id
        }
    for i in sorted(housing.share_of.keys() - payers):
        if housing.share_of[i]:
            text = (
                _(
                    'Student "%(student)s" has a share of rent, but a fixed room, which is billed '
                    "elsewhere."
                )
                if i in housing.room_of
                else _('Student "%(student)s" has a share of rent, but no room.')
            )
            yield text % {"student": students[i].id}


def _of_rents(housing: Housing) -> Iterator[str]:
    problem = housing.problem
    for r, shares in sorted(housing.collected.items()):
        room, paid = problem.rooms[r].id, sum(shares)
        if (rent := housing.written_rent.get(r, paid)) != paid:
            yield _('The shares in room "%(room)s" add up to %(paid)s, not %(rent)s.') % {
                "room": room,
                "paid": money(paid),
                "rent": money(rent),
            }
        price = housing.price.get(r) if problem.by_bed else None
        if price is not None and not price <= min(shares) <= max(shares) <= price + 1:
            yield _(
                'A bed in room "%(room)s" costs %(price)s, but not everyone there pays that.'
            ) % {"room": room, "price": money(price)}


def missed_total(housing: Housing) -> Iterator[str]:
    problem, paid = housing.problem, sum(housing.shares.tolist())
    if housing.collected and problem.total is not None and paid != problem.total:
        yield _("All shares add up to %(paid)s, not to the total of %(total)s.") % {
            "paid": money(paid),
            "total": money(problem.total),
        }

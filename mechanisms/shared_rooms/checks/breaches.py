"""A sentence for each hard rule that an assignment breaks."""

from collections.abc import Iterable, Iterator

from mechanisms.shared_rooms.checks.housing import Housing
from mechanisms.shared_rooms.checks.rules import Rule, is_off_limits, rules_of_terms
from mechanisms.shared_rooms.problem import Room, Student
from spreadsheets.faults import counted


def broken_rules(housing: Housing) -> list[str]:
    problem, sentences = housing.problem, list(housing.unusable_rows)
    for r, suite in enumerate(problem.suite_of):
        sentences += _in_room(housing, r)
        if r == problem.suites[suite][0]:
            sentences += _in_suite(housing, suite)
    for i in range(len(problem.students)):
        sentences += _for_student(housing, i)
    for name, members in problem.groups.items():
        group, placed = problem.students[members[0]].group, sum(i in housing.home for i in members)
        if placed and members[0] not in housing.in_whole_group and group and not group.may_split:
            how = "in several suites" if placed == len(members) else "placed only in part"
            sentences.append(f'Group "{name}" is {how}, but may not be split.')
    return sentences


def in_quotes(words: Iterable[str]) -> str:
    return ", ".join(f'"{word}"' for word in sorted(words))


def _in_room(housing: Housing, r: int) -> Iterator[str]:
    if housing.empty_beds[r] < 0:
        room = housing.problem.rooms[r]
        beds = counted(room.capacity + room.held, "bed")
        held = f", {room.held} of them held," if room.held else ""
        heads = counted(len(housing.living[r]), "student")
        yield f'Room "{room.id}" has {beds}{held} but holds {heads}.'


def _in_suite(housing: Housing, suite: int) -> Iterator[str]:
    if len(housing.cohorts_in[suite]) < 2:
        return
    problem = housing.problem
    room = problem.rooms[problem.suites[suite][0]]
    people = [problem.students[i] for r in problem.suites[suite] for i in housing.living[r]]
    place = _home(room)[0].upper() + _home(room)[1:]
    if room.pool is None and len(mixed := {student.pool for student in people}) > 1:
        pools = ", ".join(f'"{pool}"' if pool else "no pool" for pool in sorted(mixed))
        yield f"{place} mixes pools: {pools}."
    for column in problem.differences(people):
        yield f"{place} holds students who differ on {column}."


def _for_student(housing: Housing, i: int) -> Iterator[str]:
    problem = housing.problem
    student, r = problem.students[i], housing.home.get(i)
    who = f'Student "{student.id}"'
    if student.fixed_room is not None and student.fixed_room != r:
        instead = "has no bed" if r is None else f'is in "{problem.rooms[r].id}"'
        yield f'{who} is fixed in room "{problem.rooms[student.fixed_room].id}" but {instead}.'
    if r is None:
        return
    room = problem.rooms[r]
    for rule in rules_of_terms(student, room):
        yield f"{who} {_unmet(rule, student, room)}."
    if is_off_limits(student, room.lot):
        yield f'{who} takes only listed rooms, but did not list room "{room.id}".'
    for k in sorted(student.avoids):
        if k > i and housing.suite_of(k) == problem.suite_of[r]:
            other = problem.students[k].id
            yield f'{who} shares {_home(room)} with "{other}", but they must be kept apart.'


def _unmet(rule: Rule, student: Student, room: Room) -> str:
    needs, terms, where = student.needs, room.terms, f'room "{room.id}"'
    match rule:
        case Rule.POOL:
            return f'is in {where}, which is only for pool "{room.pool}"'
        case Rule.ACCESS:
            return f"needs access, but {where} is not accessible"
        case Rule.REQUIRES:
            return f"requires {in_quotes(needs.requires - terms.tags)}, which {where} lacks"
        case Rule.TAGS:
            return f"lacks {in_quotes(terms.requires - needs.tags)}, which {where} requires"
    return f"can pay at most {needs.max_rent}, but {where} costs {terms.rent}"


def _home(room: Room) -> str:
    if not room.suite:
        return f'room "{room.id}"'
    return f'suite "{room.suite}"' + (f' of "{room.building}"' if room.building else "")

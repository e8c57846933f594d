"""Warnings that name each student or group for whom no room can do, and the rule at fault."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mechanisms.shared_rooms.checks.breaches import in_quotes
from mechanisms.shared_rooms.checks.rules import Rule
from mechanisms.shared_rooms.checks.shut_out import Obstacles
from mechanisms.shared_rooms.problem import Problem, Student
from spreadsheets.faults import MOST_LISTED, Fault, counted

_COLUMNS = {
    Rule.POOL: "pool",
    Rule.ACCESS: "needs_access",
    Rule.REQUIRES: "requires",
    Rule.TAGS: "tags",
    Rule.MAX_RENT: "max_rent",
    Rule.ONLY_LISTED: "only_listed",
}


def shut_out(problem: Problem) -> list[Fault]:
    """One warning for each cause, which names all whom it concerns."""
    obstacles = Obstacles(problem)
    return [*_students(obstacles), *_groups(obstacles), *_fixed_in_groups(problem)]


def _students(obstacles: Obstacles) -> Iterator[Fault]:
    problem, by_cause = obstacles.problem, defaultdict(list)
    for i, student in enumerate(problem.students):
        if student.fixed_room is None and (rules := obstacles.of_student(i)):
            cause = "; ".join(_in_words(problem, student, rule) for rule in rules)
            by_cause[cause, _COLUMNS.get(rules[0], "") if len(rules) == 1 else ""].append(
                student.id
            )
    for (cause, column), ids in by_cause.items():
        yield Fault(
            f"{counted(len(ids), 'student')} will be on the waitlist, shut out of every room "
            f"({cause}): {_all(ids)}.",
            "Relax the rule, add a room that meets it, or choose a fixed room.",
            table="students",
            column=column,
        )


def _in_words(problem: Problem, student: Student, rule: Rule) -> str:
    return {
        Rule.POOL: "rooms are for another pool",
        Rule.ACCESS: "needs_access asks for an accessible room",
        Rule.REQUIRES: f"requires asks for a room tagged {in_quotes(student.needs.requires)}",
        Rule.TAGS: "rooms require tags that they lack",
        Rule.MAX_RENT: "rents are above their max_rent",
        Rule.ONLY_LISTED: "only_listed keeps them to their list"
        + ("" if student.choices else ", which is empty"),
        Rule.SAME: f"they differ from fixed students on {' or '.join(problem.same)}",
        Rule.AVOID: "they must be kept apart from a fixed student",
        Rule.CAPACITY: "every bed is held or fixed",
    }[rule]


def _groups(obstacles: Obstacles) -> Iterator[Fault]:
    problem, by_cause = obstacles.problem, defaultdict(list)
    for name, members in problem.groups.items():
        if not obstacles.campus.fits(members):
            group = problem.students[members[0]].group
            splits = bool(group and group.may_split) and not all(map(obstacles.of_student, members))
            ids = ", ".join(_with_own_rules(problem.students[i]) for i in members)
            by_cause[splits, _why_not_whole(obstacles, members)].append(f'"{name}" ({ids})')
    for (splits, cause), names in by_cause.items():
        fate = "can only be placed split" if splits else "will be on the waitlist, shut out"
        last = "run the round as it is" if splits else "set may_split for every member"
        yield Fault(
            f"{counted(len(names), 'group')} {fate}, because {cause}: {_all(names)}.",
            f"Change the group or the rule, or {last}.",
            table="students",
            column="group_id",
        )


def _own_rules(student: Student) -> list[str]:
    used = {
        "needs_access": student.needs_access,
        "requires": student.needs.requires,
        "max_rent": student.needs.max_rent is not None,
        "only_listed": student.only_listed,
    }
    return [column for column in used if used[column]]


def _with_own_rules(student: Student) -> str:
    rules = _own_rules(student)
    return f"{student.id} with {' and '.join(rules)}" if rules else student.id


def _why_not_whole(obstacles: Obstacles, members: Sequence[int]) -> str:
    students = [obstacles.problem.students[i] for i in members]
    if len({student.pool for student in students}) > 1:
        return "the members are in different pools"
    if columns := obstacles.problem.differences(students):
        return f"the members differ on {' and '.join(columns)}"
    if any(not student.avoids.isdisjoint(members) for student in students):
        return "two members must be kept apart"
    if len(members) > obstacles.largest_suite:
        return f"no suite has more than {counted(obstacles.largest_suite, 'free bed')}"
    if any(map(obstacles.of_student, members)):
        return "a member is shut out of every room"
    if any(map(_own_rules, students)):
        return "no suite open to them has beds for all that meet the members' own rules"
    return "every suite that is large enough is closed by its pool, its tags or a fixed student"


def _fixed_in_groups(problem: Problem) -> Iterator[Fault]:
    members = defaultdict(list)
    for id, name, room in problem.tables["students"].rows("student_id", "group_id", "fixed_room"):
        if name:
            members[name].append((id, room))
    fixed = [
        f'{id} (group "{name}")'
        for name, own in members.items()
        for id, room in own
        if room and len(own) > 1
    ]
    if fixed:
        yield Fault(
            f"{counted(len(fixed), 'student')} with a fixed room will be left out of their group: "
            f"{_all(sorted(fixed))}.",
            "To keep the group together, fix the other members' rooms too.",
            table="students",
            column="group_id",
        )


def _all(names: Sequence[str]) -> str:
    rest = len(names) - MOST_LISTED
    return ", ".join(names[:MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")

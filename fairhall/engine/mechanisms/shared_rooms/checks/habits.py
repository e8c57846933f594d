"""How well roommates who are not friends agree on their habits."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from fairhall.engine.mechanisms.shared_rooms.checks.housing import Housing

Answers = tuple[str, ...]


def habit_agreement(housing: Housing) -> tuple[Fraction | None, list[int]]:
    """The mean share of habits agreed on, and the students who disagree with such a roommate.

    A pair counts the habits that both answered. The mean is None if no pair has any.
    """
    if not housing.problem.habits:
        return None, []
    pairs: Counter[tuple[int, int]] = Counter()  # by habits agreed on and habits answered
    mismatched = set()
    for i, own, theirs, roommates in _strangers(housing):
        same = [mine == other for mine, other in zip(own, theirs, strict=True) if mine and other]
        if same:
            pairs[sum(same), len(same)] += roommates
        if not all(same):
            mismatched.add(i)
    total = sum((Fraction(*share) * count for share, count in pairs.items()), Fraction(0))
    return total / pairs.total() if pairs else None, sorted(mismatched)


def _strangers(housing: Housing) -> Iterator[tuple[int, Answers, Answers, int]]:
    """A student, their answers, other answers, and how many roommates but friends gave those.

    Equal answers are counted together, so that a dormitory is not compared pair by pair.
    """
    students, among_friends = housing.problem.students, housing.problem.sign > 0
    for r, living in enumerate(housing.living):
        everyone = Counter(students[i].habits for i in living)
        for i in living:
            others = dict(everyone)
            for k in (i, *students[i].links) if among_friends else (i,):
                if housing.home.get(k) == r:
                    others[students[k].habits] -= 1
            for answers, count in others.items():
                if count:
                    yield i, students[i].habits, answers, count

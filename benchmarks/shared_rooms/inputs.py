"""Made-up rounds, each the same for the same number of students."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

from benchmarks.shared_rooms.contested import rehouse
from fairhall.engine.mechanisms.shared_rooms.sample import HABITS, campus, hall_names
from fairhall.engine.mechanisms.tables import FRIENDS
from fairhall.engine.spreadsheets.table import Table, Tables

Pair = tuple[str, str]

SEED = 1
STUDENTS_A_HUB, LINKS_OF_A_HUB = 100, 25


def doubles(students: int) -> Tables:
    """Friends who compete for a few famous room types."""
    return rehouse(easy_doubles(students), SEED)


def dislikes(students: int) -> Tables:
    """The same competition, with dislikes in place of friends."""
    return rehouse(easy_dislikes(students), SEED)


def easy_doubles(students: int) -> Tables:
    """A plain round. Beside the sample's circles stand the shapes that make matching hard."""
    tables, rng = campus(students, SEED, rules=False, habits=False), Random(SEED)
    pairs = _mutual(tables["friends"])
    befriended = {student for pair in pairs for student in pair}
    for pool in _pools(tables):
        pairs += _stars_and_odd_cycles(rng, [s for s in pool if s not in befriended])
        pairs += _hubs(rng, pool)
    return {**tables, "friends": _requests(_both_ways(pairs), "friend")}


def mixed(students: int) -> Tables:
    """Singles to six-bed rooms, every hard rule, and beds for 95%."""
    sizes = (1, 2, 2, 2, 3, 4, 6)
    return campus(students, SEED, sizes=sizes, beds_per_student=0.95, habits=False)


def office(students: int) -> Tables:
    """Singles to quads, mostly in suites, with every rule of the office, and beds for 97%."""
    sizes = (1, 2, 2, 2, 3, 4)
    return campus(students, SEED, sizes=sizes, beds_per_student=0.97, habits=False, office=True)


def easy_dislikes(students: int) -> Tables:
    """Doubles. Everyone dislikes two others, and a few are disliked by many."""
    tables, rng = campus(students, SEED, rules=False, habits=False), Random(SEED)
    pairs: list[Pair] = []
    for pool in _pools(tables):
        pairs += [(student, other) for student in pool for other in rng.choices(pool, k=2)]
        pairs += _hubs(rng, pool)
    return {**tables, "friends": _requests(pairs, "dislike")}


def strangers(students: int, *, habits: bool) -> Tables:
    """Doubles in 20 halls, two pools, and 40% with one friend. The habits are random answers."""
    tables = campus(students, SEED, rules=False, habits=False, halls=hall_names(20))
    rng, people = Random(SEED), tables["students"]
    columns = {**people.columns, "pool": [p if p == "women" else "men" for p in people["pool"]]}
    if habits:
        columns |= {habit: rng.choices(answers, k=students) for habit, answers in HABITS.items()}
    pairs, paired = [], set[str]()
    for pair in _mutual(tables["friends"]):
        if paired.isdisjoint(pair) and len(paired) < 0.4 * students:
            paired.update(pair)
            pairs.append(pair)
    friends = _requests(_both_ways(pairs), "friend")
    return {**tables, "students": replace(people, columns=columns), "friends": friends}


def _pools(tables: Tables) -> Iterable[list[str]]:
    pools = defaultdict(list)
    for student, pool in tables["students"].rows("student_id", "pool"):
        pools[pool].append(student)
    return pools.values()


def _mutual(friends: Table) -> list[Pair]:
    named = set(friends.rows("student_id", "other_id"))
    return sorted((one, other) for one, other in named if one < other and (other, one) in named)


def _stars_and_odd_cycles(rng: Random, waiting: list[str]) -> Iterator[Pair]:
    """In either, some student must go without a friend. A size of 1 leaves a student alone."""
    while waiting:
        size = min(rng.choice((1, 1, 1, 3, 3, 5, 7)), len(waiting))
        members = [waiting.pop() for _ in range(size)]
        if rng.random() < 0.5:
            yield from ((members[0], leaf) for leaf in members[1:])
        else:
            yield from ((members[k - 1], members[k]) for k in range(size))


def _hubs(rng: Random, pool: list[str]) -> Iterator[Pair]:
    for hub in rng.sample(pool, len(pool) // STUDENTS_A_HUB):
        yield from ((other, hub) for other in rng.sample(pool, LINKS_OF_A_HUB))


def _both_ways(pairs: list[Pair]) -> list[Pair]:
    return pairs + [(other, one) for one, other in pairs]


def _requests(pairs: list[Pair], kind: str) -> Table:
    rows = {(one, other, kind) for one, other in pairs if one != other}
    return Table.from_rows(FRIENDS, FRIENDS.key, sorted(rows))

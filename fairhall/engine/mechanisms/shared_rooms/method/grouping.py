"""Groups of friends who should share a room: near-cliques, then a maximum matching."""

from collections import Counter
from collections.abc import Iterator, Mapping

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing
from fairhall.engine.mechanisms.shared_rooms.method.matching import UNMATCHED, maximum_matching
from fairhall.engine.mechanisms.shared_rooms.problem import Student


def form_groups(empty: Housing, admitted: list[int]) -> list[Group]:
    """Every admitted student in exactly one group, perhaps alone."""
    if empty.problem.sign < 0:
        return [(i,) for i in admitted]
    ungrouped = set(admitted)
    groups = list(_near_cliques(empty, ungrouped))
    return groups + _pairs(empty.students, sorted(ungrouped))


def _near_cliques(empty: Housing, ungrouped: set[int]) -> Iterator[Group]:
    """Groups of three or more while rooms for them last, taken out of `ungrouped`."""
    students = empty.students
    rooms = Counter(empty.free_beds(r) for r in range(len(empty.rooms)))
    largest = max(rooms, default=0)
    if largest < 3:
        return

    def closeness(i: int) -> int:
        group = _grow(students, i, ungrouped, largest)
        return sum(len(students[k].links.intersection(group)) for k in group)

    sociable = [i for i in sorted(ungrouped) if len(students[i].links) > 1]
    for i in sorted(sociable, key=closeness, reverse=True):
        if i in ungrouped and len(group := _grow(students, i, ungrouped, largest)) > 2:
            ungrouped.difference_update(group)
            beds = min(beds for beds in +rooms if beds >= len(group))
            rooms[beds] -= 1
            rooms[beds - len(group)] += 1
            largest = max(+rooms)
            yield group


def _grow(students: tuple[Student, ...], first: int, among: set[int], largest: int) -> Group:
    """Add the friend of most members, as long as that is more than half of them."""
    group = [first]
    known = dict.fromkeys(students[first].links & among, 1)  # how many members each one knows
    while known and len(group) < largest:
        best = max(known, key=lambda k: (known[k], len(known.keys() & students[k].links), -k))
        if 2 * known.pop(best) <= len(group):
            break
        if students[best].avoids.isdisjoint(group):
            group.append(best)
            for k in (students[best].links & among).difference(group):
                known[k] = known.get(k, 0) + 1
    return group


def _pairs(students: tuple[Student, ...], people: list[int]) -> list[Group]:
    """As many pairs of friends as there can be, begun from those of like taste, and the rest."""
    vertex = {i: v for v, i in enumerate(people)}
    friends = [[vertex[k] for k in students[i].links if k in vertex] for i in people]
    worth = [students[i].class_values for i in people]
    edges = [(v, w) for v, own in enumerate(friends) for w in own if v < w]
    edges.sort(key=lambda edge: _cost_of_sharing(worth[edge[0]], worth[edge[1]]))
    start, taken = [], set[int]()
    for edge in edges:
        if taken.isdisjoint(edge):
            taken.update(edge)
            start.append(edge)
    mate = maximum_matching(len(people), friends.__getitem__, start).mate
    return [
        (people[v],) if w == UNMATCHED else (people[v], people[w])
        for v, w in enumerate(mate)
        if w == UNMATCHED or v < w
    ]


def _cost_of_sharing(one: Mapping[int, int], other: Mapping[int, int]) -> int:
    """How much less the best class for both gives two students than their own best classes."""
    tops = max(one.values(), default=0), max(other.values(), default=0)
    both = [one[c] + other[c] for c in one.keys() & other.keys()]
    return sum(tops) - max(*tops, *both)

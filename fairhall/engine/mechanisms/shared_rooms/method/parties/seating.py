"""The rooms of one suite in which a party's members would live."""

from collections.abc import Collection

from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing

Seats = dict[int, int]  # each student's room


def arrange(
    housing: Housing,
    party: Group,
    suite: int,
    leaving: Collection[int] = (),
    *,
    one_room: bool = False,
) -> Seats | None:
    """Good seats for an unplaced party once `leaving` have gone. None only if there are none."""
    free = {}
    for r in housing.suites[suite]:
        beds = housing.free_beds(r)
        if leaving:
            beds += sum(k in leaving for k in housing.living[r])
        if beds:
            free[r] = beds
    if sum(free.values()) < len(party) or not housing.may_share(party, suite, leaving):
        return None
    suits = housing.problem.suits
    if one_room or len(party) == 1:
        rooms = [r for r in free if free[r] >= len(party) and all(suits(i, r) for i in party)]
        if len(rooms) > 1:
            rooms.sort(key=lambda r: (-sum(housing.utility(i, r) for i in party), free[r]))
        return dict.fromkeys(party, rooms[0]) if rooms else None
    allowed = {i: [r for r in free if suits(i, r)] for i in party}
    if not all(allowed.values()):
        return None
    seats = _fill_rooms(housing, allowed, free)
    left = [i for i in party if i not in seats]
    return seats if all(_squeeze_in(i, seats, allowed, free, set()) for i in left) else None


def utility_of(housing: Housing, seats: Seats) -> int:
    """What the seats would give a party that has not yet moved in."""
    total = sum(housing.utility(i, r) for i, r in seats.items())
    if len(seats) > 1:
        links = sum(seats.get(k) == r for i, r in seats.items() for k in housing.students[i].links)
        total += housing.problem.sign * housing.problem.friend_weight * links
    return total


def _fill_rooms(housing: Housing, allowed: dict[int, list[int]], free: dict[int, int]) -> Seats:
    """Greedily, the largest room first, each with those who gain most by it. Some may be left."""
    weight = 2 * housing.problem.sign * housing.problem.friend_weight
    sociable = weight > 0 and any(housing.students[i].links & allowed.keys() for i in allowed)

    def appeal(r: int) -> tuple[int, int, int]:
        together = min(free[r], len(allowed))
        return together * sociable, sum(housing.value(i, r) for i in allowed), -free[r]

    seats: Seats = {}
    for r in sorted(free, key=appeal, reverse=True):
        gains = {i: housing.utility(i, r) for i in allowed if i not in seats and r in allowed[i]}
        for _ in range(min(free[r], len(gains))):
            best = max(gains, key=lambda i: (gains[i], -len(allowed[i])))
            seats[best] = r
            del gains[best]
            for k in housing.students[best].links & gains.keys():
                gains[k] += weight
    return seats


def _squeeze_in(
    i: int, seats: Seats, allowed: dict[int, list[int]], free: dict[int, int], seen: set[int]
) -> bool:
    """Seat one more member by an augmenting path."""
    for r in allowed[i]:
        if r not in seen:
            seen.add(r)
            there = [k for k, room in seats.items() if room == r]
            if len(there) < free[r] or any(
                _squeeze_in(k, seats, allowed, free, seen) for k in there
            ):
                seats[i] = r
                return True
    return False

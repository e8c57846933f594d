"""Beds for students whom an avoid pair has left without one."""

from collections import deque

from fairhall.engine.mechanisms.shared_rooms.method.housing import NOWHERE, Housing

MOST_TRIES = 200_000  # beds looked at for one student


def make_way(housing: Housing, stranded: int) -> bool:
    """Seat the student by the shortest chain of moves that ends in an empty bed, if any."""
    vacant = [r for r in range(len(housing.rooms)) if housing.free_beds(r)]
    untouched = list(range(len(housing.rooms)))
    chains, tries = deque([[stranded]]), 0  # in a chain, each takes the bed of the next
    while chains and tries < MOST_TRIES:
        chain = chains.popleft()
        mover, rooms = chain[-1:], [housing.where[i] for i in chain[1:]]
        for r in vacant:
            if r not in rooms and housing.fits(mover, r):
                for i, new in zip(chain, [*rooms, r], strict=True):
                    housing.move(i, new)
                return True
        tries += len(vacant) + len(untouched)
        holders = [
            k
            for r in untouched
            for k in housing.living[r]
            if housing.students[k].fixed_room is None and housing.fits(mover, r, (k,))
        ]
        chains.extend([*chain, k] for k in holders)
        touched = {housing.where[k] for k in holders}
        untouched = [r for r in untouched if r not in touched]
    return False


def force_way(housing: Housing, stranded: int, lawful: Housing) -> None:
    """Seat the student as in a housing known to be lawful, and likewise whoever is in the way.

    It ends, since nobody is turned out of the room that `lawful` gives them.
    """
    waiting = [stranded]
    while waiting:
        i = waiting.pop()
        r = lawful.where[i]
        others = [k for k in housing.living[r] if lawful.where[k] != r]
        while not housing.fits((i,), r):
            waiting.append(others.pop())
            housing.move(waiting[-1], NOWHERE)
        housing.move(i, r)

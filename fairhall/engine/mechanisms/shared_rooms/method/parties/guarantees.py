"""The last step of an office round, which no time limit cuts short.

It ends, because every move raises the first of these that it changes: the students placed of each
rank in turn; the whole groups; the value of the rooms, best priority first.
"""

from random import Random

from fairhall.engine.mechanisms.shared_rooms.method.housing import Housing
from fairhall.engine.mechanisms.shared_rooms.method.parties.queue import Queue
from fairhall.engine.mechanisms.shared_rooms.method.parties.tracked_housing import TrackedHousing
from fairhall.engine.mechanisms.shared_rooms.method.parties.upgrades import Upgrades
from fairhall.engine.mechanisms.shared_rooms.method.parties.vacancies import Vacancies
from fairhall.engine.mechanisms.shared_rooms.method.parties.waitlist import Waitlist


def seat_waiting(housing: Housing, queue: Queue, rng: Random) -> Housing:
    """One pass over the waitlist and the split groups, so that the searches see nearly everyone."""
    waitlist = Waitlist(Vacancies(TrackedHousing(housing.problem, housing.where)), queue, rng)
    waitlist.serve()
    waitlist.reunite()
    return waitlist.housing.copy()


def ensure_guarantees(housing: Housing, queue: Queue, rng: Random) -> Housing:
    """Nobody is passed over or needlessly split, and nobody is denied a better bed that is due."""
    vacancies = Vacancies(TrackedHousing(housing.problem, housing.where))
    waitlist, upgrades = Waitlist(vacancies, queue, rng), Upgrades(vacancies, queue)
    while True:
        while waitlist.serve() | waitlist.reunite():
            pass
        if not upgrades.offer():
            return vacancies.housing.copy()
        while upgrades.offer():
            pass

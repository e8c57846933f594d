"""Who among the waitlisted is shut out, and who was passed over."""

from collections.abc import Iterator, Sequence

from fairhall.engine.mechanisms.shared_rooms.checks.fit import Campus
from fairhall.engine.mechanisms.shared_rooms.checks.housing import Housing


def waiting_parties(housing: Housing) -> Iterator[Sequence[int]]:
    """A waitlisted member of a group that may split is a party alone."""
    for i, student in enumerate(housing.problem.students):
        if i in housing.home or student.fixed_room is not None:
            continue
        if student.group is None or student.group.may_split:
            yield (i,)
        elif i == (left := [k for k in housing.problem.party_of(i) if k not in housing.home])[0]:
            yield left


def shut_out_and_passed_over(housing: Housing) -> tuple[list[int], list[int]]:
    """Those who fit not even beside the fixed alone; and those who fit beside their betters."""
    if not (parties := list(waiting_parties(housing))):
        return [], []
    campus, tiers = Campus(housing.problem), housing.problem.tiers
    shut_out, hopeful, passed_over = list[int](), [], list[int]()
    for party in parties:
        if campus.fits(party):
            hopeful.append(party)
        else:
            shut_out += party
    placed = [i for i in housing.home if not housing.is_fixed(i)]
    placed.sort(key=tiers.__getitem__, reverse=True)
    for party in sorted(hopeful, key=lambda party: tiers[party[0]]):
        while placed and tiers[placed[-1]] <= tiers[party[0]]:
            i = placed.pop()
            campus.add(i, housing.home[i])
        if campus.fits(party):
            passed_over += party
    return sorted(shut_out), sorted(passed_over)

import pytest

from fairhall.engine.mechanisms.interface import Holds
from fairhall.engine.mechanisms.registry import MECHANISMS


@pytest.mark.parametrize("key", [k for k, (_, m) in MECHANISMS.items() if m.holds is Holds.BED])
def test_a_mechanism_that_lets_beds_can_take_in_the_students_of_other_rounds(key):
    kind = MECHANISMS[key][0]

    assert kind.applicants == "students"
    assert {"pool", "fixed_room"} <= set(kind.table("students").names)
    assert {"rooms", "friends"} <= {spec.name for spec in kind.tables}

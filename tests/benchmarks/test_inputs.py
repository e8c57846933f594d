from collections import Counter

from benchmarks.family_housing import inputs as families
from benchmarks.shared_rooms import inputs
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import Search


def first_choices_by_lottery(tables):
    job = runner.prepare(tables, "lottery", {})
    return runner.solve(job, Search()).report["metrics"]["first-choice"]


def test_the_contested_campus_changes_only_rooms_and_lists():
    contested, easy = inputs.doubles(1_000), inputs.easy_doubles(1_000)

    for name in ("students", "friends"):
        assert list(contested[name].rows()) == list(easy[name].rows())
    rooms = contested["rooms"]
    assert len(rooms) == len(easy["rooms"])
    assert (len(set(rooms["building"])), len(set(rooms["room_type"]))) == (40, 100)
    assert max(Counter(contested["preferences"]["student_id"]).values()) == 10
    assert first_choices_by_lottery(contested) < 500 < first_choices_by_lottery(easy)


def test_families_in_the_town_rank_only_homes_that_hold_them():
    tables = families.waitlist(1_000)

    beds = dict(tables["rooms"].rows("room_type", "capacity"))
    size = dict(tables["families"].rows("family_id", "size"))
    wishes = list(tables["preferences"].rows("family_id", "choice"))
    assert (len(tables["rooms"]), len(beds)) == (900, 60)
    assert all(beds[choice] >= size[family] for family, choice in wishes)
    assert set(Counter(family for family, _ in wishes).values()) == set(range(3, 9))
